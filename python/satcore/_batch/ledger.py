"""The CSV file of a batch, on the disk.

A row is one line. It is appended whole and flushed to the disk, so only the last line can be torn,
and then it has no newline.
"""

from __future__ import annotations

import codecs
import contextlib
import errno
import os
import sys
from typing import IO, Self

from satcore._batch.rows import Row
from satcore._batch.sheet import HEAD_SIZE, find_sheet
from satcore._batch.table import AS_WRITTEN, COLUMNS, VERSION_COLUMN, Table
from satcore._values.errors import SatcoreError

HEADER = ",".join(COLUMNS).encode()
ANOTHER_FILE = "name another file with --csv"


def read_rows(path: str) -> list[Row]:
    """It takes no lock and writes nothing, so the batch may still be running."""
    with open(path, "rb") as file:
        return list(_read(file, path, "a report takes those that --csv named").rows.values())


class Ledger:
    """Holds the file's lock while it is open. Nothing is written before `repair`."""

    def __init__(self, path: str) -> None:
        if os.path.exists(path) and not os.path.isfile(path):
            raise SatcoreError(f"{path} is not a regular file; {ANOTHER_FILE}")
        self.path = path
        self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
        try:
            self._lock()
            self._file.seek(0)
            self._table = _read(self._file, path, ANOTHER_FILE)
        except BaseException:
            self._file.close()
            raise
        self.rows = self._table.rows  # those that it was opened with, by line

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def repair(self) -> None:
        """Drops a torn last line, ends a whole one, and gives a new file its header."""
        whole_bytes = self._table.whole_bytes
        if self._file.seek(0, os.SEEK_END) > whole_bytes:
            self._file.truncate(whole_bytes)
        if lacking := self._table.missing_end if whole_bytes else HEADER + b"\n":
            self._write(lacking)

    def append(self, row: Row) -> None:
        self._write(self._table.line_of(row))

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

    def _lock(self) -> None:
        """The system lets go of it however the process ends."""
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(2**31 - 2)  # past the end, or it would keep readers out
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise SatcoreError(f"another batch is writing to {self.path}") from None
            message = f"cannot lock {self.path} ({error.strerror}); {ANOTHER_FILE}"
            raise SatcoreError(message) from None


def _read(file: IO[bytes], path: str, advice: str) -> Table:
    head = file.read(HEAD_SIZE)
    # New, or killed before its header was whole.
    if (HEADER + b"\r").startswith(head.removeprefix(codecs.BOM_UTF8)):
        return Table(path, AS_WRITTEN, b"")
    sheet = find_sheet(head, VERSION_COLUMN)
    if sheet is None:
        if head.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
            advice = "if it is a workbook, save it as CSV"
        raise SatcoreError(f"{path} is not the CSV file of a batch; {advice}")
    return Table(path, sheet, head + file.read())
