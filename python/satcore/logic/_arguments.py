"""Reads the arguments of calls: formulas and iterables of them, weights, names and literals."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from satcore._core.formula import as_formula, checked_formulas
from satcore.logic._formula import Condition, Formula, Var, Word, unpack, weighted_items
from satcore.logic._mistakes import AMBIGUOUS_MAPPING

Formulas: TypeAlias = Condition | Iterable[Condition]


def operands_and_weights(arguments: Iterable[object]) -> tuple[list[Formula], list[int]]:
    """Reads the operands of a count, among which a mapping gives weights."""
    operands: list[Formula] = []
    weights: list[int] = []
    for argument in arguments:
        if isinstance(argument, Mapping):
            for weight, term in weighted_items(argument):
                operands.append(as_formula(term))
                weights.append(weight)
        else:
            operands += checked_formulas([argument])
            weights += [1] * (len(operands) - len(weights))
    return operands, weights


def checked_names(parameter: str, variables: Iterable[Hashable]) -> list[Hashable]:
    """Takes names, `Var`s and words of variables, and drops repeats."""
    if isinstance(variables, Mapping):
        raise TypeError(f"{parameter} takes a list of names or variables; {AMBIGUOUS_MAPPING}")
    if isinstance(variables, str | bytes | Formula | Word) or not isinstance(variables, Iterable):
        raise TypeError(f"{parameter} takes a list of names or variables, such as [{variables!r}]")
    single = (
        bit for each in variables for bit in (each.bits if isinstance(each, Word) else [each])
    )
    return list(dict.fromkeys(_name_of(parameter, each) for each in single))


class Projection:
    """The names that `project` has, or None for all. The bits of a word need be in no formula."""

    def __init__(self, project: Iterable[Hashable] | None) -> None:
        items = list(project) if isinstance(project, Iterator) else project
        self.names = None if items is None else checked_names("project", items)
        words = () if items is None else (each for each in items if isinstance(each, Word))
        self.free = [bit for word in words for bit in word.bits]


def checked_phases(literals: Formulas | Mapping[Any, bool]) -> dict[Hashable, bool]:
    """Takes literals, or a mapping to truth values such as a model."""
    if isinstance(literals, Mapping):
        if any(value not in (True, False) for value in literals.values()):
            raise TypeError("a mapping of phases must give True or False for each name")
        return {_name_of("a mapping of phases", key): bool(literals[key]) for key in literals}
    return dict(map(name_and_value, checked_formulas([literals])))


def numbered_weights(
    weights: Mapping[Any, Any] | None, variables: dict[Hashable, int]
) -> dict[int, Any] | None:
    """A key is a name, a `Var` or its negation."""
    if weights is None:
        return None
    if not isinstance(weights, Mapping):
        raise TypeError(f"weights must map literals to numbers, not be a {type(weights).__name__}")
    numbered = {}
    for key, weight in weights.items():
        name, value = name_and_value(key if isinstance(key, Formula) else Var(key))
        if name not in variables:
            raise ValueError(f"{name!r} has a weight, but is not among the names that are counted")
        numbered[variables[name] if value else -variables[name]] = weight
    return numbered


def name_and_value(literal: object) -> tuple[Hashable, bool]:
    value, formula = True, as_formula(literal)
    while unpack(formula)[0] == "not":
        value, formula = not value, unpack(formula)[2][0]
    if not isinstance(formula, Var):
        raise TypeError(f"expected a variable or its negation, not {literal!r}")
    return formula.name, value


def disjuncts(formula: Formula, value: bool) -> list[tuple[Formula, bool]] | None:
    """If "the formula has this value" is a disjunction, its operands and the value each needs."""
    kind, _, operands = unpack(formula)
    if kind == "not":
        return [(operands[0], not value)]
    if kind == ("or" if value else "and"):
        return [(operand, value) for operand in operands]
    return [(operands[0], False), (operands[1], True)] if kind == "implies" and value else None


def _name_of(parameter: str, variable: Hashable) -> Any:
    if isinstance(variable, Formula) and not isinstance(variable, Var):
        raise TypeError(f"{parameter} takes names or variables, not {variable!r}")
    return (variable if isinstance(variable, Var) else Var(variable)).name
