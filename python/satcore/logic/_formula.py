"""Formulas, and the sums that are made of formulas and compared to give formulas.

The graph itself, and the operators that build it, are the core's.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any, NoReturn, Self, SupportsIndex, TypeAlias

from satcore import SatcoreError
from satcore._core.formula import Leaf, Node, bind, evaluate, node, to_rows, walk
from satcore.logic._linear import Parts, merged
from satcore.logic._mistakes import (
    NO_ORDER,
    NO_PRODUCT,
    NO_TRUTH,
    NO_WEIGHTS,
    SUM_IS_NO_FORMULA,
    WORD_IS_NO_FORMULA,
    checked_integer,
    not_a_formula,
    refuse_bools,
)
from satcore.logic._printer import repr_of, text_of
from satcore.logic._syntax import KINDS, Row, count_label

Summand: TypeAlias = "Term | SupportsIndex"
Terms: TypeAlias = "Summand | Word | Iterable[Summand | Word] | Mapping[Any, SupportsIndex]"


class Term:
    """The arithmetic of formulas and sums. A formula counts 1 if it is true, and otherwise 0."""

    __slots__ = ()
    # With this priority a NumPy scalar leaves `k <= s` to us, while an array still broadcasts.
    __array_priority__ = -1

    def __add__(self, other: Summand) -> Sum:
        return _combined(self, 1, other)

    def __radd__(self, other: SupportsIndex) -> Sum:
        return _combined(other, 1, self)

    def __sub__(self, other: Summand) -> Sum:
        return _combined(self, -1, other)

    def __rsub__(self, other: SupportsIndex) -> Sum:
        return _combined(other, -1, self)

    def __neg__(self) -> Sum:
        return _combined(0, -1, self)

    def __mul__(self, weight: SupportsIndex) -> Sum:
        if isinstance(weight, Term):
            raise TypeError(NO_PRODUCT)
        if not isinstance(weight, SUMMANDS):
            refuse_bools(weight)
            return NotImplemented
        factor, (part, constant) = checked_integer("a weight", weight), _split(self)
        return _new_sum(((factor, part),), factor * constant)

    __rmul__ = __mul__

    def __le__(self, other: Summand) -> Formula:
        return _compared(self, "atmost", other)

    def __lt__(self, other: Summand) -> Formula:
        return _compared(self, "atmost", other, -1)

    def __ge__(self, other: Summand) -> Formula:
        return _compared(self, "atleast", other)

    def __gt__(self, other: Summand) -> Formula:
        return _compared(self, "atleast", other, 1)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


NUMBERS: tuple[type, ...] = int, Number  # `int` is quicker to test for than `Number`
SUMMANDS = Term, *NUMBERS


class Formula(Node, Term):
    """An immutable formula. Combine formulas with `&`, `|`, `^`, `~` and `>>` (implies).

    `==` says whether two formulas are built alike; `Iff` makes the formula that they agree.
    """

    __slots__ = ()
    __hash__ = Node.__hash__

    def __init__(self) -> None:
        raise TypeError("a formula is made with Var(), parse() or an operator")

    def names(self) -> list[Any]:
        """The names of the variables, in order of first appearance."""
        return list(dict.fromkeys(part._label for part in walk([self]) if part._kind == "var"))

    def evaluate(self, assignment: Mapping[Any, object]) -> bool:
        """The formula's value. `assignment` maps each name, or its `Var`, to true or false."""
        return values_of([self], assignment)[0]  # type: ignore[no-any-return]

    def _with_stranger(self, other: object) -> Any:
        """The result of an operator whose other operand is no formula."""
        refuse_bools(other)
        return NotImplemented

    def __bool__(self) -> NoReturn:
        raise TypeError(NO_TRUTH)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        return self is other or (hash(self) == hash(other) and to_rows(self) == to_rows(other))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_rows, (to_rows(self),)

    def __str__(self) -> str:
        return text_of(to_rows(self))

    def __repr__(self) -> str:
        return repr_of("Formula", str(self))


# To a type checker, `sum(terms) <= 2` may be a bool, as an empty sum is 0. A real bool is refused.
Condition: TypeAlias = Formula | bool


class Var(Leaf, Formula):
    """A variable. Two names mean the same variable if they are the same key of a dictionary."""

    __slots__ = ()

    @property
    def name(self) -> Any:
        """What it was made from, and its key in a model."""
        return self._label

    def __repr__(self) -> str:
        return f"Var({self._label!r})"


class Word:
    """What sums and models need to know of a `BitVec`."""

    __slots__ = ("_bits",)
    _bits: tuple[Formula, ...]

    @property
    def bits(self) -> tuple[Formula, ...]:
        """Its formulas, the lowest bit first."""
        return self._bits


class Sum(Term):
    """Formulas with integer weights, and a constant. Comparing it gives a formula.

    `8*a + 12*b` makes one too. It takes terms and words, iterables of them, and mappings to
    weights.
    """

    __slots__ = ("_constant", "_parts")
    __hash__ = None  # type: ignore[assignment]

    _parts: Parts
    _constant: int

    def __init__(self, *terms: Terms) -> None:
        parts, self._constant = [], 0
        for weight, term in _weighted_terms(terms):
            part, constant = _split(term)
            parts.append((weight, part))
            self._constant += weight * constant
        self._parts = tuple(parts)

    def names(self) -> list[Any]:
        """The names of the variables, in order of first appearance."""
        return _as_node(self).names()

    def evaluate(self, assignment: Mapping[Any, object]) -> int:
        """The sum's value. `assignment` maps each name, or its `Var`, to true or false."""
        return _as_node(self).evaluate(assignment)

    def __eq__(self, other: Summand) -> Formula:  # type: ignore[override]
        return _compared(self, "exactly", other)

    def __ne__(self, other: Summand) -> Formula:  # type: ignore[override]
        equal = _compared(self, "exactly", other)
        return equal if equal is NotImplemented else ~equal

    def __bool__(self, other: object = None) -> NoReturn:
        raise TypeError(SUM_IS_NO_FORMULA)

    __invert__ = __and__ = __rand__ = __or__ = __ror__ = __bool__
    __xor__ = __rxor__ = __rshift__ = __rrshift__ = __bool__

    def __getstate__(self) -> tuple[Formula]:
        return (_as_node(self),)

    def __setstate__(self, state: tuple[Formula]) -> None:
        _, (bound, weights), terms = unpack(*state)
        self._parts, self._constant = tuple(zip(weights, terms, strict=True)), -bound

    def __str__(self) -> str:
        return str(_as_node(self))

    def __repr__(self) -> str:
        return repr_of("Sum", str(self))


def terms_of(term: object) -> tuple[dict[Formula, int], int]:
    """The weight of each distinct formula, and the constant."""
    part, constant = _split(term)
    weights = merged(((1, part),))
    if isinstance(term, Sum):  # keep the result, or a running total would take quadratic time
        term._parts = tuple(zip(weights.values(), weights, strict=True))
    return weights, constant


def weighted_items(mapping: Mapping[Any, object]) -> Iterator[tuple[int, Term]]:
    """Reads a mapping from terms to weights."""
    for key, weight in mapping.items():
        term = Sum(key) if isinstance(key, Word) else key
        if not isinstance(term, Term) or type(weight) is bool or not isinstance(weight, NUMBERS):
            refuse_bools(term)
            raise TypeError(NO_WEIGHTS)
        yield checked_integer("a weight", weight), term


def _weighted_terms(arguments: Iterable[Any]) -> Iterator[tuple[int, object]]:
    """Reads terms and numbers, iterables of them, and mappings from terms to weights."""
    for argument in arguments:
        if isinstance(argument, Mapping):
            yield from weighted_items(argument)
            continue
        is_many = isinstance(argument, Iterable) and not isinstance(argument, str | bytes)
        for term in argument if is_many else [argument]:
            if isinstance(term, Word):
                yield from ((1 << place, bit) for place, bit in enumerate(term.bits))
            elif isinstance(term, SUMMANDS):
                yield 1, term
            else:
                raise not_a_formula(term)


def _split(term: object) -> tuple[Formula | Parts, int]:
    if isinstance(term, Sum):
        return term._parts, term._constant
    return (term, 0) if isinstance(term, Formula) else ((), checked_integer("a constant", term))


def _combined(left: object, factor: int, right: object) -> Sum:
    """`left + factor * right`"""
    if not (isinstance(left, SUMMANDS) and isinstance(right, SUMMANDS)):
        refuse_bools(left, right)
        return NotImplemented  # type: ignore[no-any-return]
    (first, constant), (second, other_constant) = _split(left), _split(right)
    return _new_sum(((1, first), (factor, second)), constant + factor * other_constant)


def _new_sum(parts: Parts, constant: int) -> Sum:
    total = object.__new__(Sum)
    total._parts, total._constant = parts, constant
    return total


def _compared(left: Term, kind: str, right: Any, shift: int = 0) -> Formula:
    if not isinstance(right, SUMMANDS):
        refuse_bools(right)
        if isinstance(left, Formula) or hasattr(right, "__array_ufunc__"):
            return NotImplemented  # type: ignore[no-any-return]
        raise TypeError(f"a sum can be compared with an integer, not {type(right).__name__}")
    # Without this, `c >> a <= b` would pass, and mean `(c >> a) <= b`.
    if not (isinstance(left, Sum) or isinstance(right, Sum)):
        raise TypeError(NO_ORDER)
    (weights, constant), (others, bound) = terms_of(left), terms_of(right)
    for formula, weight in others.items():
        weights[formula] = weights.get(formula, 0) - weight
    return node(kind, tuple(weights), count_label(bound - constant + shift, [*weights.values()]))


def _as_node(total: Sum) -> Formula:
    """A node of the kind "sum", so that a sum is walked, printed and stored as a formula is."""
    weights, constant = terms_of(total)
    return node("sum", tuple(weights), (-constant, tuple(weights.values())))


def unpack(formula: Formula) -> tuple[str, Any, tuple[Formula, ...]]:
    """Its kind, its label and its operands."""
    return formula._kind, formula._label, formula._operands


def _refusal(value: object) -> TypeError:
    if isinstance(value, Sum | Word):
        return TypeError(SUM_IS_NO_FORMULA if isinstance(value, Sum) else WORD_IS_NO_FORMULA)
    return not_a_formula(value)


bind(Formula, Var, _refusal)

TRUE: Formula = node("constant", (), True)
"""The formula that always holds."""
FALSE: Formula = node("constant", (), False)
"""The formula that never holds."""


def values_of(formulas: Sequence[Formula], assignment: Mapping[Any, object]) -> list[Any]:
    if not isinstance(assignment, Mapping):
        raise TypeError(f"expected a mapping by name, not {type(assignment).__name__}")
    return evaluate(formulas, lambda variable: assignment[_key_in(assignment, variable)])


def bundle(formulas: Iterable[Formula]) -> Formula:
    """As the operands of one node, so that a pickle has their shared parts once."""
    return node("and", tuple(formulas))


def _key_in(assignment: Mapping[Any, object], variable: Formula) -> object:
    """The name or the `Var`. It tests with `in`, as a defaultdict has a value for either."""
    by_name = variable._label in assignment or variable not in assignment
    return variable._label if by_name else variable


def from_rows(rows: list[Row]) -> Formula:
    """Pickles refer to this function by name."""
    parts: list[Formula] = []
    for kind, label, numbers in rows:
        if kind not in KINDS:
            raise SatcoreError(f"the stored formula has {kind!r}, which needs a newer satcore")
        operands = tuple([parts[number] for number in numbers])
        parts.append(Var(label) if kind == "var" else node(kind, operands, label))
    return parts[-1]
