"""The rows in a batch's CSV file. Every released format must stay readable.

Columns go by their headings. Any other column is the user's, and so is any line that is not a row.
"""

import dataclasses
import os
from typing import Any
from urllib.parse import quote

from satcore._batch import rows
from satcore._batch.cells import from_cell, to_cell
from satcore._batch.numbers import decimal_mark_of, number_in
from satcore._batch.rows import Row
from satcore._batch.sheet import Sheet, from_code_page, is_unicode

VERSION = 3
VERSION_COLUMN = "batch_format"
COLUMNS = (VERSION_COLUMN, *(field.name for field in dataclasses.fields(Row)))
COLUMNS_BY_VERSION = {
    1: COLUMNS[: COLUMNS.index("cost")],
    2: COLUMNS[: COLUMNS.index("solver")],
    3: COLUMNS,
}
TIMES = ("seconds", "check_seconds", "time_limit", "cpu_seconds", "cpu_limit")
SIZES = ("peak_bytes", "memory_limit")
COUNTS = ("conflicts", "decisions", "propagations", "seed")
COSTS = ("cost", "bound")
TRUTHS = {"yes": True, "no": False, "": None}  # a spreadsheet would translate true and false
CHECKS = ("", rows.VERIFIED, rows.REJECTED, rows.UNFINISHED)


class Table:
    """`rows` has them by line. A torn last line is taken off the sheet. It raises ValueError."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        if self._is_torn(sheet.lines[-1]):
            sheet.lines.pop()
        self._in_code_page = not all(map(is_unicode, sheet.lines))
        records = ((line, self._named(cells)) for line, cells in sheet.records())
        ours = {line: cells for line, cells in records if _is_row(cells)}
        # The rows tell the version if they can, since an old file may have a user's column `cost`.
        fitting = (
            number for number, names in COLUMNS_BY_VERSION.items() if {*names} <= {*sheet.columns}
        )
        by_header = max(fitting, default=1)
        self.version = max(map(_version_in, ours.values()), default=0) or by_header
        if self.version > VERSION:
            raise ValueError(f"it has format version {self.version}, which needs a newer satcore")
        for column in COLUMNS_BY_VERSION[self.version]:
            if (count := sheet.columns.count(column)) != 1:
                raise ValueError(f"its columns {'repeat' if count else 'lack'} {column}")
        numbers = {cells.get(name, "") for cells in ours.values() for name in TIMES + SIZES}
        self._decimal_mark = decimal_mark_of(numbers)
        self.rows: dict[int, Row] = {}
        for line, cells in ours.items():
            try:
                self.rows[line] = self._row_of(cells)
            except ValueError as error:
                raise ValueError(f"line {line} is damaged: {error}; mend it or delete it") from None

    def line_of(self, row: Row) -> bytes:
        values = {VERSION_COLUMN: VERSION} | dataclasses.asdict(row)
        cells = (self._cell_of(values.get(column)) for column in self.sheet.columns)
        return self.sheet.encode(self.sheet.line_of(cells))

    def upgraded(self) -> bytes:
        """The whole file in the newest format, with the user's columns and lines."""
        sheet, width = self.sheet, len(self.sheet.columns)
        added = COLUMNS[len(COLUMNS_BY_VERSION[self.version]) :]
        pairs = zip(sheet.headings, sheet.columns, strict=True)
        headings = [f"my {heading}" if column in added else heading for heading, column in pairs]
        lines = [*sheet.lines[: sheet.header_line - 1], sheet.line_of([*headings, *added])]
        for line, cells in sheet.records():
            further = [""] * len(added)
            if line in self.rows:
                cells += [""] * (width - len(cells))
                cells[sheet.columns.index(VERSION_COLUMN)] = str(VERSION)
                further[added.index("solver")] = self.rows[line].solver
            if len(cells) >= width:
                cells[width:width] = further
            lines.append(sheet.line_of(cells))
        return sheet.content_of(lines)

    def _named(self, cells: list[str]) -> dict[str, str]:
        """A spreadsheet may leave out empty cells at the end, or hold some without a heading."""
        named = {}
        for column, cell in zip(self.sheet.columns, cells, strict=False):
            text = cell if is_unicode(cell) else from_code_page(cell)
            keeps_blanks = column in ("instance", "detail") and not self.sheet.is_padded
            named[column] = text if keeps_blanks else text.strip()
        return named

    def _is_torn(self, last_line: str) -> bool:
        """Whether it is a row that a power cut left incomplete.

        Some spreadsheets end no file's last line, and what the user wrote there must stay.
        """
        cells = self.sheet.cells_of(last_line)
        named = self._named(cells)
        has_notes = any(cell for column, cell in named.items() if column not in COLUMNS)
        is_sum = self._named(cells[:-1]).get("instance") == ""
        is_ours = _version_in(named) in COLUMNS_BY_VERSION and not has_notes and not is_sum
        if last_line.endswith(("\n", "\r")) or not is_ours:
            return False
        has_costs = _version_in(named) > 1 and any(map(named.get, COSTS))
        lacks_optimal = has_costs and named.get("optimal", "").lower() not in ("yes", "no")
        return len(cells) < len(self.sheet.columns) or lacks_optimal

    def _row_of(self, cells: dict[str, str]) -> Row:
        if not (version := _version_in(cells)):
            raise ValueError(f"its {VERSION_COLUMN} is not {self.version}")
        columns = COLUMNS_BY_VERSION[version][1:]
        row = Row(**{column: self._value_of(column, cells.get(column, "")) for column in columns})
        if row.status not in rows.STATUSES:
            raise ValueError(f"{row.status!r} is no status")
        if row.check not in CHECKS:
            raise ValueError(f"{row.check!r} is no outcome of a check")
        if row.costs and row.optimal is None:
            raise ValueError("it has a cost or a bound, but neither yes nor no under optimal")
        # A spreadsheet that takes the point for grouping makes 1234 of 1.234.
        if row.status in rows.SOLVED and (row.seconds is None or row.seconds > row.time_limit + 1):
            raise ValueError("it has an answer, but no seconds within its time_limit")
        if row.status in rows.SOLVED and (row.solved_in is None or row.solved_in > row.limit + 1):
            raise ValueError("it has an answer, but no cpu_seconds within its cpu_limit")
        is_guessed = self._in_code_page and not cells.get("instance", "").isascii()
        if is_guessed and not os.path.lexists(row.instance):  # the code page may be another
            raise ValueError("the name of its instance is not UTF-8")
        return row

    def _value_of(self, column: str, cell: str) -> Any:
        if column == "optimal":
            return TRUTHS.get(cell.lower())
        if column not in TIMES + SIZES + COUNTS + COSTS:
            return from_cell(cell)
        if not cell and column != "time_limit":
            return None
        number = number_in(cell, self._decimal_mark)
        if number is None or (number < 0 and column not in COSTS):
            raise ValueError(f"{cell!r} is no number for {column}")
        if column in TIMES:
            return float(number)
        if column in COSTS and "E" in cell.upper():
            return None  # it is shown rounded, as 1.58E+10 is
        if number != int(number):
            raise ValueError(f"{cell!r} is no whole number for {column}")
        return int(number)

    def _cell_of(self, value: str | float | None) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, str):
            return "" if value is None else str(value).replace(".", self._decimal_mark)
        if not self._in_code_page:
            return to_cell(value)
        # Escapes read the same in every code page.
        return "".join(char if char.isascii() else quote(char) for char in to_cell(value))


def _is_row(cells: dict[str, str]) -> bool:
    """As opposed to a note, a sum, an empty line or another header."""
    has_outcome = cells.get("status") in rows.STATUSES and cells.get("started")
    return bool((_version_in(cells) and cells.get("instance")) or has_outcome)


def _version_in(cells: dict[str, str]) -> int:
    """Or 0. A spreadsheet may show 2 as 2.00 or 2,00."""
    version = number_in(cells.get(VERSION_COLUMN, "").replace(",", "."), ".")
    return int(version) if version and version > 0 and version == int(version) else 0
