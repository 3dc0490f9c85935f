"""Turns the engine's recording into events, following the trail to draw each conflict's graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from satcore.explain._events import (
    Backjump,
    Conflict,
    Decision,
    Event,
    Forgetting,
    Implication,
    Learning,
    Reopening,
    Restart,
)
from satcore.explain._graph import Clause, Node, implication_graph


class Kind(IntEnum):
    """As satcore/_core/classic/events.pyx numbers them."""

    DECISION = 0
    FLIP = 1
    IMPLICATION = 2
    CONFLICT = 3
    LEARNING = 4
    BACKJUMP = 5
    REOPENING = 6
    RESTART = 7
    FORGETTING = 8


class Entry(NamedTuple):
    kind: Kind
    literal: int
    level: int
    clause: Clause


def entries(words: list[int]) -> Iterator[Entry]:
    end = 0
    while end < len(words):
        kind, literal, level, size = words[end : end + 4]
        start, end = end + 4, end + 4 + size
        yield Entry(Kind(kind), literal, level, tuple(sorted(words[start:end], key=abs)))


def decode(words: list[int], script: list[int], names: Mapping[int, str]) -> Iterator[Event]:
    trail: dict[int, Node] = {}
    unused_script = iter(script)

    def assign(literal: int, level: int, reason: Clause | None) -> None:
        name = names.get(abs(literal), f"x{abs(literal)}")
        trail[literal] = Node(literal, level, reason, name)

    def undo_above(level: int) -> None:
        while trail and next(reversed(trail.values())).level > level:
            trail.popitem()

    def script_has_next() -> bool:
        """Like the engine, it uses up the decisions whose variables are assigned already."""
        return any(literal not in trail and -literal not in trail for literal in unused_script)

    end = Entry(Kind.RESTART, 0, 0, ())  # only ever looked ahead to
    for (kind, literal, level, clause), following in pairwise([*entries(words), end]):
        match kind:
            case Kind.DECISION | Kind.FLIP:
                flipped = kind is Kind.FLIP
                yield Decision(literal, level, flipped, not flipped and script_has_next())
                assign(literal, level, None)
            case Kind.IMPLICATION:
                yield Implication(literal, level, clause)
                assign(literal, level, clause)
            case Kind.CONFLICT:
                learned = following.clause if following.kind is Kind.LEARNING else ()
                yield Conflict(clause, level, implication_graph(trail, clause, level, learned))
            case Kind.LEARNING:
                yield Learning(clause)
            case Kind.BACKJUMP:
                yield Backjump(level)
                undo_above(level)
            case Kind.REOPENING:
                yield Reopening(level)
                undo_above(level - 1)
            case Kind.RESTART:
                yield Restart()
                undo_above(0)
            case Kind.FORGETTING:
                yield Forgetting(clause)
