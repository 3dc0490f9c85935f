"""The exceptions and warnings of the package."""

from __future__ import annotations

# The exit code of a Windows process that is ended by Ctrl-C, Ctrl-Break or a closed console.
STATUS_CONTROL_C_EXIT = 0xC000013A


class SatcoreError(Exception):
    """The base of every error that satcore defines."""

    __module__ = "satcore"


class TimeLimitError(SatcoreError, TimeoutError):
    """The time ran out in a call that has no way to return "unknown"."""

    __module__ = "satcore"


class DimacsError(SatcoreError, ValueError):
    """The input cannot be read as DIMACS. `line` counts from 1; None if no line is at fault."""

    __module__ = "satcore"

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class DimacsWarning(UserWarning):
    """The input is not clean DIMACS, but its meaning is clear."""

    __module__ = "satcore"
