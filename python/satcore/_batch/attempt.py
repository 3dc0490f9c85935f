"""One run: an instance is solved by a command, and its answer checked by `satcore check`.

Each runs in a process of its own, so only the first is timed, and neither can harm the batch.
"""

import math
import platform
import tempfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from satcore import DimacsError, __version__
from satcore._batch import rows
from satcore._batch.faults import Fault, raise_for_fault, signal_name
from satcore._batch.instances import digest
from satcore._batch.process import Ending, Runner
from satcore._batch.rows import Row
from satcore._batch.solvers import OWN_COMMAND, Run, Terms, proof_path
from satcore._formats.names import ARCHIVE_SUFFIXES, inner_suffix, name_of, suffix_of
from satcore._formats.streams import read_blocks
from satcore._solver.result import MAIN_COUNTERS

# A proof can take several times as long to check as to find.
CHECK_TIME_FACTOR = 10
LEAST_CHECK_SECONDS = 60.0
LONGEST_DETAIL = 500
LONGEST_COUNT = 600  # digits
STATUS_BY_EXIT_CODE = {10: rows.SAT, 30: rows.SAT, 20: rows.UNSAT, 0: rows.UNKNOWN}
# A file of queries has several verdicts, of which the first in this order counts.
EXIT_CODES = {"OPTIMUM FOUND": 30, "SATISFIABLE": 10, "UNKNOWN": 0, "UNSATISFIABLE": 20}


class Output:
    """Runs a command on a formula, and holds what it said. It raises for a fault of the machine."""

    def __init__(
        self, runner: Runner, command: list[str], path: Path, formula: str, terms: Terms
    ) -> None:
        self.run = runner.run(
            command,
            stdout=path,
            time_limit=terms.time_limit,
            cpu_limit=terms.cpu_limit or math.inf,
            memory_limit=terms.memory_limit or math.inf,
        )
        raise_for_fault(self.run, formula)
        self.path, self._formula = path, formula
        self.verdicts: list[str] = []
        self.comments: list[str] = []
        self.has_model = False
        self.cost: int | None = None  # on its last `o` line
        with path.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                if line.startswith("s "):
                    self.verdicts.append(line[2:].strip())
                elif line.startswith("c "):
                    self.comments.append(line[2:].strip())
                elif line.startswith("o "):
                    self.cost = _integer(line[2:])
                self.has_model |= line[:2].rstrip() == "v"

    def status(self, is_satcore: bool) -> str | None:
        """The solver's answer, if its exit code bears that out. Some others always exit with 0.

        A file of queries is satisfiable if any query is, and unsatisfiable only if all are.
        """
        codes = [code for verdict, code in EXIT_CODES.items() if verdict in self.verdicts]
        allowed = codes if is_satcore or not codes else [*codes, 0, *[10] * (30 in codes)]
        return STATUS_BY_EXIT_CODE[codes[0]] if self.run.exit_code in allowed else None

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


def begin_row(run: Run, terms: Terms) -> Row:
    """A row without its outcome."""
    return Row(
        instance=run.instance,
        status=rows.UNKNOWN,
        sha256=digest(run.instance),
        started=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        satcore=__version__,
        options=run.solver.described(terms),
        memory_limit=terms.memory_limit,
        time_limit=terms.time_limit,
        solver=run.solver.name,
        seed=run.seed,
        cpu_limit=terms.cpu_limit,
    )


def attempt(runner: Runner, run: Run, row: Row, formula: str, terms: Terms, scratch: str) -> Row:
    """Completes the row by solving the file `formula`, with a folder in `scratch` for output.

    A fault of the machine raises one of `FAULTS`.
    """
    solver, row = run.solver, replace(row, host=platform.node())
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        try:
            plain = _unpacked(formula, folder) if terms.unpacks else formula
        except DimacsError as error:
            return replace(row, status=rows.ERROR, detail=str(error))
        command = solver.command(terms, plain, run.seed, folder)
        solving = Output(runner, command, Path(folder, "answer"), plain, terms)
        solved = _solved(row, solving, terms, solver.is_satcore)

        if solved.status == rows.ERROR and solver.is_satcore and solver.proves(terms):
            # A file with sums, queries or an objective has no proof, but it has an answer.
            solved = attempt(runner, run, row, formula, replace(terms, check_proofs=False), scratch)
            return solved.with_note(rows.NO_PROOF) if solved.status == rows.UNSAT else solved
        if solved.status == rows.SAT and not solving.has_model:
            is_count = any(each.startswith("s type ") for each in solving.comments)
            return solved if is_count else solved.with_note(rows.NO_MODEL)
        if solved.status == rows.SAT or solved.cost is not None:
            subject, evidence = "model", ["--model", str(solving.path)]
        elif solved.status == rows.UNSAT and solver.proves(terms):
            subject, evidence = "proof", [proof_path(terms, folder)]
            Path(*evidence).touch()  # one that is missing is rejected, and no fault of the machine
        else:
            return solved

        command = [*OWN_COMMAND, "check", plain, *evidence, *["--relaxed"] * terms.relaxed]
        seconds = max(CHECK_TIME_FACTOR * row.limit, LEAST_CHECK_SECONDS)
        longer = replace(terms, time_limit=seconds, cpu_limit=None)
        checking = Output(runner, command, Path(folder, "verdict"), plain, longer)
        checked = _checked(solved, checking, subject)

    if checked.check != rows.VERIFIED and digest(formula) != row.sha256:
        raise Fault("the file changed while it was solved")
    claims_more = checked.bound is not None or {"SATISFIABLE", "UNSATISFIABLE"} <= {
        *solving.verdicts
    }
    is_partial = checked.check == rows.VERIFIED and claims_more
    return checked.with_note(rows.MODELS_ONLY) if is_partial else checked


def _unpacked(formula: str, folder: str) -> str:
    if suffix_of(formula) not in ARCHIVE_SUFFIXES:
        return formula
    with open(plain := Path(folder, f"instance{inner_suffix(formula)}"), "wb") as file:
        file.writelines(read_blocks(formula))
    return str(plain)


def _solved(row: Row, output: Output, terms: Terms, is_satcore: bool) -> Row:
    run, error, detail = output.run, output.message("error"), ""
    answer = output.status(is_satcore)
    is_late = run.seconds > terms.time_limit or run.cpu_seconds > (terms.cpu_limit or math.inf)
    if run.ending is Ending.MEMORY_LIMIT:
        status = rows.MEMOUT
    elif "out of memory" in error:
        status, detail = rows.MEMOUT, "the system refused it more memory"
    elif run.ending is Ending.TIME_LIMIT or is_late:
        status = rows.TIMEOUT
    elif answer:
        status, detail = answer, output.message("warning")
    elif "UNSUPPORTED" in output.verdicts:
        status, detail = rows.ERROR, error or "the solver does not support it"
    else:
        status, detail = rows.ERROR if error else rows.CRASH, output.failure()
    parts = (comment.removeprefix("o ").partition(":") for comment in output.comments)
    said = {name.strip(): value.split()[0] for name, _, value in parts if value.strip()}
    counts = [each.split()[-1] for each in output.comments if each.startswith("s exact ")]
    conflicts, decisions, propagations = (_integer(said.get(name, "")) for name in MAIN_COUNTERS)
    optimal = "OPTIMUM FOUND" in output.verdicts
    bound = output.cost if optimal else _integer(said.get("bound", ""))
    # Its output is whole if it ended by itself, or in its own time after SIGINT.
    is_whole = answer or signal_name(run.exit_code) == "SIGINT"
    cost = output.cost if output.has_model or optimal else None
    if is_whole and (cost, bound) != (None, None):
        row = replace(row, cost=cost, bound=bound, optimal=optimal)
        status = rows.UNKNOWN if status == rows.SAT and not optimal else status
    return replace(
        row,
        status=status,
        seconds=round(run.seconds, 3),
        cpu_seconds=round(run.cpu_seconds, 3),
        count=counts[-1] if counts and answer and len(counts[-1]) <= LONGEST_COUNT else "",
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
