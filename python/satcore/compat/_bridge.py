"""Runs a propagator that was written for PySAT's CaDiCaL, such as `pysat.engines.BooleanEngine`.

It is connected without a guard, so its levels are the engine's and its clauses stay, as in PySAT.
The engine takes new variables only between searches. When a propagator brings one in during a
search, that search is ended, and the next goes on with all that was learned.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from satcore import Model
from satcore._base.checks import checked_literals
from satcore._base.types import Literals, Visitor
from satcore._internal import Session, Truths

if TYPE_CHECKING:
    Answer = TypeVar("Answer")


class _Restart(Exception):
    pass


def _literals(answer: Any) -> list[int]:
    """PySAT's base class answers None, and a list may end in 0."""
    literals = [] if answer is None else list(answer)
    return checked_literals(literals[:-1] if literals and literals[-1] == 0 else literals)


class Bridge:
    decides = True

    def __init__(self, propagator: Any, session: Session) -> None:
        if not callable(getattr(propagator, "check_model", None)):
            kind = type(propagator).__name__
            raise TypeError(f"expected a pysat.engines.Propagator, not {kind}")
        session.require_propagator_support()
        self.propagator = propagator
        self.active = True  # if not, it hears only of the root and of models
        self._wanted_active = True  # which takes effect at the root
        self._session = session
        self._has_clause = getattr(propagator, "has_clause", None)
        self._observed: set[int] = set()
        self._fixed: set[int] = set()  # the variables whose value at the root it has had
        self._levels: list[int] = []  # the decision of each, or 0
        self._decided: set[int] = set()  # the variables of those
        self._clauses: list[list[int]] = []  # that it has given, and the engine lacks
        self._searching = False
        self._outdated = False  # the engine has other variables than those observed
        self._restart_due = False

    # For the stand-in

    def search(
        self,
        assumptions: Literals,
        seconds: float,
        visitor: Visitor | None,
        conflicts: int | None,
        propagations: int | None,
    ) -> tuple[Any, ...]:
        """As `Engine.solve`. The budgets and the visitor hold across restarts."""
        session, assumed = self._session, checked_literals(assumptions)
        before = None if conflicts is None and propagations is None else session.stats()

        def left(budget: int | None, counter: str) -> int | None:
            if budget is None or before is None:
                return None
            return max(0, budget - int(session.stats()[counter] - before[counter]))

        return self.run(
            lambda: session.engine.solve(
                assumed,
                seconds,
                visitor,
                left(conflicts, "conflicts"),
                left(propagations, "propagations"),
            )
        )

    def implied(self, assumptions: Literals, with_root: bool) -> list[int] | None:
        """As `Engine.propagate`."""
        assumed = checked_literals(assumptions)
        return self.run(lambda: self._session.engine.propagate(assumed, with_root))

    def run(self, search: Callable[[], Answer]) -> Answer:
        if self._searching:
            return search()  # which the engine refuses
        while True:
            if self._outdated:
                self.detach()
            if self._session.listener is None:
                self._session.connect(self, sorted(self._observed), lasting=True)
            self._searching, self._restart_due = True, False
            try:
                return search()
            except BaseException as error:
                self._outdated = True  # so that values which it may have missed come again
                if not isinstance(error, _Restart):
                    raise
            finally:
                self._searching = False

    def detach(self) -> None:
        if self._session.listener is not None:
            self._session.disconnect()
        self._session.engine.add_clauses(self._clauses)
        self._clauses, self._outdated = [], False
        self._rewind()

    def observe(self, variable: int) -> None:
        if variable in self._observed:
            return
        if self._searching:
            self._observed.add(variable)
            self._restart_due = True
            return
        self.detach()
        self._session.engine.declare(variable)
        self._session.engine.settle()
        self._observed.add(variable)
        self.on_assign(
            [each for each in (variable, -variable) if self._session.engine.is_fixed(each)]
        )

    def ignore(self, variable: int | None) -> None:
        """With None, all of them."""
        ignored = set(self._observed) if variable is None else {variable}
        self._observed -= ignored
        self._fixed -= ignored
        self._outdated = True

    def set_active(self, active: bool) -> None:
        if not self._searching:
            self._rewind()
        self._wanted_active = active
        if not self._levels:
            self.active = active

    def is_decision(self, variable: int) -> bool:
        return variable in self._decided and variable in self._observed

    def _rewind(self) -> None:
        """Every call of the engine starts from the root, so the propagator may go there first."""
        self.on_backtrack(0)

    # For the engine

    def on_assign(self, literals: list[int]) -> None:
        at_root = not self._levels
        for literal in literals if self.active or at_root else ():
            if abs(literal) in self._observed and abs(literal) not in self._fixed:
                self.propagator.on_assignment(literal, at_root)
                if at_root:
                    self._fixed.add(abs(literal))

    def on_level(self, decision: int) -> None:
        self._levels.append(decision)
        self._decided.add(abs(decision))
        if self.active:
            self.propagator.on_new_level()

    def on_backtrack(self, level: int) -> None:
        if level >= len(self._levels):
            return
        self._decided.difference_update(map(abs, self._levels[level:]))
        del self._levels[level:]
        was_active = self.active
        if not level:
            self.active = self._wanted_active
        if was_active:
            self.propagator.on_backtrack(level)

    def propagate(self) -> tuple[list[int], list[list[int]]]:
        implied = _literals(self.propagator.propagate()) if self.active or not self._levels else []
        self._collect_clauses()
        self._restart_due |= self._wanted_active and not self.active
        if self._restart_due and not self._levels:
            self._clauses += ([literal] for literal in implied)  # it will not say them again
        return implied, self._hand_over()

    def reason(self, literal: int) -> list[int] | None:
        clause = self.propagator.provide_reason(literal)
        return None if clause is None else _literals(clause)

    def decide(self) -> list[int]:
        literal = self.propagator.decide() if self.active else None
        self._restart_if_due()
        return [literal] if literal else []

    def check(self, truths: Truths, length: int) -> list[list[int]]:
        model = Model(truths, length)
        self._collect_clauses()
        if self._has_objection(model):
            return self._hand_over()
        if not self.propagator.check_model([model[each - 1] for each in sorted(self._observed)]):
            self._collect_clauses()
            if not self._has_objection(model):
                raise ValueError(
                    "after check_model() is false, add_clause() must give a clause that the model "
                    "breaks"
                )
        return self._hand_over()

    def _has_objection(self, model: Model) -> bool:
        """Whether the model breaks a new clause, or lacks a new variable."""
        broken = (not any(literal in model for literal in clause) for clause in self._clauses)
        return self._restart_due or any(broken)

    def _collect_clauses(self) -> None:
        """Until it has none, or repeats one: it may do that until it hears of a backtrack."""
        seen: set[frozenset[int]] = set()
        while self._has_clause is None or self._has_clause():
            clause = _literals(self.propagator.add_clause())
            if frozenset(clause) in seen or (not clause and self._has_clause is None):
                return
            seen.add(frozenset(clause))
            self._clauses.append(clause)
            self._restart_due |= max(map(abs, clause), default=0) > self._session.engine.num_vars

    def _restart_if_due(self) -> None:
        if self._restart_due:
            raise _Restart

    def _hand_over(self) -> list[list[int]]:
        self._restart_if_due()
        clauses, self._clauses = self._clauses, []
        return clauses
