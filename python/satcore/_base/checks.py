"""Checks the arguments that a call is given."""

from __future__ import annotations

import operator
import os
from typing import Any, TypeGuard

from satcore._base.types import Literals, PathOrFile
from satcore._core.pack import checked_literals as checked_literals

FOREVER = float("inf")
LARGEST_COUNT = 2**62  # the engine adds a limit to a 64-bit counter


def is_file(source: object) -> TypeGuard[PathOrFile]:
    return isinstance(source, str | os.PathLike) or hasattr(source, "read")


def is_integer(value: object) -> bool:
    """NumPy's integers are, and a bool is not."""
    return hasattr(value, "__index__") and not isinstance(value, bool)


def checked_seconds(name: str, seconds: Any) -> float:
    if seconds is None:
        return FOREVER
    if isinstance(seconds, bool) or not hasattr(seconds, "__float__"):
        raise TypeError(f"{name} must be a number of seconds, not {type(seconds).__name__}")
    if not seconds >= 0:
        raise ValueError(f"{name} must be 0 or more, not {seconds}")
    # float() overflows on a huge integer or fraction.
    return float(seconds if isinstance(seconds, float) else min(seconds, LARGEST_COUNT))


def checked_count(name: str, count: Any) -> int | None:
    if count is None:
        return None
    if not is_integer(count):
        raise TypeError(f"{name} must be an integer, not {type(count).__name__}")
    number = operator.index(count)
    if number < 0:
        raise ValueError(f"{name} must be 0 or more, not {number}")
    return min(number, LARGEST_COUNT)


def checked_variables(variables: Literals) -> list[int]:
    """Without repeats."""
    checked = checked_literals(variables)
    if checked and min(checked) < 0:
        raise ValueError(f"expected variables, which are positive, not {min(checked)}")
    return list(dict.fromkeys(checked))


def require_callable(name: str, function: object) -> None:
    if not callable(function):
        raise TypeError(f"{name} must be callable, not {type(function).__name__}")
