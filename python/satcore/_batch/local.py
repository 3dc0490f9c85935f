"""A batch on this machine."""

from collections.abc import Generator
from typing import TypeAlias

from satcore._batch.attempt import attempt, begin_row
from satcore._batch.faults import FAULTS, Fault, no_row
from satcore._batch.jobs import run_jobs, scratch_folder
from satcore._batch.process import Runner
from satcore._batch.rows import Row
from satcore._batch.solvers import Run, Terms

# A run with its row; the reason why one gets none; or None, while nothing happens.
Events: TypeAlias = Generator[tuple[Run, Row] | Fault | None, None, None]


def solve_here(runs: list[Run], terms: Terms, at_once: int) -> Events:
    def job(runner: Runner, run: Run) -> tuple[Run, Row] | Fault:
        try:
            return run, attempt(runner, run, begin_row(run, terms), run.instance, terms, scratch)
        except FAULTS as error:
            return no_row(run.instance, error)

    with scratch_folder() as scratch:
        yield from run_jobs(job, runs, at_once)
