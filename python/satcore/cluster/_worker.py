"""What a worker does with a cube."""

from __future__ import annotations

import pickle
from array import array
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

from satcore._solver import Solver
from satcore.cluster._dask import when_unwanted

Watch = Callable[[Callable[[], None]], AbstractContextManager[object]]


@dataclass(frozen=True)
class Order:
    cube: tuple[int, ...]
    budget: int  # conflicts
    may_split: bool = True


@dataclass
class Report:
    """At most one of `model`, `core` and `variable` is set. With none, the cube stays open."""

    counters: dict[str, float]  # of the work on this cube alone
    model: array[int] | None = None  # over the variables that the worker has
    core: tuple[int, ...] | None = None
    variable: int = 0  # to split on


@dataclass(frozen=True)
class Simplified:
    """The formula as the coordinator's engine has it, without the clauses of removed variables."""

    options: dict[str, Any]
    num_vars: int
    clauses: bytes
    learned: bytes
    hidden: int

    def solver(self) -> Solver:
        solver = Solver(**self.options)
        clauses, learned = (memoryview(words).cast("i") for words in (self.clauses, self.learned))
        solver._engine.declare(self.num_vars)
        solver._engine.restore(clauses, learned, self.hidden, [])
        return solver


class Conqueror:
    """The formula, and a warm solver for each thread that has needed one at the same time."""

    def __init__(self, formula: Simplified) -> None:
        self._formula = formula
        self._idle: list[Solver] = []

    def __reduce__(self) -> tuple[type[Conqueror], tuple[Simplified]]:
        return Conqueror, (self._formula,)

    def __call__(self, order: bytes) -> Report:
        return self.carry_out(pickle.loads(order), when_unwanted)

    def carry_out(self, order: Order, watch: Watch = nullcontext) -> Report:
        """A solver that raises is dropped."""
        try:
            solver = self._idle.pop()
        except IndexError:
            solver = self._formula.solver()
        with watch(solver.interrupt):
            report = _conquer(solver, order)
        self._idle.append(solver)
        return report


def _conquer(solver: Solver, order: Order) -> Report:
    """Searches within the budget, and then looks ahead for a variable to split on."""
    before = solver._stats()
    result = solver.solve(order.cube, conflict_limit=order.budget)
    report = Report({}, core=result.core)
    if (model := result.model) is not None:
        report.model = array("i", (model[variable - 1] for variable in solver._engine.variables()))
    elif result.stopped_by == "conflict_limit" and order.may_split:
        variable = solver._engine.split(order.cube)
        if variable is None:
            report.core = order.cube
        else:
            report.variable = variable
    report.counters = {name: count - before[name] for name, count in solver._stats().items()}
    return report
