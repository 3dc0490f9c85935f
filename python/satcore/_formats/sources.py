"""Reads a formula from wherever it is given: clauses, an array, a CNF, a path or an open file."""

from __future__ import annotations

import os
from itertools import chain

from satcore._formats.projection import Projection
from satcore._pack.pack import pack
from satcore._values.checks import is_file
from satcore._values.errors import SatcoreError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Generator, Iterator

    from satcore._formats.grammar import Grammar
    from satcore._formats.reader import FileReader
    from satcore._values.aliases import PathOrFile, Source
    from satcore._values.objective import Objective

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


class Reading:
    """One pass over a source. What it has found is final once its blocks are exhausted.

    A file with an objective or with queries is refused, unless the caller says that it takes them.
    `purpose` may name, for that refusal, what cannot take an objective.
    With queries, the blocks end at each one, and `blocks` can be called again to go on.

    Its imports are late, since the command needs no list of clauses, and most programs no file.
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
        self.strict = strict
        self.relaxed = relaxed
        self.with_objective = with_objective
        self.with_queries = with_queries
        self.purpose = purpose
        self.format = "cnf"  # or "knf", "cnf+", "opb", "wcnf" or "icnf"
        self.num_vars = 0
        self.projection = Projection()
        self.weights_line = 0  # the first that weighs a literal for counting
        self.constraints: array[int] | None = None  # the records of its sums and XORs, if any
        self.objective: Objective | None = None
        self.objective_line = 0  # if it has one; this is known long before the end
        self.query: tuple[int, ...] | None = None  # the assumptions at which the blocks have ended
        self._file: tuple[FileReader, Generator[memoryview, None, None]] | None = None
        self._peeked: list[memoryview] = []

    def find_format(self) -> str:
        """Before `blocks`. It reads only as far as it must, and nothing is lost."""
        if is_file(self.source):
            reader, blocks = self._open(self.source)
            while not reader.format:
                self._peeked = [next(blocks)]
            self.format = reader.format
        return self.format

    def close(self) -> None:
        """For a caller that may give up between `find_format` and the last block."""
        if self._file is not None:
            self._file[1].close()

    def blocks(self) -> Iterator[memoryview]:
        """Whole zero-terminated clauses as int32, each block valid until the next is asked for."""
        source = self.source
        if isinstance(source, str | os.PathLike):
            yield from self._file_blocks(source)
            return
        from satcore._values.clauses import ClauseList, clause_blocks, header_of, records_in

        if isinstance(source, ClauseList):
            self.num_vars, self.projection = header_of(source)
            self.constraints = records_in(source) or None
            yield from clause_blocks(source)
        elif is_file(source):
            yield from self._file_blocks(source)
        else:
            words, _, self.num_vars = pack(source)
            yield memoryview(words).cast("i")

    def all_blocks(self, purpose: str) -> Iterator[memoryview]:
        """With the XORs as clauses, over new variables numbered as a proof numbers them.

        `purpose` names what cannot take a sum, should there be one.
        """
        yield from self.blocks()
        yield from self.xor_blocks()
        if self.constraints:
            raise SatcoreError(f"{purpose} takes clauses and XORs, but not counts or sums")

    def xor_blocks(self) -> Iterator[memoryview]:
        """After `blocks`. Takes the XORs out of the constraints, and gives them as clauses."""
        if self.constraints:
            from satcore._values.constraints import split_xors
            from satcore._values.xor import xor_clauses

            xors, self.constraints = split_xors(self.constraints)
            yield xor_clauses(xors, self._new_variable)

    def _open(self, file: PathOrFile) -> tuple[FileReader, Generator[memoryview, None, None]]:
        if self._file is None:
            from satcore._formats.reader import FileReader

            reader = FileReader(file, strict=self.strict, relaxed=self.relaxed)
            self._file = reader, reader.blocks()
        return self._file

    def _file_blocks(self, file: PathOrFile) -> Iterator[memoryview]:
        reader, blocks = self._open(file)
        peeked, self._peeked, self.query = self._peeked, [], None
        try:
            for block in chain(peeked, blocks):
                grammar, self.format = reader.grammar, reader.format
                self.objective_line = line = grammar.objective_line()
                if line and not self.with_objective:
                    where = f"with {self.purpose}" if self.purpose else "here"
                    raise reader.error(NO_OBJECTIVE[self.format].format(where), line)
                if not self.with_queries and grammar.query is not None:
                    raise reader.error(NO_QUERIES, grammar.scanner.line)
                yield block
                if grammar.query is not None:
                    self.num_vars, self.query = grammar.num_vars, grammar.query
                    return
        finally:
            if self.query is None:
                self._file = None
                blocks.close()
        self.projection = reader.projection()
        self._take_findings(reader.grammar)

    def _take_findings(self, grammar: Grammar) -> None:
        self.num_vars, self.weights_line = grammar.num_vars, grammar.weights_line
        self.constraints, self.objective = grammar.sums() or None, grammar.objective()
        if grammar.xors:
            from satcore._values.constraints import XOR, Constraint, records_of

            xors = records_of(Constraint(XOR, 1, (), xor, ()) for xor in grammar.xors)
            self.constraints = xors + self.constraints if self.constraints else xors

    def _new_variable(self) -> int:
        self.num_vars += 1
        return self.num_vars
