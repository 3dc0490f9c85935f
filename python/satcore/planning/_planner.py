"""The entry to the planner."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

from satcore import SatcoreError, Status
from satcore._base.checks import LARGEST_COUNT, checked_count
from satcore._base.limits import Limits
from satcore._base.types import Event
from satcore._internal import checked_options
from satcore.planning._clock import Clock, Stopped, no_full_collections
from satcore.planning._outcome import Plan, Progress, Result
from satcore.planning._parallel import parallel_plan
from satcore.planning._problem import Problem
from satcore.planning._run import NoPlan, Run
from satcore.planning._shortest import shortest_plan

if TYPE_CHECKING:
    from satcore._base.option_keywords import OptionKeywords

# Without a bound, a problem that has no plan and resists proof would fill the memory with steps.
DEFAULT_MAX_HORIZON = 1000
LAST_SWEEP = 0.25  # seconds; enough to tell a small problem without a plan from a short horizon


def solve(
    problem: Problem,
    *,
    parallel: bool = False,
    time_limit: float | None = None,
    max_horizon: int | None = DEFAULT_MAX_HORIZON,
    stop: Event | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Find a plan with the fewest actions or, with `parallel`, any plan, which is much faster.

    The plan need not be the cheapest: the costs of actions only add up to its `cost`.
    The time limit includes grounding, and `max_horizon` bounds the steps of the plan.
    `stop`, `on_progress` and `progress` are as in `satcore.solve`.
    The other keywords are `satcore.Options`.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem, not {type(problem).__name__}")
    checked_options(**options)
    clock = Clock(Limits(time_limit, stop, on_progress, progress))
    horizon = checked_count("max_horizon", max_horizon)
    # Nearly all facts and actions are false at any time.
    settings = {"phase": False, **options}
    run = Run(clock, LARGEST_COUNT if horizon is None else horizon, settings)
    with clock.limits, no_full_collections():
        return _search(run, problem, parallel)


def _search(run: Run, problem: Problem, parallel: bool) -> Result:
    try:
        run.prepare(problem)
        steps = parallel_plan(run) if parallel else shortest_plan(run)
        if steps is None:
            run.sweep(LAST_SWEEP)
            raise Stopped("max_horizon")
    except NoPlan as proof:
        return Result(Status.UNSAT, run.lower_bound, reason=str(proof))
    except Stopped as stop:
        return Result(Status.UNKNOWN, run.lower_bound, stopped_by=str(stop))
    finally:
        run.close()
    plan = Plan([operator.action for operator in step] for step in steps)
    try:
        problem.replay(plan)
    except ValueError as error:
        raise SatcoreError(f"internal error: the plan fails its replay: {error}") from None
    return Result(Status.SAT, run.lower_bound, plan)
