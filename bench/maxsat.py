"""Seeded MaxSAT problems of several kinds, each sized to take RC2 a fraction of a second."""

import itertools
import random
from collections.abc import Iterable
from typing import NamedTuple

Clause = list[int]


class Problem(NamedTuple):
    hard: list[Clause]
    soft: list[Clause]
    weights: list[int]

    def cost(self, model: Iterable[int]) -> int | None:
        """None if the model breaks a hard clause."""
        true = set(model)
        if any(map(true.isdisjoint, self.hard)):
            return None
        return sum(itertools.compress(self.weights, map(true.isdisjoint, self.soft)))


def random_clauses(chance: random.Random, variables: int, count: int, width: int) -> list[Clause]:
    pool = range(1, variables + 1)
    return [[chance.choice((v, -v)) for v in chance.sample(pool, width)] for _ in range(count)]


def max_2sat(chance: random.Random) -> Problem:
    return _weighted(chance, [], random_clauses(chance, 40, 170, 2), heaviest=1)


def max_cut(chance: random.Random) -> Problem:
    edges = _edges(chance, 35, 85)
    soft = [[sign * u, sign * v] for u, v in edges for sign in (1, -1)]
    return _weighted(chance, [], soft, heaviest=1)


def vertex_cover(chance: random.Random) -> Problem:
    vertices = 140
    soft = [[-vertex] for vertex in range(1, vertices + 1)]
    return _weighted(chance, _edges(chance, vertices, 270), soft, heaviest=20)


def set_cover(chance: random.Random) -> Problem:
    sets = range(1, 71)
    elements = [chance.sample(sets, 4) for _ in range(75)]
    return _weighted(chance, elements, [[-chosen] for chosen in sets], heaviest=10)


def preferences(chance: random.Random) -> Problem:
    """Wishes for some of the variables of a 3-SAT formula that is not far below the threshold."""
    variables = 100
    wishes = [[chance.choice((v, -v))] for v in range(1, 33)]
    return _weighted(chance, random_clauses(chance, variables, 355, 3), wishes, heaviest=5)


KINDS = {
    "max-2-SAT": max_2sat,
    "max-cut": max_cut,
    "vertex cover": vertex_cover,
    "set cover": set_cover,
    "preferences": preferences,
}


def _edges(chance: random.Random, vertices: int, count: int) -> list[Clause]:
    return chance.sample([*map(list, itertools.combinations(range(1, vertices + 1), 2))], count)


def _weighted(
    chance: random.Random, hard: list[Clause], soft: list[Clause], heaviest: int
) -> Problem:
    return Problem(hard, soft, [chance.randint(1, heaviest) for _ in soft])
