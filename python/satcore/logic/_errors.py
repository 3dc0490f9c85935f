"""The exceptions of `satcore.logic`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from satcore import SatcoreError, TimeLimitError
from satcore._base.errors import StoppedError


class ParseError(SatcoreError, ValueError):
    """The text is not a formula. `line` and `column` count from 1."""

    def __init__(self, message: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class UndecidedError(SatcoreError):
    """A limit or an interrupt stopped a call that has no value for "unknown"."""


class OutOfTimeError(UndecidedError, TimeLimitError):
    """Both errors at once, so that code which is written for the numbered solver catches it."""


@contextmanager
def undecided_if_stopped() -> Iterator[None]:
    """Turns the numbered solver's errors for a limit or an interrupt into `UndecidedError`."""
    try:
        yield
    except TimeLimitError as error:
        raise OutOfTimeError(*error.args) from None
    except StoppedError as error:
        raise UndecidedError(*error.args) from None
