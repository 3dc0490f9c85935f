"""Refuses Python that looks like a formula or a sum and is none, and says what to write instead."""

from __future__ import annotations

import operator
from numbers import Number
from typing import Any

from satcore._values.checks import is_integer
from satcore._values.constraints import checked_weight
from satcore.logic._comparison import comes_of_comparison

NO_TRUTH = (
    "a formula has no truth value: write &, | and ~ for and, or and not, Ite() for if-else, and "
    "(1 <= s) & (s <= 2) for the chain 1 <= s <= 2; solve() or evaluate() gives a value"
)
BUILT_ALIKE = (
    "== and != say whether formulas are built alike, and make no formula: write Iff(a, b) "
    "for a == b, a ^ b for a != b, a for a == True, and bool(a == b) for the constant"
)
SUM_IS_NO_FORMULA = (
    "a sum is no formula until it is compared: write (a + b <= 1) & c with its brackets, "
    "3*a + 4*b <= 5 for a weighted count, and ~a, not -a, for a negation"
)
NO_ORDER = (
    "one side of an inequality must be a sum: write a >> b or Sum(a) <= b for a <= b, and put "
    "a comparison in brackets beside &, |, ^ and >>"
)
KEYS_ARE_NO_FORMULAS = (
    "expected formulas, and the keys of this mapping are not: pass mapping.values() or, "
    "for a model, [Var(name) if value else ~Var(name) for name, value in model.items()]; "
    "weights are written {Var(name): weight}"
)
NUMBERS_ARE_NO_TERMS = (
    "expected formulas in the objective, not just numbers: Var() makes a variable"
)
NO_PRODUCT = "a sum is linear, so one factor must be an integer: write a & b for a * b"


def not_a_formula(value: object) -> TypeError:
    if comes_of_comparison(value):
        return TypeError(BUILT_ALIKE)
    kind, hint = type(value), ""
    if kind.__module__ == "numpy" and kind.__name__.startswith("bool"):
        return TypeError(
            "expected a formula, not NumPy's bool; write map(Iff, xs, ys) for xs == ys, "
            "and bool() for a constant"
        )
    if isinstance(value, bool):
        hint = (
            "; write Iff(a, b) for a == b, a ^ b for a != b, TRUE or FALSE for a constant, "
            "and Sum() for a sum() that may be empty"
        )
    elif isinstance(value, str):
        hint = "; parse() reads text, and Var() makes a variable"
    elif isinstance(value, int):
        hint = "; Var() makes a variable, and ~True is a number, where Not(True) is a formula"
    elif isinstance(value, tuple) and any(isinstance(item, Number) for item in value):
        hint = "; weights go in a dictionary, such as {a: 3, b: 4}"
    elif isinstance(value, list) and value and all(type(item) is int for item in value):
        hint = "; clauses of numbers go to satcore.solve() or satcore.Solver"
    return TypeError(f"expected a formula, not {kind.__name__}{hint}")


def whole_number(name: str, number: Any) -> int:
    """Of any size. A plain bool is 0 or 1, as everywhere in Python's arithmetic."""
    if type(number) is int:
        return number
    if comes_of_comparison(number):
        raise TypeError(BUILT_ALIKE)
    if is_integer(number) or type(number) is bool:
        return int(operator.index(number))
    return checked_weight(name, number)  # it refuses, with a hint to scale a fraction
