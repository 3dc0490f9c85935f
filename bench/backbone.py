"""Time the backbone as a configurator asks for it: at first, and after each choice."""

from __future__ import annotations

import argparse
import json
import statistics
import sys
from pathlib import Path

from bench import backbone_driver, drivers
from bench.console import EXIT_WRONG_ANSWER, note, positive_int, positive_number, table
from bench.corpus import read_corpus

Call = tuple[float, list[int] | None]  # its seconds, and its answer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("places", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    add("--choices", type=positive_int, default=20, metavar="N", help="(default: 20)")
    add("--time", type=positive_number, default=60, metavar="S", help="for each run (default: 60)")
    drivers.add_other_release(parser)


def main(arguments: argparse.Namespace) -> int:
    driver = backbone_driver.__file__
    contestants = {
        "satcore": [sys.executable, "-P", driver, "assumptions"],
        "PySAT": [sys.executable, "-P", driver, "pysat"],
    }
    if arguments.other:
        contestants["other satcore"] = [arguments.other, "-I", driver, "units"]
    rows = []
    for instance in read_corpus(arguments.places):
        expected: list[Call] = []
        for name, command in contestants.items():
            note(f"{instance.name}: {name}")
            words = [*command, str(instance.path), str(arguments.choices)]
            calls = _calls_in(drivers.run(name, words, arguments.time).output)
            if any(ours[1] != theirs[1] for ours, theirs in zip(expected, calls, strict=False)):
                print(f"WRONG ANSWER: {name} disagrees on {instance.name}")
                return EXIT_WRONG_ANSWER
            expected = max(expected, calls, key=len)
            rows.append([instance.name, name, *_figures([seconds for seconds, _ in calls])])
    print(f"Processor seconds, of the calls that ended within {arguments.time:g} s in all.\n")
    print(table(["instance", "solver", "first call", "choices", "median", "longest"], rows))
    return 0


def _calls_in(output: bytes) -> list[Call]:
    """The time limit may have cut the last line short."""
    return [json.loads(line) for line in output.split(b"\n")[:-1]]


def _figures(times: list[float]) -> list[str]:
    first, later = f"{times[0]:.3f}" if times else "-", times[1:]
    if not later:
        return [first, "0", "-", "-"]
    return [first, str(len(later)), f"{statistics.median(later):.3f}", f"{max(later):.3f}"]
