"""A time limit for code that checks no clock, such as a read from a pipe that stays silent."""

from __future__ import annotations

import signal
import sys

LONGEST = 1e6  # seconds; timers refuse much more


class TimeIsUp(BaseException):
    """No `except Exception` of a parser catches it."""


class Alarm:
    """Raises `TimeIsUp` inside its `with` block. Windows has no such timer."""

    def __init__(self, seconds: float | None) -> None:
        self._seconds = seconds if seconds is not None and 0 < seconds < LONGEST else 0

    def __enter__(self) -> None:
        if sys.platform != "win32" and self._seconds:
            self._previous = signal.signal(signal.SIGALRM, _ring)
            signal.setitimer(signal.ITIMER_REAL, self._seconds)

    def __exit__(self, *_: object) -> None:
        if sys.platform != "win32" and self._seconds:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, self._previous)


def _ring(*_: object) -> None:
    raise TimeIsUp
