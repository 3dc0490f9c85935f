"""Checking a model against sums and XORs. A variable with no value may count either way."""

from __future__ import annotations

from array import array
from collections import Counter

from satcore._checking.verdict import Verdict, show_clause
from satcore._core.check import Valuation
from satcore._formats.constraints import AT_LEAST, AT_MOST, EXACTLY, XOR, Constraint, constraints_in

RELATIONS = {AT_LEAST: "at least", AT_MOST: "at most", EXACTLY: "exactly"}


def check_constraints(records: array[int], valuation: Valuation) -> Verdict:
    numbers: Counter[str] = Counter()
    for constraint in constraints_in(records):
        noun, find_fault = ("xor", _xor_fault) if constraint.kind == XOR else ("sum", _sum_fault)
        numbers[noun] += 1
        if fault := find_fault(constraint, valuation):
            return Verdict(f"{noun} {numbers[noun]} {fault}")
    return Verdict()


def _xor_fault(xor: Constraint, valuation: Valuation) -> str | None:
    true = sum(valuation.is_true(literal) for literal in xor.literals)
    false = sum(valuation.is_true(-literal) for literal in xor.literals)
    if true + false < len(xor.literals):
        return f"has a variable with no value: x{show_clause(xor.literals)}"
    if true % 2 != xor.bound:
        parity = "an odd" if true % 2 else "an even"
        return f"has {parity} number of true literals: x{show_clause(xor.literals)}"
    return None


def _sum_fault(constraint: Constraint, valuation: Valuation) -> str | None:
    if any(valuation.is_true(-condition) for condition in constraint.when):
        return None
    least = most = 0
    for literal, weight in zip(constraint.literals, constraint.weights, strict=True):
        if valuation.is_true(literal):
            least, most = least + weight, most + weight
        elif not valuation.is_true(-literal):
            least, most = least + min(weight, 0), most + max(weight, 0)
    too_low = constraint.kind != AT_MOST and least < constraint.bound
    if not too_low and (constraint.kind == AT_LEAST or most <= constraint.bound):
        return None
    found = f"is {least}" if least == most else f"lacks values, and may be {least} to {most}"
    wanted = f"{RELATIONS[constraint.kind]} {constraint.bound}"
    return f"{found}, but must be {wanted}: {show_clause(constraint.literals)}"
