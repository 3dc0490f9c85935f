"""Reads a formula from wherever it is given: clauses, an array, a CNF, a path or an open file."""

from __future__ import annotations

from array import array
from collections.abc import Generator, Iterator
from itertools import chain

from satcore._base.checks import is_file
from satcore._base.errors import DimacsError, SatcoreError
from satcore._base.limits import Limits
from satcore._base.types import PathOrFile, Source
from satcore._core.pack import pack
from satcore._formats.cnf import CNF, as_cnf, packed
from satcore._formats.constraints import XOR, Constraint, records_of, split_xors
from satcore._formats.extended_opb import PLAIN
from satcore._formats.file_reader import FileReader
from satcore._formats.names import name_of
from satcore._formats.objective import Objective
from satcore._formats.packed import PackedFormula
from satcore._formats.projection import Projection
from satcore._formats.weights import Weight, read_weights
from satcore._formats.xor import xor_clauses

NO_OBJECTIVE = {
    "wcnf": "this is a MaxSAT file (WCNF), and its soft clauses would be lost {}; "
    "satcore.minimize() and 'satcore solve' optimize it",
    "opb": "this OPB file has an objective, which would be lost {}; "
    "satcore.minimize() or maximize(), and 'satcore solve', optimize it",
}
NO_QUERIES = (
    "this iCNF file has queries, which only satcore.solve_each() and 'satcore solve' answer: "
    "one model for each, with no proof and no cluster"
)


def read_dimacs(source: PathOrFile, *, strict: bool = False, relaxed: bool = False) -> CNF:
    """Read DIMACS, KNF, CNF+ or OPB without an objective, plain or compressed.

    With `strict`, whatever is not clean is an error. With `relaxed`, the file may have fewer
    clauses than its header declares. XOR lines become clauses, long ones over new variables.
    """
    if not is_file(source):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    return as_cnf(_without_xors(Reading(source, strict=strict, relaxed=relaxed).whole()))


class Reading:
    """One pass over a source. What it has found is final once its blocks are exhausted.

    A file with an objective or with queries is refused, unless the caller says that it takes them.
    `purpose` may name, for a refusal, what the formula is read for.
    With queries, the blocks end at each one, and `blocks` can be called again to go on.
    """

    def __init__(
        self,
        source: Source,
        *,
        strict: bool = False,
        relaxed: bool = False,
        with_objective: bool = False,
        with_queries: bool = False,
        purpose: str = "",
    ) -> None:
        if strict and relaxed:
            raise ValueError("a file is read either strictly or in the relaxed way, not both")
        self.source = source
        self.with_queries = with_queries
        self.format = "cnf"  # or "knf", "cnf+", "gcnf", "opb", "wcnf" or "icnf"
        self.num_vars = 0
        self.projection = Projection()
        self.naming = PLAIN
        self.records = array("q")  # of its sums and XORs
        self.objective: Objective | None = None
        self.objective_line = 0  # if it has one; this is known long before the end
        self.query: tuple[int, ...] | None = None  # the assumptions at which the blocks have ended
        self._with_objective = with_objective
        self._purpose = purpose
        self._file: tuple[FileReader, Generator[memoryview, None, None]] | None = None
        self._peeked: list[memoryview] = []
        if is_file(source):
            reader = FileReader(source, strict=strict, relaxed=relaxed)
            self._file = reader, reader.blocks()

    def find_format(self) -> str:
        """Before `blocks`. It reads only as far as it must, and nothing is lost."""
        if self._file is not None:
            reader, blocks = self._file
            while not reader.format:
                self._peeked = [next(blocks)]
            self.format = reader.format
        return self.format

    def close(self) -> None:
        """For a caller that may give up after `find_format`, or after a query."""
        if self._file is not None:
            self._file[1].close()

    def blocks(self) -> Iterator[memoryview]:
        """Whole zero-terminated clauses as int32, each block valid until the next is asked for."""
        if self._file is not None:
            yield from self._file_blocks(*self._file)
        elif isinstance(self.source, CNF):
            formula = packed(self.source)
            self.num_vars, self.projection = formula.num_vars, formula.projection
            self.records = formula.records[:]
            yield from formula.blocks()
        else:
            words, _, self.num_vars = pack(self.source)
            yield memoryview(words).cast("i")

    def weights(self) -> dict[int, Weight]:
        """Of its literals, for a count. Nothing else minds a line that cannot be read."""
        try:
            return read_weights(self.projection.weights, self.num_vars)
        except DimacsError as error:
            name = name_of(self.source) if is_file(self.source) else None
            raise DimacsError(f"{name}: {error}" if name else str(error), error.line) from None

    def whole(self, limits: Limits | None = None) -> PackedFormula:
        """All of the source. If a limit comes first, only the clauses that were read."""
        formula = PackedFormula()
        for block in self.blocks():
            formula.add_clauses(block)
            if limits is not None and limits.reached():
                return formula
        formula.num_vars, formula.projection = self.num_vars, self.projection
        formula.records = self.records
        return formula

    def as_clauses(self, limits: Limits | None = None) -> PackedFormula:
        """As `whole`, for a purpose that takes no sums, and XORs only as clauses."""
        formula = _without_xors(self.whole(limits))
        if formula.records:
            raise SatcoreError(f"{self._purpose} takes clauses and XORs, but not counts or sums")
        return formula

    def _file_blocks(
        self, reader: FileReader, blocks: Iterator[memoryview]
    ) -> Iterator[memoryview]:
        peeked, self._peeked, self.query = self._peeked, [], None
        try:
            for block in chain(peeked, blocks):
                grammar, self.format = reader.grammar, reader.format
                self.objective_line = line = grammar.objective_line()
                if line and not self._with_objective:
                    where = f"with {self._purpose}" if self._purpose else "here"
                    raise reader.error(NO_OBJECTIVE[self.format].format(where), line)
                if not self.with_queries and grammar.query is not None:
                    raise reader.error(NO_QUERIES, grammar.scanner.line)
                yield block
                if grammar.query is not None:
                    self.num_vars, self.query = grammar.num_vars, grammar.query
                    return
        finally:
            if self.query is None:
                self.close()
        grammar = reader.grammar
        self.num_vars, self.objective = grammar.num_vars, grammar.objective()
        self.projection, self.naming = reader.projection(), grammar.naming
        self.records = records_of(Constraint(XOR, 1, (), xor, ()) for xor in grammar.xors)
        self.records += grammar.sums()
        self._file = None  # frees the scanner


def _without_xors(formula: PackedFormula) -> PackedFormula:
    """Turns them into clauses, over new variables that are numbered as a proof numbers them."""

    def new_variable() -> int:
        formula.num_vars += 1
        return formula.num_vars

    xors, formula.records = split_xors(formula.records)
    formula.add_clauses(xor_clauses(xors, new_variable))
    return formula
