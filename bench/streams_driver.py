"""python streams_driver.py SOLVER FILE: replays an iCNF file, and prints its time and its answers.

SOLVER is satcore or a name in PySAT. It runs with satcore 1.0.0 too, which cannot read iCNF.
"""

from __future__ import annotations

import importlib
import json
import sys
import time
from collections.abc import Callable, Iterator

Literals = list[int]
Add = Callable[[Literals], object]
Ask = Callable[[Literals], bool]


def steps_of(path: str) -> Iterator[tuple[bool, Literals]]:
    """The clauses and the queries in order, each with whether it is a query."""
    is_query = False
    literals: Literals = []
    with open(path, "rb") as file:
        lines = (line for line in file if not line.lstrip().startswith((b"c", b"p")))
        for word in (word for line in lines for word in line.split()):
            if word == b"a":
                is_query = True
            elif word != b"0":
                literals.append(int(word))
            else:
                yield is_query, literals
                is_query, literals = False, []


def with_satcore() -> tuple[Add, Ask]:
    solver = importlib.import_module("satcore").Solver()

    def ask(assumptions: Literals) -> bool:
        result = solver.solve(assumptions)
        _ = result.model.value(1) if result else result.core
        return bool(result)

    return solver.add_clause, ask


def with_pysat(name: str) -> tuple[Add, Ask]:
    """It is spared reading a model, which PySAT gives only as a whole list."""
    solver = importlib.import_module("pysat.solvers").Solver(name)

    def ask(assumptions: Literals) -> bool:
        if not (satisfiable := bool(solver.solve(assumptions))):
            solver.get_core()
        return satisfiable

    return solver.add_clause, ask


def main(name: str, path: str) -> None:
    steps = list(steps_of(path))
    add, ask = with_satcore() if name == "satcore" else with_pysat(name)
    answers = []
    started = time.process_time()
    for is_query, literals in steps:
        if is_query:
            answers.append(ask(literals))
        else:
            add(literals)
    print(json.dumps([time.process_time() - started, answers]))


if __name__ == "__main__":
    main(*sys.argv[1:])
