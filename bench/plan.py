"""Time shortest plans beside pyperplan, and parallel plans for random towers of blocks."""

from __future__ import annotations

import argparse
import json
import os
import random
import shutil
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from bench import drivers, peers
from bench.console import EXIT_WRONG_ANSWER, note, positive_int, positive_number, table
from satcore import SatcoreError, Status, planning

DOMAIN = "domain.pddl"
SATCORE = ["-m", "satcore", "plan", "--json", "-q"]
# A* with an admissible heuristic, so that its plans are the shortest too.
PYPERPLAN = ["-m", "pyperplan", "--search", "astar", "--heuristic", "lmcut"]
EXITS_WITH_ANSWER = (0, 20)  # of `satcore plan`: a plan, or the proof that there is none
NEW_TOWER = 0.25  # the chance that a block starts a tower


class Outcome(NamedTuple):
    seconds: float
    length: int | None  # None if there is no plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("places", nargs="*", type=Path, metavar="FOLDER", help=f"problems lie beside a {DOMAIN}")
    add("--blocks", type=positive_int, default=20, metavar="N", help="with no folder (default: 20)")
    add("--count", type=positive_int, default=30, metavar="N", help="of those (default: 30)")
    add("--time", type=positive_number, default=20, metavar="S", help="limit (default: 20)")


def main(arguments: argparse.Namespace) -> int:
    if arguments.places:
        return _race(arguments.places, arguments.time)
    times = [_rebuild(arguments.blocks, seed, arguments.time) for seed in range(arguments.count)]
    print(_summary({f"satcore, {arguments.blocks} blocks": times}))
    return 0


def _race(places: Sequence[Path], limit: float) -> int:
    files = sorted(file for place in places for file in place.rglob("*.pddl"))
    problems = [file for file in files if file.name != DOMAIN and file.with_name(DOMAIN).exists()]
    if not problems:
        raise SatcoreError(f"no problem lies beside a {DOMAIN}")
    times: dict[str, list[float | None]] = {"satcore": [], "pyperplan": []}
    for problem in problems:
        note(f"planning {problem}")
        ours, theirs = _with_satcore(problem, limit), _with_pyperplan(problem, limit)
        if ours and theirs and ours.length != theirs.length:
            print(f"WRONG ANSWER: the shortest plans for {problem} differ in length")
            return EXIT_WRONG_ANSWER
        for taken, outcome in zip(times.values(), (ours, theirs), strict=True):
            taken.append(outcome.seconds if outcome else None)
    print(_summary(times))
    return 0


def _with_satcore(problem: Path, limit: float) -> Outcome | None:
    command = [sys.executable, *SATCORE, str(problem.with_name(DOMAIN)), str(problem)]
    ended = drivers.run(f"satcore on {problem}", command, limit, exit_codes=EXITS_WITH_ANSWER)
    if ended.exit_code is None:
        return None
    plan = json.loads(ended.output)["plan"]
    return Outcome(ended.seconds, None if plan is None else len(plan))


def _with_pyperplan(problem: Path, limit: float) -> Outcome | None:
    environment = os.environ | {"PYTHONPATH": str(peers.library("pyperplan"))}
    with tempfile.TemporaryDirectory(prefix="satcore-bench-") as folder:
        copy = shutil.copy(problem, folder)  # since it writes the plan beside the problem
        command = [sys.executable, *PYPERPLAN, str(problem.with_name(DOMAIN)), str(copy)]
        ended = drivers.run(f"pyperplan on {problem}", command, limit, environment=environment)
        if ended.exit_code is None:
            return None
        plan = Path(f"{copy}.soln")
        length = len(plan.read_bytes().splitlines()) if plan.exists() else None
        return Outcome(ended.seconds, length)


def _rebuild(blocks: int, seed: int, limit: float) -> float | None:
    """The seconds for a parallel plan from one random set of towers to another."""
    chance = random.Random(seed)
    problem = planning.blocks_world(_towers(blocks, chance), _towers(blocks, chance))
    started = time.perf_counter()
    result = planning.solve(problem, parallel=True, time_limit=limit)
    return time.perf_counter() - started if result.status is Status.SAT else None


def _towers(blocks: int, chance: random.Random) -> list[list[int]]:
    towers: list[list[int]] = []
    for block in chance.sample(range(blocks), blocks):
        if not towers or chance.random() < NEW_TOWER:
            towers.append([])
        towers[-1].append(block)
    return towers


def _summary(times: Mapping[str, Sequence[float | None]]) -> str:
    rows = []
    for name, taken in times.items():
        solved = [seconds for seconds in taken if seconds is not None]
        figures = (f"{of(solved):.2f} s" if solved else "-" for of in (min, median, max))
        rows.append([name, f"{len(solved)}/{len(taken)}", *figures])
    return table(["planner", "solved", "quickest", "median", "slowest"], rows)
