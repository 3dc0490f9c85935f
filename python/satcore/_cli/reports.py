"""What `satcore solve` prints: the competitions' lines, or one JSON object."""

from __future__ import annotations

import json
import re
import sys
import time
from argparse import Namespace
from array import array
from collections.abc import Iterable

from satcore import __version__
from satcore._cli.counts import count_text
from satcore._cli.memory import peak_bytes
from satcore._core.scan import format_values
from satcore._formats.extended_opb import PLAIN
from satcore._solver.model import Model, cut, literal_blocks, literals_of, truth_blocks
from satcore._solver.result import Result, Stats, Status, summary

VERDICTS = {Status.SAT: "SATISFIABLE", Status.UNSAT: "UNSATISFIABLE", Status.UNKNOWN: "UNKNOWN"}
# The cells in a row of progress: their titles, and their widths.
COLUMNS = {
    "MB": 7,
    "conflicts": 11,
    "rate": 8,
    "restarts": 10,
    "learned": 9,
    "clauses": 10,
    "variables": 10,
    "left": 5,
}
CLUSTER_COLUMNS = {"cubes": "cubes", "open_cubes": "open", "workers": "workers"}
ROWS_PER_TITLE = 25
COST_WIDTH = 15
CLUSTER_WIDTH = 9
BLOCKS_PER_BIT_LINE = 256  # scripts expect one line, but the checker reads none over 64 MiB
BITS = bytes.maketrans(b"\0\1", b"01")


class Unbroken:
    """Output that a signal must not tear. The signal's exception waits for the end of the block."""

    def __init__(self) -> None:
        self.waiting: BaseException | None = None
        self._depth = 0

    def raise_when_safe(self, error: BaseException) -> None:
        if not self._depth:
            raise error
        self.waiting = error

    def __enter__(self) -> None:
        self._depth += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._depth -= 1
        if self.waiting is not None and not self._depth:
            waiting, self.waiting = self.waiting, None
            raise waiting


class Report:
    """Is told the answer once and then any models, or else each query; and then the end."""

    def __init__(self, arguments: Namespace) -> None:
        self.arguments = arguments
        self.status: Status | None = None
        self.format = "cnf"  # of the input
        self.variables = 0  # that the input has
        self.naming = PLAIN
        self.queries = 0
        self.statuses: set[Status] = set()  # of all the answers
        self.models = 0
        self.free_variables = 0  # each doubles what a model counts for
        self.has_objective = False
        self.cost: int | None = None
        self.bound: int | None = None  # only an optimization has one
        self.started = time.monotonic()
        self.unbroken = Unbroken()

    @property
    def optimal(self) -> bool:
        return self.cost is not None and self.cost == self.bound

    @property
    def overall_status(self) -> Status:
        """A file of cubes is satisfiable if any cube is, and refuted only if all of them are."""
        if Status.SAT in self.statuses:
            return Status.SAT
        return Status.UNSAT if self.statuses == {Status.UNSAT} else Status.UNKNOWN

    def comment(self, text: str) -> None:
        pass

    def bounds(self, cost: int | None, bound: int) -> None:
        """Of an optimization that is under way."""
        self.cost, self.bound = cost, bound

    def progress(self, stats: Stats) -> None:
        pass

    def answer(self, status: Status, core: tuple[int, ...] | None = None) -> None:
        with self.unbroken:
            self.status = status
            self.statuses.add(status)
            self._answer(status, core)

    def model(self, model: Model, shown: Iterable[int] | None = None) -> None:
        with self.unbroken:
            self.models += 1
            if self.arguments.no_model:
                return
            if shown is None:
                helpers = self.naming.helpers
                self._whole_model(cut(model, helpers[0].variable - 1) if helpers else model)
            else:
                self._literals([memoryview(array("i", literals_of(model, shown)))])

    def best(self, result: Result) -> None:
        """The whole answer of an optimization."""
        with self.unbroken:
            self.cost, self.bound = result.cost, result.bound
            self.answer(result.status, result.core)
            if (model := result.model) is not None:
                self.model(model)

    def query(
        self, status: Status, core: tuple[int, ...] | None = None, model: Model | None = None
    ) -> None:
        """The whole answer to one, at once: whoever writes the next may be waiting for it."""
        with self.unbroken:
            self.queries += 1
            self.models = 0
            self.answer(status, core)
            if model is not None:
                self.model(model)
            self._end_query()
            sys.stdout.flush()

    def end(self, stats: Stats, stopped_by: str | None) -> None:
        with self.unbroken:
            self._end(stats, stopped_by)
            sys.stdout.flush()

    @property
    def _must_cut_model(self) -> bool:
        """A signal waits for no long model, unless that is the best one, which it asks for."""
        return self.unbroken.waiting is not None and self.cost is None

    def _whole_model(self, model: Model) -> None:
        self._literals(literal_blocks(model))

    def _model_count(self) -> str:
        return count_text(self.models, self.free_variables, self.arguments.limit)

    def _is_lower_bound(self, stopped_by: str | None) -> bool:
        """Whether the count stands for more than it says. A listing counts what it has printed."""
        arguments = self.arguments
        counting = arguments.no_model and arguments.sample is None and self.status is Status.SAT
        return stopped_by is not None or (counting and self._model_count() == str(arguments.limit))

    def _answer(self, status: Status, core: tuple[int, ...] | None) -> None:
        raise NotImplementedError

    def _end_query(self) -> None:
        pass

    def _literals(self, blocks: Iterable[memoryview]) -> None:
        """A model of several blocks may be cut short."""
        raise NotImplementedError

    def _end(self, stats: Stats, stopped_by: str | None) -> None:
        raise NotImplementedError


class CompetitionReport(Report):
    def __init__(self, arguments: Namespace) -> None:
        super().__init__(arguments)
        self._rows = 0
        self._next_row = 0.1
        self._printed_cost: int | None = None
        self._next_cost = 0.0
        self._last_row = 0.0, 0.0  # its time, and its conflicts
        self.comment(f"satcore {__version__}")
        if arguments.verbose:
            for name, value in arguments.options.items():
                self.comment(f"option {name} = {value}")

    def comment(self, text: str) -> None:
        if not self.arguments.quiet:
            with self.unbroken:
                sys.stdout.write(f"c {text}\n")

    def bounds(self, cost: int | None, bound: int) -> None:
        """Like the rows, `o` lines come ever more seldom, however many better models there are."""
        super().bounds(cost, bound)
        elapsed = time.monotonic() - self.started
        if cost != self._printed_cost and elapsed >= self._next_cost and not self.arguments.quiet:
            self._next_cost = elapsed + max(0.1, 0 if self.arguments.verbose else elapsed / 20)
            with self.unbroken:
                self._print_cost()
                sys.stdout.flush()

    def progress(self, stats: Stats) -> None:
        """Rows come ever more seldom, so that a run of hours still fits on a few screens."""
        elapsed = time.monotonic() - self.started
        if elapsed < self._next_row:
            return
        self._next_row = elapsed + (0.1 if self.arguments.verbose else max(0.5, elapsed / 4))
        cells = self._cells(stats, elapsed)
        if self._rows % ROWS_PER_TITLE == 0:
            self.comment("  seconds" + "".join(title.rjust(width) for title, width, _ in cells))
        self._rows += 1
        shown = (f" {'-' if value is None else value}".rjust(width) for _, width, value in cells)
        self.comment(f"{elapsed:9.2f}{''.join(shown)}")
        with self.unbroken:
            sys.stdout.flush()

    def _cells(self, stats: Stats, elapsed: float) -> list[tuple[str, int, object]]:
        """The title, the width and the value of each."""
        (before, conflicts_before), self._last_row = self._last_row, (elapsed, stats.conflicts)
        peak = peak_bytes()
        values = (
            peak and peak >> 20,
            stats.conflicts,
            round((stats.conflicts - conflicts_before) / (elapsed - before)),
            stats.restarts,
            stats.learned_clauses,
            stats.clauses,
            stats.variables,
            f"{stats.variables / max(self.variables, stats.variables, 1):.0%}",
        )
        cells: list[tuple[str, int, object]] = [
            *zip(COLUMNS, COLUMNS.values(), values, strict=True)
        ]
        if self.arguments.scheduler is not None:
            cells += [
                (title, CLUSTER_WIDTH, stats[name]) for name, title in CLUSTER_COLUMNS.items()
            ]
        if self.bound is not None:
            cells += [("cost", COST_WIDTH, self.cost), ("bound", COST_WIDTH, self.bound)]
        return cells

    def _print_cost(self) -> None:
        self._printed_cost = self.cost
        sys.stdout.write(f"o {self.cost}\n")

    def _answer(self, status: Status, core: tuple[int, ...] | None) -> None:
        if self.cost != self._printed_cost:
            self._print_cost()
        if self.bound is not None and not self.optimal:
            sys.stdout.write(f"c bound: {self.bound}\n")
        sys.stdout.write(f"s {'OPTIMUM FOUND' if self.optimal else VERDICTS[status]}\n")
        if core is not None and (self.arguments.assume or self.queries):
            sys.stdout.write(" ".join(["c core:", *map(str, core), "0\n"]))

    def _end(self, stats: Stats, stopped_by: str | None) -> None:
        if stopped_by is not None:
            self.comment(f"stopped by: {stopped_by}")
        if self.arguments.all and (self.arguments.no_model or not self.arguments.quiet):
            at_least = "at least " if self._is_lower_bound(stopped_by) else ""
            sys.stdout.write(f"c models: {at_least}{self._model_count()}\n")
        if self.queries and (self.arguments.statistics or not self.arguments.quiet):
            sys.stdout.write(f"c queries: {self.queries}\n")
        if self.arguments.statistics:
            for name, value in stats.items():
                shown = f"{value:.3f}" if isinstance(value, float) else value
                sys.stdout.write(f"c {name}: {shown}\n")
            if (peak := peak_bytes()) is not None:
                sys.stdout.write(f"c peak_megabytes: {peak / 2**20:.1f}\n")
        else:
            self.comment(summary(stats, time.monotonic() - self.started))

    def _whole_model(self, model: Model) -> None:
        if self.format != "wcnf":
            super()._whole_model(model)
            return
        sys.stdout.write("v ")
        for index, block in enumerate(truth_blocks(model)):
            if index and index % BLOCKS_PER_BIT_LINE == 0:
                sys.stdout.write("\nv ")
            sys.stdout.write(block.translate(BITS).decode())
        sys.stdout.write("\n")

    def _literals(self, blocks: Iterable[memoryview]) -> None:
        if self.format == "opb":
            self._names(blocks)
            return
        lines = "v\n"  # written one block late, since the last line gets the final 0
        for index, block in enumerate(filter(None, blocks)):
            if index:
                sys.stdout.write(lines)
                if self._must_cut_model:
                    return
            lines = format_values(block).decode()
        sys.stdout.write(f"{lines[:-1]} 0\n")

    def _names(self, blocks: Iterable[memoryview]) -> None:
        """As `v x1 -x2`. No 0 ends such a model, so each of several has one line."""
        sys.stdout.write("v")
        for index, block in enumerate(filter(None, blocks)):
            if index and self._must_cut_model:
                break
            lines = "\n" * bool(index) + format_values(block).decode()[not index : -1]
            lines = lines.replace(" ", " x").replace("x-", "-x")
            if names := self.naming.names:
                lines = re.sub(r"x(\d+)", lambda word: names.get(int(word[1]), word[0]), lines)
            sys.stdout.write(lines.replace("\nv", "") if self.arguments.all else lines)
        sys.stdout.write("\n")


class JsonReport(Report):
    """Streams its models, of which there can be more than would fit in memory."""

    def _answer(self, status: Status, core: tuple[int, ...] | None) -> None:
        if self.queries:
            sys.stdout.write('{"answers": [' if self.queries == 1 else ", ")
        failed = "null" if core is None else list(core)
        sys.stdout.write(f'{{"status": "{status.name}", "core": {failed}, ')
        sys.stdout.write('"models": [' if self.arguments.all else '"model": ')

    def _end_query(self) -> None:
        sys.stdout.write("}" if self.models and not self.arguments.no_model else "null}")

    def _end(self, stats: Stats, stopped_by: str | None) -> None:
        if self.queries:
            sys.stdout.write(f'], "status": "{self.overall_status.name}"')
        elif self.arguments.all:
            count = self._model_count()
            key = '"count": null, "at_least"' if self._is_lower_bound(stopped_by) else '"count"'
            sys.stdout.write(f"], {key}: {count if count.isdecimal() else json.dumps(count)}")
        elif not self.models or self.arguments.no_model:
            sys.stdout.write("null")
        fields: dict[str, object] = {"stopped_by": stopped_by, "stats": dict(stats)}
        if self.naming.names:
            fields["names"] = self.naming.names
        if self.has_objective:
            fields |= {"cost": self.cost, "bound": self.bound, "optimal": self.optimal}
        if self.arguments.statistics:
            fields["peak_bytes"] = peak_bytes()
        rest = json.dumps(fields)
        sys.stdout.write(f", {rest.removeprefix('{')}\n")

    def _literals(self, blocks: Iterable[memoryview]) -> None:
        sys.stdout.write("[" if self.models == 1 else ", [")
        for index, block in enumerate(blocks):
            if index and self._must_cut_model:
                break
            sys.stdout.write((", " if index else "") + str(block.tolist()).strip("[]"))
        sys.stdout.write("]")
