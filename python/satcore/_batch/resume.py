"""Matches a batch's runs with the rows that its CSV file already has."""

import math
import os
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from satcore import __version__
from satcore._base.errors import SatcoreError
from satcore._batch import rows
from satcore._batch.instances import digest
from satcore._batch.ledger import ANOTHER_FILE, Ledger
from satcore._batch.numbers import may_be_shown_as
from satcore._batch.rows import Row
from satcore._batch.solvers import Run, Terms


def earlier_rows(ledger: Ledger, runs: Sequence[Run], terms: Terms) -> dict[Run, Row]:
    """It refuses a file whose rows would not fit with new ones.

    A run takes the row with its name and content, or else one with its content, as after a move.
    """
    described = {run.solver.name: run.solver.described(terms) for run in runs}
    content_of, found = cache(_content_of), {}
    latest = {}  # a row under a longer limit replaces the one before it
    for line, row in ledger.rows.items():
        _require_fit(ledger.path, row, terms, described.get(row.solver, row.options))
        # Windows takes either case and either slash for the same name.
        latest[os.path.normcase(row.instance), row.solver, row.seed, row.sha256] = line, row
    by_content, by_name = defaultdict(dict), defaultdict(list)  # type: ignore[var-annotated]
    for (name, *rest), (line, row) in latest.items():
        by_content[*rest][name] = row
        by_name[name, row.solver, row.seed].append((line, row))
    for wants_name in (True, False) if latest else ():
        for run in (each for each in runs if each not in found):
            name, earlier = os.path.normcase(run.instance), None
            same = by_content[run.solver.name, run.seed, content_of(run.instance)]
            if named := by_name[name, run.solver.name, run.seed]:
                line, earlier = named[-1]
            if name in same or (same and not wants_name):
                found[run] = same.pop(name if name in same else next(iter(same)))
            elif earlier is not None and content_of(run.instance) is None:
                found[run] = earlier  # it cannot be read just now
            elif earlier is not None and not wants_name:
                raise SatcoreError(
                    f"{earlier.instance} has changed since line {line} of {ledger.path} was "
                    f"written; delete that line to solve it again, or {ANOTHER_FILE}"
                )
    found = {run: row for run, row in found.items() if not _deserves_more_time(row, terms)}
    if versions := sorted({row.satcore for row in found.values()} - {__version__}):
        message = f"{ledger.path} has rows by satcore {', '.join(versions)}; this is {__version__}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    return found


def _content_of(name: str) -> str | None:
    try:
        return digest(name)
    except OSError:
        return None


def _require_fit(path: str, row: Row, terms: Terms, options: str) -> None:
    """A limit on time may have grown, but may not change its kind."""
    is_longer = terms.time_limit >= row.time_limit and (terms.cpu_limit or 0) >= (
        row.cpu_limit or 0
    )
    is_same_kind = (terms.cpu_limit is None) == (row.cpu_limit is None)
    is_same_memory = may_be_shown_as(terms.memory_limit, row.memory_limit)
    if not (is_longer and is_same_kind and is_same_memory and row.options == options):
        raise SatcoreError(
            f"{path} was made with other options ({_show(row, row.options)}) than these "
            f"({_show(terms, options)}); use the same, or {ANOTHER_FILE}"
        )


def _deserves_more_time(row: Row, terms: Terms) -> bool:
    has_grown = terms.time_limit > row.time_limit or (terms.cpu_limit or 0) > (
        row.cpu_limit or math.inf
    )
    return row.status == rows.TIMEOUT and has_grown


def _show(limits: Row | Terms, options: str) -> str:
    cpu = "" if limits.cpu_limit is None else f" cpu_time={limits.cpu_limit:.15g}"
    memory = "" if limits.memory_limit is None else f" memory={limits.memory_limit / 2**20:.10g}"
    return f"time={limits.time_limit:.15g}{cpu}{memory} {options}".rstrip()
