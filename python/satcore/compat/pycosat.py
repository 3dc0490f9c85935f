"""pycosat's two functions, with its arguments and return values.

>>> from satcore.compat import pycosat
>>> pycosat.solve([[1, -2], [2]])
[1, 2]
"""

from __future__ import annotations

import operator
import time

from satcore._enumeration import Enumerator
from satcore._limits import FOREVER, LARGEST_COUNT
from satcore._result import Stats
from satcore._solver import Solver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Literal

    from satcore._model import Model
    from satcore._sources import Clauses

__all__ = ["itersolve", "solve"]

_SHOWN_COUNTERS = ("conflicts", "decisions", "propagations")
_SECONDS_BETWEEN_LINES = 1.0


def solve(
    clauses: Clauses, vars: int = 0, verbose: int = 0, prop_limit: int = 0
) -> list[int] | Literal["UNSAT", "UNKNOWN"]:
    """A model of at least `vars` variables, "UNSAT", or "UNKNOWN" after `prop_limit` propagations.

    A limit of 0 is none. `verbose` prints progress.
    """
    solver, log, limit = _prepare(clauses, vars, verbose, prop_limit)
    solver._engine.seal()
    result = solver._search((), FOREVER, log, None, limit)
    if log is not None:
        log.write()
    model = result.model
    if model is not None:
        return list(model)
    return "UNKNOWN" if result.core is None else "UNSAT"


def itersolve(
    clauses: Clauses, vars: int = 0, verbose: int = 0, prop_limit: int = 0
) -> Iterator[list[int]]:
    """Every model. The clauses are read at once, and each model is found when it is asked for.

    `prop_limit` is for all models together. As in pycosat, reaching it just ends the iteration.
    """
    return _all_models(*_prepare(clauses, vars, verbose, prop_limit))


class _Log:
    """Prints the counters now and then, when a search calls it."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._written = time.monotonic()

    def __call__(self) -> None:
        if time.monotonic() >= self._written + _SECONDS_BETWEEN_LINES:
            self.write()

    def write(self) -> None:
        stats = Stats(self._solver._engine.counters())
        counts = ", ".join(f"{stats[name]} {name}" for name in _SHOWN_COUNTERS)
        print(f"c {counts} in {stats.seconds:.2f} seconds", flush=True)
        self._written = time.monotonic()


def _prepare(
    clauses: Clauses, vars: int, verbose: int, prop_limit: int
) -> tuple[Solver, _Log | None, int | None]:
    solver = Solver()
    log = _Log(solver) if _count("verbose", verbose) else None
    limit = _count("prop_limit", prop_limit) or None
    solver._engine.declare(_count("vars", vars))
    solver._engine.add_clauses(clauses)
    return solver, log, limit


def _count(name: str, value: int) -> int:
    """Programs pass -1 as well as 0 for "none"."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    return min(max(operator.index(value), 0), LARGEST_COUNT)


def _all_models(solver: Solver, log: _Log | None, limit: int | None) -> Iterator[list[int]]:
    if limit is None:
        yield from map(list, Enumerator(solver, None, (), None).until_stopped(visitor=log))
    else:
        yield from map(list, _models_within(solver, log, limit))
    if log is not None:
        log.write()


def _models_within(solver: Solver, log: _Log | None, limit: int) -> Iterator[Model]:
    """The engine's own enumeration takes no limit on propagations, so each model is blocked."""
    spent = 0
    while spent < limit:
        result = solver._search((), FOREVER, log, None, limit - spent)
        model = result.model
        if model is None:
            return
        yield model
        solver.add_clause([-literal for literal in model])
        spent = int(result.stats.propagations)
