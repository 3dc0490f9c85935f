"""Where a proof goes. After every call of the solver the file is complete and can be read."""

from __future__ import annotations

import io
import os
import signal
import threading
from contextlib import contextmanager

from satcore._formats.backups import PROOF, make_way
from satcore._formats.growing import GrowingFile, WholeWrites
from satcore._formats.outputs import refuse_unwritten_archive
from satcore._formats.streams import inner_suffix, is_same_file, name_of, takes_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping
    from types import FrameType
    from typing import IO, Any

    from satcore._values.aliases import PathOrFile

FORMATS = {".drat": "drat", ".drup": "drat", ".rup": "drat", ".dsr": "dsr", ".sr": "dsr"}
# Formats that the solver does not write, by their suffixes.
OTHER_FORMATS = {
    ".lrat": "LRAT",
    ".clrat": "LRAT",
    ".lrup": "LRAT",
    ".lpr": "LPR",
    ".lsr": "LSR",
    ".frat": "FRAT",
    ".grat": "GRAT",
    ".idrup": "IDRUP",
    ".lidrup": "LIDRUP",
    ".pbp": "VeriPB",
    ".veripb": "VeriPB",
    ".tracecheck": "TraceCheck",
}


class ProofFile:
    """A path, which it opens and closes, or the user's open file, which it only flushes.

    Where threads share it, the engine lets one write at a time.
    """

    def __init__(self, target: PathOrFile, source: object, binary: bool) -> None:
        self._own: GrowingFile | None = None
        self._file: IO[Any]
        if isinstance(target, str | os.PathLike):
            if is_same_file(target, source):
                raise ValueError(f"the proof would overwrite the formula, {name_of(target)}")
            make_way(target, PROOF)
            self._own = GrowingFile(target)
            self._own.close_with(self)
            self._file = self._own.file
        elif hasattr(target, "write"):
            if isinstance(target, io.IOBase) and (target.closed or not target.writable()):
                raise ValueError("the file for the proof is not open for writing")
            self._file = target
        else:
            raise TypeError(f"proof must be a path or an open file, not {type(target).__name__}")
        self._text_only = takes_text(self._file)
        self.binary = binary and not self._text_only

    @contextmanager
    def guard(self, stop_search: Callable[[], None]) -> Iterator[None]:
        """Holds back a Ctrl-C that lands in a write, where it would tear the proof.

        A second one gets through, because a pipe can stall a write for good.
        """
        held_back = False

        def on_interrupt(number: int, frame: FrameType | None) -> None:
            nonlocal held_back
            if held_back or not _is_writing(frame):
                raise KeyboardInterrupt
            held_back = True
            stop_search()

        # A handler of the user's may mean something else, and only the main thread has any.
        ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        ours &= threading.current_thread() is threading.main_thread()
        try:
            if ours:
                signal.signal(signal.SIGINT, on_interrupt)
            yield
        finally:
            if ours and signal.getsignal(signal.SIGINT) is on_interrupt:
                signal.signal(signal.SIGINT, signal.default_int_handler)
        if held_back:
            raise KeyboardInterrupt

    def write(self, steps: bytes) -> None:
        try:
            if self._own is not None:
                self._own.write(steps)
            elif isinstance(self._file, io.RawIOBase):
                WholeWrites(self._file).write(steps)
            else:
                self._file.write(steps.decode() if self._text_only else steps)
        except OSError as error:
            raise self._explain(error) from None

    def flush(self) -> None:
        try:
            if self._own is not None:
                self._own.flush()
            elif hasattr(self._file, "flush"):
                self._file.flush()
        except OSError as error:
            raise self._explain(error) from None

    def close(self) -> None:
        if self._own is not None:
            self._own.close()

    def __del__(self) -> None:
        self.close()

    def _explain(self, error: OSError) -> OSError:
        cause = f"cannot write the proof: {error.strerror or error}"
        if error.errno is None:
            return OSError(cause)
        return OSError(error.errno, cause, name_of(self._file) or "the proof")


def with_proof_format(options: Mapping[str, Any], target: PathOrFile | None) -> Mapping[str, Any]:
    """The options, with the format that the proof's name asks for. No name may promise another."""
    name = name_of(target) or ""
    if isinstance(target, str | os.PathLike):
        refuse_unwritten_archive(target)
    suffix = inner_suffix(name)
    if other := OTHER_FORMATS.get(suffix):
        advice = ", and 'satcore check --lrat' adds the hints" if other in ("LRAT", "LSR") else ""
        raise ValueError(f"{name}: the solver writes no {other}, but .drat or .dsr{advice}")
    if (format := FORMATS.get(suffix)) is None:
        return options
    if (asked := options.get("proof_format", format)) != format:
        raise ValueError(f"{name}: the name says {format}, but the proof format is {asked}")
    return {**options, "proof_format": format}


def _is_writing(frame: FrameType | None) -> bool:
    writers = (ProofFile.write.__code__, ProofFile.flush.__code__)
    while frame is not None and frame.f_code not in writers:
        frame = frame.f_back
    return frame is not None
