"""Projects cube and conquer to more workers than there are cores.

The real search runs on workers that exist only here. Each has a solver of its own, every cube is
really solved, one after another, and its CPU time moves that worker's clock.
"""

import copy
import time
from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from satcore import Options, Result
from satcore._base.limits import Limits
from satcore._formats.reading import Reading
from satcore.cluster._coordinator import Coordinator
from satcore.cluster._crew import Crew, Task
from satcore.cluster._tree import Cube


@dataclass(frozen=True)
class Costs:
    """What Dask adds, in seconds."""

    delay: float  # from handing out a task that does nothing, to having its result
    turn: float  # of the client and the scheduler, for each task, when there are many at once


class ImaginedCrew(Crew[Cube]):
    def __init__(self, workers: int, costs: Costs) -> None:
        self.threads = {f"worker {number}": 1 for number in range(workers)}
        self.tasks = {}  # each with the time at which its report arrives
        self.now = 0.0  # until the formula reaches the workers
        self._costs = costs
        self._free_at: defaultdict[str, float] = defaultdict(float)
        self._last_turn = 0.0
        self.created = time.process_time()

    def assemble(self, deadline: float) -> None:
        pass

    def dismiss(self) -> None:
        pass

    def install(self, service: Any) -> None:
        self._conquerors = {worker: copy.copy(service) for worker in self.threads}
        self.now = time.process_time() - self.created  # reading and simplifying are serial

    def submit(self, worker: str, label: Cube, arguments: Any) -> None:
        started = time.process_time()
        report = self._conquerors[worker].carry_out(arguments)
        seconds = time.process_time() - started
        self._last_turn = max(self._last_turn, self.now) + self._costs.turn
        start = max(self._free_at[worker], self._last_turn + self._costs.delay / 2)
        self._free_at[worker] = start + seconds
        self.tasks[Task(worker, label, report)] = self._free_at[worker] + self._costs.delay / 2

    def cancel(self, task: Task[Cube]) -> None:
        """The worker's time is not given back, which errs on the slow side."""
        del self.tasks[task]

    def collect(self) -> list[Task[Cube]]:
        task = min(self.tasks, key=self.tasks.__getitem__)
        self.now = max(self.now, self.tasks.pop(task))
        return [task]


def project(clauses: list[list[int]], workers: int, costs: Costs) -> tuple[Result, float]:
    """The result, and the seconds that it would take."""
    crew = ImaginedCrew(workers, costs)
    with closing(Coordinator(crew, Options())) as coordinator:
        coordinator.read(Reading(clauses), Limits())
        coordinator.make_one_shot()
        return coordinator.search(()), crew.now or time.process_time() - crew.created
