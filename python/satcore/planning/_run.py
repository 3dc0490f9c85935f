"""What the searches of one call share: the analyzed task, the limits, and the progress report."""

from __future__ import annotations

from typing import Any

from satcore import Result, Solver, Stats
from satcore.planning._clock import Clock, Stopped
from satcore.planning._outcome import Progress
from satcore.planning._problem import Problem
from satcore.planning._reachability import analyze, mutex_groups
from satcore.planning._refutation import Sweep, goal_is_knotted
from satcore.planning._task import compile_task, keep_relevant
from satcore.planning._timeline import Timeline

SWEEP_SHARE = 0.1  # of the time; it is lost on a problem that has a plan


class NoPlan(Exception):
    """Ends a run from any depth. Its argument says why no plan exists."""


class Run:
    def __init__(
        self,
        clock: Clock,
        max_horizon: int,
        options: dict[str, Any],
    ) -> None:
        self.clock = clock
        self.max_horizon = max_horizon
        self.lower_bound = 0  # no plan has fewer actions
        self._options = options
        self._timelines: list[Timeline] = []

    def prepare(self, problem: Problem) -> None:
        """Dropping what is unreachable can make more irrelevant, hence the loop."""
        task = compile_task(problem, self.clock)
        while True:
            reachability = analyze(task, self.clock)
            if reachability.goal_earliest is None:
                if all(reachability.companions[fact] for fact in task.goal):
                    raise NoPlan("two parts of the goal exclude each other")
                raise NoPlan("a part of the goal can never be reached")
            self.raise_bound(reachability.goal_earliest)
            if len(reachability.earliest) == len(task.operators):
                break
            applicable = [task.operators[index] for index in sorted(reachability.earliest)]
            task = keep_relevant(task._replace(operators=applicable), self.clock)
        if goal_is_knotted(task, reachability, self.clock):
            raise NoPlan("no action can be the one that completes the goal")
        self.task, self.reachability = task, reachability
        self._groups = mutex_groups(reachability, self.clock)
        self._sweep = Sweep(task, self.clock)

    def raise_bound(self, actions: int) -> None:
        self.lower_bound = max(self.lower_bound, actions)

    def new_timeline(self) -> Timeline:
        self._timelines.append(
            Timeline(self.task, self._groups, Solver(**self._options), self.clock)
        )
        return self._timelines[-1]

    def ask(
        self, timeline: Timeline, assumptions: list[int], horizon: int, conflicts: int | None = None
    ) -> Result:
        """The result is UNKNOWN only if the conflicts are used up."""

        def visit(stats: Stats) -> None:
            timeline.conflicts = int(stats.conflicts)
            self._report(horizon)

        self._report(horizon)
        result = timeline.solver.solve(
            assumptions,
            time_limit=self.clock.remaining(),
            conflict_limit=conflicts,
            on_progress=visit,
        )
        timeline.conflicts = int(result.stats.conflicts)
        timeline.propagations = int(result.stats.propagations)
        if result.stopped_by not in (None, "conflict_limit"):
            raise Stopped(result.stopped_by)
        return result

    def sweep(self, seconds: float) -> None:
        if self._sweep.refutes(min(seconds, self.clock.remaining())):
            raise NoPlan("no reachable state meets the goal")

    def close(self) -> None:
        for timeline in self._timelines:
            timeline.solver.close()

    def _report(self, horizon: int) -> None:
        self.sweep(SWEEP_SHARE * self.clock.elapsed() - self._sweep.seconds)
        sizes = self.task.num_facts, len(self.task.operators)
        conflicts = sum(timeline.conflicts for timeline in self._timelines)
        progress = Progress(self.clock.elapsed(), *sizes, horizon, self.lower_bound, conflicts)
        self.clock.limits.report(progress)
        self.clock.check()
