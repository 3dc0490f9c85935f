"""Users' propagators by name, and their translation for the numbered solver."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeAlias

import satcore
from satcore._core.formula import checked_formulas
from satcore.logic._arguments import disjuncts, name_and_value
from satcore.logic._formula import FALSE, TRUE, Formula, Var, unpack
from satcore.logic._mistakes import AMBIGUOUS_MAPPING
from satcore.logic._model import Model, PartialModel, Variables, by_name

Clause: TypeAlias = Formula | Iterable[Formula]


class Propagator:
    """`satcore.Propagator` by name. Override what you need, and `Solver.connect` it.

    A literal is a `Var` or its negation. A clause is a list of literals, or a formula that amounts
    to one, such as `~a | b`, `~(a & b)` or `a >> b`.
    """

    def on_assign(self, values: Model) -> None:
        """These observed variables have got values on the current level, in this order."""

    def on_level(self) -> None:
        """A new level begins. The first is level 1; values from before it are permanent."""

    def on_backtrack(self, level: int) -> None:
        """The levels above this one are undone, with all that was assigned on them."""

    def propagate(self) -> Iterable[Clause] | None:
        """Literals of observed variables that the assignment implies, or whole clauses to add."""
        return ()

    def reason(self, literal: Formula) -> Clause | None:
        """A clause with a literal that `propagate` gave, whose others were all false by then.

        With None, the solver takes all current decisions as the reason.
        """
        return None

    def decide(self) -> Formula | None:
        """A literal of an observed variable to try next. None leaves that to the solver."""
        return None

    def check(self, model: Model) -> Iterable[Clause] | None:
        """The clauses that a complete model breaks. With none, it is accepted."""
        return ()


class Translator(satcore.Propagator):
    """Shows a named propagator to the numbered solver. `in_force` grows with the formulas."""

    def __init__(self, propagator: Propagator, observed: Variables, in_force: Variables) -> None:
        if not isinstance(propagator, Propagator):
            raise TypeError(f"expected a satcore.logic.Propagator, not {type(propagator).__name__}")
        self._propagator = propagator
        self._observed, self._in_force = observed, in_force
        self._names = {variable: name for name, variable in observed.items()}
        # The engine calls an overridden `decide` at every decision, so override it only if needed.
        if getattr(propagator.decide, "__func__", None) is not Propagator.decide:
            self.decide = self._decide  # type: ignore[method-assign]

    def on_assign(self, literals: list[int]) -> None:
        self._propagator.on_assign(
            PartialModel({self._names[abs(each)]: each > 0 for each in literals})
        )

    def on_level(self) -> None:
        self._propagator.on_level()

    def on_backtrack(self, level: int) -> None:
        self._propagator.on_backtrack(level)

    def propagate(self) -> list[int | list[int]]:
        items = _listed("propagate", self._propagator.propagate())
        return [self._literal(each) if _is_literal(each) else self._clause(each) for each in items]

    def reason(self, literal: int) -> list[int] | None:
        variable = Var(self._names[abs(literal)])
        clause = self._propagator.reason(variable if literal > 0 else ~variable)
        return None if clause is None else self._clause(clause)

    def check(self, model: satcore.Model) -> list[list[int]]:
        named = by_name(model, self._in_force, self._observed)
        return list(map(self._clause, _listed("check", self._propagator.check(named))))

    def _decide(self) -> int | None:
        literal = self._propagator.decide()
        return None if literal is None else self._literal(literal)

    def _literal(self, literal: object) -> int:
        name, value = name_and_value(literal)
        if name not in self._observed:
            raise ValueError(f"a propagator may set only what it observes, and not {name!r}")
        return self._observed[name] if value else -self._observed[name]

    def _clause(self, clause: Clause) -> list[int]:
        literals = []
        for name, value in _literals_of(clause):
            variable = self._observed.get(name) or self._in_force.get(name)
            if variable is None:
                raise ValueError(f"a propagator's clause has {name!r}, which is not in the model")
            literals.append(variable if value else -variable)
        return literals


def _listed(method: str, answer: Iterable[Clause] | None) -> Iterable[Clause]:
    if isinstance(answer, Mapping):
        raise TypeError(f"{method}() must return a list or None; {AMBIGUOUS_MAPPING}")
    if answer is not None and not isinstance(answer, Iterable):
        raise TypeError(f"{method}() must return a list or None, not {type(answer).__name__}")
    return () if answer is None else answer


def _is_literal(item: Clause) -> bool:
    while isinstance(item, Formula) and unpack(item)[0] == "not":
        item = unpack(item)[2][0]
    return isinstance(item, Var)


def _literals_of(clause: Clause) -> Iterator[tuple[Hashable, bool]]:
    formulas = checked_formulas([clause])  # kept alive, so that no `id` is used twice
    waiting = [(formula, True) for formula in reversed(formulas)]
    seen = set()
    while waiting:
        formula, value = waiting.pop()
        if (id(formula), value) in seen:
            continue
        seen.add((id(formula), value))
        if isinstance(formula, Var):
            yield formula.name, value
        elif (parts := disjuncts(formula, value)) is not None:
            waiting += reversed(parts)
        elif formula != (FALSE if value else TRUE):
            raise TypeError(f"a propagator gives clauses, and {clause!r} is none")
