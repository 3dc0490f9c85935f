"""Measure the longest that a limit or Ctrl-C would have had to wait."""

from __future__ import annotations

import argparse
import signal
import time
from dataclasses import dataclass
from pathlib import Path

import satcore
from bench.console import table
from bench.corpus import DECISION, OPTIMUM, SERIES, Instance, question_of, read_corpus

RING_SECONDS = 0.005


@dataclass
class Gaps:
    """A timer's handler runs at just the moments at which that of Ctrl-C could."""

    start: float
    last: float
    longest: float = 0.0
    longest_at: float = 0.0

    def note(self, *signal_and_frame: object) -> None:
        now = time.monotonic()
        if now - self.last > self.longest:
            self.longest, self.longest_at = now - self.last, self.last - self.start
        self.last = now


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("places", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    parser.add_argument(
        "--time", type=float, default=5, metavar="SECONDS", help="for each instance (default: 5)"
    )


def main(arguments: argparse.Namespace) -> int:
    rows = [
        (*measure(instance, arguments.time), instance.name)
        for instance in read_corpus(arguments.places, DECISION, OPTIMUM, SERIES)
    ]
    cells = (
        [name, f"{gap:.3f}", f"{at:.2f}", f"{overrun:.3f}"]
        for gap, at, overrun, name in sorted(rows, reverse=True)
    )
    print(table(["instance", "longest gap", "from second", "past the limit"], cells))
    return 0


def measure(instance: Instance, time_limit: float) -> tuple[float, float, float]:
    """The longest gap, when it began, and by how much the call overran its limit."""
    gaps = Gaps(start=time.monotonic(), last=time.monotonic())
    handler = signal.signal(signal.SIGALRM, gaps.note)
    signal.setitimer(signal.ITIMER_REAL, RING_SECONDS, RING_SECONDS)
    try:
        _answer(instance, time_limit)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    gaps.note()
    return gaps.longest, gaps.longest_at, max(0.0, gaps.last - gaps.start - time_limit)


def _answer(instance: Instance, time_limit: float) -> None:
    question = question_of(instance.path, instance.goal)
    if question == OPTIMUM:
        optimize = satcore.maximize if instance.goal == "max" else satcore.minimize
        optimize(instance.path, time_limit=time_limit)
    elif question == SERIES:
        for _ in satcore.solve_each(instance.path, time_limit=time_limit):
            pass
    else:
        satcore.solve(instance.path, time_limit=time_limit)
