"""Checks the limits that a call is given."""

from __future__ import annotations

import operator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FOREVER = float("inf")
LARGEST_COUNT = 2**62  # the engine adds a limit to a 64-bit counter


def checked_seconds(name: str, seconds: Any) -> float:
    if seconds is None:
        return FOREVER
    if isinstance(seconds, bool) or not hasattr(seconds, "__float__"):
        raise TypeError(f"{name} must be a number of seconds, not {type(seconds).__name__}")
    if not seconds >= 0:
        raise ValueError(f"{name} must be 0 or more, not {seconds}")
    return float(min(seconds, FOREVER if isinstance(seconds, float) else LARGEST_COUNT))


def checked_count(name: str, count: Any) -> int | None:
    if count is None:
        return None
    if isinstance(count, bool) or not hasattr(count, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(count).__name__}")
    number = operator.index(count)
    if number < 0:
        raise ValueError(f"{name} must be 0 or more, not {number}")
    return min(number, LARGEST_COUNT)
