"""The record of one run, and the CSV file that holds a race."""

from __future__ import annotations

import csv
import dataclasses
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TextIO

from satcore import SatcoreError
from satcore._batch.cells import from_cell, to_cell

ANSWERS = ("SAT", "UNSAT", "OPTIMUM")  # with an objective, a model alone is no answer
FAILED = "failed"
BAD_MODEL = "bad model"


@dataclasses.dataclass(frozen=True)
class Run:
    instance: str
    family: str
    expected: str
    solver: str
    seed: int
    outcome: str  # one of ANSWERS, UNKNOWN, a limit, FAILED or BAD_MODEL
    seconds: float
    peak_bytes: int | None
    conflicts: int | None
    propagations: int | None
    ticks: int | None
    detail: str
    time_limit: float
    peer: str
    goal: str = ""  # "min" or "max" if the instance asks for an optimum
    optimum: int | None = None  # as the index has it
    cost: int | None = None  # of the run's checked model

    @property
    def has_model(self) -> bool:
        return self.outcome == "SAT" or self.cost is not None

    @property
    def loss(self) -> int | None:
        """The cost, with the sign that makes less better."""
        return -self.cost if self.cost is not None and self.goal == "max" else self.cost


COLUMNS = [field.name for field in dataclasses.fields(Run)]

_PARSERS: dict[object, Callable[[str], Any]] = {
    "str": from_cell,
    "int": int,
    "float": float,
    "int | None": lambda cell: int(cell) if cell else None,
}


class RunWriter:
    """Writes each run at once, from any thread, so that an interrupted race keeps its results."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._lock = threading.Lock()
        self._rows = csv.writer(file)
        self._rows.writerow(COLUMNS)

    def write(self, run: Run) -> None:
        cells = [to_cell(v) if isinstance(v, str) else v for v in dataclasses.astuple(run)]
        with self._lock:
            self._rows.writerow(cells)
            self._file.flush()


def read_runs(path: Path) -> list[Run]:
    parsers = [_PARSERS[field.type] for field in dataclasses.fields(Run)]
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = csv.reader(file)
        try:
            if next(rows, []) != COLUMNS:
                raise SatcoreError(f"{path} is not the CSV file of a race")
            return [
                Run(*(parse(cell) for parse, cell in zip(parsers, row, strict=True)))
                for row in rows
                if row
            ]
        except (ValueError, csv.Error) as error:
            raise SatcoreError(f"{path}, line {rows.line_num}: the row is damaged") from error


def merged_runs(paths: Iterable[Path]) -> list[Run]:
    """Where a solver has run an instance with a seed in several files, the last one counts."""
    runs = (run for path in paths for run in read_runs(path))
    return list({(run.instance, run.seed, run.solver): run for run in runs}.values())


def is_satcore(label: str) -> bool:
    """Any build of it, with any flags."""
    return Path(label.partition(" ")[0]).name == "satcore"
