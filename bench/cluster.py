"""Time one thread against a local Dask cluster, and project larger clusters from cube times."""

import argparse
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median
from typing import Any

import satcore.cluster
from bench.console import note, table
from bench.projection import Costs, project
from satcore import Result, SatcoreError, Status
from satcore.cluster._crew import Crew
from satcore.cluster._dask import import_distributed

# The van der Waerden numbers w(2; 3, size). Each size is several times as hard as the one before.
VAN_DER_WAERDEN = {8: 58, 9: 77, 10: 97, 11: 114, 12: 135, 13: 160, 14: 186}
SINGLE_TASKS = 15
TASKS_AT_ONCE = 200


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser("python -m bench cluster", description=__doc__)
    add = parser.add_argument
    add("--size", type=int, choices=VAN_DER_WAERDEN, default=12, help="default: 12")
    add("--workers", type=int, default=2, metavar="N", help="really started (default: 2)")
    add(
        "--project",
        type=int,
        nargs="*",
        default=[16, 256],
        metavar="N",
        help="numbers of workers to project, beside that of --workers (default: 16 256)",
    )
    arguments = parser.parse_args(words)
    numbers = VAN_DER_WAERDEN[arguments.size]
    clauses = van_der_waerden(numbers, 3, arguments.size)
    with _local_cluster(arguments.workers) as client:
        costs = _measure_costs(client)
        note(f"solving on {arguments.workers} workers")
        started = time.perf_counter()
        shared = satcore.cluster.solve(clauses, client), time.perf_counter() - started

    note("solving on one thread")
    started, started_cpu = time.perf_counter(), time.process_time()
    result = satcore.solve(clauses)
    wall, cpu = time.perf_counter() - started, time.process_time() - started_cpu
    rows = [
        _row("1 thread, measured", result, wall, alone=wall),
        _row(f"{arguments.workers} workers, measured", *shared, alone=wall),
    ]
    for workers in dict.fromkeys([arguments.workers, *arguments.project]):
        note(f"timing the cubes of {workers} workers, one after another")
        projected = project(clauses, workers, costs)
        rows.append(_row(f"{workers} workers, projected", *projected, alone=cpu))

    print(f"w(2; 3, {arguments.size}) <= {numbers}: {len(clauses)} clauses, unsatisfiable\n")
    print(table(["run", "seconds", "speed-up", "conflicts", "cubes"], rows))
    print(
        f"\nThe projections charge each cube its CPU time, a delay of {1000 * costs.delay:.0f} ms, "
        f"and {1000 * costs.turn:.1f} ms at the scheduler, all measured here.\n"
        f"Their speed-up is over one thread's CPU time, {cpu:.2f} s."
    )
    return 0


def _row(label: str, result: Result, seconds: float, alone: float) -> list[str]:
    if result.status is not Status.UNSAT:
        raise SatcoreError(f"WRONG ANSWER from {label}: {result.status.name}")
    counts = (str(result.stats.get(name, "-")) for name in ("conflicts", "cubes"))
    return [label, f"{seconds:.2f}", f"{alone / seconds:.2f}", *counts]


def van_der_waerden(numbers: int, first: int, second: int) -> list[list[int]]:
    """Two colours for 1 to `numbers`, with no arithmetic progression of each colour's length."""
    return [
        [sign * (start + place * step) for place in range(length)]
        for sign, length in ((-1, first), (1, second))
        for step in range(1, numbers)
        for start in range(1, numbers - (length - 1) * step + 1)
    ]


@contextmanager
def _local_cluster(workers: int) -> Iterator[Any]:
    distributed = import_distributed()
    with (
        distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def _measure_costs(client: Any) -> Costs:
    """With tasks that do nothing, handed out as cubes are."""
    with Crew[None](client) as crew:
        crew.install(len)
        while not crew.threads:
            crew.collect()

        def seconds_for(tasks: int) -> float:
            started, workers = time.perf_counter(), list(crew.threads)
            for number in range(tasks):
                crew.submit(workers[number % len(workers)], None, ())
            while crew.tasks:
                crew.collect()
            return time.perf_counter() - started

        delay = median(seconds_for(1) for _ in range(SINGLE_TASKS))
        return Costs(delay, seconds_for(TASKS_AT_ONCE) / TASKS_AT_ONCE)
