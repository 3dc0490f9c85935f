"""More than one optimum: objectives in order of priority, and models in order of cost.

Both work on a copy of the session, which takes the bounds and the blocking clauses.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from satcore._base.checks import checked_count
from satcore._base.errors import SatcoreError
from satcore._base.limits import Limits, unanswered
from satcore._formats.objective import Objective
from satcore._solver.enumeration import Enumerator
from satcore._solver.model import Model, cut, literals_of
from satcore._solver.optimization import Optimization, require_optimizer
from satcore._solver.optimum import CostSum, check_callback, optimize
from satcore._solver.result import OnSolution, Result, Status, rated
from satcore._solver.session import Session

LEAST_CONFLICTS = 2000  # that an enumeration gets, before the optimizer takes over again


def optimize_in_order(
    session: Session,
    objectives: list[Objective],
    assumptions: list[int],
    limits: Limits,
    on_solution: OnSolution | None,
) -> Result:
    """Each objective breaks the ties of those before it. The session stays as it was."""
    if len(objectives) == 1:
        return optimize(session, objectives[0], assumptions, limits, on_solution)
    check_callback(on_solution)
    for objective in objectives:
        require_optimizer(session, objective, assumptions)
    interrupts, incumbent = session.interrupts, Incumbent(session, objectives, on_solution)
    result = optimize(session, objectives[0], assumptions, limits, incumbent.offer)
    if result.status is not Status.SAT:
        return result
    incumbent.bound = result.bound
    incumbent.offer(result)
    stopped_by = incumbent.stopped_by or result.stopped_by
    try:
        with session.held(), session.fork(interrupts) as base:
            base.engine.add_clauses([[literal] for literal in assumptions])
            for level in range(1, len(objectives)):
                if stopped_by is not None:
                    break
                CostSum(base, objectives[level - 1]).require_as_good_as(incumbent.costs[level - 1])
                base.engine.suggest(incumbent.model)
                result = _optimize_copy(base, objectives[level], limits, incumbent.offer)
                incumbent.offer(result)
                stopped_by = incumbent.stopped_by or result.stopped_by
    except KeyboardInterrupt:
        stopped_by = "interrupt"
    return incumbent.result(stopped_by, is_proved=stopped_by is None)


class Incumbent:
    """The best model so far, by all the objectives."""

    def __init__(
        self, session: Session, objectives: list[Objective], on_solution: OnSolution | None
    ) -> None:
        self._session, self._objectives, self._on_solution = session, objectives, on_solution
        self._length = session.engine.num_vars
        self._best: tuple[Model, tuple[int, ...]] | None = None
        self.bound: int | None = None  # of the first objective, once its search has ended
        self.stopped_by: str | None = None

    @property
    def model(self) -> Model:
        assert self._best is not None
        return self._best[0]

    @property
    def costs(self) -> tuple[int, ...]:
        assert self._best is not None
        return self._best[1]

    def offer(self, found: Result) -> bool:
        """Returns whether the user wants to stop."""
        if found.status is not Status.SAT:
            return False
        model = cut(found.model, self._length)
        costs = tuple(objective.cost(model.value) for objective in self._objectives)
        is_maximizing = self._objectives[0].maximizing
        if self._best is None or (costs > self.costs if is_maximizing else costs < self.costs):
            self._best = model, costs
            bound = found.bound if self.bound is None else self.bound
            better = rated(model, costs, bound, self._objectives[0], found.stats, is_proved=False)
            if self._on_solution is not None and self._on_solution(better):
                self.stopped_by = "on_solution"
        return self.stopped_by is not None

    def result(self, stopped_by: str | None, *, is_proved: bool) -> Result:
        first, stats = self._objectives[0], self._session.stats()
        return rated(self.model, self.costs, self.bound, first, stats, stopped_by, is_proved)


def best(
    session: Session,
    objective: Objective,
    project: list[int] | None,
    assumptions: list[int],
    limit: int | None,
    limits: Limits,
) -> Iterator[Result]:
    """Checks its arguments at once, and searches only when a result is asked for."""
    limit = checked_count("limit", limit)
    require_optimizer(session, objective, assumptions + (project or []))
    revision = session.engine.revision

    def require_unchanged() -> None:
        if session.engine.revision != revision:
            raise SatcoreError("the clauses changed after their models were asked for")

    def results() -> Iterator[Result]:
        require_unchanged()
        interrupts = session.interrupts
        if not session.load(limits):
            raise unanswered(session.stopped_by, "the best model")
        with limits, session.fork(interrupts) as base:
            base.engine.add_clauses([[literal] for literal in assumptions])
            for result in _cheapest_first(base, objective, project, limits):
                yield result
                require_unchanged()
                if session.interrupts != interrupts:
                    raise unanswered("interrupt", "the next best model")

    return islice(results(), limit)


def _cheapest_first(
    base: Session, objective: Objective, project: list[int] | None, limits: Limits
) -> Iterator[Result]:
    """The optimizer finds the next cost, and an enumeration the other models that have it."""
    length, optimum = base.engine.num_vars, None
    shown = list(range(1, length + 1)) if project is None else project
    cost_sum: CostSum | None = None

    def block(model: Model) -> None:
        base.engine.add_clause([-literal for literal in literals_of(model, shown)])

    while True:
        conflicts = base.stats().conflicts
        result = _optimize_copy(base, objective, limits, None)
        if result.stopped_by is not None:
            raise unanswered(result.stopped_by, "the next best model")
        if not result:
            return
        costs, optimum = (result.cost,), result.cost if optimum is None else optimum
        yield rated(cut(result.model, length), costs, optimum, objective, result.stats)
        block(result.model)
        cost_sum, ties = cost_sum or CostSum(base, objective), []
        with base.fork(0) as level:
            cost_sum.require_as_good_as(result.cost, level)
            allowed = LEAST_CONFLICTS + int(base.stats().conflicts - conflicts)
            enumerator = Enumerator(level, shown, (), None)
            for model in enumerator.until_stopped(limits, allowed):
                ties.append(model)
                yield rated(cut(model, length), costs, optimum, objective, level.stats())
        if enumerator.stopped_by not in (None, "conflict_limit"):
            raise unanswered(enumerator.stopped_by, "the next best model")
        if enumerator.stopped_by is None:
            cost_sum.require_worse_than(result.cost)
        if enumerator.stopped_by is not None or project is not None:
            for model in ties:
                block(model)


def _optimize_copy(
    base: Session, objective: Objective, limits: Limits, on_solution: OnSolution | None
) -> Result:
    with base.fork(0) as copy:
        return Optimization(copy, objective, []).run(limits, on_solution)
