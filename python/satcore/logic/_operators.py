"""The connectives as functions. The n-ary ones take formulas, iterables of formulas, or both."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from numbers import Integral
from typing import Any, SupportsIndex, overload

from satcore._base.checks import is_integer
from satcore._core.formula import as_formula, connect, node
from satcore.logic._arguments import Formulas, operands_and_weights
from satcore.logic._formula import FALSE, TRUE, Condition, Formula
from satcore.logic._mistakes import is_bool
from satcore.logic._syntax import count_label
from satcore.logic._words import BitVec, Operand, chosen


def Const(flag: object) -> Formula:
    """`TRUE` or `FALSE`, for a truth value that Python already knows: a bool, 0 or 1."""
    if not (is_bool(flag) or (isinstance(flag, Integral) and flag in (0, 1))):
        raise TypeError(f"Const takes True or False, not {flag!r}")
    return TRUE if flag else FALSE


def Not(formula: Condition) -> Formula:
    """The same as `~formula`."""
    return ~as_formula(formula)


def And(*formulas: Formulas) -> Formula:
    """True if all are, and so if there are none."""
    return connect("and", formulas, TRUE)


def Or(*formulas: Formulas) -> Formula:
    """True if at least one is."""
    return connect("or", formulas, FALSE)


def Xor(*formulas: Formulas) -> Formula:
    """True if an odd number are."""
    return connect("xor", formulas, FALSE)


def Implies(premise: Condition, conclusion: Condition) -> Formula:
    """The same as `premise >> conclusion`."""
    return as_formula(premise) >> as_formula(conclusion)


def Iff(left: Condition, right: Condition) -> Formula:
    """True if both have the same value."""
    return node("iff", (as_formula(left), as_formula(right)))


@overload
def Ite(condition: Condition, then: Condition, otherwise: Condition) -> Formula: ...
@overload
def Ite(condition: Condition, then: BitVec, otherwise: Operand) -> BitVec: ...
@overload
def Ite(condition: Condition, then: Operand, otherwise: BitVec) -> BitVec: ...
def Ite(condition: Condition, then: Any, otherwise: Any) -> Formula | BitVec:
    """If-then-else, of formulas or of words."""
    if isinstance(then, BitVec) or isinstance(otherwise, BitVec):
        return chosen(as_formula(condition), then, otherwise)
    return node("ite", (condition, then, otherwise))  # type: ignore[arg-type]


def AtMost(k: SupportsIndex, *formulas: Formulas) -> Formula:
    """True if at most `k` are. A formula that is given twice counts twice.

    A mapping from formulas to integers gives them weights.
    """
    return _count("atmost", k, formulas)


def AtLeast(k: SupportsIndex, *formulas: Formulas) -> Formula:
    """True if at least `k` are. It takes weights as `AtMost` does."""
    return _count("atleast", k, formulas)


def Exactly(k: SupportsIndex, *formulas: Formulas) -> Formula:
    """True if exactly `k` are. It takes weights as `AtMost` does."""
    return _count("exactly", k, formulas)


def _count(kind: str, bound: SupportsIndex, formulas: Iterable[Formulas]) -> Formula:
    if not is_integer(bound):
        raise TypeError(f"k comes first and must be an integer, not {type(bound).__name__}")
    operands, weights = operands_and_weights(formulas)
    return node(kind, tuple(operands), count_label(int(operator.index(bound)), weights))
