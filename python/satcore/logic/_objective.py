"""An objective and soft formulas, as soft clauses of positive weight whose literals are formulas.

The term `3 * a` is the soft clause `~a` of weight 3. The term `-3 * a` is the soft clause `a` of
weight 3, and the constant -3. A disjunction becomes a clause and no gate, which is faster to solve.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

import satcore
from satcore._internal import Objective, require_small_weights
from satcore.logic._arguments import disjuncts
from satcore.logic._formula import Formula, Sum, Terms, terms_of
from satcore.logic._mistakes import NUMBERS_ARE_NO_OBJECTIVE


class SoftClauses:
    def __init__(self, terms: Terms, soft: list[tuple[Formula, int]], maximizing: bool) -> None:
        weights, constant = terms_of(_as_sum(terms))
        self.formulas: list[Formula] = []  # the literals of all clauses, without their signs
        self._clauses: list[tuple[list[int], int]] = []  # the signs and the weight of each
        self._sign = -1 if maximizing else 1
        self._offset = self._sign * constant
        self._split: set[int] = set()  # by `id`; a node is split once, which keeps the size linear
        for formula, weight in weights.items():
            self._add(formula, False, self._sign * weight)
        self._soft = soft.copy()  # their clauses come last
        for formula, weight in soft:
            self._add(formula, True, weight)
        require_small_weights(weight for _, weight in self._clauses)

    def objective(self, literals: Iterator[int]) -> Objective:
        """It takes a numbered literal for each of `formulas`."""
        objective = Objective(self._sign < 0)
        objective.offset = self._sign * self._offset
        for signs, weight in self._clauses:
            clause = [sign * next(literals) for sign in signs]
            objective.add_soft(list(dict.fromkeys(clause)), weight)
        return objective

    def broken(self, result: satcore.Result) -> tuple[Formula, ...]:
        """The clause of a soft formula with a negative weight is its negation."""
        broken = set(result.broken) if self._soft else set()
        soft = enumerate(self._soft, len(self._clauses) - len(self._soft))
        return tuple(each for index, (each, weight) in soft if (index in broken) != (weight < 0))

    def _add(self, formula: Formula, value: bool, weight: int) -> None:
        """Adds a clause that costs `weight` unless the formula has this value."""
        if weight < 0:
            self._offset += weight
            value, weight = not value, -weight
        signs, waiting = [], [(formula, value)]
        while waiting:
            formula, value = waiting.pop()
            parts = None if id(formula) in self._split else disjuncts(formula, value)
            if parts is None:
                self.formulas.append(formula)
                signs.append(1 if value else -1)
            else:
                self._split.add(id(formula))
                waiting += reversed(parts)
        self._clauses.append((signs, weight))


def _as_sum(objective: Terms) -> Sum:
    """Numbers alone are refused: they are numbered literals, or a sum that Python has computed."""
    if isinstance(objective, Mapping | str | bytes):
        return Sum(objective)
    terms: list[Any] = list(objective) if isinstance(objective, Iterable) else [objective]
    total = Sum(terms)
    if terms and all(isinstance(term, Number) for term in terms):
        raise TypeError(NUMBERS_ARE_NO_OBJECTIVE)
    return total
