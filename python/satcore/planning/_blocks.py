"""The blocks world, in which one move puts a clear block on the table or on another clear block."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise, permutations
from typing import TypeAlias

from satcore.planning._clock import Clock
from satcore.planning._problem import Action, Fact, LazyProblem, Problem

Towers: TypeAlias = Iterable[Iterable[Hashable]]

TABLE = "table"


def blocks_world(initial: Towers, goal: Towers) -> Problem:
    """Each tower lists its blocks from the table up. Blocks that `goal` omits may end anywhere.

    The facts are `("on", block, place)` and `("clear", block)`, and the actions are named
    `("move", block, source, target)`. A place is a block or `"table"`.
    """
    start, end = _checked("initial", initial), _checked("goal", goal)
    blocks = [block for tower in start for block in tower]
    for block in (block for tower in end for block in tower):
        if block not in blocks:
            raise ValueError(f"block {block!r} is in the goal but not in the initial towers")
    tops = [("clear", tower[-1]) for tower in start]
    return BlocksProblem(_positions(start) + tops, _positions(end), blocks)


class BlocksProblem(LazyProblem):
    """The number of moves is cubic, so they are made only once the time limit runs."""

    def __init__(self, initial: list[Fact], goal: list[Fact], blocks: list[Hashable]) -> None:
        super().__init__(initial, goal, ())
        self._blocks = blocks

    def make_actions(self, clock: Clock) -> tuple[Action, ...]:
        moves = []
        for block, source, target in permutations([*self._blocks, TABLE], 3):
            clock.check()
            if block != TABLE:
                moves.append(_move(block, source, target))
        return tuple(moves)


def _move(block: Hashable, source: Hashable, target: Hashable) -> Action:
    uncovered = [] if source == TABLE else [("clear", source)]
    covered = [] if target == TABLE else [("clear", target)]
    return Action(
        ("move", block, source, target),
        requires=[("clear", block), ("on", block, source), *covered],
        adds=[("on", block, target), *uncovered],
        deletes=[("on", block, source), *covered],
    )


def _positions(towers: list[list[Hashable]]) -> list[Fact]:
    return [("on", upper, lower) for tower in towers for lower, upper in pairwise([TABLE, *tower])]


def _tower(blocks: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(blocks, Mapping | set | frozenset):  # neither says which block is lowest
        raise TypeError
    return list(blocks)


def _checked(role: str, towers: Towers) -> list[list[Hashable]]:
    try:
        if isinstance(towers, str | Mapping):
            raise TypeError
        checked = [blocks for blocks in map(_tower, towers) if blocks]
    except TypeError:
        raise TypeError(f"{role} takes a list of towers, such as [[1, 2], [3]]") from None
    for block, count in Counter(block for tower in checked for block in tower).items():
        if block == TABLE:
            raise ValueError(f"a block cannot be called {TABLE!r}")
        if count > 1:
            raise ValueError(f"block {block!r} occurs {count} times in the {role} towers")
    return checked
