"""Scores of a set of runs. Each run is given as its time in seconds, or None if it is unsolved."""

from collections.abc import Iterable
from statistics import fmean, geometric_mean

PENALTY_FACTOR = 2  # the 2 of PAR-2, the SAT Competition's score


def solved_count(times: Iterable[float | None]) -> int:
    return sum(seconds is not None for seconds in times)


def penalized(seconds: float | None, time_limit: float) -> float:
    return PENALTY_FACTOR * time_limit if seconds is None else seconds


def par2(times: Iterable[float | None], time_limit: float) -> float:
    """The mean time of one or more runs, with an unsolved run counted as twice the limit."""
    return fmean(penalized(seconds, time_limit) for seconds in times)


def shifted_mean(times: Iterable[float | None], time_limit: float) -> float:
    """The geometric mean of those times plus a second, which minds each run alike."""
    return geometric_mean(1 + penalized(seconds, time_limit) for seconds in times)
