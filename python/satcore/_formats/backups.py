"""No output destroys what was there: it is written whole, and a file of another kind is kept."""

from __future__ import annotations

import itertools
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import IO, NamedTuple

from satcore._base.errors import DimacsError, warn
from satcore._base.types import Path
from satcore._formats import streams, text
from satcore._formats.names import WRITTEN_SUFFIXES, inner_suffix, name_of

HEAD_SIZE = 1 << 16
# Such a path stands for a file that is open already, which a new file could not take the place of.
OPEN_FILES = ("/dev/std", "/dev/fd/", "/proc/")

_HEADER = re.compile(rb"^[ \t]*(p[ \t]+(cnf\+?|knf)[ \t]+\d|\* #variable=)", re.M | re.I)
# The last step of a proof may be cut short.
_BINARY_STEPS = re.compile(rb"(?:[ad][^\0]*\0)+(?:[ad][^\0]*)?")
_TEXT_STEPS = re.compile(rb"(?:c .*\n)*(?:[-d\d ]*0\n)(?:[-d\d ]*0\n|c .*\n)*[-d\d ]*")
_DELETION = re.compile(rb"^(?:\d+ )?d ", re.M)
_NAME_OF_A_PROOF = re.compile(r"proof|\.(prf|d?rup|[dl]?rat|[dl]?sr)\b", re.I)


class Kind(NamedTuple):
    """What an output is called, and how to know one by its unpacked start and its name."""

    noun: str
    recognizes: Callable[[bytes, str], bool]


def _is_formula(head: bytes, name: str) -> bool:
    return inner_suffix(name) in WRITTEN_SUFFIXES or bool(_HEADER.search(_as_text(head)))


def _is_proof(head: bytes, name: str) -> bool:
    if _BINARY_STEPS.fullmatch(head):
        return True
    # Rows of numbers could as well be a model, a table, or a formula without its header.
    steps = _as_text(head)
    telling = _DELETION.search(steps) or _NAME_OF_A_PROOF.search(name)
    return bool(telling and _TEXT_STEPS.fullmatch(steps))


FORMULA = Kind("a formula", _is_formula)
PROOF = Kind("a proof", _is_proof)


@contextmanager
def replacing(path: Path, kind: Kind) -> Iterator[IO[bytes]]:
    """A new file beside the path's, which takes its place once the block has ended well."""
    real = os.path.realpath(path)
    is_replaceable = _is_writable_file(path) or not os.path.exists(path)
    if not is_replaceable or os.path.abspath(path).startswith(OPEN_FILES):
        make_way(path, kind)
        with open(path, "wb") as file:  # a pipe or a device; anything else is refused here
            yield file
        return
    partial = os.path.join(os.path.dirname(real), f".satcore-{os.urandom(8).hex()}")
    try:
        with open(partial, "xb") as file:
            if os.path.exists(real):
                shutil.copymode(real, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        make_way(path, kind)
        os.replace(partial, real)
    except OSError as error:
        if error.errno is not None and error.filename in (None, partial):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        with suppress(OSError):
            os.remove(partial)


def make_way(path: Path, kind: Kind) -> None:
    """Gives a file of another kind a free `.bak` name, before the path is written to."""
    if not _is_writable_file(path):
        return
    head, intact = _head_of(path)
    if kind.recognizes(head, os.path.basename(path)) if head else intact:
        return
    if os.path.islink(path):  # what it leads to is copied, since it may be open already
        backup = _back_up(os.path.realpath(path), shutil.copy2)
    else:
        backup = _back_up(os.fspath(path), os.replace)
    kept = f"was not {kind.noun}, and is kept as {name_of(backup)}"
    warn(f"{name_of(path)} {kept}", RuntimeWarning)


def text_at_start(path: Path) -> bytes:
    return _as_text(_head_of(path)[0])


def _head_of(path: Path) -> tuple[bytes, bool]:
    """As much of the start as can be read, and whether nothing kept it from reading on."""
    head = b""
    with closing(streams.read_blocks(path)) as blocks:
        try:
            while len(head) < HEAD_SIZE and (block := next(blocks, b"")):
                head += block
        except (DimacsError, OSError):
            return head, False
    return head[:HEAD_SIZE], True


def _is_writable_file(path: Path) -> bool:
    return os.path.isfile(path) and os.access(path, os.W_OK)


def _as_text(head: bytes) -> bytes:
    return b"".join(text.pieces(iter([head])))


def _back_up(path: str, transfer: Callable[[str, str], object]) -> str:
    for number in itertools.count(1):
        backup = f"{path}.bak" if number == 1 else f"{path}.{number}.bak"
        try:
            open(backup, "xb").close()  # takes the name, against another process too
            break
        except OSError:
            if not os.path.lexists(backup):
                raise
    try:
        transfer(path, backup)
    except OSError:
        os.remove(backup)
        raise
    return backup
