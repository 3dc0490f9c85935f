"""The exceptions and warnings of the package."""

import sys
import warnings

# The exit code of a Windows process that is ended by Ctrl-C, Ctrl-Break or a closed console.
STATUS_CONTROL_C_EXIT = 0xC000013A


class SatcoreError(Exception):
    """The base of every error that satcore defines."""


class StoppedError(SatcoreError):
    """A call that has no way to return "unknown" was asked to stop."""


class TimeLimitError(SatcoreError, TimeoutError):
    """The time ran out in a call that has no way to return "unknown"."""


class DimacsError(SatcoreError, ValueError):
    """The input cannot be read as DIMACS. `line` counts from 1; None if no line is at fault."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class LimitError(DimacsError):
    """The input is well formed, but past what satcore can take."""


class DimacsWarning(UserWarning):
    """The input is not clean DIMACS, but its meaning is clear."""


def warn(message: str, category: type[Warning]) -> None:
    """The warning points to the user's code, however deep inside the package it arises."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("satcore.", "contextlib")
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
