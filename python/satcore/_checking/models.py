"""Checking a model against the clauses."""

from __future__ import annotations

import operator
import os
from array import array
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

from satcore._base.types import Buffer, Source
from satcore._checking.constraints import check_constraints
from satcore._checking.verdict import Verdict, show_clause
from satcore._core.check import Valuation
from satcore._formats.reading import Reading
from satcore._solver.model import Model, true_variables


def check_model(source: Source, model: Iterable[SupportsIndex]) -> Verdict:
    """Whether `model`, a `Model` or any signed literals, gives every clause a true literal.

    A variable that the model leaves out is neither true nor false. Soft clauses may be false.
    """
    reading = Reading(source, with_objective=True)
    return check_valuation(reading.blocks(), reading, valuation_of(model))


def check_valuation(blocks: Iterable[Buffer], reading: Reading, valuation: Valuation) -> Verdict:
    """Against the clauses of the blocks, and then the other constraints of their reading."""
    if variable := valuation.contradiction:
        return Verdict(f"the model holds both {variable} and -{variable}")
    return _check_clauses(blocks, valuation) and check_constraints(reading.records, valuation)


def valuation_of(model: Any) -> Valuation:
    if isinstance(model, Model):  # it may be far too long to iterate over
        return Valuation(true_variables(model), len(model))
    if isinstance(model, str | bytes | Mapping | os.PathLike) or not hasattr(model, "__iter__"):
        raise TypeError(f"a model is an iterable of signed literals, not {type(model).__name__}")
    try:
        literals = array("i", map(_as_integer, model))
    except OverflowError:
        raise ValueError("the model holds a literal that does not fit in 32 bits") from None
    if literals and literals[-1] == 0:
        literals.pop()
    if 0 in literals:
        raise ValueError("a model is made of signed literals; 0 may only end it")
    return Valuation(literals)


def _as_integer(literal: SupportsIndex) -> int:
    if isinstance(literal, bool):
        raise TypeError("a model is made of signed literals, not of truth values")
    return operator.index(literal)


def _check_clauses(blocks: Iterable[Buffer], valuation: Valuation) -> Verdict:
    for block in blocks:
        clause = valuation.first_unsatisfied(block)
        if clause is not None:
            number = valuation.num_satisfied + 1
            return Verdict(f"clause {number} has no true literal: {show_clause(clause)}")
    return Verdict()
