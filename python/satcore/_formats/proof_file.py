"""Where the solver's proof goes. After every call the file is complete and can be read."""

from __future__ import annotations

import io
import os
import signal
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FrameType
from typing import IO, Any

from satcore._base.types import PathOrFile
from satcore._formats import names, streams
from satcore._formats.backups import PROOF, make_way


class ProofFile:
    """A path, which it opens and closes, or the user's open file, which it only flushes.

    A compressed proof gets an archive member for each call of the solver. The lzma format has no
    members, so its one stream ends only on closing. Threads write one at a time.
    """

    def __init__(self, target: PathOrFile, source: object, binary: bool) -> None:
        """`source` is what the formula came from, which the proof must not overwrite."""
        self._file: IO[Any]
        self._suffix = ""  # of a path
        self._member: IO[bytes] | None = None
        self._opened = ExitStack()
        weakref.finalize(self, _close_quietly, self._opened)  # the program may leave it open
        if isinstance(target, str | os.PathLike):
            if names.is_same_file(target, source):
                raise ValueError(f"the proof would overwrite the formula, {names.name_of(target)}")
            make_way(target, PROOF)
            self._file = self._opened.enter_context(open(target, "wb"))  # noqa: SIM115
            self._members = self._opened.enter_context(ExitStack())
            self._suffix = names.suffix_of(target)
        elif not hasattr(target, "write"):
            raise TypeError(f"proof must be a path or an open file, not {type(target).__name__}")
        elif isinstance(target, io.IOBase) and (target.closed or not target.writable()):
            raise ValueError("the file for the proof is not open for writing")
        else:
            self._file = target
        self._text_only = streams.takes_text(self._file)
        self.binary = binary and not self._text_only
        if self._suffix in names.ARCHIVE_SUFFIXES:  # no bytes at all would be no archive
            self.write(b"")
            self.flush()

    def write(self, steps: bytes) -> None:
        with self._explaining():
            if self._member is None and (packer := streams.compressor(self._file, self._suffix)):
                self._member = self._members.enter_context(packer)
            if self._member is not None:
                self._member.write(steps)
            elif isinstance(self._file, io.RawIOBase):  # it may take only a part at a time
                while steps:
                    steps = steps[self._file.write(steps) :]
            else:
                self._file.write(steps.decode() if self._text_only else steps)

    def flush(self) -> None:
        with self._explaining():
            if self._member is not None and self._suffix != ".lzma":
                self._member = None
                self._members.close()
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        with self._explaining():
            self._opened.close()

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

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """A failed write ends the proof, so that closing it does not raise the error again."""
        try:
            yield
        except OSError as error:
            _close_quietly(self._opened)
            cause = f"cannot write the proof: {error.strerror or error}"
            if error.errno is None:
                raise OSError(cause) from None
            raise OSError(error.errno, cause, names.name_of(self._file) or "the proof") from None


def format_for(target: PathOrFile, asked: str | None) -> str:
    """The format that was asked for, or else the one that the name says, or else DRAT."""
    if isinstance(target, str | os.PathLike):
        names.refuse_unwritten_archive(target)
    name, named = names.name_of(target), names.proof_format_of(target)
    if named is None:
        return "drat" if asked is None else asked
    if named not in ("DRAT", "DSR"):
        advice = ", and 'satcore check --lrat' adds the hints" if named in ("LRAT", "LSR") else ""
        raise ValueError(f"{name}: the solver writes no {named}, but .drat or .dsr{advice}")
    if asked not in (None, named.lower()):
        raise ValueError(f"{name}: the name says {named.lower()}, but the proof format is {asked}")
    return named.lower()


def _close_quietly(files: ExitStack) -> None:
    with suppress(OSError):
        files.close()


def _is_writing(frame: FrameType | None) -> bool:
    writers = (ProofFile.write.__code__, ProofFile.flush.__code__)
    while frame is not None and frame.f_code not in writers:
        frame = frame.f_back
    return frame is not None
