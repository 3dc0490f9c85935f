"""Refuses Python that looks like a formula or a sum and is none, and says what to write instead."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from numbers import Number
from typing import Any

from satcore._base.checks import is_integer
from satcore._internal import checked_weight

NO_TRUTH = (
    "a formula has no truth value: write &, | and ~ for and, or and not, Ite() for if-else, and "
    "(1 <= s) & (s <= 2) for the chain 1 <= s <= 2; solve() or evaluate() gives a value"
)
BOOL_IS_NO_OPERAND = (
    "a bool is no operand, since Python has already decided it: write Const(flag) for a constant, "
    "int(flag) for a weight, Sum(...) for a sum() that may be empty, Iff(a, b) for a == b, and "
    "a ^ b for a != b"
)
SUM_IS_NO_FORMULA = (
    "a sum is no formula until it is compared: write (a + b <= 1) & c with its brackets, "
    "3*a + 4*b <= 5 for a weighted count, and ~a, not -a, for a negation"
)
WORD_IS_NO_FORMULA = (
    "a word is no formula until it is compared: write (x == y) & c with its brackets, x != 0 for "
    "its truth, and x.bits for its formulas"
)
NO_ORDER = (
    "one side of an inequality must be a sum: write a >> b or Sum(a) <= b for a <= b, and put "
    "a comparison in brackets beside &, |, ^ and >>"
)
AMBIGUOUS_MAPPING = (
    "a mapping could stand for its keys or for an assignment: pass list(mapping) for the keys, "
    "mapping.values() for the values, or "
    "[Var(name) if value else ~Var(name) for name, value in model.items()] for a model"
)
NO_WEIGHTS = f"weights are written {{Var(name): integer}}. Otherwise {AMBIGUOUS_MAPPING}"
NUMBERS_ARE_NO_OBJECTIVE = (
    "expected formulas in the objective, not just numbers: write Var() for a variable, "
    "Iff(a, b) for a == b, a ^ b for a != b, and Sum(...) for a sum() that may be empty"
)
NO_PRODUCT = "a sum is linear, so one factor must be an integer: write a & b for a * b"


def is_bool(value: object) -> bool:
    """Python's or NumPy's."""
    kind = type(value)
    return kind is bool or (kind.__module__ == "numpy" and kind.__name__ in ("bool", "bool_"))


def refuse_bools(*operands: object) -> None:
    if any(map(is_bool, operands)):
        raise TypeError(BOOL_IS_NO_OPERAND)


def not_a_formula(value: object) -> TypeError:
    if is_bool(value):
        return TypeError(BOOL_IS_NO_OPERAND)
    hint = ""
    if isinstance(value, Mapping):
        hint = f"; {AMBIGUOUS_MAPPING}"
    elif isinstance(value, str):
        hint = "; parse() reads text, and Var() makes a variable"
    elif isinstance(value, int):
        hint = "; Var() makes a variable, and Const() a constant"
    elif isinstance(value, tuple) and any(isinstance(item, Number) for item in value):
        hint = "; weights go in a dictionary, such as {a: 3, b: 4}"
    elif isinstance(value, list) and value and all(type(item) is int for item in value):
        hint = "; clauses of numbers go to satcore.solve() or satcore.Solver"
    return TypeError(f"expected a formula, not {type(value).__name__}{hint}")


def checked_integer(name: str, number: Any) -> int:
    """A weight or a constant of a sum. Its size is checked only when the sum is compared."""
    if type(number) is int:
        return number
    refuse_bools(number)
    if is_integer(number):
        return int(operator.index(number))
    return checked_weight(name, number)  # it refuses, with a hint to scale a fraction
