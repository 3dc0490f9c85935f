"""A satisfying assignment of named variables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import satcore
from satcore._core.formula import evaluate
from satcore._internal import values_of
from satcore.logic._formula import Formula, Var, Word, bundle

Variables: TypeAlias = dict[Hashable, int]  # the numbered solver's variable for each name
# Those of the formulas in force, of the propagator and of a query. Joining them would be slow.
Tables: TypeAlias = tuple[Variables, Variables, Variables]


class Model(dict[Any, Any]):
    """A dictionary from each name to its value. Wherever it takes a name, it takes a `Var` too.

    `model[word]` is an integer.
    """

    __slots__ = ()

    def __missing__(self, key: Hashable) -> Any:
        if isinstance(key, Formula):
            return self[_name_of(key)]
        if not (isinstance(key, Word) and key in self):
            raise KeyError(key)
        bits = evaluate(key.bits, self.get)  # a bit that no formula has is free, and reads as 0
        return sum(bit << place for place, bit in enumerate(bits))

    def __contains__(self, key: object) -> bool:
        if isinstance(key, Word):
            known = [name in self for name in bundle(key.bits).names()]
            return all(known) or (any(known) and not isinstance(self, PartialModel))
        return super().__contains__(_name_of(key))

    def __setitem__(self, key: Hashable, value: bool) -> None:
        super().__setitem__(_name_of(key), value)

    def __delitem__(self, key: Hashable) -> None:
        super().__delitem__(_name_of(key))

    def __or__(self, other: Any) -> Any:
        return self.copy().__ior__(other) if isinstance(other, dict) else NotImplemented

    def __ior__(self, other: Any) -> Any:
        self.update(other)
        return self

    def get(self, key: Hashable, default: Any = None, /) -> Any:
        """The value of a name or a variable, or `default` if the model lacks it."""
        return self[key] if key in self else default  # noqa: SIM401

    def pop(self, key: Hashable, /, *default: Any) -> Any:
        """Remove a name or a variable, and return its value."""
        return super().pop(_name_of(key), *default)

    def setdefault(self, key: Hashable, default: Any = None, /) -> Any:
        """The value of a name or a variable, which gets `default` if the model lacks it."""
        return super().setdefault(_name_of(key), default)

    def update(self, other: Any = (), /, **values: bool) -> None:
        """Set the values of names or variables."""
        for key, value in dict(other, **values).items():
            self[key] = value

    def copy(self) -> Model:
        """An independent model with the same values."""
        return Model(self)


class PartialModel(Model):
    """The names that it lacks are not free, so it has a word only if it has all of its bits."""

    __slots__ = ()

    def copy(self) -> Model:
        """An independent model with the same values."""
        return PartialModel(self)


class Counterexample(Model):
    """It is true even if it has no names, so that `if counterexample(...)` is always right."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return True


def select(tables: Tables, names: list[Hashable] | None = None, parameter: str = "") -> Variables:
    """The variables of these names, or of all. `parameter` is for the error message."""
    in_force, observed, assumed = tables
    if names is None:
        return in_force | observed | assumed
    variables = {}
    for name in names:
        variable = in_force.get(name) or observed.get(name) or assumed.get(name)
        if variable is None:
            raise ValueError(f"{parameter} has {name!r}, but no formula has such a variable")
        variables[name] = variable
    return variables


def by_name(model: satcore.Model, *tables: Variables, kind: type[Model] = Model) -> Model:
    """The values of the names in these tables."""
    named = kind()
    for variables in tables:
        if variables:
            dict.update(named, zip(variables, values_of(model, variables.values()), strict=True))
    return named


def known_values(literals: Iterable[int], variables: Variables) -> Model:
    """The values of the names whose variables are among the literals."""
    values = {abs(literal): literal > 0 for literal in literals}
    return PartialModel({name: values[each] for name, each in variables.items() if each in values})


def _name_of(key: object) -> Any:
    if isinstance(key, Var):
        return key.name
    if isinstance(key, Formula):
        raise TypeError("a model is read by name or by Var; for a formula, use its evaluate(model)")
    if isinstance(key, Word):
        raise TypeError("a model holds the bits of a word one by one: name them as word[i]")
    return key
