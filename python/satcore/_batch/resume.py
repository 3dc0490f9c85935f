"""Matches a batch's instances with the rows that its CSV file already has."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from satcore import __version__
from satcore._batch.ledger import ANOTHER_FILE, Ledger
from satcore._batch.numbers import may_be_shown_as
from satcore._batch.rows import Row, Terms
from satcore._values.errors import SatcoreError

CLOCK_SLACK = 600  # seconds by which a file server's clock may be behind


def instance_names(paths: Iterable[Path]) -> list[str]:
    """The same however a folder is reached. A link to a file keeps its own name."""
    names = (os.path.join(os.path.realpath(path.parent), path.name) for path in paths)
    return list(dict.fromkeys(names))


def digest(name: str) -> str:
    if os.path.exists(name) and not os.path.isfile(name):
        raise OSError("not a regular file")  # a pipe could be read only once
    with open(name, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
    """Only a file that has been touched since is read, as a set may be hundreds of gigabytes."""
    try:
        stats = (os.stat(row.instance), os.lstat(row.instance))
        touched = max(max(stat.st_mtime, stat.st_ctime) for stat in stats)
        return touched + CLOCK_SLACK > _timestamp(row) and digest(row.instance) != row.sha256
    except OSError:
        return False


def _timestamp(row: Row) -> float:
    try:
        return datetime.fromisoformat(row.started).timestamp()
    except ValueError:  # a spreadsheet has rewritten it
        return 0
