"""What a worker does with a cube."""

from __future__ import annotations

import pickle
from array import array
from dataclasses import dataclass
from typing import Any

from satcore._errors import SatcoreError
from satcore._solver import Solver
from satcore.cluster._dask import when_unwanted


@dataclass
class Report:
    """At most one of `model`, `core` and `variable` is set. With none, the cube is tried again."""

    counters: dict[str, float]  # of the work on this cube alone
    model: array[int] | None = None  # over the variables that the worker has
    core: tuple[int, ...] | None = None
    variable: int = 0  # to split on


class Conqueror:
    """The simplified formula, and a warm solver for each thread that has needed one at once."""

    def __init__(self, facts: dict[str, Any], arrays: list[bytes]) -> None:
        self._formula = facts, arrays
        self._idle: list[Solver] = []

    def __reduce__(self) -> tuple[type[Conqueror], tuple[Any, ...]]:
        return Conqueror, self._formula

    def __call__(self, arguments: bytes) -> Report | None:
        cube, budget = pickle.loads(arguments)
        solver, stopped = self.take_solver(), []

        def stop() -> None:
            stopped.append(True)
            solver.interrupt()

        try:
            with when_unwanted(stop):
                report = conquer(solver, cube, budget)
        except SatcoreError:
            if not stopped:
                raise
            return None
        self._idle.append(solver)
        return report

    def take_solver(self) -> Solver:
        try:
            return self._idle.pop()
        except IndexError:
            solver = object.__new__(Solver)
            solver._restore(*self._formula)
            return solver


def conquer(solver: Solver, cube: tuple[int, ...], budget: int) -> Report:
    """Searches for `budget` conflicts, and then looks ahead for a variable to split on."""
    before = solver._stats()
    result = solver.solve(cube, conflict_limit=budget)
    report = Report({}, core=result.core)
    if (model := result.model) is not None:
        report.model = array("i", (model[variable - 1] for variable in solver._engine.variables()))
    elif result.stopped_by == "conflict_limit":
        variable = solver._engine.split(cube)
        if variable is None:
            report.core = cube
        else:
            report.variable = variable
    report.counters = {name: count - before[name] for name, count in solver._stats().items()}
    return report
