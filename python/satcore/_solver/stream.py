"""What enumeration and sampling share: models come one by one, and the user's code runs between."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TypeAlias

from satcore._base.checks import FOREVER, checked_count, checked_literals, checked_variables
from satcore._base.errors import SatcoreError
from satcore._base.limits import Limits, unanswered
from satcore._base.types import Literals, Visitor
from satcore._solver.model import Model, Truths, cut_truths
from satcore._solver.result import SATISFIABLE, UNKNOWN
from satcore._solver.session import Session

# It takes the seconds, visitor and conflicts, and gives the answer and a model's truths.
Step: TypeAlias = Callable[[float, Visitor | None, int | None], tuple[int, Truths]]


class ModelStream:
    """Its arguments are checked at once, and the search starts with the first model asked for."""

    def __init__(
        self, session: Session, project: Literals | None, assumptions: Literals, limit: int | None
    ) -> None:
        self.session = session
        self._project = None if project is None else checked_variables(project)
        self.assumptions = checked_literals(assumptions)
        self._limit = checked_count("limit", limit)
        self._revision = session.engine.revision
        self._interrupts = 0
        self._limits, self._is_limited = Limits(), False
        self._visitor: Visitor | None = None
        self._last_conflict: int | None = None
        self.length = 0  # of each model
        self.stopped_by: str | None = None

    def all_or_error(self, limits: Limits) -> Iterator[Model]:
        """A list that a limit or an interrupt has cut short must not pass for the whole."""
        with limits:
            yield from self.until_stopped(limits)
        if self.stopped_by is not None:
            raise unanswered(self.stopped_by, "the last model")

    def until_stopped(self, limits: Limits, conflicts: int | None = None) -> Iterator[Model]:
        self._limits, self._visitor = limits, limits.visitor(self.session.stats)
        self._is_limited = (
            limits.reached() or limits.deadline != FOREVER or self._visitor is not None
        )
        self._last_conflict = None if conflicts is None else conflicts + self._conflicts()
        return islice(self.find_models(), self._limit)

    def find_models(self) -> Iterator[Model]:
        """Begins with `load`."""
        raise NotImplementedError

    def load(self) -> bool:
        """Has the engine take in the clauses. Returns false if that is stopped."""
        session = self.session
        self._interrupts = session.interrupts
        if self.goes_on() and not session.load(self._limits):
            self.stopped_by = session.stopped_by
        return self.stopped_by is None

    def goes_on(self) -> bool:
        """Otherwise `stopped_by` says why."""
        session = self.session
        if session.engine.revision != self._revision:
            raise SatcoreError("the clauses changed after their models were asked for")
        if session.interrupts != self._interrupts or (self._is_limited and self._limits.reached()):
            self.stopped_by = self._limits.stopped_by or "interrupt"
            return False
        return True

    def goes_on_without_the_engine(self) -> bool:
        """As `goes_on`, for a model that takes no search."""
        if self._visitor is not None:
            self._visitor(True)
        return self.goes_on()

    def enumeration(self, assumptions: list[int], projection: list[int]) -> Step:
        """Each step gives the next model."""
        engine = self.session.engine
        state = engine.start_enumeration(assumptions, projection)
        return partial(self.session.guarded(engine.next_model), state)

    def take(self, step: Step) -> Truths | None:
        """The step's model. None if it has none, or if `stopped_by` says so."""
        if not self.goes_on():
            return None
        last = self._last_conflict
        conflicts = None if last is None else max(0, last - self._conflicts())
        seconds = self._limits.seconds() if self._is_limited else FOREVER
        answer, truths = step(seconds, self._visitor, conflicts)
        if answer != SATISFIABLE:
            self.stopped_by = self.session.stopped_by if answer == UNKNOWN else None
            return None
        # A call in the user's loop may have added variables, or put a free one to use.
        return (
            truths
            if self.session.engine.num_vars == self.length
            else cut_truths(truths, self.length)
        )

    def _conflicts(self) -> int:
        return int(self.session.stats().conflicts)

    def split_variables(self, most_free: int) -> tuple[list[int], list[int]]:
        """Those that count and occur, and some that count and occur nowhere."""
        if self._project is not None:
            return self._project, []
        session = self.session
        occurring = occurring_variables(session, self.assumptions)
        largest = max(session.engine.num_vars, max(occurring, default=0))
        unused = (variable for variable in range(1, largest + 1) if variable not in occurring)
        return sorted(occurring), list(islice(unused, most_free))


def occurring_variables(session: Session, assumptions: list[int]) -> set[int]:
    """The session must be loaded, or this takes as long as loading does."""
    if session.listener is not None:  # its clauses may name any variable
        return {*range(1, session.engine.num_vars + 1), *map(abs, assumptions)}
    return {
        *session.engine.variables(),
        *session.priorities,
        *session.phases,
        *map(abs, assumptions),
    }
