"""Drives the core's optimizer, and reports each better model."""

from __future__ import annotations

from array import array
from typing import Any

from satcore._base.checks import FOREVER
from satcore._base.errors import SatcoreError
from satcore._base.limits import Limits
from satcore._core.engine import Engine, Incumbent, Optimizer
from satcore._formats.objective import Objective
from satcore._solver import portfolio
from satcore._solver.model import Model
from satcore._solver.result import (
    SATISFIABLE,
    STOPS,
    UNKNOWN,
    UNSATISFIABLE,
    OnSolution,
    Outcome,
    Result,
    Stats,
    counters_of,
    rated,
)
from satcore._solver.session import Session


def require_optimizer(session: Session, objective: Objective, assumptions: list[int]) -> None:
    """Refuses what cannot be done, and declares the variables."""
    objective.require_small()
    if session.proving:
        raise SatcoreError("a proof does not cover an optimization")
    session.require_cdcl("an optimization")
    if session.listener is not None:
        raise SatcoreError(
            "an optimization cannot use a propagator: disconnect() it, or solve under a bound "
            "that you tighten yourself"
        )
    session.engine.declare(max(map(abs, [0, *objective.literals, *assumptions])))


class Optimization:
    """The last use of a session, which must have no scope. The assumptions become facts."""

    def __init__(self, session: Session, objective: Objective, assumptions: list[int]) -> None:
        require_optimizer(session, objective, assumptions)
        self._session, self._assumptions, engine = session, assumptions, session.engine
        engine.add_clauses([[literal] for literal in assumptions])
        session.make_one_shot()
        self._goal = objective
        self._sign = -1 if objective.maximizing else 1
        weights = array("q", [self._sign * weight for weight in objective.weights])
        self._objective = engine.new_objective(
            objective.literals, weights, objective.soft_clauses, objective.soft_weights
        )
        self._incumbent = Incumbent()
        # With threads, the helpers come from above, and leave this engine the other direction.
        self._optimizer = self._new_optimizer(engine, True, session.options.threads == 1)

    def bounds(self) -> tuple[int | None, int]:
        """The best cost so far, and the bound. A visitor may ask, too."""
        cost, floor = self._optimizer.state()
        outer = self._goal.outer
        return None if cost is None else outer(self._sign * cost), outer(self._sign * floor)

    def stats(self) -> Stats:
        """For `on_progress`."""
        counters: dict[str, Any] = counters_of(self._session.stats())
        counters["cost"], counters["bound"] = self.bounds()
        return Stats(counters)

    def result(self, stopped_by: str | None) -> Result:
        """What is known now, also after an exception has ended `run`."""
        cost, bound = self.bounds()
        stop, num_vars = STOPS.index(stopped_by), self._session.engine.num_vars
        counters = counters_of(self._session.stats())
        if cost is not None:
            model = Model(self._optimizer.best_model(), num_vars)
            stopped_by = None if cost == bound else stopped_by
            return rated(model, (cost,), bound, self._goal, Stats(counters), stopped_by)
        if stopped_by is None:
            core = tuple(dict.fromkeys(self._assumptions))
            return Result(Outcome(UNSATISFIABLE, core, num_vars, 0, counters))
        return Result(Outcome(UNKNOWN, None, num_vars, stop, counters), None, bound)

    def run(self, limits: Limits, on_solution: OnSolution | None) -> Result:
        with self._session.held():
            if self._session.interrupts:  # a hold forgets those that came before it
                self._session.interrupt()
            return self._run(limits, on_solution)

    def _run(self, limits: Limits, on_solution: OnSolution | None) -> Result:
        session = self._session
        if session.options.threads == 1:
            return self.result(self._improve(limits, on_solution))
        if not session.engine.load(limits.seconds(), limits.visitor(self.stats)):
            return self.result(session.stopped_by)
        with portfolio.race(session, self._help):
            stopped_by = self._improve(limits, on_solution)
        if stopped_by == "interrupt":
            # A helper that finishes interrupts too. If it was the user, this stops again at once.
            stopped_by = self._improve(limits, on_solution)
        return self.result(stopped_by)

    def _new_optimizer(self, engine: Engine, from_below: bool, from_above: bool) -> Optimizer:
        return engine.new_optimizer(self._objective, self._incumbent, from_below, from_above)

    def _help(self, helper: Engine) -> None:
        optimizer = self._new_optimizer(helper, False, True)
        while helper.improve(optimizer, FOREVER, None) == SATISFIABLE:
            pass

    def _improve(self, limits: Limits, on_solution: OnSolution | None) -> str | None:
        """Returns what has stopped it, if anything has."""
        engine, visitor = self._session.engine, limits.visitor(self.stats)
        while (answer := engine.improve(self._optimizer, limits.seconds(), visitor)) == SATISFIABLE:
            if on_solution is not None and on_solution(self.result(None)):
                return "on_solution"
        return self._session.stopped_by if answer == UNKNOWN else None
