"""Cube and conquer: which cube a worker gets next, with what budget, and what its report means."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable

from satcore._errors import SatcoreError
from satcore._portfolio import SIZES
from satcore.cluster._crew import Crew
from satcore.cluster._tree import Cube, Tree
from satcore.cluster._worker import Report

# Conflicts. Less would be over before Dask had passed on the next cube.
LEAST_BUDGET = 5000
# A budget is this share of what a thread has spent so far. So where splitting does not help, the
# number of splits grows only with the logarithm of the work. And the wait for the last cubes, or a
# new worker's wait for its first, is about this share of the whole time.
BUDGET_SHARE = 0.03
HUNGRY_SHARE = 0.2  # of the budget, while there are too few cubes for the threads
MOST_LOSSES = 5  # a cube that outlives this many workers is probably what kills them

COUNTERS = ("conflicts", "cubes", "split_cubes", "refuted_cubes", "lost_cubes")


class Conquest:
    def __init__(self, crew: Crew[Cube], assumptions: Iterable[int]) -> None:
        self.tree = Tree(assumptions)
        self.model: array[int] | None = None
        self.counters: dict[str, float] = dict.fromkeys(COUNTERS, 0)
        self._crew = crew
        # Oldest first, each with the worker that made it, whose solver knows most about it.
        self._waiting: dict[Cube, str | None] = dict.fromkeys(self.tree.open)
        self._losses = Counter[Cube]()
        self._spent_per_thread = 0.0

    def advance(self, conflicts_left: float = float("inf")) -> None:
        """Hands out cubes, and takes the reports that come within a moment."""
        self._hand_out(conflicts_left)
        ended = self._crew.collect()
        for task in ended:
            if task.result is None:
                self._take_back(task.label)
            else:
                self._record(task.worker, task.label, task.result)
        if ended:
            is_open = self.tree.open.__contains__
            self._waiting = {cube: by for cube, by in self._waiting.items() if is_open(cube)}
            for task in [task for task in self._crew.tasks if not is_open(task.label)]:
                self._crew.cancel(task)

    def _hand_out(self, conflicts_left: float) -> None:
        """A cube for each thread and, while cubes are plenty, a second to hide Dask's delays."""
        threads = sum(self._crew.threads.values())
        budget = max(LEAST_BUDGET, BUDGET_SHARE * self._spent_per_thread)
        if len(self.tree.open) < threads:
            budget *= HUNGRY_SHARE
        budget = max(1, int(min(budget, conflicts_left / max(threads, 1))))
        load = Counter(task.worker for task in self._crew.tasks)
        for depth, reserve in ((1, 0), (2, threads // 2)):
            # Those that have made cubes choose first, so that they can keep their own.
            makers = set(self._waiting.values())
            for worker in sorted(self._crew.threads, key=lambda worker: worker not in makers):
                while load[worker] < depth * self._crew.threads[worker] and (
                    len(self._waiting) > reserve
                ):
                    cube = self._choose(worker)
                    self._crew.submit(worker, cube, (cube.literals, budget))
                    load[worker] += 1

    def _choose(self, worker: str) -> Cube:
        """The worker's newest cube. Failing that the oldest, which is likely to be the largest."""
        own = (cube for cube, maker in reversed(self._waiting.items()) if maker == worker)
        cube = next(own, None) or next(iter(self._waiting))
        del self._waiting[cube]
        return cube

    def _record(self, worker: str, cube: Cube, report: Report) -> None:
        for name in report.counters.keys() - SIZES:
            self.counters[name] = self.counters.get(name, 0) + report.counters[name]
        self.counters["cubes"] += 1
        threads = sum(self._crew.threads.values())
        self._spent_per_thread += report.counters["conflicts"] / max(threads, 1)
        if report.model is not None:
            self.model = report.model
        elif report.core is not None:
            self.counters["refuted_cubes"] += 1
            self.tree.refute(cube, report.core)
        elif report.variable:
            self.counters["split_cubes"] += 1
            self._waiting |= dict.fromkeys(self.tree.split(cube, report.variable), worker)
        else:
            self._waiting[cube] = worker

    def _take_back(self, cube: Cube) -> None:
        self.counters["lost_cubes"] += 1
        self._losses[cube] += 1
        if self._losses[cube] >= MOST_LOSSES:
            raise SatcoreError(
                f"{MOST_LOSSES} workers were lost on the same cube; they may be short of memory"
            )
        self._waiting[cube] = None
