"""The best model. The optimizer uses its engine up, so a session that lives on lends it a copy."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from satcore._base.checks import is_integer, require_callable
from satcore._base.limits import Limits
from satcore._base.types import Goal
from satcore._formats.constraints import AT_LEAST, AT_MOST, LARGEST_SUM, sum_record
from satcore._formats.objective import Objective
from satcore._solver.optimization import Optimization, require_optimizer
from satcore._solver.result import OnSolution, Result, Stats, Status
from satcore._solver.session import Session

THEN_TAKES_A_LIST = "`then` takes a list of objectives, in order: write then=[objective] for one"


def objective_of(session: Session, goal: Goal, maximizing: bool) -> Objective:
    objective = Objective(maximizing)
    objective.add_terms(goal)
    for clause in session.soft:
        objective.add_soft(clause.literals, clause.weight)
    return objective


def later_objectives(goals: Iterable[Goal], maximizing: bool) -> list[Objective]:
    objectives = []
    for goal in checked_goals(goals):
        if is_integer(goal):
            raise TypeError(THEN_TAKES_A_LIST)
        objectives.append(Objective(maximizing))
        objectives[-1].add_terms(goal)
    return objectives


def checked_goals(goals: Any) -> list[Any]:
    if isinstance(goals, Mapping | Set) or not isinstance(goals, Iterable):
        raise TypeError(THEN_TAKES_A_LIST)
    return list(goals)


class CostSum:
    """An objective as one sum, so that it can be bounded.

    A soft clause gets a new variable that is true exactly if it is broken, so no model doubles.
    """

    def __init__(self, session: Session, objective: Objective) -> None:
        self._session, self._inner = session, objective.inner
        self._sign = -1 if objective.maximizing else 1
        self._literals = list(objective.literals)
        self._weights = [self._sign * each for each in objective.weights] + [
            *objective.soft_weights
        ]
        definitions, variable = [], session.engine.num_vars
        for clause in objective.clauses():
            if len(clause) != 1:
                variable += 1
                definitions += [[variable, *clause], *([-variable, -each] for each in clause)]
            self._literals.append(-clause[0] if len(clause) == 1 else variable)
        session.engine.add_clauses(definitions)

    def require_as_good_as(self, cost: int, fork: Session | None = None) -> None:
        total = self._sign * self._inner(cost)
        record = sum_record(AT_MOST, self._literals, total, self._weights, ())
        (fork or self._session).add_constraints(record)

    def require_worse_than(self, cost: int) -> None:
        total = self._sign * self._inner(cost)
        if total == LARGEST_SUM:  # no sum is larger, and no bound may be
            self._session.engine.add_clause([])
            return
        record = sum_record(AT_LEAST, self._literals, total + 1, self._weights, ())
        self._session.add_constraints(record)


def optimize_last(
    session: Session,
    objective: Objective,
    assumptions: list[int],
    limits: Limits,
    on_solution: OnSolution | None,
) -> Result:
    """The last use of the session. Ctrl-C raises only while there is no model to lose."""
    check_callback(on_solution)
    optimization = Optimization(session, objective, assumptions)
    try:
        return optimization.run(limits, on_solution)
    except KeyboardInterrupt:
        if (result := optimization.result("interrupt")).status is not Status.SAT:
            raise
        return result


def optimize(
    session: Session,
    objective: Objective,
    assumptions: list[int],
    limits: Limits,
    on_solution: OnSolution | None,
) -> Result:
    """Leaves the session as it was. The copy takes assumptions for facts, so it has no core."""
    interrupts = session.interrupts
    check_callback(on_solution)
    require_optimizer(session, objective, assumptions)

    def stats() -> Stats:
        return Stats(dict(session.stats()) | dict.fromkeys(("cost", "bound")))

    with session.held():
        if not session.engine.load(limits.seconds(), limits.visitor(stats)):
            return session.stopped(session.stopped_by)
        with session.fork(interrupts) as fork:
            result = optimize_last(fork, objective, assumptions, limits, on_solution)
        if result.core:
            smaller = session.search(assumptions, limits)
            return smaller if smaller.status is Status.UNSAT else result
        return result


def check_callback(on_solution: OnSolution | None) -> None:
    if on_solution is not None:
        require_callable("on_solution", on_solution)
