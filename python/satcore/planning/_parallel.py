"""Finds some plan quickly. Independent actions share a step, and the horizon grows in strides.

Two searches take turns, by the work that each has done. One asks for the whole goal: it gives the
better plans, and finds one if one exists. The other adds one goal fact at a time and keeps the
actions that it has found: it copes with much longer plans, but may walk into a dead end.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import TypeAlias

from satcore._result import Status
from satcore.planning._run import Run
from satcore.planning._task import apply, bits_of, mask_of
from satcore.planning._tidying import tidy
from satcore.planning._timeline import Steps, Timeline

# It yields between calls of the solver, and returns None if it gives up.
Search: TypeAlias = Generator[None, None, Steps | None]

# Work is counted in conflicts, so that the plan does not depend on the speed of the machine.
CLAUSES_A_CONFLICT = 1000  # writing so many takes about as long as one conflict
HEAD_START = 1500  # the work that the whole goal gets first
TURN = 500  # conflicts


def parallel_plan(run: Run) -> Steps | None:
    """None if every plan has more steps than the largest horizon."""
    whole, staged = run.new_timeline(), run.new_timeline()
    whole.add([[literal] for literal in whole.starting_from(run.task.initial)])
    searches = {whole: _reach(run, whole, [], run.task.goal)}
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
    return timeline.conflicts + timeline.num_clauses // CLAUSES_A_CONFLICT


def _reach(run: Run, timeline: Timeline, start: list[int], goal: Sequence[int]) -> Search:
    """A step may be empty, so a horizon covers all smaller ones and none needs to be decided.

    Horizons near the least that has a plan are the hardest, so it leaves one that resists. Its
    patience doubles each time, which keeps the formula small compared with the work done.
    """
    horizon, patience, turns = 0, 1, 0
    while True:
        while len(timeline.steps) < horizon:
            timeline.add_parallel_step()
            yield
        result = run.ask(timeline, start + timeline.holding(goal, horizon), horizon, TURN)
        if result.model is not None:
            return timeline.taken(result.model, horizon)
        turns += 1
        if result.status is Status.UNSAT:
            if not start:
                run.raise_bound(horizon + 1)
            if horizon == run.max_horizon:
                return None
            horizon, turns = min(horizon + 1 + horizon // 8, run.max_horizon), 0
        elif turns == patience:
            horizon, turns = min(horizon + 1 + horizon // 2, run.max_horizon), 0
            patience *= 2
        yield


def _reach_in_stages(run: Run, timeline: Timeline) -> Search:
    agenda, state = _agenda(run), mask_of(run.task.initial)
    plan: Steps = []
    for count, fact in enumerate(agenda, 1):
        if not state >> fact & 1:
            start = timeline.starting_from(bits_of(state))
            steps = yield from _reach(run, timeline, start, agenda[:count])
            if steps is None:
                return None
            stage = run.task._replace(initial=tuple(bits_of(state)), goal=tuple(agenda[:count]))
            for step in tidy(stage, steps, run.clock):
                plan.append(step)
                for operator in step:
                    state = apply(operator, state)
    return plan


def _agenda(run: Run) -> list[int]:
    """The goal, with each fact after those that cannot be achieved while it holds."""
    goal = run.task.goal
    survivors = run.reachability.survivors(run.task, run.clock)
    wanted = mask_of(goal)
    later = {fact: wanted & ~survivors[fact] | 1 << fact for fact in goal}
    for middle in goal:
        run.clock.check()
        for fact in goal:
            if later[fact] >> middle & 1:
                later[fact] |= later[middle]
    return sorted(goal, key=lambda fact: -later[fact].bit_count())
