"""A list of clauses that can be built, written and pickled."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import SupportsIndex

from satcore._base.checks import checked_literals, is_file
from satcore._base.errors import SatcoreError
from satcore._base.types import Clauses, Literals, PathOrFile, Weights
from satcore._core.scan import MAX_VARIABLE
from satcore._formats import stored
from satcore._formats.constraints import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    checked_records,
    constraints_in,
    largest_variable,
    sum_record,
    xor_record,
)
from satcore._formats.outputs import write_formula
from satcore._formats.packed import PackedFormula
from satcore._formats.projection import Projection


class CNF:
    """Clauses at four bytes a literal, with any sums and XORs. Iterating gives the clauses."""

    def __init__(self, clauses: Clauses = ()) -> None:
        # The only attribute. Its name must never be one that a subclass has, or has pickled.
        self._satcore_formula = PackedFormula()
        if isinstance(clauses, CNF):
            self._satcore_formula.projection = packed(clauses).projection
        self.add_clauses(clauses)

    @property
    def num_vars(self) -> int:
        """The largest variable that is used or declared."""
        return packed(self).num_vars

    def new_var(self) -> int:
        """A variable that is not in use yet."""
        if self.num_vars == MAX_VARIABLE:
            raise ValueError(f"variables go up to {MAX_VARIABLE}")
        packed(self).num_vars += 1
        return self.num_vars

    def add_clause(self, literals: Literals) -> None:
        """Append the clause that at least one of the literals is true."""
        self._satcore_formula.add_clauses([checked_literals(literals)])

    def add_clauses(self, clauses: Clauses) -> None:
        """Add all of them or, on an error, none."""
        if is_file(clauses):
            raise TypeError("expected clauses, not a path or a file, which read_dimacs() reads")
        formula = packed(self)
        if isinstance(clauses, CNF):
            other = packed(clauses)
            formula.add_clauses(other.words)
            formula.records += other.records
            formula.num_vars = max(formula.num_vars, other.num_vars)
        else:
            formula.add_clauses(clauses)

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

    def write(self, target: PathOrFile) -> None:
        """Write to an open file, or to a path, compressed as its suffix says.

        Clauses and XORs are written as DIMACS, counts as KNF, and weights as OPB or, beside XORs,
        as CNF+. The suffixes `.knf`, `.opb` and `.cnfp` choose the format.
        """
        write_formula(target, packed(self))

    def __len__(self) -> int:
        return packed(self).num_clauses

    def __iter__(self) -> Iterator[list[int]]:
        if packed(self).records:
            raise SatcoreError(
                "this CNF has sums or XORs, which a list of its clauses would lose: "
                "pass it whole, or write it to a file"
            )
        return packed(self).clauses()

    def __eq__(self, other: object) -> bool:
        return packed(self) == packed(other) if isinstance(other, CNF) else NotImplemented

    def __repr__(self) -> str:
        if others := sum(1 for _ in constraints_in(packed(self).records)):
            parts = f", {len(self)} clauses and {others} other constraints"
            return f"<CNF of {self.num_vars} variables{parts}>"
        return f"<CNF of {self.num_vars} variables and {len(self)} clauses>"

    def __getstate__(self) -> stored.State:
        formula = packed(self)
        facts = {
            "num_vars": formula.num_vars,
            "projection": formula.projection.variables,
            "projection_fault": formula.projection.fault,
            "weights": formula.projection.weights,
        }
        arrays = [formula.words.tobytes(), formula.records.tobytes()]
        return stored.dump("CNF", facts, arrays), stored.extras_of(self, CNF())

    def __setstate__(self, state: stored.State) -> None:
        with stored.load("CNF", state, self) as (facts, (words, records)):
            self._satcore_formula = _restored(words, records, **facts)


def packed(cnf: CNF) -> PackedFormula:
    """What it holds, not a copy."""
    return cnf._satcore_formula


def as_cnf(formula: PackedFormula) -> CNF:
    cnf = CNF()
    cnf._satcore_formula = formula
    return cnf


def add_records(cnf: CNF, records: array[int]) -> None:
    formula = packed(cnf)
    formula.num_vars = max(formula.num_vars, largest_variable(records))
    formula.records += records


def _restored(
    words: array[int],
    records: array[int],
    *,
    num_vars: int,
    projection: list[int] | None,
    projection_fault: str = "",
    weights: Iterable[tuple[int, str]] = (),
) -> PackedFormula:
    """It trusts none of the arguments."""
    shown = None if projection is None else tuple(checked_literals(projection))
    formula = PackedFormula(records=checked_records(records))
    formula.add_clauses(words)
    largest = max(formula.num_vars, largest_variable(records))
    if type(num_vars) is not int or not largest <= num_vars <= MAX_VARIABLE:
        raise ValueError("its number of variables does not fit its clauses")
    lines = tuple((int(line), str(text)) for line, text in weights)
    formula.num_vars = num_vars
    formula.projection = Projection(shown, str(projection_fault), None, lines)
    return formula
