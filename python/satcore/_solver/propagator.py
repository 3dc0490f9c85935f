"""The base class of users' propagators."""

from __future__ import annotations

from collections.abc import Iterable

from satcore._base.types import Literals
from satcore._solver.model import Model


class Propagator:
    """Rules that are too many to write out. Override what you need, and `Solver.connect` it.

    It follows IPASIR-UP (Fazekas and others, SAT 2023), with assignments in batches. An exception
    in a method ends the solver's call, and leaves the solver usable.
    """

    def on_assign(self, literals: list[int]) -> None:
        """These literals of observed variables have become true, on the current level."""

    def on_level(self) -> None:
        """A new level begins. The first is level 1; what comes before it is true for good."""

    def on_backtrack(self, level: int) -> None:
        """The levels above this one are undone, with all that was assigned on them."""

    def propagate(self) -> Iterable[int | Literals] | None:
        """Literals of observed variables that the assignment implies, or whole clauses to add.

        A literal that is false is a conflict.
        """
        return ()

    def reason(self, literal: int) -> Literals | None:
        """A clause with a literal that `propagate` gave, whose others were all false by then.

        With None, every decision takes the blame, which is sound but teaches the solver little.
        """
        return None

    def decide(self) -> int | None:
        """A literal of an observed variable to try next. None or 0 leaves that to the solver."""
        return None

    def check(self, model: Model) -> Iterable[Literals] | None:
        """The clauses that a complete model breaks. With none, it is accepted."""
        return ()
