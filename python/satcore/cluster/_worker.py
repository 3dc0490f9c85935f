"""What a worker does with a cube."""

from __future__ import annotations

import pickle
from array import array
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

from satcore._internal import Session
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

    facts: dict[str, Any]
    arrays: list[bytes]

    def session(self) -> Session:
        return Session.restored(self.arrays, **self.facts)


class Conqueror:
    """The formula, and a warm session for each thread that has needed one at the same time."""

    def __init__(self, formula: Simplified) -> None:
        self._formula = formula
        self._idle: list[Session] = []

    def __reduce__(self) -> tuple[type[Conqueror], tuple[Simplified]]:
        return Conqueror, (self._formula,)

    def __call__(self, order: bytes) -> Report:
        return self.carry_out(pickle.loads(order), when_unwanted)

    def carry_out(self, order: Order, watch: Watch = nullcontext) -> Report:
        """A session that raises is dropped."""
        try:
            session = self._idle.pop()
        except IndexError:
            session = self._formula.session()
        with watch(session.interrupt):
            report = _conquer(session, order)
        self._idle.append(session)
        return report


def _conquer(session: Session, order: Order) -> Report:
    """Searches within the budget, and then looks ahead for a variable to split on."""
    before = session.stats()
    result = session.search(order.cube, conflicts=order.budget)
    report = Report({}, core=result.core)
    if (model := result.model) is not None:
        report.model = array("i", (model[variable - 1] for variable in session.engine.variables()))
    elif result.stopped_by == "conflict_limit" and order.may_split:
        variable = session.engine.split(order.cube)
        if variable is None:  # by now propagation refutes the cube, so this search is short
            report.core = session.search(order.cube, conflicts=order.budget).core
        else:
            report.variable = variable
    report.counters = {name: count - before[name] for name, count in session.stats().items()}
    return report
