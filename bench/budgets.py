"""Optimize each OPB file, and then decide it under the budgets on both sides of the optimum."""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import satcore
from bench.console import note, table
from bench.corpus import OPTIMUM, plain_suffix, read_corpus, unpacked
from bench.linear import Problem, read_problem

# A decision keeps up if it takes at most so many times as long as the optimum, and a second more.
FACTOR = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("places", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    parser.add_argument("--time", type=float, default=5, metavar="S", help="for the optimum")


def solver_of(problem: Problem) -> satcore.Solver:
    solver = satcore.Solver()
    for row in problem.rows:
        weights, literals = [weight for weight, _ in row.terms], [each for _, each in row.terms]
        if row.least is not None:
            solver.add_at_least(literals, row.least, weights=weights)
        if row.most is not None:
            solver.add_at_most(literals, row.most, weights=weights)
    return solver


def measure(problem: Problem, limit: float) -> list[float | None]:
    """The seconds for the optimum, and for the decision at it and just below it."""
    objective = {variable: weight for weight, variable in problem.terms_to_minimize()}
    solver, start = solver_of(problem), time.process_time()
    best = solver.minimize(objective, time_limit=limit)
    times: list[float | None] = [seconds := time.process_time() - start]
    for budget in (best.cost, best.cost - 1) if best.optimal else ():
        solver = solver_of(problem)
        solver.add_at_most(objective, budget)
        start = time.process_time()
        result = solver.solve(time_limit=2 * (FACTOR * seconds + 1))
        if result.stopped_by is None and bool(result) != (budget == best.cost):
            raise satcore.SatcoreError(f"the answer under the budget {budget} is wrong")
        times.append(None if result.stopped_by else time.process_time() - start)
    return times


def main(arguments: argparse.Namespace) -> int:
    rows, kept_up = [], 0
    for instance in read_corpus(arguments.places, OPTIMUM):
        if plain_suffix(instance.path) != ".opb":
            continue
        with unpacked(instance.path) as (plain, _):
            optimum, *decisions = measure(read_problem(plain), arguments.time)
        if optimum is not None and decisions:
            kept_up += all(each is not None and each <= FACTOR * optimum + 1 for each in decisions)
            cells = ["-" if each is None else f"{each:.2f}" for each in (optimum, *decisions)]
            rows.append([instance.name, *cells])
            note(" ".join(rows[-1]))
    print("Processor seconds.\n\n" + table(["instance", "optimum", "at it", "below it"], rows))
    print(f"\nBoth decisions keep up on {kept_up} of {len(rows)}.")
    return 0
