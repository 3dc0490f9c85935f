"""Cube and conquer: which cube a worker gets next, with what budget, and what its report means."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable
from itertools import product

from satcore import SatcoreError
from satcore._internal import add_work
from satcore.cluster._budgets import Budgets
from satcore.cluster._crew import Crew
from satcore.cluster._tree import Cube, Tree
from satcore.cluster._worker import Order, Report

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
        self._budgets = Budgets()
        self._uncut_worker: str | None = None

    def advance(self, conflicts_left: float = float("inf")) -> None:
        """Hands out cubes, and takes the reports that come within a moment."""
        self._hand_out(conflicts_left)
        ended = self._crew.collect()
        for task in ended:
            if task.result is None:
                self._take_back(task.label)
            else:
                self._record(task.worker, task.label, task.result)
        if ended:  # this also forgets the root, which comes back from each uncut search
            self._waiting = {
                cube: maker for cube, maker in self._waiting.items() if cube in self.tree.open
            }
            for task in [task for task in self._crew.tasks if task.label.core is not None]:
                self._crew.cancel(task)

    def _hand_out(self, conflicts_left: float) -> None:
        """A cube for each thread and, while cubes are plenty, a second to hide Dask's delays."""
        threads = sum(self._crew.threads.values())
        wanted = self._budgets.next(threads, len(self.tree.open))
        budget = max(1, int(min(wanted, conflicts_left / max(threads, 1))))
        load = Counter(task.worker for task in self._crew.tasks)
        # Those that have made cubes choose first, so that they can keep their own.
        makers = set(self._waiting.values())
        workers = sorted(self._crew.threads, key=lambda worker: worker not in makers)
        for depth, worker in product((1, 2), workers):
            for _ in range(load[worker], depth * self._crew.threads[worker]):
                if not self._give(worker, budget, queued=depth > 1, reserve=threads // 2):
                    break
                load[worker] += 1

    def _give(self, worker: str, budget: int, *, queued: bool, reserve: int) -> bool:
        """Returns whether there was something. No cube of the reserve waits behind another."""
        root = self.tree.root
        if self._owes_uncut(worker, budget):
            if all(task.label is not root for task in self._crew.tasks):
                self._uncut_worker = worker
                self._crew.submit(worker, root, Order(root.literals, budget, may_split=False))
                return True
            if queued:
                return False
        if len(self._waiting) <= (reserve if queued else 0):
            return False
        cube = self._choose(worker)
        self._crew.submit(worker, cube, Order(cube.literals, budget))
        return True

    def _owes_uncut(self, worker: str, budget: int) -> bool:
        """That search stays with one worker, whose solver has learned from it."""
        return (
            (worker == self._uncut_worker or self._uncut_worker not in self._crew.threads)
            and bool(self.tree.root.halves)
            and self._budgets.owed_to_uncut >= budget
        )

    def _choose(self, worker: str) -> Cube:
        """The worker's newest cube. Failing that the oldest, which is likely to be the largest."""
        own = (cube for cube, maker in reversed(self._waiting.items()) if maker == worker)
        cube = next(own, None) or next(iter(self._waiting))
        del self._waiting[cube]
        return cube

    def _record(self, worker: str, cube: Cube, report: Report) -> None:
        add_work(self.counters, report.counters)
        self.counters["cubes"] += 1
        del self._losses[cube]
        self._budgets.charge(
            report.counters["conflicts"],
            uncut=cube is self.tree.root,
            threads=sum(self._crew.threads.values()),
            open_share=self.tree.open_share,
        )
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
