"""The limits of a run, which every phase checks."""

from __future__ import annotations

import gc
import heapq
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from satcore._base.limits import Limits

T = TypeVar("T")

BATCH = 10_000  # so many small items take a few milliseconds
NEVER = 1 << 30  # as a threshold of the garbage collector


class Stopped(Exception):
    """Ends a run from any depth. Its argument becomes the result's `stopped_by`."""


class Clock:
    def __init__(self, limits: Limits | None = None) -> None:
        self._started = time.monotonic()
        self.limits = limits or Limits()

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def remaining(self) -> float:
        return self.limits.seconds()

    def check(self) -> None:
        if self.limits.reached():
            raise Stopped(self.limits.stopped_by)

    def batches(self, items: Iterable[T]) -> Iterator[list[T]]:
        """Cuts up the work of one long call, which neither a limit nor Ctrl-C could stop."""
        remaining = iter(items)
        while batch := list(islice(remaining, BATCH)):
            self.check()
            yield batch

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """For a loop whose turns are too short to be worth a check each."""
        for batch in self.batches(items):
            yield from batch

    def sorted(self, items: Iterable[T], key: Callable[[T], Any]) -> Iterator[T]:
        runs = [sorted(batch, key=key) for batch in self.batches(items)]
        return self.each(heapq.merge(*runs, key=key))


@contextmanager
def no_full_collections() -> Iterator[None]:
    """A pass of the garbage collector over a million actions takes seconds, and cannot be stopped.

    It would find nothing, as planning makes no cycles. Young objects are collected as ever.
    """
    young, middle, old = gc.get_threshold()
    try:
        gc.set_threshold(young, middle, NEVER)
        yield
    finally:
        if old != NEVER:  # else another thread or an outer call puts it back
            gc.set_threshold(young, middle, old)
