"""Race solvers with `satcore batch`, and hold their answers against the set's index.tsv."""

import argparse
import csv
import math
import os
from collections.abc import Iterator
from pathlib import Path

from bench import peers
from bench.console import EXIT_WRONG_ANSWER, note
from satcore._batch import rows
from satcore._batch.instances import without_compression_suffix
from satcore._batch.ledger import read_rows
from satcore._cli.main import main as satcore

INDEX = "index.tsv"
PROVING = "satcore --proof {scratch}/proof.drat", "satcore --proof {scratch}/proof.dsr"
# The limit in seconds, and the solvers.
CASES = {
    "decision": (20, ["satcore", "kissat"]),
    "general": (20, ["satcore", "kissat", "cadical300", "minisat22"]),
    "industrial": (60, ["satcore", "kissat"]),
    "plain": (20, ["satcore --plain", "kissat --plain"]),
    "proofs": (20, [*PROVING, "kissat -f {file} {scratch}/proof"]),
    "threads": (20, ["satcore", "satcore --threads 2"]),
    "ways": (20, ["solve", "Solver", "scope", "switch"]),
    "linear": (10, ["satcore", "cpsat", "exact"]),
    "maxsat": (10, ["satcore", "cpsat", "rc2", "uwrmaxsat", "evalmaxsat"]),
    "xors": (10, ["satcore", "cryptominisat"]),
    "counting": (10, ["satcore count", "ganak", "tididi"]),
    "estimates": (10, ["satcore count --estimate", "approxmc"]),
}


def main(words: list[str]) -> int:
    ending = "The files or folders, and any other flags, go to satcore batch."
    parser = argparse.ArgumentParser("python -m bench race", description=__doc__, epilog=ending)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("--solver", action="append", help="in place of those of the case")
    parser.add_argument("-o", "--csv", metavar="FILE", help="default: bench/results/CASE.csv")
    arguments, others = parser.parse_known_args(words)
    seconds, labels = CASES[arguments.case]
    if (path := arguments.csv) is None:
        (folder := Path(__file__).with_name("results")).mkdir(exist_ok=True)
        path = str(folder / f"{arguments.case}.csv")
    solvers = [f"--solver={peers.named_command(each)}" for each in arguments.solver or labels]
    status = satcore(["batch", f"--time={seconds}", f"--csv={path}", *solvers, *others])
    wrong = list(contradictions(path)) if os.path.exists(path) else []
    for each in wrong:
        note(f"WRONG ANSWER on {each}")
    return EXIT_WRONG_ANSWER if wrong else status


def contradictions(path: str) -> Iterator[str]:
    """An index has a verdict, an optimum or a count for each file beside it."""
    for row in (each for each in read_rows(path) if each.status in rows.SOLVED):
        known = _answers(Path(row.instance).parent).get(_plain_name(row.instance), "?")
        if known not in ("?", "UNKNOWN", "") and not _agrees(row, known):
            claim = row.count or row.costs or row.status
            yield f"{row.instance}: {claim} in {row.solver}, and {known} in the index"


def _agrees(row: rows.Row, known: str) -> bool:
    if known in rows.SOLVED:
        return known == row.status
    if row.count and not (row.count + known).isdecimal():  # a weighted count is rounded
        return math.isclose(float(row.count), float(known), rel_tol=1e-6)
    if row.cost is not None:
        return str(row.cost) == known
    return row.count == known if row.count else row.status == rows.SAT


def _answers(folder: Path) -> dict[str, str]:
    if not (folder / INDEX).exists():
        return {}
    with (folder / INDEX).open(encoding="utf-8-sig", newline="") as lines:
        listed = csv.DictReader(lines, delimiter="\t", restval="")
        return {_plain_name(each["file"]): each.get("answer", "?") for each in listed}


def _plain_name(path: str) -> str:
    return without_compression_suffix(Path(path)).name
