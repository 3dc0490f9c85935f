"""Finds a plan with the fewest actions: one action a step, and one step more at a time."""

from __future__ import annotations

from satcore.planning._landmarks import find_landmarks
from satcore.planning._run import NoPlan, Run
from satcore.planning._timeline import Steps, Timeline


def shortest_plan(run: Run) -> Steps | None:
    """None if every plan is longer than the largest horizon."""
    task, earliest = run.task, run.reachability.earliest
    landmarks = find_landmarks(task, run.clock)
    run.raise_bound(len(landmarks))
    timeline = run.new_timeline()
    timeline.add([[literal] for literal in timeline.starting_from(task.initial)])
    slack = Slack(timeline, landmarks)
    while (horizon := run.lower_bound) <= run.max_horizon:
        for time in range(len(timeline.steps), horizon):
            timeline.add_single_step([index for index, first in earliest.items() if first <= time])
            slack.add_step()
        result = run.ask(timeline, timeline.holding(task.goal, horizon) + slack.limits(), horizon)
        if result.model is not None:
            return timeline.taken(result.model, horizon)
        if not result.core:
            raise NoPlan("every sequence of useful actions comes to a dead end")
        run.raise_bound(horizon + 1)
    return None


class Slack:
    """Counts the steps that are not the first to take an operator of some landmark.

    A plan of k steps that meets h disjoint landmarks has exactly k - h of them. That follows from
    the other clauses, but only by a pigeonhole argument, which resolution is very slow to find.
    """

    def __init__(self, timeline: Timeline, landmarks: list[list[int]]) -> None:
        self._timeline = timeline
        self._landmarks = landmarks
        self._members = {index for landmark in landmarks for index in landmark}
        self._met = timeline.new_variables(len(landmarks))
        self._more_than = range(0)  # its i-th variable holds if over i steps so far were spare
        timeline.add([[-met] for met in self._met])

    def limits(self) -> list[int]:
        """What a plan that ends with the latest step satisfies."""
        allowed = len(self._timeline.steps) - len(self._landmarks)
        return [*self._met, *(-variable for variable in self._more_than[allowed:])]

    def add_step(self) -> None:
        timeline = self._timeline
        step = timeline.steps[-1]
        (spare,) = timeline.new_variables(1)
        clauses = [[-taken, spare] for index, taken in step.items() if index not in self._members]
        met = timeline.new_variables(len(self._landmarks))
        for landmark, before, after in zip(self._landmarks, self._met, met, strict=True):
            (now,) = timeline.new_variables(1)
            takers = [step[index] for index in landmark if index in step]
            clauses += [[-taken, now] for taken in takers]
            clauses += [-now, *takers], [-now, -before, spare]
            clauses += [-after, before, now], [after, -before], [after, -now]
        more_than = timeline.new_variables(len(self._more_than) + 1)
        clauses.append([-spare, more_than[0]])
        for count, before in enumerate(self._more_than):
            clauses += [-before, more_than[count]], [-before, -spare, more_than[count + 1]]
        self._met, self._more_than = met, more_than
        timeline.add(clauses)
