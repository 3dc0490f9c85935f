"""The `satcore` command: picks the subcommand, and turns whatever goes wrong into one line."""

from __future__ import annotations

import io
import os
import sys
import warnings
from importlib import import_module

from satcore._errors import DimacsWarning, SatcoreError
from satcore._text import one_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TextIO

COMMANDS = ("solve", "check", "explain", "equiv", "plan", "batch")
EXIT_ERROR = 1


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    command = "solve"
    if arguments and arguments[0] in COMMANDS:
        command, *arguments = arguments
    elif arguments == ["help"] and not os.path.exists("help"):
        arguments = ["--help"]
    _buffer_output()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DimacsWarning)
            warnings.showwarning = lambda message, *_, **__: complain("warning", str(message))
            try:
                code: int = import_module(f"satcore._cli.{command}").run(arguments)
            finally:
                if sys.stdout is not None:
                    sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return end_by_signal("SIGINT")
    except OSError as error:
        if sys.stdout is not None:
            _drop(sys.stdout)
        if isinstance(error, BrokenPipeError) and error.filename is None:
            return end_by_signal("SIGPIPE")
        where = "" if error.filename is None else f"{error.filename}: "
        complain("error", f"{where}{error.strerror or error}")
    except MemoryError as error:
        complain("error", str(error) or "out of memory")
    except (SatcoreError, ValueError, ImportError) as error:
        complain("error", str(error))
    return EXIT_ERROR


def complain(kind: str, message: str) -> None:
    """One line on standard error, whatever the message holds."""
    if sys.stderr is not None:
        try:
            print(f"satcore: {kind}: {one_line(message)}", file=sys.stderr)
        except OSError:  # a warning that nobody can read must not cost the answer
            _drop(sys.stderr)


def end_by_signal(name: str) -> int:
    """Ends the process as the signal would have, so that a shell's loop stops too."""
    import signal

    if sys.platform != "win32":
        signal.signal(signal.Signals[name], signal.SIG_DFL)
        signal.raise_signal(signal.Signals[name])
    return EXIT_ERROR


def _buffer_output() -> None:
    """Under PYTHONUNBUFFERED, Python loses the rest of a write that a signal cuts short."""
    output = sys.__stdout__
    if output is not None and output is sys.stdout and isinstance(output.buffer, io.RawIOBase):
        buffer = open(output.fileno(), "wb", closefd=False)  # noqa: SIM115
        sys.stdout = io.TextIOWrapper(buffer, output.encoding, output.errors, line_buffering=True)


def _drop(output: TextIO) -> None:
    """Keeps Python from failing once more, at exit, on output that cannot be written."""
    try:
        output.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())
