"""A satisfying assignment. What only satcore needs of one is a function, and not a method."""

from __future__ import annotations

import operator
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, overload

from satcore._core.pack import literal_list, signed_literals

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

    from satcore._core.engine import PartialModel

# A byte for each variable or, where few of them occur, the set of the true ones.
Truths: TypeAlias = bytes | frozenset[int]

BLOCK_VARIABLES = 1 << 16
SHOWN_LITERALS = 20


class Model(Sequence[int]):
    """The signed literals of variables 1 to `num_vars`, so `model[v - 1]` is `v` or `-v`."""

    __slots__ = ("_length", "_truths")

    def __init__(self, truths: Truths | PartialModel, length: int) -> None:
        self._truths = truths
        self._length = length

    def value(self, literal: SupportsIndex) -> bool:
        """Whether the literal is true."""
        if isinstance(literal, bool):
            raise TypeError("a literal must be an integer, not bool")
        number = operator.index(literal)
        if not 0 < abs(number) <= self._length:
            raise ValueError(f"{number} is not a literal of a model of {self._length} variables")
        return self._is_true(abs(number)) == (number > 0)

    def __len__(self) -> int:
        return self._length

    def __contains__(self, literal: Any) -> bool:
        try:
            return self.value(literal)
        except (TypeError, ValueError):
            return False

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> int | list[int]:
        variables = range(1, self._length + 1)
        if isinstance(index, slice):
            return literals_of(self, variables[index])
        try:
            variable = variables[index]
        except IndexError:
            raise IndexError(f"the model has {self._length} variables") from None
        return variable if self._is_true(variable) else -variable

    def __iter__(self) -> Iterator[int]:
        if self._length <= BLOCK_VARIABLES and isinstance(self._truths, bytes):
            return iter(literal_list(self._truths))
        return chain.from_iterable(literal_blocks(self))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        import numpy  # noqa: PLC0415

        if copy is False:
            raise ValueError("a model cannot become an array without a copy")
        literals = numpy.frombuffer(bytearray().join(literal_blocks(self)), numpy.int32)
        return literals if dtype is None else literals.astype(dtype, copy=False)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Model):
            return len(self) == len(other) and true_variables(self) == true_variables(other)
        if isinstance(other, list):
            return len(self) == len(other) and list(self) == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash((self._length, true_variables(self).tobytes()))

    def __reduce__(self) -> tuple[type[Model], tuple[Truths, int]]:
        return Model, (whole(self._truths), self._length)

    def __repr__(self) -> str:
        shown = ", ".join(map(str, self[:SHOWN_LITERALS]))
        return f"Model([{shown}{', ...' if self._length > SHOWN_LITERALS else ''}])"

    def _is_true(self, variable: int) -> bool:
        truths = self._truths
        return truths[variable - 1] == 1 if isinstance(truths, bytes) else variable in truths


def whole(truths: Truths | PartialModel) -> Truths:
    return truths if isinstance(truths, (bytes, frozenset)) else truths.whole()


def cut(model: Model, length: int) -> Model:
    """Without the variables past `length`."""
    return Model(cut_truths(whole(model._truths), length), length)


def cut_truths(truths: Truths, length: int) -> Truths:
    if isinstance(truths, bytes):
        return truths[:length]
    return frozenset(variable for variable in truths if variable <= length)


def literals_of(model: Model, variables: Iterable[int]) -> list[int]:
    truths = whole(model._truths)
    if isinstance(truths, bytes):
        return [variable if truths[variable - 1] else -variable for variable in variables]
    return [variable if variable in truths else -variable for variable in variables]


def values_of(model: Model, variables: Iterable[int]) -> Iterator[bool]:
    truths = whole(model._truths)
    if isinstance(truths, bytes):
        return map(bool, map((b"\0" + truths).__getitem__, variables))
    return map(truths.__contains__, variables)


def true_variables(model: Model) -> memoryview:
    """As int32, in order."""
    truths = whole(model._truths)
    if isinstance(truths, bytes):
        return memoryview(array("i", compress(range(1, model._length + 1), truths)))
    return memoryview(array("i", sorted(truths)))


def literal_blocks(model: Model) -> Iterator[memoryview]:
    """The literals as int32, a block at a time."""
    for index, block in enumerate(truth_blocks(model)):
        yield memoryview(signed_literals(block, index * BLOCK_VARIABLES + 1)).cast("i")


def truth_blocks(model: Model) -> Iterator[bytes]:
    """A byte for each variable, 0 or 1, a block at a time."""
    truths = whole(model._truths)
    waiting = [] if isinstance(truths, bytes) else sorted(truths, reverse=True)
    for start in range(0, model._length, BLOCK_VARIABLES):
        end = min(start + BLOCK_VARIABLES, model._length)
        if isinstance(truths, bytes):
            yield truths[start:end]
        else:
            spread = bytearray(end - start)
            while waiting and waiting[-1] <= end:
                spread[waiting.pop() - 1 - start] = 1
            yield bytes(spread)
