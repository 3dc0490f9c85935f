"""Replay recorded queries from Python, beside PySAT, and compare the answers."""

from __future__ import annotations

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from bench import drivers, streams_driver
from bench.console import EXIT_WRONG_ANSWER, note, positive_int, positive_number, ratio, table
from bench.corpus import SERIES, Instance, read_corpus, unpacked
from bench.solvers import PYSAT_SOLVERS
from bench.turns import Disagreement
from satcore import SatcoreError

Commands = Mapping[str, list[str]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("places", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    add("--peer", choices=PYSAT_SOLVERS, default="minisat22", help="(default: minisat22)")
    drivers.add_other_release(parser)
    add("--repeats", type=positive_int, default=3, metavar="N", help="best of N (default: 3)")
    add("--time", type=positive_number, default=120, metavar="S", help="limit (default: 120)")


def main(arguments: argparse.Namespace) -> int:
    driver = streams_driver.__file__
    commands = {name: [sys.executable, "-P", driver, name] for name in ("satcore", arguments.peer)}
    if arguments.other:
        commands["other satcore"] = [arguments.other, "-I", driver, "satcore"]
    rows: dict[str, list[float]] = {}
    families: defaultdict[str, list[list[float]]] = defaultdict(list)
    for instance in read_corpus(arguments.places, SERIES):
        note(f"replaying {instance.name}")
        try:
            rows[instance.name] = _best_times(commands, instance, arguments.repeats, arguments.time)
        except Disagreement as disagreement:
            print(f"WRONG ANSWER: {disagreement}")
            return EXIT_WRONG_ANSWER
        families[instance.family].append(rows[instance.name])
    for family, members in families.items():
        rows[f"all of {family}"] = [sum(column) for column in zip(*members, strict=True)]

    print(f"Processor seconds, best of {arguments.repeats}. Ratios below 1 favour satcore.\n")
    ours, *others = commands
    header = ["instance", ours, *(cell for name in others for cell in (name, "ratio"))]
    print(table(header, ([name, *_cells(*times)] for name, times in rows.items())))
    return 0


def _best_times(commands: Commands, instance: Instance, repeats: int, limit: float) -> list[float]:
    times: dict[str, list[float]] = {name: [] for name in commands}
    expected = None
    with unpacked(instance.path) as (plain, _):
        for name in [*commands] * repeats:
            seconds, answers = _replay(name, [*commands[name], str(plain)], limit)
            if expected not in (None, answers):
                raise Disagreement(f"{name} disagrees on {instance.name}")
            expected = answers
            times[name].append(seconds)
    return [min(taken) for taken in times.values()]


def _replay(name: str, command: list[str], limit: float) -> tuple[float, list[bool]]:
    ended = drivers.run(name, command, limit)
    if ended.exit_code is None:
        raise SatcoreError(f"{name} took over {limit:g} s: raise --time")
    seconds, answers = json.loads(ended.output)
    return seconds, answers


def _cells(ours: float, *others: float) -> list[str]:
    cells = [f"{ours:.3f}"]
    for theirs in others:
        cells += [f"{theirs:.3f}", ratio(ours / theirs if theirs else None)]
    return cells
