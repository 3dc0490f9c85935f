"""Time XOR systems and hashing loops beside pycryptosat, and compare with the targets."""

from __future__ import annotations

import argparse
import marshal
import random
import signal
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from bench import drivers
from bench.console import EXIT_WRONG_ANSWER, note, positive_int, positive_number, table
from bench.turns import Disagreement
from bench.xor_cases import FAMILIES, THRESHOLD, Case, Xor
from satcore import SatcoreError

PEER = "pycryptosat"
SIZES = [100, 200, 500, 1000, 2000]
SMALLEST_SIZE = 40
TARGET_AT_EACH_SIZE, TARGET_OVERALL = 1, 2
# The driver ends itself when its processor time is up. These are for one that uses none.
PATIENCE_SECONDS, PATIENCE_FACTOR = 60, 10
DRIVER = Path(__file__).with_name("xor_driver.py")


class Row(NamedTuple):
    family: str
    size: int
    seconds: float | None  # None at the limit
    peer_seconds: float | None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("families", nargs="*", type=_family, metavar="FAMILY", help=", ".join(FAMILIES))
    add("--sizes", nargs="+", type=_size, default=SIZES, metavar="N", help="numbers of variables")
    add("--time", type=positive_number, default=2, metavar="S", help="for each run (default: 2)")
    add("--seed", type=int, default=0, metavar="N", help="of the cases (default: 0)")


def main(arguments: argparse.Namespace) -> int:
    if find_spec(PEER) is None:
        raise SatcoreError(f"{PEER} is missing. Run: pip install {PEER}")
    rows, order = [], ["satcore", PEER]
    for family in arguments.families or FAMILIES:
        for size in arguments.sizes:
            case = FAMILIES[family](random.Random(f"{family} {size} {arguments.seed}"), size)
            try:
                times = {name: measure(name, case, arguments.time) for name in order}
            except Disagreement as disagreement:
                print(f"WRONG ANSWER: {family} of {size}: {disagreement}")
                return EXIT_WRONG_ANSWER
            order.reverse()
            rows.append(Row(family, size, times["satcore"], times[PEER]))
            note("   ".join(_cells(rows[-1], arguments.time)))
    print(report(rows, arguments.time))
    return 0


def measure(name: str, case: Case, limit: float) -> float | None:
    """The processor seconds from a new solver to its last answer, which is checked."""
    task = case._asdict() | {"hashes": [each[:2] for each in case.hashes], "threshold": THRESHOLD}
    ended = drivers.run(
        name,
        [sys.executable, "-P", str(DRIVER), name, str(limit)],
        PATIENCE_SECONDS + PATIENCE_FACTOR * limit,
        task=marshal.dumps(task),
        exit_codes=(0, -signal.SIGPROF),  # by which the driver ends itself at the limit
    )
    if ended.exit_code != 0:
        return None
    seconds, cells = marshal.loads(ended.output)
    if fault := find_fault(case, cells):
        raise Disagreement(f"{name} {fault}")
    return float(seconds)


def find_fault(case: Case, cells: list[list[bytes]]) -> str | None:
    wanted = [
        (each.xors[:end], count)
        for each in case.hashes
        for end, count in zip(each.cells, each.counts, strict=True)
    ]
    for models, (xors, count) in zip(cells, wanted or [([], int(case.satisfiable))], strict=True):
        if len(models) != count:
            return f"gives {len(models)} models in place of {count}"
        if len({bytes(model[each - 1] for each in case.projection) for model in models}) < count:
            return "gives a model twice"
        if models and not _all_hold(models, case.clauses, case.xors + xors):
            return "gives a false model"
    return None


def _all_hold(models: list[bytes], clauses: list[list[int]], xors: list[Xor]) -> bool:
    # By variable, an integer with a bit for each model.
    columns = np.packbits([list(model) for model in models], axis=0, bitorder="little").T
    true = [0, *(int.from_bytes(column.tobytes(), "little") for column in columns)]
    everywhere = (1 << len(models)) - 1
    for clause in clauses:
        satisfied = 0
        for literal in clause:
            satisfied |= true[literal] if literal > 0 else everywhere ^ true[-literal]
        if satisfied != everywhere:
            return False
    for variables, odd in xors:
        wrong = everywhere * odd
        for variable in variables:
            wrong ^= true[variable]
        if wrong:
            return False
    return True


def report(rows: list[Row], limit: float) -> str:
    def summary(name: str, chosen: Iterable[Row], target: float) -> list[str]:
        ratios = [_speed_up(row, limit) for row in chosen]
        mean = geometric_mean(ratios)
        verdict = f"{target}, {'met' if mean >= target else 'MISSED'}"
        return [name, f"{min(ratios):.2f}", f"{mean:.2f}", verdict]

    means = [
        summary(str(size), (row for row in rows if row.size == size), TARGET_AT_EACH_SIZE)
        for size in sorted({row.size for row in rows})
    ]
    means.append(summary("all", rows, TARGET_OVERALL))
    cases = (_cells(row, limit) for row in rows)
    return "\n\n".join(
        [
            f"The speed-up is {PEER}'s time over satcore's. A time-out counts as {limit:g} s.",
            table(["family", "variables", "satcore", PEER, "speed-up"], cases),
            table(["variables", "least speed-up", "geometric mean", "target"], means),
        ]
    )


def _speed_up(row: Row, limit: float) -> float:
    ours, theirs = (limit if each is None else each for each in row[2:])
    return theirs / ours


def _cells(row: Row, limit: float) -> list[str]:
    times = [f"> {limit:g} s" if each is None else f"{1000 * each:.2f} ms" for each in row[2:]]
    return [row.family, str(row.size), *times, f"{_speed_up(row, limit):.2f}"]


def _family(name: str) -> str:
    if name not in FAMILIES:
        raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(FAMILIES)}")
    return name


def _size(text: str) -> int:
    if positive_int(text) < SMALLEST_SIZE:
        raise argparse.ArgumentTypeError(f"a case needs at least {SMALLEST_SIZE} variables")
    return int(text)
