"""A formula as a compact list of clauses, with its sums and XORs.

Every method of `ClauseList` is public through `CNF`, so what only satcore needs is a function.
"""

from __future__ import annotations

from array import array

from satcore._formats.projection import Projection
from satcore._pack.pack import checked_literals, pack
from satcore._scan.scan import MAX_VARIABLE
from satcore._values.checks import is_file
from satcore._values.constraints import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    checked_records,
    constraints_in,
    largest_variable,
    sum_record,
    xor_record,
)
from satcore._values.errors import SatcoreError

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import SupportsIndex

    from satcore._values.aliases import Clauses, Literals, Weights

BLOCK_WORDS = 1 << 16


class ClauseList:
    """What a `CNF` holds, without its ways to and from files."""

    def __init__(self, clauses: Clauses = ()) -> None:
        self._words = array("i")  # the literals, with a 0 after each clause
        self._records = array("q")  # the other constraints
        self._length = 0
        self._num_vars = 0
        self._projection = Projection()
        if isinstance(clauses, ClauseList):
            self._projection = clauses._projection
        self.add_clauses(clauses)

    @property
    def num_vars(self) -> int:
        """The largest variable that is used or declared."""
        return self._num_vars

    def new_var(self) -> int:
        """A variable that is not in use yet."""
        if self._num_vars == MAX_VARIABLE:
            raise ValueError(f"variables go up to {MAX_VARIABLE}")
        self._num_vars += 1
        return self._num_vars

    def add_clause(self, literals: Literals) -> None:
        """Append the clause that at least one of the literals is true."""
        clause = checked_literals(literals)
        self._words.fromlist([*clause, 0])
        self._length += 1
        self._num_vars = max(self._num_vars, max(map(abs, clause), default=0))

    def add_clauses(self, clauses: Clauses) -> None:
        """Add all of them or, on an error, none."""
        if isinstance(clauses, ClauseList):
            words, count, largest = clauses._words.tobytes(), len(clauses), clauses.num_vars
            self._records += clauses._records
        elif is_file(clauses):
            raise TypeError("expected clauses, not a path or a file, which read_dimacs() reads")
        else:
            words, count, largest = pack(clauses)
        self._words.frombytes(words)
        self._length += count
        self._num_vars = max(self._num_vars, largest)

    def add_at_most(
        self,
        literals: Literals,
        k: SupportsIndex,
        *,
        weights: Weights | None = None,
        when: Literals = (),
    ) -> None:
        """Require that at most `k` of the literals are true or, with `weights`, weigh at most `k`.

        Weights are integers of either sign, and a mapping from literals to weights gives both. The
        constraint is in force only when all the literals of `when` are true.
        """
        add_records(self, sum_record(AT_MOST, literals, k, weights, when))

    def add_at_least(
        self,
        literals: Literals,
        k: SupportsIndex,
        *,
        weights: Weights | None = None,
        when: Literals = (),
    ) -> None:
        """Require that at least `k` of the literals are true. See `add_at_most`."""
        add_records(self, sum_record(AT_LEAST, literals, k, weights, when))

    def add_exactly(
        self,
        literals: Literals,
        k: SupportsIndex,
        *,
        weights: Weights | None = None,
        when: Literals = (),
    ) -> None:
        """Require that exactly `k` of the literals are true. See `add_at_most`."""
        add_records(self, sum_record(EXACTLY, literals, k, weights, when))

    def add_xor(self, literals: Literals, parity: bool = True) -> None:
        """Require that the number of true literals is odd or, with `parity=False`, even."""
        add_records(self, xor_record(literals, parity))

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[list[int]]:
        if self._records:
            raise SatcoreError(
                "this CNF has sums or XORs, which a list of its clauses would lose: "
                "pass it whole, or write it to a file"
            )
        return _clauses_in(self._words, self._length)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ClauseList):
            return NotImplemented
        mine = self._num_vars, self._words, self._records
        return mine == (other._num_vars, other._words, other._records)

    def __repr__(self) -> str:
        if others := sum(1 for _ in constraints_in(self._records)):
            parts = f", {self._length} clauses and {others} other constraints"
            return f"<CNF of {self._num_vars} variables{parts}>"
        return f"<CNF of {self._num_vars} variables and {self._length} clauses>"


def _clauses_in(words: array[int], count: int) -> Iterator[list[int]]:
    start = 0
    for _ in range(count):
        end = words.index(0, start)
        yield words[start:end].tolist()
        start = end + 1


def add_records(clauses: ClauseList, records: array[int]) -> None:
    clauses._num_vars = max(clauses._num_vars, largest_variable(records))
    clauses._records += records


def records_in(clauses: ClauseList) -> array[int]:
    """Its sums and XORs themselves, not a copy."""
    return clauses._records


def words_of(clauses: ClauseList) -> array[int]:
    """The zero-terminated clauses themselves, not a copy."""
    return clauses._words


def header_of(clauses: ClauseList) -> tuple[int, Projection]:
    """The number of variables, and the variables that models are projected on, if any."""
    return clauses._num_vars, clauses._projection


def declare(clauses: ClauseList, num_vars: int, projection: Projection) -> None:
    clauses._num_vars = max(clauses._num_vars, num_vars)
    clauses._projection = projection


def clause_blocks(clauses: ClauseList) -> Iterator[memoryview]:
    """Whole zero-terminated clauses, about BLOCK_WORDS words at a time."""
    words, start = clauses._words, 0
    while start < len(words):
        end = words.index(0, min(start + BLOCK_WORDS, len(words) - 1)) + 1
        yield memoryview(words[start:end])
        start = end


def restore(
    clauses: ClauseList,
    words: array[int],
    records: array[int],
    *,
    num_vars: int,
    projection: list[int] | None,
    projection_fault: str = "",
) -> None:
    """Fills an instance that has not been initialized, and trusts none of the arguments."""
    _, clauses._length, largest = pack(words)
    clauses._records = checked_records(records)
    largest = max(largest, largest_variable(records))
    if type(num_vars) is not int or not largest <= num_vars <= MAX_VARIABLE:
        raise ValueError("its number of variables does not fit its clauses")
    clauses._words, clauses._num_vars = words, num_vars
    shown = None if projection is None else tuple(checked_literals(projection))
    clauses._projection = Projection(shown, str(projection_fault))
