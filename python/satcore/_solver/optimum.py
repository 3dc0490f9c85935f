"""The best model. The optimizer uses its engine up, so a session that lives on lends it a copy."""

from satcore._base.checks import require_callable
from satcore._base.limits import Limits
from satcore._base.types import Goal
from satcore._formats.objective import Objective
from satcore._solver.optimization import Optimization, require_optimizer
from satcore._solver.result import OnSolution, Result, Stats, Status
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
    limits: Limits,
    on_solution: OnSolution | None,
) -> Result:
    """The last use of the session. Ctrl-C raises only while there is no model to lose."""
    _check_callback(on_solution)
    optimization = Optimization(session, objective, assumptions)
    try:
        with session.held():
            if session.interrupts:  # a hold forgets those that came before it
                session.interrupt()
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
    _check_callback(on_solution)
    require_optimizer(session, objective, assumptions)

    def stats() -> Stats:
        return Stats(dict(session.stats()) | dict.fromkeys(("cost", "bound")))

    with session.held():
        if not session.engine.load(limits.seconds(), limits.visitor(stats)):
            return session.stopped(session.stopped_by)
        with session.fork() as fork:
            if session.interrupts != interrupts:  # before there was a fork to pass it on to
                fork.interrupt()
            result = optimize_last(fork, objective, assumptions, limits, on_solution)
        if result.core:
            smaller = session.search(assumptions, limits)
            return smaller if smaller.status is Status.UNSAT else result
        return result


def _check_callback(on_solution: OnSolution | None) -> None:
    if on_solution is not None:
        require_callable("on_solution", on_solution)
