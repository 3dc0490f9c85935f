"""No output destroys a file of another kind. That gets a free `.bak` name, with a warning."""

from __future__ import annotations

import itertools
import os
import re
from contextlib import closing

from satcore._formats import proof_forms, streams, text
from satcore._formats.diagnosis import warn
from satcore._formats.suffixes import WRITTEN_SUFFIXES
from satcore._values.errors import DimacsError

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from satcore._values.aliases import Path

HEAD_SIZE = 1 << 16

_HEADER = re.compile(
    rb"^[ \t]*(p[ \t]+(cnf\+?|knf)[ \t]+\d|\* #variable=)", re.MULTILINE | re.IGNORECASE
)
_STEP = re.compile(rb"(?:(?:\d+ )?d )?(?:-?\d+ )*0")
_NAME_OF_A_PROOF = re.compile(r"proof|\.(prf|d?rup|[dl]?rat|[dl]?sr)\b", re.IGNORECASE)


def make_way(path: Path, kind: str, is_of_kind: Callable[[bytes, str], bool]) -> None:
    """Call it before opening the path for writing.

    `is_of_kind` gets the unpacked start of the file that is there, and its name.
    """
    real = os.path.realpath(path)
    # A file that is write-protected stays where it is, for `open` to refuse.
    if not os.path.isfile(real) or not os.access(real, os.W_OK):
        return
    head, intact = _head_of(real)
    if is_of_kind(head, os.path.basename(path)) if head else intact:
        return
    backup = _put_aside(real, keep=True) if os.path.islink(path) else _put_aside(os.fspath(path))
    message = f"{streams.name_of(path)} was not {kind}, and is kept as {streams.name_of(backup)}"
    warn(message, RuntimeWarning)


def is_formula(head: bytes, name: str) -> bool:
    return streams.inner_suffix(name) in WRITTEN_SUFFIXES or bool(_HEADER.search(_as_text(head)))


def is_proof(head: bytes, name: str) -> bool:
    """In DRAT or LRAT. Its last step may be cut short."""
    start = proof_forms.Lookahead(iter([head]))
    if proof_forms.is_binary(start):
        if proof_forms.first_number_in_binary(start, 0):
            return True
        steps = head.removesuffix(b"\0").split(b"\0")
        return b"\0" in head and all(step.startswith((b"a", b"d")) for step in steps)
    *lines, last = (b" ".join(line.split()) for line in _as_text(head).split(b"\n"))
    if last.translate(None, b"0123456789-d ") and len(head) < HEAD_SIZE:
        lines.append(last)
    steps = [line for line in lines if line and line.split()[0] != b"c"]
    if not steps or not all(map(_STEP.fullmatch, steps)):
        return False
    # Additions alone could as well be a model, or a formula without its header.
    telling = (step == b"0" or b"d" in step for step in [*steps, last])
    return any(telling) or bool(_NAME_OF_A_PROOF.search(name))


def _as_text(head: bytes) -> bytes:
    return b"".join(text.pieces(iter([head]), tolerate=lambda _: None))


def _head_of(path: str) -> tuple[bytes, bool]:
    """As much of the start as can be read, and whether nothing kept it from reading on."""
    head = b""
    with closing(streams.read_blocks(path)) as blocks:
        try:
            while len(head) < HEAD_SIZE and (block := next(blocks, b"")):
                head += block
        except (DimacsError, OSError):
            return head, False
    return head[:HEAD_SIZE], True


def _put_aside(path: str, *, keep: bool = False) -> str:
    """What a link leads to is copied: it may be open already, as /dev/stdout is."""
    for number in itertools.count(1):
        backup = f"{path}.bak" if number == 1 else f"{path}.{number}.bak"
        try:
            open(backup, "xb").close()  # takes the name, against another process too
            break
        except OSError:
            if not os.path.lexists(backup):
                raise
    try:
        if keep:
            import shutil

            shutil.copy2(path, backup)
        else:
            os.replace(path, backup)
    except OSError:
        os.remove(backup)
        raise
    return backup
