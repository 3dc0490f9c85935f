"""The CSV file of a batch, on the disk.

A row is one line. It is appended whole and flushed to the disk, so only the last line can be torn,
and then it has no newline.
"""

import contextlib
import csv
import os
from typing import IO, Self

import filelock

from satcore._base.errors import SatcoreError
from satcore._batch.rows import Row
from satcore._batch.sheet import Sheet
from satcore._batch.table import COLUMNS, VERSION, Table
from satcore._formats.backups import Kind, replacing

HEADER = ",".join(COLUMNS).encode() + b"\n"
HEAD_SIZE = 1 << 16  # the header stands within so many bytes
ANOTHER_FILE = "name another file with --csv"


def read_rows(path: str) -> list[Row]:
    """It takes no lock and writes nothing, so the batch may still be running."""
    with open(path, "rb") as file:
        return list(_read(file, path).rows.values())


class Ledger:
    """Holds the file's lock while it is open. Nothing is written before `prepare`."""

    def __init__(self, path: str) -> None:
        if os.path.exists(path) and not os.path.isfile(path):
            raise SatcoreError(f"{path} is not a regular file; {ANOTHER_FILE}")
        self.path = path
        with contextlib.ExitStack() as stack:
            self._file = stack.enter_context(open(path, "a+b", buffering=0))
            lock = filelock.FileLock(f"{os.path.realpath(path)}.lock")
            try:
                stack.enter_context(lock.acquire(blocking=False))
            except filelock.Timeout:
                raise SatcoreError(f"another batch is writing to {path}") from None
            self._table = _read(self._file, path)
            self._held = stack.pop_all()
        self.rows = self._table.rows  # those that it was opened with, by line

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._held.close()

    def prepare(self) -> None:
        """Upgrades an old file, drops a torn last line, and gives a new file its header."""
        if self._table.version < VERSION:
            self._upgrade()
        sheet = self._table.sheet
        whole = sheet.content_of(sheet.lines)
        size = min(self._file.seek(0, os.SEEK_END), len(whole))
        self._file.truncate(size)
        line_end = "" if sheet.lines[-1].endswith(("\n", "\r")) else sheet.line_end
        self._write(whole[size:] + sheet.encode(line_end))

    def append(self, row: Row) -> None:
        self._write(self._table.line_of(row))

    def _upgrade(self) -> None:
        """`replacing` keeps a file of another kind as a backup, and says so."""
        with replacing(self.path, Kind(f"in format {VERSION}", lambda head, name: False)) as file:
            file.write(self._table.upgraded())
            self._file.close()  # Windows replaces no open file
        self._file = self._held.enter_context(open(self.path, "a+b", buffering=0))  # noqa: SIM115
        self._table = _read(self._file, self.path)

    def _write(self, data: bytes) -> None:
        size = self._file.seek(0, os.SEEK_END)
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
            # An editor saves by replacing the file, and further rows would go to the old one.
            replaced = not os.path.samestat(os.fstat(self._file.fileno()), os.stat(self.path))
        except OSError as error:
            with contextlib.suppress(OSError):
                self._file.truncate(size)  # a full disk takes half a row
            raise SatcoreError(f"cannot write {self.path}: {error.strerror}") from error
        if replaced:
            raise SatcoreError(f"{self.path} was replaced while the batch ran; run it again")


def _read(file: IO[bytes], path: str) -> Table:
    file.seek(0)
    head = file.read(HEAD_SIZE)
    if HEADER.startswith(head):  # new, or cut short before its header was whole
        return Table(Sheet(HEADER))
    try:
        Sheet(head)  # before all of a large file is read
    except (ValueError, csv.Error):
        message = f"{path} is not the CSV file of a batch; if it is a workbook, save it as CSV"
        raise SatcoreError(message) from None
    try:
        return Table(Sheet(head + file.read()))
    except (ValueError, csv.Error) as error:
        raise SatcoreError(f"{path}: {error}") from None
