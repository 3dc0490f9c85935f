"""An objective and soft formulas, as soft clauses of positive weight over formulas.

A term is a soft formula too: `3 * a` costs 3 unless `~a` holds, and `-3 * a` costs 3 less than one
that costs 3 unless `a` holds. A disjunction then needs no gate, which the search is quicker for.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any, SupportsIndex, TypeAlias

from satcore._values.objective import Objective, require_small_weights
from satcore.logic._formula import Formula, Sum, Summand, anatomy, terms_of
from satcore.logic._mistakes import NUMBERS_ARE_NO_OBJECTIVE

Terms: TypeAlias = "Summand | Iterable[Summand] | Mapping[Any, SupportsIndex]"


class Goal:
    def __init__(
        self, objective: Terms, soft: Iterable[tuple[Formula, int]], *, maximizing: bool
    ) -> None:
        weights, constant = terms_of(_as_sum(objective))
        self.formulas: list[Formula] = []  # those that need a literal
        self._sign = -1 if maximizing else 1
        self._offset = self._sign * constant
        self._clauses: list[list[int]] = []  # of signed places in `formulas`, counted from 1
        self._weights: list[int] = []
        self._split: set[int] = set()  # by `id`; a node is split once, which keeps the size linear
        for formula, weight in weights.items():
            self._wish(formula, False, self._sign * weight)
        for formula, weight in soft:
            self._wish(formula, True, weight)
        require_small_weights(self._weights)

    def objective(self, literals: list[int]) -> Objective:
        """What to minimize, given a literal for each of `formulas`."""
        objective = Objective()
        for places, weight in zip(self._clauses, self._weights, strict=True):
            clause = [literals[place - 1] if place > 0 else -literals[~place] for place in places]
            objective.add_soft(list(dict.fromkeys(clause)), weight)
        return objective

    def value(self, cost: int | None) -> int | None:
        """The user's value for a cost or a bound of `objective`."""
        return None if cost is None else self._sign * (self._offset + cost)

    def _wish(self, formula: Formula, value: bool, weight: int) -> None:
        """It costs `weight` if the formula does not have this value."""
        if weight < 0:
            self._offset += weight
            value, weight = not value, -weight
        clause, waiting = [], [(formula, value)]
        while waiting:
            formula, value = waiting.pop()
            disjuncts = None if id(formula) in self._split else _disjuncts(formula, value)
            if disjuncts is None:
                self.formulas.append(formula)
                clause.append(len(self.formulas) * (1 if value else -1))
            else:
                self._split.add(id(formula))
                waiting += reversed(disjuncts)
        self._clauses.append(clause)
        self._weights.append(weight)


def _disjuncts(formula: Formula, value: bool) -> list[tuple[Formula, bool]] | None:
    """The values of operands, any one of which gives the formula this value, if there are such."""
    kind, _, operands = anatomy(formula)
    if kind == "not":
        return [(operands[0], not value)]
    if kind == ("or" if value else "and"):
        return [(operand, value) for operand in operands]
    return [(operands[0], False), (operands[1], True)] if kind == "implies" and value else None


def _as_sum(objective: Terms) -> Sum:
    """Numbers alone are refused: they are numbered literals, or a sum that Python has computed."""
    if isinstance(objective, Mapping | str | bytes):
        return Sum(objective)
    terms: list[Any] = list(objective) if isinstance(objective, Iterable) else [objective]
    total = Sum(terms)
    if terms and all(isinstance(term, Number) for term in terms):
        raise TypeError(NUMBERS_ARE_NO_OBJECTIVE)
    return total
