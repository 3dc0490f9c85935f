"""Matches a batch's instances with the rows that its CSV file already has."""

import os
import warnings
from collections.abc import Iterable

from satcore import __version__
from satcore._base.errors import SatcoreError
from satcore._batch.instances import digest
from satcore._batch.ledger import ANOTHER_FILE, Ledger
from satcore._batch.numbers import may_be_shown_as
from satcore._batch.rows import Row, Terms


def earlier_rows(ledger: Ledger, names: Iterable[str], terms: Terms) -> dict[str, Row]:
    """The rows of these instances. It refuses a file whose rows would not fit with new ones."""
    # Windows takes either case and either slash for the same name.
    wanted, found = {os.path.normcase(name): name for name in names}, {}
    asked = (terms.time_limit, terms.memory_limit, terms.described())
    for line, row in ledger.rows.items():
        same_memory = may_be_shown_as(terms.memory_limit, row.memory_limit)
        made = (
            row.time_limit,
            terms.memory_limit if same_memory else row.memory_limit,
            row.options,
        )
        if made != asked:
            raise SatcoreError(
                f"{ledger.path} was made with other options ({_show(*made)}) than these "
                f"({_show(*asked)}); use the same, or {ANOTHER_FILE}"
            )
        if name := wanted.get(os.path.normcase(row.instance)):
            if _has_changed(row):
                raise SatcoreError(
                    f"{row.instance} has changed since line {line} of {ledger.path} was written; "
                    f"delete that line to solve it again, or {ANOTHER_FILE}"
                )
            found[name] = row
    if versions := sorted({row.satcore for row in found.values()} - {__version__}):
        message = f"{ledger.path} has rows by satcore {', '.join(versions)}; this is {__version__}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    return found


def _show(time_limit: float, memory_limit: int | None, options: str) -> str:
    memory = "" if memory_limit is None else f" memory={memory_limit / 2**20:.10g}"
    return f"time={time_limit:.15g}{memory} {options}".rstrip()


def _has_changed(row: Row) -> bool:
    """By its content, since a file keeps its times when its folder is swapped for another."""
    try:
        return digest(row.instance) != row.sha256
    except OSError:
        return False
