"""Sums and XORs as records of 64-bit words, laid out as the engine reads them.

A record is its kind, its bound, its numbers of conditions and of literals, then the conditions, the
literals and, for a sum, their weights. It is in force when all its conditions are true.
"""

from __future__ import annotations

import operator
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple, SupportsIndex

from satcore._base.checks import checked_literals, is_integer
from satcore._base.types import Literals, Weights

XOR, AT_LEAST, AT_MOST, EXACTLY = range(4)
HEADER_WORDS = 4
LARGEST_SUM = 2**62


class Constraint(NamedTuple):
    kind: int
    bound: int  # of an XOR, the parity of its true literals
    when: Sequence[int]
    literals: Sequence[int]
    weights: Sequence[int]  # none for an XOR


def xor_record(literals: Literals, parity: bool) -> array[int]:
    if parity not in (True, False):
        raise TypeError(f"parity must be True or False, not {parity!r}")
    checked = checked_literals(literals)
    return array("q", [XOR, bool(parity), 0, len(checked), *checked])


def sum_record(
    kind: int, literals: Literals, k: SupportsIndex, weights: Weights | None, when: Literals
) -> array[int]:
    """A mapping gives literals and weights at once."""
    if isinstance(literals, Mapping):
        if weights is not None:
            raise TypeError("give the weights in the mapping or as `weights`, not both")
        weights, literals = list(literals.values()), list(literals)
    elif weights is not None and isinstance(literals, Set):
        raise TypeError("a set of literals has no order for `weights` to follow: pass a mapping")
    checked, conditions = checked_literals(literals), checked_literals(when)
    bound = checked_weight("k", k)
    numbers = [1] * len(checked) if weights is None else checked_weights(weights)
    if len(numbers) != len(checked):
        raise ValueError(f"there are {len(checked)} literals but {len(numbers)} weights")
    return array("q", [kind, bound, len(conditions), len(checked), *conditions, *checked, *numbers])


def checked_weight(name: str, number: Any) -> int:
    if not is_integer(number):
        fractional = hasattr(number, "__float__") and not isinstance(number, bool)
        hint = ": scale all weights and bounds by one factor, such as 100" if fractional else ""
        raise TypeError(f"{name} must be an integer, not {type(number).__name__}{hint}")
    if abs(whole := operator.index(number)) > LARGEST_SUM:
        raise ValueError(f"{name} must be between -2^62 and 2^62")
    return whole


def checked_weights(weights: Weights) -> list[int]:
    if isinstance(weights, Mapping | Set | str | bytes) or not hasattr(weights, "__iter__"):
        raise TypeError(f"weights must be a sequence of integers, not {type(weights).__name__}")
    numbers = [each if type(each) is int else checked_weight("a weight", each) for each in weights]
    if sum(map(abs, numbers)) > LARGEST_SUM:
        raise ValueError("the weights of a sum must add up to at most 2^62, whatever their signs")
    return numbers


def constraints_in(records: array[int]) -> Iterator[Constraint]:
    start = 0
    while start < len(records):
        kind, bound, conditions, size = records[start : start + HEADER_WORDS]
        if min(conditions, size) < 0:
            raise ValueError("a constraint is malformed")
        first = start + HEADER_WORDS + conditions
        start = first + (size if kind == XOR else 2 * size)
        when, literals = records[first - conditions : first], records[first : first + size]
        yield Constraint(kind, bound, when, literals, records[first + size : start])


def records_of(constraints: Iterable[Constraint]) -> array[int]:
    records = array("q")
    for kind, bound, when, literals, weights in constraints:
        records.fromlist([kind, bound, len(when), len(literals), *when, *literals, *weights])
    return records


def split_xors(records: array[int]) -> tuple[list[Constraint], array[int]]:
    """The XORs, and the records of the sums."""
    constraints = list(constraints_in(records))
    sums = records_of(each for each in constraints if each.kind != XOR)
    return [each for each in constraints if each.kind == XOR], sums


def largest_variable(records: array[int]) -> int:
    parts = (part for each in constraints_in(records) for part in (each.when, each.literals))
    return max((max(map(abs, part), default=0) for part in parts), default=0)


def checked_records(records: array[int]) -> array[int]:
    """For those that were stored. Writing each anew must give the same words."""
    again = array("q")
    for kind, bound, when, literals, weights in constraints_in(records):
        if kind not in (XOR, AT_LEAST, AT_MOST, EXACTLY):
            raise ValueError("a constraint is of no known kind")
        if kind == XOR:
            again += xor_record(literals, bound == 1)
        else:
            again += sum_record(kind, literals, bound, weights, when)
    if again != records:
        raise ValueError("a constraint is malformed")
    return records
