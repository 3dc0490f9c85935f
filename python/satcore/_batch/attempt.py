"""One instance: solved by the `satcore` command, and its answer checked by `satcore check`.

Each runs in a process of its own, so only the first is timed, and neither can harm the batch.
"""

import math
import platform
import sys
import tempfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from satcore import __version__
from satcore._batch import rows
from satcore._batch.faults import Fault, raise_for_fault, signal_name
from satcore._batch.instances import digest
from satcore._batch.process import Ending, Runner
from satcore._batch.rows import Row, Terms
from satcore._formats.names import name_of
from satcore._solver.options import flag_of
from satcore._solver.result import MAIN_COUNTERS

# -P keeps the files of the working directory from being imported.
SOLVE = [sys.executable, "-P", "-m", "satcore", "solve"]
CHECK = [sys.executable, "-P", "-m", "satcore", "check"]

# A proof can take several times as long to check as to find.
CHECK_TIME_FACTOR = 10
LEAST_CHECK_SECONDS = 60.0
LONGEST_DETAIL = 500
STATUS_BY_EXIT_CODE = {10: rows.SAT, 30: rows.SAT, 20: rows.UNSAT, 0: rows.UNKNOWN}
# A file of queries has several verdicts, of which the first in this order counts.
EXIT_CODES = {"OPTIMUM FOUND": 30, "SATISFIABLE": 10, "UNKNOWN": 0, "UNSATISFIABLE": 20}


class Output:
    """Runs a command on a formula, and holds what it said. It raises for a fault of the machine."""

    def __init__(
        self, runner: Runner, command: list[str], path: Path, formula: str, terms: Terms
    ) -> None:
        memory_limit = terms.memory_limit or math.inf
        self.run = runner.run(
            command, stdout=path, time_limit=terms.time_limit, memory_limit=memory_limit
        )
        raise_for_fault(self.run, formula)
        self.path, self._formula = path, formula
        self.verdicts: list[str] = []
        self.comments: list[str] = []
        self.cost: int | None = None  # on its last `o` line
        with path.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                if line.startswith("s "):
                    self.verdicts.append(line[2:].strip())
                elif line.startswith("c "):
                    self.comments.append(line[2:].strip())
                elif line.startswith("o "):
                    self.cost = _integer(line[2:])

    @property
    def status(self) -> str | None:
        """The solver's answer, if its exit code bears that out.

        A file of queries is satisfiable if any query is, and unsatisfiable only if all are.
        """
        codes = [code for verdict, code in EXIT_CODES.items() if verdict in self.verdicts]
        return STATUS_BY_EXIT_CODE[codes[0]] if self.run.exit_code in codes else None

    def message(self, kind: str) -> str:
        """Its error or its warning, without the file's name."""
        if not self.run.last_error.startswith(prefix := f"satcore: {kind}: "):
            return ""
        message = self.run.last_error.removeprefix(prefix)
        return message.removeprefix(name_of(self._formula) or "").lstrip(":, ")[:LONGEST_DETAIL]

    def failure(self) -> str:
        if self.run.ending is not Ending.EXITED:
            return f"over the {self.run.ending.value}"
        how = signal_name(self.run.exit_code) or f"exit code {self.run.exit_code}"
        last_words = f"{how}: {self.run.last_error}"[:LONGEST_DETAIL].rstrip(": ")
        return self.message("error") or last_words


def begin_row(name: str, terms: Terms) -> Row:
    """A row without its outcome."""
    return Row(
        instance=name,
        status=rows.UNKNOWN,
        sha256=digest(name),
        started=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        satcore=__version__,
        options=terms.described(),
        memory_limit=terms.memory_limit,
        time_limit=terms.time_limit,
    )


def attempt(runner: Runner, row: Row, formula: str, terms: Terms, scratch: str) -> Row:
    """Completes the row by solving the file `formula`, with a folder in `scratch` for output.

    A fault of the machine raises one of `FAULTS`.
    """
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        proof_format = terms.options.get("proof_format", "dsr")  # the strongest
        proof = str(Path(folder, f"proof.{proof_format}"))
        outputs = [proof, f"--proof-format={proof_format}"] if terms.check_proofs else []
        command = [*SOLVE, formula, *outputs, "-q", "-s", *_flags(terms)]
        solving = Output(runner, command, Path(folder, "answer"), formula, terms)
        solved = _solved(replace(row, host=platform.node()), solving, terms)

        if solved.status == rows.ERROR and terms.check_proofs:
            # A file with sums, queries or an objective has no proof, but it has an answer.
            solved = attempt(runner, row, formula, replace(terms, check_proofs=False), scratch)
            return solved.with_note(rows.NO_PROOF) if solved.status == rows.UNSAT else solved
        if solved.status == rows.SAT or solved.cost is not None:
            subject, evidence = "model", ["--model", str(solving.path)]
        elif solved.status == rows.UNSAT and terms.check_proofs:
            subject, evidence = "proof", [proof]
        else:
            return solved

        command = [*CHECK, formula, *evidence, *(["--relaxed"] if terms.relaxed else [])]
        seconds = max(CHECK_TIME_FACTOR * terms.time_limit, LEAST_CHECK_SECONDS)
        longer = replace(terms, time_limit=seconds)
        checking = Output(runner, command, Path(folder, "verdict"), formula, longer)
        checked = _checked(solved, checking, subject)

    if checked.check != rows.VERIFIED and digest(formula) != row.sha256:
        raise Fault("the file changed while it was solved")
    claims_more = checked.bound is not None or {"SATISFIABLE", "UNSATISFIABLE"} <= {
        *solving.verdicts
    }
    is_partial = checked.check == rows.VERIFIED and claims_more
    return checked.with_note(rows.MODELS_ONLY) if is_partial else checked


def _flags(terms: Terms) -> list[str]:
    flags = [f"--{name}" for name in ("strict", "relaxed") if getattr(terms, name)]
    if sys.platform == "win32":  # no SIGINT will ask it for its best model and its counters
        flags.append(f"--time={terms.time_limit}")
    if terms.conflict_limit is not None:
        flags.append(f"--conflicts={terms.conflict_limit}")
    for name, value in terms.options.items():
        if isinstance(value, bool):
            flags.append(flag_of(name, negated=not value))
        else:
            flags.append(f"{flag_of(name)}={value}")
    return flags


def _solved(row: Row, output: Output, terms: Terms) -> Row:
    run, error, detail = output.run, output.message("error"), ""
    if run.ending is Ending.MEMORY_LIMIT:
        status = rows.MEMOUT
    elif "out of memory" in error:
        status, detail = rows.MEMOUT, "the system refused it more memory"
    elif run.ending is Ending.TIME_LIMIT or run.seconds > terms.time_limit:
        status = rows.TIMEOUT
    elif output.status:
        status, detail = output.status, output.message("warning")
    else:
        status, detail = rows.ERROR if error else rows.CRASH, output.failure()
    parts = (comment.partition(": ") for comment in output.comments)
    said = {name: value for name, _, value in parts}
    conflicts, decisions, propagations = (_integer(said.get(name, "")) for name in MAIN_COUNTERS)
    optimal = "OPTIMUM FOUND" in output.verdicts
    bound = output.cost if optimal else _integer(said.get("bound", ""))
    # Its output is whole if it ended by itself, or in its own time after SIGINT.
    is_whole = output.status or signal_name(run.exit_code) == "SIGINT"
    if is_whole and (output.cost, bound) != (None, None):
        row = replace(row, cost=output.cost, bound=bound, optimal=optimal)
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


def _checked(row: Row, output: Output, subject: str) -> Row:
    row, error = replace(row, check_seconds=round(output.run.seconds, 3)), output.message("error")
    if output.verdicts in (["VERIFIED"], ["MODEL VERIFIED"]):
        return replace(row, check=rows.VERIFIED)
    if output.verdicts == ["NOT VERIFIED"] or "of the model: " in error:
        reason = " ".join(output.comments)[:LONGEST_DETAIL] or error
        detail = f"the {subject} is rejected: {reason}"
        row = replace(row, cost=None, bound=None, optimal=None)
        return replace(row, status=rows.WRONG, check=rows.REJECTED, detail=detail)
    if "out of memory" in error:
        raise Fault(f"the system refused more memory to the check of the {subject}")
    detail = f"the check of the {subject} did not finish: {output.failure()}"
    return replace(row, check=rows.UNFINISHED, detail=detail)
