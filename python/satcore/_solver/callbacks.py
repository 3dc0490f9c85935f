"""Stands between the engine and a user's propagator, and brings its answers into one form."""

from __future__ import annotations

from typing import Any, Protocol

from satcore._base.checks import checked_literals
from satcore._base.types import Literals
from satcore._solver.model import Model, Truths
from satcore._solver.propagator import Propagator


class Listener(Protocol):
    """What the engine calls. A level's decision is 0 if it is none of the user's literals."""

    decides: bool

    def on_assign(self, literals: list[int]) -> None: ...
    def on_level(self, decision: int) -> None: ...
    def on_backtrack(self, level: int) -> None: ...
    def propagate(self) -> tuple[list[Any], list[Any]]: ...
    def reason(self, literal: int) -> Literals | None: ...
    def decide(self) -> list[int]: ...
    def check(self, truths: Truths, length: int) -> list[list[int]]: ...


class Callbacks:
    def __init__(self, propagator: Propagator) -> None:
        if not isinstance(propagator, Propagator):
            raise TypeError(f"expected a satcore.Propagator, not {type(propagator).__name__}")
        self._propagator = propagator
        self.on_assign = propagator.on_assign
        self.on_backtrack = propagator.on_backtrack
        self.reason = propagator.reason
        # Asking at every decision would take the GIL each time, for nothing.
        self.decides = getattr(propagator.decide, "__func__", None) is not Propagator.decide

    def on_level(self, decision: int) -> None:
        self._propagator.on_level()

    def propagate(self) -> tuple[list[Any], list[Any]]:
        """The literals, and the clauses."""
        literals: list[Any] = []
        clauses: list[Any] = []
        for item in _listed("propagate", self._propagator.propagate()):
            (clauses if hasattr(item, "__iter__") else literals).append(item)
        return literals, clauses

    def decide(self) -> list[int]:
        literal = self._propagator.decide()
        return [] if literal is None or literal == 0 else [literal]

    def check(self, truths: Truths, length: int) -> list[list[int]]:
        model = Model(truths, length)
        clauses = list(map(checked_literals, _listed("check", self._propagator.check(model))))
        if clauses and all(any(literal in model for literal in clause) for clause in clauses):
            raise ValueError(
                "check() must return clauses that the model breaks, and it breaks none"
            )
        return clauses


def _listed(method: str, answer: Any) -> list[Any]:
    """A bool from `check` could be meant either way, so it is refused."""
    if answer is None:
        return []
    if not hasattr(answer, "__iter__"):
        raise TypeError(f"{method}() must return a list or None, not {type(answer).__name__}")
    return list(answer)
