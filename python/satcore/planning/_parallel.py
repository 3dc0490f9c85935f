"""Finds some plan quickly. Independent actions share a step, and the horizon grows in strides.

Two searches take turns, by the work that each has done. One asks for the whole goal: it gives the
better plans, and finds one if one exists. The other adds one goal fact at a time and keeps the
actions that it has found: it copes with much longer plans, but may walk into a dead end.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import TypeAlias

from satcore import Status
from satcore.planning._agenda import stages
from satcore.planning._run import Run
from satcore.planning._task import apply, bits_of, mask_of
from satcore.planning._tidying import tidy
from satcore.planning._timeline import Steps, Timeline

# It yields between calls of the solver, and returns None if it gives up.
Search: TypeAlias = Generator[None, None, Steps | None]

# Work is counted in propagations, so that the plan does not depend on the speed of the machine.
CLAUSE_WORK = 8  # adding a clause and watching it takes about as long as so many
HEAD_START = 8_000_000  # the work that the whole goal gets first: about a second
TURN = 250  # conflicts
LONGEST_DETOUR = 64  # steps that a stage may take to keep clear of obstacles


def parallel_plan(run: Run) -> Steps | None:
    """None if every plan has more steps than the largest horizon."""
    whole, staged = run.new_timeline(), run.new_timeline()
    whole.add([[literal] for literal in whole.starting_from(run.task.initial)])
    searches = {whole: _reach(run, whole, run.max_horizon, run.task.goal)}
    if len(run.task.goal) > 1:
        searches[staged] = _reach_in_stages(run, staged)
    while True:
        behind = staged in searches and _work(staged) + HEAD_START < _work(whole)
        try:
            next(searches[staged if behind else whole])
        except StopIteration as finished:
            steps = None if finished.value is None else tidy(run.task, finished.value, run.clock)
            if not behind or (steps is not None and len(steps) <= run.max_horizon):
                return steps
            del searches[staged]


def _work(timeline: Timeline) -> int:
    return timeline.propagations + CLAUSE_WORK * timeline.num_clauses


def _reach(
    run: Run,
    timeline: Timeline,
    limit: int,
    goal: Sequence[int],
    start: Sequence[int] = (),
    avoided: Sequence[int] = (),
) -> Search:
    """A step may be empty, so a horizon covers all smaller ones and none needs to be decided.

    Horizons near the least that has a plan are the hardest, so it leaves one that resists. Its
    patience doubles each time, which keeps the formula small compared with the work done.
    """
    horizon, patience, turns = 0, 1, 0
    while True:
        while len(timeline.steps) < horizon:
            timeline.add_parallel_step()
            yield
        absent = [-variable for variable in timeline.holding(avoided, horizon)]
        assumptions = [*start, *timeline.holding(goal, horizon), *absent]
        assumptions += timeline.idle_from(horizon)
        result = run.ask(timeline, assumptions, horizon, TURN)
        if result.model is not None:
            return timeline.taken(result.model, horizon)
        turns += 1
        if result.status is Status.UNSAT:
            if not start:
                run.raise_bound(horizon + 1)
            if horizon == limit:
                return None
            horizon, turns = min(horizon + 1 + horizon // 8, limit), 0
        elif turns == patience:
            horizon, turns = min(horizon + 1 + horizon // 2, limit), 0
            patience *= 2
        yield


def _reach_in_stages(run: Run, timeline: Timeline) -> Search:
    state, cautious = mask_of(run.task.initial), True
    plan: Steps = []
    for goal, obstacles in stages(run.task, run.reachability, run.clock):
        start, steps = timeline.starting_from(bits_of(state)), None
        if state & mask_of(goal + obstacles) == mask_of(goal):
            continue
        if obstacles and cautious:
            limit = min(LONGEST_DETOUR, run.max_horizon)
            steps = yield from _reach(run, timeline, limit, goal, start, obstacles)
            cautious = steps is not None
        if steps is None:
            obstacles = ()
            steps = yield from _reach(run, timeline, run.max_horizon, goal, start)
        if steps is None:
            return None
        stage = run.task._replace(initial=tuple(bits_of(state)), goal=goal)
        for step in tidy(stage, steps, run.clock, obstacles):
            plan.append(step)
            for operator in step:
                state = apply(operator, state)
    return plan
