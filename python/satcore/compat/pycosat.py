"""pycosat's two functions, with its arguments and return values.

>>> from satcore.compat import pycosat
>>> pycosat.solve([[1, -2], [2]])
[1, 2]
"""

from __future__ import annotations

import operator
import time
from collections.abc import Iterator
from typing import Literal

from satcore import Model, SatcoreError, Stats
from satcore._base.checks import LARGEST_COUNT
from satcore._base.limits import Limits
from satcore._base.types import Clauses
from satcore._internal import Enumerator, Session, checked_options, summary

__all__ = ["itersolve", "solve"]
# That of the pycosat whose interface this is, since programs compare it with pycosat's releases.
__version__ = "0.6.6"

_SECONDS_BETWEEN_LINES = 1.0


def solve(
    clauses: Clauses, vars: int = 0, verbose: int = 0, prop_limit: int = 0
) -> list[int] | Literal["UNSAT", "UNKNOWN"]:
    """A model of at least `vars` variables, "UNSAT", or "UNKNOWN" after `prop_limit` propagations.

    A limit of 0 is none. `verbose` prints progress.
    """
    session, log, limit = _prepare(clauses, vars, verbose, prop_limit)
    session.make_one_shot()
    result = session.search((), Limits(on_progress=log), propagations=limit)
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

    `prop_limit` is for all models together. Reaching it raises `SatcoreError`, where pycosat
    would end the iteration as if there were no more models.
    """
    return _all_models(*_prepare(clauses, vars, verbose, prop_limit))


class _Log:
    """Prints the counters now and then, when a search calls it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._written = time.monotonic()

    def __call__(self, stats: Stats) -> None:
        if time.monotonic() >= self._written + _SECONDS_BETWEEN_LINES:
            self.write()

    def write(self) -> None:
        stats = self._session.stats()
        print(f"c {summary(stats, stats.seconds)}", flush=True)
        self._written = time.monotonic()


def _prepare(
    clauses: Clauses, vars: int, verbose: int, prop_limit: int
) -> tuple[Session, _Log | None, int | None]:
    session = Session(checked_options())
    log = _Log(session) if _count("verbose", verbose) else None
    limit = _count("prop_limit", prop_limit) or None
    session.engine.declare(_count("vars", vars))
    session.engine.add_clauses(clauses)
    return session, log, limit


def _count(name: str, value: int) -> int:
    """Programs pass -1 as well as 0 for "none"."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    return min(max(operator.index(value), 0), LARGEST_COUNT)


def _all_models(session: Session, log: _Log | None, limit: int | None) -> Iterator[list[int]]:
    if limit is None:
        yield from map(
            list, Enumerator(session, None, (), None).until_stopped(Limits(on_progress=log))
        )
    else:
        yield from map(list, _models_within(session, log, limit))
    if log is not None:
        log.write()


def _models_within(session: Session, log: _Log | None, limit: int) -> Iterator[Model]:
    """The enumeration takes no such limit, so the search may overrun it a little.

    A model that is found past the limit is dropped, which makes the result the same in every run.
    """

    def is_spent(stats: Stats) -> bool:
        if log is not None:
            log(stats)
        return stats.propagations > limit

    # Left to count up by themselves, the free variables would give models that cost nothing.
    every_variable = range(1, session.engine.num_vars + 1)
    for model in Enumerator(session, every_variable, (), None).until_stopped(
        Limits(on_progress=is_spent)
    ):
        if is_spent(session.stats()):
            break
        yield model
    if is_spent(session.stats()):
        raise SatcoreError(f"there may be more models: prop_limit={limit} was reached")
