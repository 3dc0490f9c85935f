"""A list of clauses that can be read, written and pickled."""

from __future__ import annotations

from itertools import chain

from satcore._formats.outputs import write_whole
from satcore._formats.sources import Reading
from satcore._values.checks import is_file
from satcore._values.clauses import (
    ClauseList,
    add_records,
    declare,
    header_of,
    records_in,
    restore,
    words_of,
)

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from satcore._formats.stored import State
    from satcore._values.aliases import PathOrFile, Source


class CNF(ClauseList):
    """Clauses at four bytes a literal, with any sums and XORs. Iterating gives the clauses."""

    __module__ = "satcore"

    def write(self, target: PathOrFile) -> None:
        """Write to an open file, or to a path, compressed as its suffix says.

        Clauses and XORs are written as DIMACS, counts as KNF, and weights as OPB or, beside XORs,
        as CNF+. The suffixes `.knf`, `.opb` and `.cnfp` choose the format.
        """
        write_whole(target, self)

    def __getstate__(self) -> State:
        from satcore._formats.stored import dump, extras_of

        num_vars, projection = header_of(self)
        facts: dict[str, object] = {"num_vars": num_vars, "projection": projection.variables}
        facts["projection_fault"] = projection.fault
        return dump(
            "CNF", facts, [words_of(self).tobytes(), records_in(self).tobytes()]
        ), extras_of(self, CNF())

    def __setstate__(self, state: State) -> None:
        from satcore._formats.stored import load

        with load("CNF", state, self) as (facts, (words, records)):
            restore(self, words, records, **facts)


def read_dimacs(source: PathOrFile, *, strict: bool = False, relaxed: bool = False) -> CNF:
    """Read DIMACS, KNF, CNF+ or OPB without an objective, plain or compressed.

    With `strict`, whatever is not clean is an error. With `relaxed`, the file may have fewer
    clauses than its header declares. XOR lines become clauses, long ones over new variables.
    """
    if not is_file(source):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    return cnf_of(source, strict=strict, relaxed=relaxed)


def cnf_of(source: Source, *, strict: bool = False, relaxed: bool = False) -> CNF:
    """Its XORs become clauses."""
    cnf, reading = CNF(), Reading(source, strict=strict, relaxed=relaxed)
    for block in chain(reading.blocks(), reading.xor_blocks()):
        cnf.add_clauses(block)
    if reading.constraints:
        add_records(cnf, reading.constraints)
    declare(cnf, reading.num_vars, reading.projection)
    return cnf


def plain_cnf_of(source: Source, purpose: str) -> CNF:
    """`purpose` names what cannot take a sum."""
    cnf, reading = CNF(), Reading(source)
    for block in reading.all_blocks(purpose):
        cnf.add_clauses(block)
    declare(cnf, reading.num_vars, reading.projection)
    return cnf
