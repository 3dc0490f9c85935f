"""What an optimization makes least or greatest."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping

from satcore._base.checks import checked_literals
from satcore._base.types import Goal
from satcore._formats.constraints import LARGEST_SUM, checked_weight, checked_weights


class Objective:
    """Weighted literals, and soft clauses.

    Each true literal adds its weight, of either sign. A soft clause ends in 0, and may be empty
    or a unit. The sizes of all the weights add up to at most 2^62.
    """

    __slots__ = ("literals", "maximizing", "offset", "soft_clauses", "soft_weights", "weights")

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
        value = self.offset + sum(weight for literal, weight in terms if is_true(literal))
        broken = sum(self.soft_weights[index] for index in self.broken(is_true))
        return value - broken if self.maximizing else value + broken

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
