"""Measure the longest that a limit or Ctrl-C would have had to wait."""

import argparse
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import satcore
from bench.console import table
from satcore._batch.instances import find_instances
from satcore._formats.reading import Reading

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


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser("python -m bench latency", description=__doc__)
    parser.add_argument("places", nargs="+", metavar="FILE_OR_FOLDER")
    parser.add_argument("--time", type=float, default=5, metavar="S", help="for each (default: 5)")
    arguments = parser.parse_args(words)
    paths = find_instances(arguments.places)
    rows = [(*measure(path, arguments.time), path.name) for path in paths]
    cells = (
        [name, f"{gap:.3f}", f"{at:.2f}", f"{overrun:.3f}"]
        for gap, at, overrun, name in sorted(rows, reverse=True)
    )
    print(table(["instance", "longest gap", "from second", "past the limit"], cells))
    return 0


def measure(path: Path, time_limit: float) -> tuple[float, float, float]:
    """The longest gap, when it began, and by how much the call overran its limit."""
    call = _call_for(path)
    gaps = Gaps(start=time.monotonic(), last=time.monotonic())
    handler = signal.signal(signal.SIGALRM, gaps.note)
    signal.setitimer(signal.ITIMER_REAL, RING_SECONDS, RING_SECONDS)
    try:
        call(path, time_limit=time_limit)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    gaps.note()
    return gaps.longest, gaps.longest_at, max(0.0, gaps.last - gaps.start - time_limit)


def _call_for(path: Path) -> Callable[..., object]:
    reading = Reading(path, with_objective=True, with_queries=True)
    reading.whole()
    reading.close()
    if reading.objective is not None:
        return satcore.maximize if reading.objective.maximizing else satcore.minimize
    if reading.format == "icnf":
        return lambda path, time_limit: list(satcore.solve_each(path, time_limit=time_limit))
    return satcore.solve
