"""Ask the same question in each of the ways that a script may, and compare them with `solve`."""

from __future__ import annotations

import argparse
import random
import time
from collections.abc import Callable
from pathlib import Path

import satcore
from bench.console import note, table
from bench.corpus import DECISION, read_corpus

Clauses = list[list[int]]
EASY_CLAUSES = 1_000_000
JOINS = 5


def one_shot(clauses: Clauses, limit: float) -> satcore.Result:
    return satcore.solve(clauses, time_limit=limit)


def through_a_solver(clauses: Clauses, limit: float) -> satcore.Result:
    return satcore.Solver(clauses).solve(time_limit=limit)


def in_a_scope(clauses: Clauses, limit: float) -> satcore.Result:
    solver = satcore.Solver()
    solver.push()
    solver.add_clauses(clauses)
    return solver.solve(time_limit=limit)


def behind_a_switch(clauses: Clauses, limit: float) -> satcore.Result:
    """The switch is the first literal of every clause."""
    return satcore.Solver(clauses).solve([-clauses[0][0]], time_limit=limit)


def largest_variable(clauses: Clauses) -> int:
    return max(abs(literal) for clause in clauses for literal in clause)


def with_a_switch(clauses: Clauses) -> Clauses:
    switch = largest_variable(clauses) + 1
    return [[-switch, *clause] for clause in clauses]


def signed(variables: list[int], rng: random.Random) -> list[int]:
    return [rng.choice((variable, -variable)) for variable in variables]


def joined(clauses: Clauses, easy: range, rng: random.Random) -> Clauses:
    """A few clauses, each with one variable of the instance and two easy ones."""
    hard = [abs(rng.choice(rng.choice(clauses))) for _ in range(JOINS)]
    return clauses + [signed([variable, *rng.sample(easy, 2)], rng) for variable in hard]


def beside_a_chain(clauses: Clauses) -> Clauses:
    first = largest_variable(clauses) + 1
    easy = range(first, first + EASY_CLAUSES)
    return joined(clauses, easy, random.Random(1)) + [[v, -v - 1, v + 2] for v in easy]


def beside_random_clauses(clauses: Clauses) -> Clauses:
    """Of three literals, with 2.5 clauses for each variable."""
    first, rng = largest_variable(clauses) + 1, random.Random(1)
    easy = range(first, first + int(EASY_CLAUSES / 2.5))
    return joined(clauses, easy, rng) + [
        signed(rng.sample(easy, 3), rng) for _ in range(EASY_CLAUSES)
    ]


# How the clauses are changed, which is not timed, and how the question is then asked.
WAYS: dict[str, tuple[Callable[[Clauses], Clauses], Callable[[Clauses, float], satcore.Result]]] = {
    "solve": (list, one_shot),
    "Solver": (list, through_a_solver),
    "scope": (list, in_a_scope),
    "switch": (with_a_switch, behind_a_switch),
    "chain": (beside_a_chain, one_shot),
    "random": (beside_random_clauses, one_shot),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("places", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    parser.add_argument(
        "--ways",
        nargs="+",
        choices=WAYS,
        default=["solve", "Solver", "scope", "switch"],
        help="chain and random join the instance to a million easy clauses",
    )
    parser.add_argument("--time", type=float, default=20, metavar="S", help="limit (default: 20)")


def main(arguments: argparse.Namespace) -> int:
    rows: dict[str, list[float | None]] = {}
    wrong = 0
    for instance in read_corpus(arguments.places, DECISION):
        clauses = [list(clause) for clause in satcore.read_dimacs(instance.path)]
        rows[instance.name] = []
        for way in arguments.ways:
            change, ask = WAYS[way]
            changed, start = change(clauses), time.process_time()
            status = ask(changed, arguments.time).status.value
            seconds = None if status == "UNKNOWN" else time.process_time() - start
            rows[instance.name].append(seconds)
            wrong += seconds is not None and instance.expected not in ("", status)
            note(f"{instance.name}, {way}: {cell(seconds)}")
    columns = list(zip(*rows.values(), strict=True))
    cells = [[name, *map(cell, times)] for name, times in rows.items()]
    cells.append(["solved", *(str(len(times) - times.count(None)) for times in columns)])
    cells.append(["PAR-2", *(cell(par2(times, arguments.time)) for times in columns)])
    print("Processor seconds.\n\n" + table(["instance", *arguments.ways], cells))
    print(f"\nWrong answers: {wrong}.")
    return 1 if wrong else 0


def cell(seconds: float | None) -> str:
    return "-" if seconds is None else f"{seconds:.3f}"


def par2(times: tuple[float | None, ...], limit: float) -> float:
    return sum(2 * limit if seconds is None else seconds for seconds in times) / len(times)
