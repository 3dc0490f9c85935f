"""Iterates over models. The engine enumerates the variables that occur; the rest count up here."""

from __future__ import annotations

from collections.abc import Iterator

from satcore._solver.model import Model, Truths
from satcore._solver.session import Session
from satcore._solver.stream import ModelStream, occurring_variables

# No loop gets through the assignments of more free variables than this, so the others stay false.
MOST_FREE = 64


class Enumerator(ModelStream):
    def find_models(self) -> Iterator[Model]:
        if not self.load():
            return
        projection, free = self.split_variables(MOST_FREE)
        next_model = self.enumeration(self.assumptions, projection)
        self.length = length = self.session.engine.num_vars
        while (truths := self.take(next_model)) is not None:
            if not free:
                yield Model(truths, length)
                continue
            # It stands for one model for each assignment of the free variables.
            for bits in range(1 << len(free)):
                if bits and not self.goes_on_without_the_engine():
                    return
                yield Model(_with_bits(truths, free, bits), length)


def split_for_counting(
    session: Session, project: list[int] | None, assumptions: list[int]
) -> tuple[list[int], int]:
    """The variables to enumerate, and the number of free ones, each of which doubles the count."""
    occurring = occurring_variables(session, assumptions)
    if project is None:
        largest = max(session.engine.num_vars, max(occurring, default=0))
        return sorted(occurring), largest - len(occurring)
    shown = set(project)
    return sorted(shown & occurring), len(shown - occurring)


def _with_bits(truths: Truths, variables: list[int], bits: int) -> Truths:
    """With each of these variables set to its bit, the lowest for the first."""
    if isinstance(truths, frozenset):
        true = (variable for place, variable in enumerate(variables) if bits >> place & 1)
        return truths.difference(variables).union(true)
    changed = bytearray(truths)
    for variable in variables:
        changed[variable - 1] = bits & 1
        bits >>= 1
    return bytes(changed)
