"""The `satcore` command: picks the subcommand, and turns whatever goes wrong into one line."""

from __future__ import annotations

import gc
import io
import os
import sys
import warnings
from collections.abc import Callable

from satcore._base.errors import DimacsWarning, SatcoreError
from satcore._cli import check, solve
from satcore._cli.console import COMMANDS, EXIT_ERROR, complain, drop, end_by_signal, is_closed_pipe
from satcore._cli.suggestions import command_hint

OBJECTS_PER_COLLECTION = 50_000


def script() -> int:
    """`main` as a process of its own, where the garbage collector would find nothing to free.

    Start-up makes thousands of objects that live to the end, and there the system frees them.
    """
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    try:
        return main()
    finally:
        gc.freeze()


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
                code = _subcommand(command)(arguments)
            finally:
                if sys.stdout is not None:
                    sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return end_by_signal("SIGINT")
    except OSError as error:
        if sys.stdout is not None:
            drop(sys.stdout)
        if is_closed_pipe(error):
            return end_by_signal("SIGPIPE")
        where = "" if error.filename is None else f"{error.filename}: "
        hint = ""
        if command == "solve" and isinstance(error, FileNotFoundError) and error.filename:
            hint = command_hint(str(error.filename))
        complain("error", f"{where}{error.strerror or error}{hint}")
    except MemoryError as error:
        complain("error", str(error) or "out of memory")
    except (SatcoreError, ValueError, ImportError) as error:
        complain("error", str(error))
    return EXIT_ERROR


def _subcommand(name: str) -> Callable[[list[str]], int]:
    """Those that need an application load it only now."""
    match name:
        case "batch":
            from satcore._cli.batch import run
        case "count":
            from satcore._cli.count import run
        case "equiv":
            from satcore._cli.equiv import run
        case "explain":
            from satcore._cli.explain import run
        case "plan":
            from satcore._cli.plan import run
        case _:
            return check.run if name == "check" else solve.run
    return run


def _buffer_output() -> None:
    """Under PYTHONUNBUFFERED, Python loses the rest of a write that a signal cuts short."""
    output = sys.__stdout__
    if output is not None and output is sys.stdout and isinstance(output.buffer, io.RawIOBase):
        buffer = open(output.fileno(), "wb", closefd=False)  # noqa: SIM115
        sys.stdout = io.TextIOWrapper(buffer, output.encoding, output.errors, line_buffering=True)
