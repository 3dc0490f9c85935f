"""Time a configurator's questions, or else an estimate beside pyapproxmc's."""

from __future__ import annotations

import argparse
import importlib
import multiprocessing
import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import satcore
from bench.console import note, table
from satcore._formats.reading import Reading

CHOICES, SAMPLES = 10, 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--estimate", action="store_true", help="time estimates instead")
    parser.add_argument("--time", type=float, default=10, metavar="S", help="for an estimate")


def _seconds(call: Callable[..., object], *arguments: object, **keywords: object) -> float:
    start = time.perf_counter()
    call(*arguments, **keywords)
    return time.perf_counter() - start


def configure(path: Path) -> list[float]:
    """The first marginals, the median of those after a choice, and the samples."""
    solver, chance, times = satcore.Solver(path), random.Random(1), []
    chosen: list[int] = []
    for _ in range(CHOICES):
        start = time.perf_counter()
        marginals, total = solver.marginals(assumptions=chosen), solver.count(assumptions=chosen)
        times.append(time.perf_counter() - start)
        open_variables = [each for each, count in marginals.items() if 0 < count < total]
        chosen += [chance.choice((1, -1)) * chance.choice(open_variables)] if open_variables else []
    samples = _seconds(list, solver.sample(SAMPLES, uniform=True))
    return [times[0], statistics.median(times[1:]), samples]


def _estimate_with_peer(path: Path) -> None:
    counter, reading = importlib.import_module("pyapproxmc").Counter(), Reading(path)
    counter.add_clauses(list(reading.whole().clauses()))
    counter.count(*([list(shown)] if (shown := reading.projection.variables) else []))


def estimate(path: Path, limit: float) -> list[float]:
    """Each in a process of its own, since the peer has no time limit."""
    times = []
    for call in (satcore.estimate_count, _estimate_with_peer):
        with multiprocessing.Pool(1) as pool:
            try:
                times.append(pool.apply_async(_seconds, (call, path)).get(limit))
            except multiprocessing.TimeoutError:
                times.append(limit)
    return times


def main(arguments: argparse.Namespace) -> int:
    titles = ["satcore", "pyapproxmc"] if arguments.estimate else ["first", "later", "samples"]
    rows = {}
    for path in arguments.files:
        rows[path.name] = estimate(path, arguments.time) if arguments.estimate else configure(path)
        note(f"{path.name}: {rows[path.name]}")
    rows["geometric mean"] = list(map(statistics.geometric_mean, zip(*rows.values(), strict=True)))
    cells = [[name, *(f"{each:.3f}" for each in row)] for name, row in rows.items()]
    print("Seconds.\n\n" + table(["file", *titles], cells))
    return 0
