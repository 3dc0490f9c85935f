"""What the subcommands share of the process: its standard streams, and its way to end."""

from __future__ import annotations

import os
import signal
import sys
from errno import EINVAL
from typing import BinaryIO, TextIO

from satcore._base.errors import STATUS_CONTROL_C_EXIT, SatcoreError
from satcore._base.wording import one_line

COMMANDS = ("solve", "check", "count", "explain", "equiv", "plan", "batch")
EXIT_ERROR = 1
EXIT_BY_CTRL_C = STATUS_CONTROL_C_EXIT - 2**32  # as a C int


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise SatcoreError("standard input is closed")
    return sys.stdin.buffer


def input_named(name: str) -> str | BinaryIO:
    return standard_input() if name == "-" else name


def require_standard_output() -> None:
    if sys.stdout is None:
        raise SatcoreError("standard output is closed")


def encodable(text: str, encoding: str) -> str:
    """With escapes for what the encoding lacks."""
    return text.encode(encoding, "backslashreplace").decode(encoding)


def complain(kind: str, message: str) -> None:
    """One line on standard error, whatever the message holds."""
    if sys.stderr is not None:
        try:
            print(f"satcore: {kind}: {one_line(message)}", file=sys.stderr)
        except OSError:  # a warning that nobody can read must not cost the answer
            drop(sys.stderr)


def end_by_signal(name: str) -> int:
    """Ends the process as the signal would have, so that a shell's loop stops too."""
    if sys.platform != "win32":
        signal.signal(signal.Signals[name], signal.SIG_DFL)
        signal.raise_signal(signal.Signals[name])
    return EXIT_BY_CTRL_C if name == "SIGINT" else EXIT_ERROR


def is_closed_pipe(error: OSError) -> bool:
    """Whether nobody reads standard output any more. The error of any other file has its name."""
    as_windows_says = sys.platform == "win32" and error.errno == EINVAL
    return error.filename is None and (isinstance(error, BrokenPipeError) or as_windows_says)


def drop(output: TextIO) -> None:
    """Keeps Python from failing once more, at exit, on output that cannot be written."""
    try:
        output.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())
