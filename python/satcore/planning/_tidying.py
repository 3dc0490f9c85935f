"""Improves a plan that was found with steps to spare, which the solver is free to waste."""

from __future__ import annotations

from satcore.planning._clock import Clock
from satcore.planning._task import Operator, Task, mask_of
from satcore.planning._timeline import Steps


def tidy(task: Task, steps: Steps, clock: Clock, avoided: tuple[int, ...] = ()) -> Steps:
    """The result has no more actions and no more steps, and ends with no `avoided` fact either."""
    operators = [operator for step in steps for operator in step]
    pruned = _schedule(task, _without_detours(task, operators, mask_of(avoided), clock))
    # Without an action, a fact may arrive later, and in rare cases that costs a step.
    return pruned if len(pruned) <= len(steps) else _schedule(task, operators)


def _without_detours(
    task: Task, operators: list[Operator], avoided: int, clock: Clock
) -> list[Operator]:
    """Drops an action, and those that then fail to apply, wherever the goal is still reached."""
    plan = [
        (each, mask_of(each.requires), mask_of(each.adds), mask_of(each.deletes))
        for each in operators
    ]
    goal, state, position = mask_of(task.goal), mask_of(task.initial), 0
    while position < len(plan) and clock.remaining():
        trial, rest = state, []
        for entry in plan[position + 1 :]:
            _, requires, adds, deletes = entry
            if trial & requires == requires:
                trial = trial & ~deletes | adds
                rest.append(entry)
        if trial & (goal | avoided) == goal:
            plan[position:] = rest
        else:
            _, _, adds, deletes = plan[position]
            state, position = state & ~deletes | adds, position + 1
    return [operator for operator, _, _, _ in plan]


def _schedule(task: Task, operators: list[Operator]) -> Steps:
    """Puts each action in the first step that follows all those it depends on or disturbs."""
    steps: Steps = []
    usable = dict.fromkeys(task.initial, 0)  # for each true fact, the first step that may use it
    addable, deletable = [0] * task.num_facts, [0] * task.num_facts
    for operator in operators:
        _, requires, adds, deletes = operator
        time = max(
            *(usable[fact] for fact in requires),
            *(addable[fact] for fact in adds),
            *(deletable[fact] for fact in deletes),
            0,
        )
        if time == len(steps):
            steps.append([])
        steps[time].append(operator)
        for fact in requires + adds:
            deletable[fact] = max(deletable[fact], time + 1)
        for fact in adds:
            usable[fact] = min(usable.get(fact, time + 1), time + 1)
        for fact in deletes:
            addable[fact] = max(addable[fact], time + 1)
            usable.pop(fact, None)
    return steps
