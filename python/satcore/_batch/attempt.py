"""One instance: solved by the `satcore` command, and its answer checked by `satcore check`.

Each runs in a process of its own, so only the first is timed, and neither can harm the batch.
"""

from __future__ import annotations

import math
import platform
import signal
import sys
import tempfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from satcore import __version__
from satcore._batch import rows
from satcore._batch.process import Ending, Measurement, Runner
from satcore._batch.resume import digest
from satcore._batch.rows import Row, Terms
from satcore._formats.streams import name_of
from satcore._values.errors import STATUS_CONTROL_C_EXIT, SatcoreError
from satcore._values.option_list import flag_of
from satcore._values.result import MAIN_COUNTERS

# -P keeps the files of the working directory from being imported.
SOLVE = [sys.executable, "-P", "-m", "satcore", "solve"]
CHECK = [sys.executable, "-P", "-m", "satcore", "check"]

# A proof can take several times as long to check as to find.
CHECK_TIME_FACTOR = 10
LEAST_CHECK_SECONDS = 60.0
LONGEST_DETAIL = 500
ANSWERS = {
    (10, "SATISFIABLE"): rows.SAT,
    (30, "OPTIMUM FOUND"): rows.SAT,
    (20, "UNSATISFIABLE"): rows.UNSAT,
    (0, "UNKNOWN"): rows.UNKNOWN,
}
# A shutdown or a job scheduler sends these to every process. They say nothing about the instance.
OUTSIDE_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "Ctrl-Break")


class Disturbed(SatcoreError):
    """The run was ended from outside, so it must not get a row."""


def begin_row(name: str, terms: Terms) -> Row:
    """A row without its outcome. If the file cannot be read, it has a `detail` and is final."""
    row = Row(
        instance=name,
        status=rows.ERROR,
        started=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        satcore=__version__,
        options=terms.described(),
        memory_limit=terms.memory_limit,
        time_limit=terms.time_limit,
    )
    try:
        return replace(row, sha256=digest(name))
    except OSError as error:
        return replace(row, detail=error.strerror or str(error))


def attempt(runner: Runner, row: Row, formula: str, terms: Terms, scratch: str) -> Row:
    """Completes the row by solving the file `formula`, with a folder in `scratch` for output."""
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        proof = [str(Path(folder, "proof"))] if terms.check_proofs else []
        solving = Step(runner, formula, terms, Path(folder, "solve"))
        solving.run([*SOLVE, formula, *proof, "-q", "-s", *_flags(terms)], terms.time_limit)
        row = _solved(replace(row, host=platform.node()), solving, terms)
        has_model = not {"SATISFIABLE", "OPTIMUM FOUND"}.isdisjoint(solving.verdicts)
        if has_model and (row.status in rows.SOLVED or row.cost is not None):
            evidence = ["--model", str(solving.output)]
        elif row.status == rows.UNSAT and proof:
            evidence = proof
        else:
            return row
        checking = Step(runner, formula, terms, Path(folder, "check"))
        seconds = max(CHECK_TIME_FACTOR * terms.time_limit, LEAST_CHECK_SECONDS)
        checking.run([*CHECK, formula, *evidence], seconds)
        return _checked(row, checking, "proof" if evidence is proof else "model")


def _flags(terms: Terms) -> list[str]:
    flags = ["--strict"] if terms.strict else []
    if sys.platform == "win32":  # no SIGINT will ask it for its best model and its counters
        flags.append(f"--time={terms.time_limit}")
    if terms.conflict_limit is not None:
        flags.append(f"--conflicts={terms.conflict_limit}")
    strongest = {"proof_format": "dsr"} if terms.check_proofs else {}
    for name, value in (strongest | terms.options).items():
        if isinstance(value, bool):
            flags.append(flag_of(name, negated=not value))
        else:
            flags.append(f"{flag_of(name)}={value}")
    return flags


class Step:
    """A command, and what it has said."""

    measurement: Measurement

    def __init__(self, runner: Runner, formula: str, terms: Terms, output: Path) -> None:
        self._runner, self._formula = runner, formula
        self._memory_limit = terms.memory_limit or math.inf
        self.output = output
        self.verdicts: list[str] = []
        self.comments: list[str] = []
        self.cost: int | None = None  # on its last `o` line
        self.complaint = ""  # its last line on standard error

    def run(self, command: list[str], time_limit: float) -> None:
        errors = self.output.with_suffix(".errors")
        try:
            self.measurement = self._runner.run(
                command,
                stdout=self.output,
                stderr=errors,
                time_limit=time_limit,
                memory_limit=self._memory_limit,
            )
        except SatcoreError as error:
            raise Disturbed(str(error)) from error
        if self.measurement.ending is Ending.EXITED and self._signal() in OUTSIDE_SIGNALS:
            raise Disturbed(f"its process got {self._signal()}")
        with self.output.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                if line.startswith("s "):
                    self.verdicts.append(line[2:].strip())
                elif line.startswith("c "):
                    self.comments.append(line[2:].strip())
                elif line.startswith("o "):
                    self.cost = _integer(line[2:])
        self.complaint = errors.read_text("utf-8", "replace").strip().rpartition("\n")[2]

    @property
    def verdict(self) -> str:
        """Only a series of queries has several, and then the last one counts."""
        is_series = f"queries: {len(self.verdicts)}" in self.comments
        return "".join(self.verdicts[-1:] if is_series else self.verdicts)

    @property
    def has_answered(self) -> bool:
        """Whether its output is whole: it ended by itself, or in its own time after SIGINT."""
        return (self.measurement.exit_code, self.verdict) in ANSWERS or self._signal() == "SIGINT"

    def message(self, kind: str) -> str:
        """Its error or its warning, without the file's name."""
        if not self.complaint.startswith(prefix := f"satcore: {kind}: "):
            return ""
        message = self.complaint.removeprefix(prefix).removeprefix(name_of(self._formula) or "")
        return message.lstrip(":, ")[:LONGEST_DETAIL]

    def failure(self) -> str:
        if self.measurement.ending is not Ending.EXITED:
            return f"over the {self.measurement.ending.value}"
        how = self._signal() or f"exit code {self.measurement.exit_code}"
        return self.message("error") or f"{how}: {self.complaint}"[:LONGEST_DETAIL].rstrip(": ")

    def _signal(self) -> str:
        if self.measurement.exit_code == STATUS_CONTROL_C_EXIT:
            return "Ctrl-Break"
        number = -self.measurement.exit_code
        return next((each.name for each in signal.Signals if each == number), "")


def _solved(row: Row, step: Step, terms: Terms) -> Row:
    run, detail = step.measurement, ""
    if run.ending is Ending.MEMORY_LIMIT or "out of memory" in step.message("error"):
        status = rows.MEMOUT
    elif run.ending is Ending.TIME_LIMIT or run.seconds > terms.time_limit:
        status = rows.TIMEOUT
    elif (run.exit_code, step.verdict) in ANSWERS:
        status, detail = ANSWERS[run.exit_code, step.verdict], step.message("warning")
    else:
        status, detail = rows.ERROR if step.message("error") else rows.CRASH, step.failure()
    parts = (comment.partition(": ") for comment in step.comments)
    said = {name: value for name, _, value in parts}
    conflicts, decisions, propagations = (_integer(said.get(name, "")) for name in MAIN_COUNTERS)
    optimal = step.verdict == "OPTIMUM FOUND"
    bound = step.cost if optimal else _integer(said.get("bound", ""))
    if step.has_answered and (step.cost, bound) != (None, None):
        row = replace(row, cost=step.cost, bound=bound, optimal=optimal)
        status = rows.UNKNOWN if status == rows.SAT and not optimal else status
    return replace(
        row,
        status=status,
        seconds=round(run.seconds, 3),
        peak_bytes=run.peak_bytes,
        conflicts=conflicts,
        decisions=decisions,
        propagations=propagations,
        detail=detail,
    )


def _integer(text: str) -> int | None:
    return int(text) if text.strip().removeprefix("-").isdecimal() else None


def _checked(row: Row, step: Step, subject: str) -> Row:
    row = replace(row, check_seconds=round(step.measurement.seconds, 3))
    if step.verdict == "VERIFIED":
        # The models of earlier queries say nothing for a last one that has none.
        backed = subject == "proof" or row.status != rows.UNSAT
        return replace(row, check=rows.VERIFIED if backed else "")
    if step.verdict == "NOT VERIFIED" or "of the model: " in step.message("error"):
        reason = " ".join(step.comments)[:LONGEST_DETAIL] or step.message("error")
        detail = f"the {subject} is rejected: {reason}"
        row = replace(row, cost=None, bound=None, optimal=None)
        return replace(row, status=rows.WRONG, check=rows.REJECTED, detail=detail)
    detail = f"the check of the {subject} did not finish: {step.failure()}"
    return replace(row, check=rows.UNFINISHED, detail=detail)
