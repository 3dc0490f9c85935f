"""The best model. The optimizer uses its engine up, so a session that lives on lends it a copy."""

import time

from satcore._base.checks import require_callable
from satcore._base.types import Goal, Visitor
from satcore._formats.objective import Objective
from satcore._solver.optimization import Optimization, require_optimizer
from satcore._solver.result import OnSolution, Progress, Result, Status
from satcore._solver.session import Session


def objective_of(session: Session, goal: Goal, maximizing: bool) -> Objective:
    objective = Objective(maximizing)
    objective.add_terms(goal)
    for clause in session.soft:
        objective.add_soft(clause.literals, clause.weight)
    return objective


def optimize_last(
    session: Session,
    objective: Objective,
    assumptions: list[int],
    deadline: float,
    on_solution: OnSolution | None,
    on_progress: Progress | None,
) -> Result:
    """The last use of the session. Ctrl-C raises only while there is no model to lose."""
    visitor = _checked_callbacks(session, on_solution, on_progress)
    optimization = Optimization(session, objective, assumptions)
    try:
        with session.held():
            if session.interrupts:  # a hold forgets those that came before it
                session.interrupt()
            return optimization.run(deadline, on_solution, visitor)
    except KeyboardInterrupt:
        if (result := optimization.result("interrupt")).status is not Status.SAT:
            raise
        return result


def optimize(
    session: Session,
    objective: Objective,
    assumptions: list[int],
    deadline: float,
    on_solution: OnSolution | None,
    on_progress: Progress | None,
) -> Result:
    """Leaves the session as it was. The copy takes assumptions for facts, so it has no core."""
    interrupts, visitor = session.interrupts, _checked_callbacks(session, on_solution, on_progress)
    require_optimizer(session, objective, assumptions)
    with session.held():
        if not session.load(deadline - time.monotonic()):
            return session.stopped(session.stopped_by)
        with session.fork() as fork:
            if session.interrupts != interrupts:  # before there was a fork to pass it on to
                fork.interrupt()
            result = optimize_last(fork, objective, assumptions, deadline, on_solution, on_progress)
        if result.core:
            smaller = session.search(assumptions, deadline - time.monotonic(), visitor)
            return smaller if smaller.status is Status.UNSAT else result
        return result


def _checked_callbacks(
    session: Session, on_solution: OnSolution | None, on_progress: Progress | None
) -> Visitor | None:
    if on_solution is not None:
        require_callable("on_solution", on_solution)
    return session.visitor(on_progress)
