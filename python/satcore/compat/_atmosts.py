"""Reads PySAT's at-most constraints: `[literals, k]` or `[literals, k, weights]`."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any, SupportsIndex

from satcore._base.checks import checked_literals
from satcore._base.types import Literals
from satcore._internal import AT_MOST, Session, sum_record


def atmost_record(literals: Literals, k: SupportsIndex, weights: Any = ()) -> array[int]:
    """The weights go by place or by literal. With none, each is 1."""
    checked = checked_literals(literals)
    if hasattr(weights, "__len__") and not len(weights):
        weights = None
    elif isinstance(weights, Mapping):
        if missing := [literal for literal in checked if literal not in weights]:
            raise ValueError(f"the literal {missing[0]} has no weight")
        weights = [weights[literal] for literal in checked]
    return sum_record(AT_MOST, checked, k, weights, ())


def add_formula(session: Session, formula: Any) -> None:
    """Clauses, a `CNFPlus`, or a list that mixes clauses and constraints. All of it, or none."""
    if getattr(formula, "atmosts", None):
        _add_both(session, formula.clauses, formula.atmosts)
        return
    try:
        session.engine.add_clauses(formula)
    except TypeError:  # looking first would take longer than adding the clauses does
        if not isinstance(formula, list | tuple) or not any(map(_is_atmost, formula)):
            raise
    else:
        return
    clauses = [each for each in formula if not _is_atmost(each)]
    _add_both(session, clauses, filter(_is_atmost, formula))


def _is_atmost(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) in (2, 3) and hasattr(item[0], "__iter__")


def _add_both(session: Session, clauses: Any, atmosts: Any) -> None:
    records = array("q")
    for atmost in atmosts:
        records += atmost_record(*atmost)
    session.require_support(records)
    session.engine.add_clauses(clauses)
    session.add_constraints(records)
