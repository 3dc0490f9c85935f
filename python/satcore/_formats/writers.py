"""The text of a formula, in a given format or in the plainest that holds it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from satcore._base.errors import SatcoreError
from satcore._core.scan import format_clauses
from satcore._formats.constraints import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    LARGEST_SUM,
    XOR,
    Constraint,
    constraints_in,
)
from satcore._formats.packed import PackedFormula
from satcore._formats.weights import read_weights


class Row(NamedTuple):
    """The terms add up to at least the bound, or to exactly that."""

    terms: list[tuple[int, int]]  # a positive weight, and a literal
    bound: int
    exact: bool = False

    @property
    def is_count(self) -> bool:
        return all(weight == 1 for weight, _ in self.terms)


def text_of(formula: PackedFormula, format: str | None) -> Iterator[bytes]:
    """What the format cannot hold is refused at once, before any text is asked for."""
    formula.projection.required()
    constraints = list(constraints_in(formula.records))
    sums = [each for each in constraints if each.kind != XOR]
    xors = [each for each in constraints if each.kind == XOR and (each.literals or each.bound)]
    rows = [row for each in sums for row in _rows(each)]
    weighted = not all(row.is_count for row in rows)
    if format is None:
        format = ("cnf+" if xors else "opb") if weighted else "knf" if rows else "cnf"
    if format == "knf" and weighted:
        raise SatcoreError("KNF cannot hold weights or `when`; write to .opb or .cnfp instead")
    if format != "opb":
        return _dialect(formula, format, [*map(_xor_line, xors)], rows)
    if xors:
        raise SatcoreError("OPB cannot hold XORs; write to .cnfp instead")
    return _opb(formula, [row for each in sums for row in _rows(each, exactly=True)])


def _rows(constraint: Constraint, *, exactly: bool = False) -> Iterator[Row]:
    """A false condition weighs as much as the bound."""
    for sign in {AT_LEAST: [1], AT_MOST: [-1], EXACTLY: [1, -1]}[constraint.kind]:
        signed = [sign * weight for weight in constraint.weights]
        pairs = zip(signed, constraint.literals, strict=True)
        terms = [(abs(weight), each if weight > 0 else -each) for weight, each in pairs if weight]
        bound = sign * constraint.bound - sum(weight for weight in signed if weight < 0)
        total = sum(map(abs, signed))
        if exactly and constraint.kind == EXACTLY and not constraint.when and 0 < bound <= total:
            yield Row(terms, bound, exact=True)
            return
        if bound <= 0:
            continue
        if bound > total:
            terms, bound = [], 1
        terms += [(bound, -condition) for condition in constraint.when]
        if len(sizes := {min(weight, bound) for weight, _ in terms}) == 1:
            terms, bound = [(1, literal) for _, literal in terms], -(-bound // sizes.pop())
        if sum(weight for weight, _ in terms) > LARGEST_SUM:
            raise SatcoreError("in a file, the `when` of a sum would take its weights past 2^62")
        yield Row(terms, bound)


def _xor_line(xor: Constraint) -> str:
    literals = list(xor.literals)
    if not xor.bound:
        literals[0] = -literals[0]
    return f"x{' '.join(map(str, [*literals, 0]))}\n"


def _counting_lines(mark: str, formula: PackedFormula) -> str:
    """The projection and the weights."""
    shown, weights = formula.projection.variables, formula.projection.weights
    lines: list[list[object]] = [] if shown is None else [["show", *shown]]
    lines += [["weight", *pair] for pair in read_weights(weights, formula.num_vars).items()]
    return "".join(" ".join([mark, "p", *map(str, line), "0\n"]) for line in lines)


def _dialect(
    formula: PackedFormula, format: str, xors: list[str], rows: list[Row]
) -> Iterator[bytes]:
    num_vars = formula.num_vars
    count = formula.num_clauses + len(xors) + len(rows)
    yield f"p {format} {num_vars} {count}\n{_counting_lines('c', formula)}".encode()
    yield from map(format_clauses, formula.blocks())
    yield from map(str.encode, chain(xors, map(_knf_line if format == "knf" else _plus_line, rows)))


def _knf_line(row: Row) -> str:
    return " ".join(["k", str(row.bound), *(str(literal) for _, literal in row.terms), "0\n"])


def _plus_line(row: Row) -> str:
    if row.is_count:
        words = [str(literal) for _, literal in row.terms]
    else:
        words = ["w", *(f"{weight}*{literal}" for weight, literal in row.terms)]
    return " ".join([*words, f">= {row.bound}\n"]) if words else "0\n"


def _opb(formula: PackedFormula, rows: list[Row]) -> Iterator[bytes]:
    num_vars = formula.num_vars
    count = formula.num_clauses + len(rows)
    num_vars = max(num_vars, min(count, 1))  # even an empty row names x1
    # The competition's header says how many bits the sizes of a row's numbers add up to.
    longest = max(map(len, formula.clauses()), default=0)
    largest = max(
        [2 * longest + 1, *(2 * sum(abs(w) for w, _ in row.terms) + abs(row.bound) for row in rows)]
    )
    equal, bits = sum(row.exact for row in rows), largest.bit_length()
    sizes = f"#variable= {num_vars} #constraint= {count} #equal= {equal} intsize= {bits}"
    yield f"* {sizes}\n".encode()
    yield _counting_lines("*", formula).encode()
    for block in formula.blocks():
        lines, terms = [], []
        for literal in block:
            if literal:
                terms.append((1, literal))
            else:
                lines.append(_opb_line(Row(terms, 1)))
                terms = []
        yield "".join(lines).encode()
    yield from map(str.encode, map(_opb_line, rows))


def _opb_line(row: Row) -> str:
    """Without `~`, which not every solver reads."""
    words = [
        f"+{weight} x{each}" if each > 0 else f"-{weight} x{-each}" for weight, each in row.terms
    ]
    bound = row.bound - sum(weight for weight, literal in row.terms if literal < 0)
    return f"{' '.join(words) or '+0 x1'} {'=' if row.exact else '>='} {bound} ;\n"
