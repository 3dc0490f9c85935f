"""A batch on this machine."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeAlias

from satcore._batch.attempt import Disturbed, attempt, begin_row
from satcore._batch.jobs import run_jobs, scratch_folder
from satcore._batch.process import Runner
from satcore._batch.rows import Row, Terms

# A row; the reason why an instance gets none; or None, while nothing happens.
Events: TypeAlias = Generator[Row | Disturbed | None, None, None]


def solve_here(names: list[str], terms: Terms, at_once: int) -> Events:
    def job(runner: Runner, name: str) -> Row | Disturbed:
        row = begin_row(name, terms)
        try:
            return row if row.detail else attempt(runner, row, name, terms, scratch)
        except Disturbed as error:
            return Disturbed(f"{name} gets no row: {error}")

    with scratch_folder() as scratch:
        yield from run_jobs(job, names, at_once)
