"""Unsigned words, with the operations of SMT-LIB. The core builds their circuits."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NoReturn, SupportsIndex, TypeAlias, overload

from satcore._base.checks import is_integer
from satcore._core import formula as core
from satcore.logic._formula import FALSE, TRUE, Condition, Formula, Var, Word, bundle, unpack
from satcore.logic._mistakes import WORD_IS_NO_FORMULA

WIDEST = 2**16
WIDEST_PRODUCT = 1024  # the circuits that multiply and divide grow with the square of the width

Bits: TypeAlias = tuple[Formula, ...]
Operand: TypeAlias = "BitVec | SupportsIndex"


class BitVec(Word):
    """An unsigned word. Arithmetic is modulo 2**width, and a comparison gives a formula.

    The bits of `BitVec("x", 8)` are the variables "x[0]" to "x[7]". Those of a name that is no
    string are `(name, 0)` and so on.
    """

    __slots__ = ()
    __hash__ = object.__hash__
    __array_priority__ = -1  # so that a NumPy scalar leaves the operation to us

    def __init__(self, name: Hashable, width: SupportsIndex) -> None:
        places, name = range(_checked_width(width)), Var(name).name
        names = (f"{name}[{place}]" if isinstance(name, str) else (name, place) for place in places)
        self._bits = tuple(map(Var, names))

    @staticmethod
    def of(bits: Iterable[Condition | BitVec]) -> BitVec:
        """The word of these formulas, the lowest bit first. A word among them gives its bits."""
        parts = (each.bits if isinstance(each, BitVec) else core.as_formula(each) for each in bits)
        formulas = core.checked_formulas(parts)
        _checked_width(len(formulas))
        return _word(tuple(formulas))

    @property
    def width(self) -> int:
        """The number of its bits."""
        return len(self._bits)

    def widen(self, width: SupportsIndex) -> BitVec:
        """The same number in `width` bits."""
        if (zeros := _checked_width(width) - self.width) < 0:
            raise ValueError(f"widen() takes the new width, which must be at least {self.width}")
        return _word(self._bits + (FALSE,) * zeros)

    def rotate_left(self, distance: Operand) -> BitVec:
        """The bits that leave at the high end come in at the low end."""
        return self._rotated(distance, -1)

    def rotate_right(self, distance: Operand) -> BitVec:
        """The bits that leave at the low end come in at the high end."""
        return self._rotated(distance, 1)

    def lookup(self, table: Sequence[SupportsIndex], width: SupportsIndex) -> BitVec:
        """`table[self]`, as a word of `width` bits. The table has an entry for each value."""
        if len(table) != 2**self.width:
            raise ValueError(f"the table needs 2**{self.width} entries, and has {len(table)}")
        places = range(_checked_width(width))
        entries = [_checked_value(table[index], len(places)) for index in range(len(table))]
        columns = ([entry >> place & 1 for entry in entries] for place in places)
        return _word(tuple(core.look_up(self._bits, column) for column in columns))

    @overload
    def __getitem__(self, place: SupportsIndex) -> Formula: ...
    @overload
    def __getitem__(self, place: slice) -> BitVec: ...
    def __getitem__(self, place: SupportsIndex | slice) -> Formula | BitVec:
        return BitVec.of(self._bits[place]) if isinstance(place, slice) else self._bits[place]

    def __invert__(self) -> BitVec:
        return _word(core.invert_word(self._bits))

    def __and__(self, other: Operand) -> BitVec:
        return _word(core.combine_words("and", self._bits, self._alike(other)))

    def __or__(self, other: Operand) -> BitVec:
        return _word(core.combine_words("or", self._bits, self._alike(other)))

    def __xor__(self, other: Operand) -> BitVec:
        return _word(core.combine_words("xor", self._bits, self._alike(other)))

    def __add__(self, other: Operand) -> BitVec:
        return _word(core.add_words(self._bits, self._alike(other), False))

    def __sub__(self, other: Operand) -> BitVec:
        return _word(core.add_words(self._bits, self._alike(other), True))

    def __neg__(self) -> BitVec:
        return 0 - self

    def __mul__(self, other: Operand) -> BitVec:
        return _word(core.multiply_words(self._bits, self._factor(other)))

    def __floordiv__(self, other: Operand) -> BitVec:
        return _word(core.divide_words(self._bits, self._factor(other))[0])

    def __mod__(self, other: Operand) -> BitVec:
        return _word(core.divide_words(self._bits, self._factor(other))[1])

    def __lshift__(self, distance: Operand) -> BitVec:
        return self._shifted(distance, 1)

    def __rshift__(self, distance: Operand) -> BitVec:
        return self._shifted(distance, -1)

    __rand__, __ror__, __rxor__, __radd__, __rmul__ = __and__, __or__, __xor__, __add__, __mul__

    def __rsub__(self, other: SupportsIndex) -> BitVec:
        return _word(self._alike(other)) - self

    def __rfloordiv__(self, other: SupportsIndex) -> BitVec:
        return _word(self._alike(other)) // self

    def __rmod__(self, other: SupportsIndex) -> BitVec:
        return _word(self._alike(other)) % self

    def __rlshift__(self, other: SupportsIndex) -> BitVec:
        return _word(self._alike(other)) << self

    def __rrshift__(self, other: SupportsIndex) -> BitVec:
        return _word(self._alike(other)) >> self

    def __eq__(self, other: Operand) -> Formula:  # type: ignore[override]
        return core.connect("and", core.combine_words("iff", self._bits, self._alike(other)), TRUE)

    def __ne__(self, other: Operand) -> Formula:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: Operand) -> Formula:
        return core.is_less(self._bits, self._alike(other), False)

    def __le__(self, other: Operand) -> Formula:
        return core.is_less(self._bits, self._alike(other), True)

    def __gt__(self, other: Operand) -> Formula:
        return core.is_less(self._alike(other), self._bits, False)

    def __ge__(self, other: Operand) -> Formula:
        return core.is_less(self._alike(other), self._bits, True)

    def __bool__(self) -> NoReturn:
        raise TypeError(WORD_IS_NO_FORMULA)

    def __getstate__(self) -> tuple[Formula]:
        return (bundle(self._bits),)

    def __setstate__(self, state: tuple[Formula]) -> None:
        self._bits = unpack(*state)[2]

    def __repr__(self) -> str:
        first = self._bits[0]
        return f"<BitVec of {self.width} bits{f', from {first}' if isinstance(first, Var) else ''}>"

    def _alike(self, other: object) -> Bits:
        """The bits of a word of the same width, or of an integer that fits."""
        if not isinstance(other, BitVec):
            digits = reversed(f"{_checked_value(other, self.width):0{self.width}b}")
            return tuple([TRUE if digit == "1" else FALSE for digit in digits])
        if other.width != self.width:
            raise ValueError(
                f"the words have {self.width} and {other.width} bits: widen() or slice one"
            )
        return other._bits

    def _factor(self, other: object) -> Bits:
        if self.width > WIDEST_PRODUCT:
            raise ValueError(f"*, // and % take words of at most {WIDEST_PRODUCT} bits")
        return self._alike(other)

    def _shifted(self, distance: object, direction: int) -> BitVec:
        if isinstance(distance, BitVec):
            return _word(core.shift_by_word(self._bits, self._alike(distance), direction))
        if (places := _checked_integer(distance)) < 0:
            raise ValueError("a word cannot be shifted by a negative distance")
        return _word(core.shift_word(self._bits, direction * min(places, self.width)))

    def _rotated(self, distance: object, direction: int) -> BitVec:
        if not isinstance(distance, BitVec):
            lowest = direction * _checked_integer(distance) % self.width
            return _word(self._bits[lowest:] + self._bits[:lowest])
        word = self
        for place, bit in enumerate(self._alike(distance)):
            word = chosen(bit, word._rotated(pow(2, place, self.width), direction), word)
        return word


def chosen(condition: Formula, then: Any, otherwise: Any) -> BitVec:
    """One of the two is a word."""
    word = then if isinstance(then, BitVec) else otherwise
    return _word(core.choose_word(condition, word._alike(then), word._alike(otherwise)))


def _word(bits: Bits) -> BitVec:
    word = object.__new__(BitVec)
    word._bits = bits
    return word


def _checked_integer(number: Any) -> int:
    if not is_integer(number):
        raise TypeError(
            f"expected a word or an integer, not {type(number).__name__}: comparisons need "
            "brackets beside &, | and ^, BitVec.of() makes a word of formulas, and Sum() a sum"
        )
    return operator.index(number)


def _checked_value(number: object, width: int) -> int:
    if (value := _checked_integer(number)) >> width:
        raise ValueError(f"{value:#x} does not fit an unsigned word of {width} bits")
    return value


def _checked_width(width: Any) -> int:
    if not is_integer(width):
        raise TypeError(f"a width must be an integer, not {type(width).__name__}")
    if not 1 <= operator.index(width) <= WIDEST:
        raise ValueError(f"a word has 1 to {WIDEST} bits")
    return operator.index(width)
