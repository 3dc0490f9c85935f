"""The rules of DPLL, applied once and with no search."""

from __future__ import annotations

from typing import NamedTuple

from satcore._base.checks import checked_literals
from satcore._base.types import Literals, Source
from satcore._formats.reading import Reading
from satcore._solver.solver import Solver


class Simplification(NamedTuple):
    clauses: list[list[int]]
    assignment: list[int]


def simplify(clauses: Source, assignment: Literals = ()) -> Simplification:
    """Drop satisfied clauses, drop false literals, assign units, and repeat.

    Returns the clauses that are left, in order, and the literals that were assigned, the given
    ones first. On a conflict these are `[[]]` and the given literals. The input is not changed.
    """
    given = checked_literals(assignment)
    formula = Reading(clauses, purpose="simplify()").as_clauses()
    with Solver(formula.words, plain=True) as solver:
        implied = solver.propagate(given)
    true = dict.fromkeys(given + (implied or []))
    if implied is None:
        return Simplification([[]], list(true))
    left = [
        [literal for literal in clause if -literal not in true]
        for clause in formula.clauses()
        if true.keys().isdisjoint(clause)
    ]
    return Simplification(left, list(true))
