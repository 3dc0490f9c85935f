"""A batch on this machine."""

from collections.abc import Generator
from typing import TypeAlias

from satcore._batch.attempt import attempt, begin_row
from satcore._batch.faults import FAULTS, Fault, no_row
from satcore._batch.jobs import run_jobs, scratch_folder
from satcore._batch.process import Runner
from satcore._batch.rows import Row, Terms

# A row; the reason why an instance gets none; or None, while nothing happens.
Events: TypeAlias = Generator[Row | Fault | None, None, None]


def solve_here(names: list[str], terms: Terms, at_once: int) -> Events:
    def job(runner: Runner, name: str) -> Row | Fault:
        try:
            return attempt(runner, begin_row(name, terms), name, terms, scratch)
        except FAULTS as error:
            return no_row(name, error)

    with scratch_folder() as scratch:
        yield from run_jobs(job, names, at_once)
