"""Distinct random models. The engine draws them, and may draw one again.

When repeats become the rule, the space is cut into *cells*, each a set of assumptions. A cell that
gives a repeat is halved between two of its known models, or dropped if it has no other. So the
draws are led to what is new, the end is known for sure, and no clause is ever added.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter

from satcore._base.checks import checked_count
from satcore._base.types import Literals
from satcore._core.engine import Sample
from satcore._solver.model import Model, Truths
from satcore._solver.session import Session
from satcore._solver.stream import ModelStream

# Of the variables that occur nowhere, the others stay false: a header may declare a billion.
MOST_FREE = 100_000
# So many repeats in a row end the drawing from the whole space.
PATIENCE = 8
BINARY_DIGITS = bytes.maketrans(b"\0\1", b"01")


class Cell:
    def __init__(self, literals: list[int], known: set[int]) -> None:
        self.literals = literals
        self.known = known  # the keys of its models that have been given out


class Sampler(ModelStream):
    def __init__(
        self, session: Session, project: Literals | None, assumptions: Literals, n: int
    ) -> None:
        if n is None:
            raise TypeError("n must be an integer, not None; models() gives every model")
        session.require_cdcl("sampling")
        super().__init__(session, project, assumptions, checked_count("n", n))
        self._random = random.Random(session.options.seed)
        self._variables: list[int] = []

    def find_models(self) -> Iterator[Model]:
        if not self.load():
            return
        occurring, free = self.split_variables(MOST_FREE)
        self._variables = variables = sorted(occurring + free)
        engine = self.session.engine
        engine.declare(max([0, *variables[-1:], *map(abs, self.assumptions)]))
        sample = Sample()
        engine.set_literals(sample, variables)
        draw = self.session.guarded(engine.draw)
        self.length = engine.num_vars
        key_of = _key_reader(variables)
        cells, repeats = [Cell([], set())], 0
        while cells and self.stopped_by is None:
            place = self._random.randrange(len(cells))
            cells[place], cells[-1] = cells[-1], cells[place]
            cell = cells[-1]
            truths = self.take(partial(draw, sample, self.assumptions + cell.literals))
            if truths is not None and (key := key_of(truths)) in cell.known:
                repeats += 1
                if repeats < PATIENCE and not cell.literals:
                    continue
                if len(cell.known) > 1:
                    cells[-1:] = self._halves(cell, key)
                    continue
                truths = self._other_model(cell, key_of)
                key = key if truths is None else key_of(truths)
            if truths is None:
                cells.pop()
                continue
            cell.known.add(key)
            repeats = 0
            yield Model(truths, self.length)

    def _other_model(self, cell: Cell, key_of: Callable[[Truths], int]) -> Truths | None:
        assumptions = self.assumptions + cell.literals
        next_model = self.enumeration(assumptions, self._variables)
        while (truths := self.take(next_model)) is not None and key_of(truths) in cell.known:
            pass
        return truths

    def _halves(self, cell: Cell, key: int) -> list[Cell]:
        """By a variable in which this model differs from another."""
        differences = key ^ next(other for other in cell.known if other != key)
        start = self._random.randrange(differences.bit_length())
        rest = differences >> start
        bit = (rest & -rest) << start
        variable = self._variables[-bit.bit_length()]
        true = {known for known in cell.known if known & bit}
        return [
            Cell([*cell.literals, variable], true),
            Cell([*cell.literals, -variable], cell.known - true),
        ]


def _key_reader(variables: list[int]) -> Callable[[Truths], int]:
    """A model's key has a bit for each of these sorted variables, the lowest for the last."""
    if not variables:
        return lambda _: 0
    gapless = variables[-1] - variables[0] == len(variables) - 1
    places = [slice(variables[0] - 1, variables[-1])] if gapless else [v - 1 for v in variables]
    pick = itemgetter(*places)

    def key_of(truths: Truths) -> int:
        bits = pick(truths) if isinstance(truths, bytes) else map(truths.__contains__, variables)
        return int(bytes(bits).translate(BINARY_DIGITS), 2)

    return key_of
