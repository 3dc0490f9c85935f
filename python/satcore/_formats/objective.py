"""What an optimization makes least or greatest."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import accumulate

from satcore._base.checks import checked_literals
from satcore._base.types import Goal
from satcore._formats.constraints import LARGEST_SUM, checked_weight, checked_weights


class Objective:
    """Weighted literals, and soft clauses.

    Each true literal adds its weight, of either sign. A soft clause ends in 0, and may be empty
    or a unit. The sizes of all the weights add up to at most 2^62.
    """

    __slots__ = (
        "literals",
        "maximizing",
        "offset",
        "scales",
        "soft_clauses",
        "soft_weights",
        "weights",
    )

    def __init__(
        self,
        maximizing: bool = False,
        literals: Iterable[int] = (),
        weights: Iterable[int] = (),
        soft_clauses: Iterable[int] = (),
        soft_weights: Iterable[int] = (),
    ) -> None:
        self.maximizing = maximizing
        self.offset = 0  # a constant that every cost has
        self.scales: list[tuple[int, int]] = []  # see `shrink_weights`
        self.literals = array("i", literals)
        self.weights = array("q", weights)
        self.soft_clauses = array("i", soft_clauses)
        self.soft_weights = array("q", soft_weights)

    def add_terms(self, goal: Goal) -> None:
        """A mapping from literals to weights, or literals of weight 1."""
        literals = checked_literals(list(goal) if isinstance(goal, Mapping) else goal)
        weights = list(goal.values()) if isinstance(goal, Mapping) else [1] * len(literals)
        self.weights.fromlist(checked_weights(weights))
        self.literals.fromlist(literals)

    def add_soft(self, literals: list[int], weight: int) -> None:
        self.soft_clauses.fromlist([*literals, 0])
        self.soft_weights.append(weight)

    def require_small(self) -> None:
        require_small_weights(self.weights + self.soft_weights)

    def cost(self, is_true: Callable[[int], object]) -> int:
        """The weight of the true literals, made worse by that of the broken soft clauses."""
        terms = zip(self.literals, self.weights, strict=True)
        value = sum(weight for literal, weight in terms if is_true(literal))
        broken = sum(self.soft_weights[index] for index in self.broken(is_true))
        return self.outer(value - broken if self.maximizing else value + broken)

    def shrink_weights(self) -> bool:
        """Brings the soft clauses' weights within the limit, or returns false.

        Where some weights have a common factor above the sum of all lighter ones, a smaller factor
        orders the models alike. `scales` has each factor and its stand-in, the largest first.
        """
        if sum(map(abs, self.soft_weights)) <= LARGEST_SUM:
            return True
        rising = sorted(self.soft_weights)
        factors = [*accumulate(reversed(rising), math.gcd)][::-1]  # of each and all heavier ones
        smaller: dict[int, int] = {}
        total = small_total = 0
        for weight, factor in zip(rising, factors, strict=True):
            if factor > total and weight not in smaller:
                self.scales.insert(0, (factor, small_total + 1))
            if weight <= 0:
                return False
            smaller[weight] = smaller.get(weight) or weight // self.scales[0][0] * self.scales[0][1]
            total, small_total = total + weight, small_total + smaller[weight]
        if small_total <= LARGEST_SUM:
            self.soft_weights = array("q", map(smaller.__getitem__, self.soft_weights))
        return small_total <= LARGEST_SUM

    def outer(self, value: int) -> int:
        """The user's cost for a sum of these weights."""
        return self.offset + _rescaled(value, [pair[::-1] for pair in self.scales])

    def inner(self, cost: int) -> int:
        return _rescaled(cost - self.offset, self.scales)

    def broken(self, is_true: Callable[[int], object]) -> tuple[int, ...]:
        """The indices of the soft clauses that have no true literal."""
        clauses = enumerate(self.clauses())
        return tuple(index for index, clause in clauses if not any(map(is_true, clause)))

    def clauses(self) -> Iterator[array[int]]:
        start = 0
        for _ in self.soft_weights:
            end = self.soft_clauses.index(0, start)
            yield self.soft_clauses[start:end]
            start = end + 1


def _rescaled(value: int, scales: list[tuple[int, int]]) -> int:
    result = 0
    for old, new in scales:
        digit, value = divmod(value, old)
        result += digit * new
    return result + value


def checked_soft(
    stored: Iterable[tuple[int, int, list[int]]], scopes: int, num_vars: int
) -> list[tuple[int, int, list[int]]]:
    """Each stored clause's depth, weight and literals. `pop` trusts that the depths never fall."""
    soft, least = [], 0
    for depth, weight, literals in stored:
        clause = checked_literals(literals)
        fits = type(depth) is int and least <= depth <= scopes
        if not fits or max(map(abs, clause), default=0) > num_vars:
            raise ValueError("a soft clause does not fit the scopes or the variables")
        soft.append((least := depth, checked_weight("a weight", weight), clause))
    return soft


def require_small_weights(weights: Iterable[int]) -> None:
    if sum(map(abs, weights)) > LARGEST_SUM:
        raise ValueError(
            "the weights of the objective and the soft clauses must add up to at most 2^62"
        )
