"""Generators of formulas. Each takes a size and a seed, and gives the clauses and their answer."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from satcore import SatcoreError

THRESHOLD_3SAT = 4.26  # clauses per variable at which half of all random formulas have a model
COLOURS = 5
EDGES_PER_VERTEX = 7  # about where random graphs stop having a colouring with five colours


@dataclass
class Formula:
    answer: str  # SAT or UNSAT where the construction or a theorem tells, else UNKNOWN
    variables: int = 0
    clauses: list[list[int]] = field(default_factory=list)
    xors: list[list[int]] = field(default_factory=list)  # an odd number of each is true

    def fresh(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def conjunction(self, left: int, right: int) -> int:
        [output] = self.fresh(1)
        self.clauses += [[-output, left], [-output, right], [output, -left, -right]]
        return output

    def parity(self, inputs: Sequence[int]) -> int:
        [output] = self.fresh(1)
        for signs in itertools.product((1, -1), repeat=len(inputs)):
            negated = [sign * wire for sign, wire in zip(signs, inputs, strict=True)]
            self.clauses.append([*negated, -math.prod(signs) * output])
        return output

    def at_least_two(self, inputs: Sequence[int]) -> int:
        [output] = self.fresh(1)
        self.clauses += [[-a, -b, output] for a, b in itertools.combinations(inputs, 2)]
        self.clauses += [
            [*rest, -output] for rest in itertools.combinations(inputs, len(inputs) - 1)
        ]
        return output

    def product(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        """Multiplies two numbers, lowest bit first, by adding up columns of partial products."""
        columns: list[list[int]] = [[] for _ in range(2 * (len(left) + len(right)))]
        for (i, a), (j, b) in itertools.product(enumerate(left), enumerate(right)):
            columns[i + j].append(self.conjunction(a, b))
        for column, next_column in itertools.pairwise(columns):
            while len(column) > 1:
                inputs = column[:3]
                column[:3] = []
                column.append(self.parity(inputs))
                next_column.append(self.at_least_two(inputs))
        return [column[0] for column in columns if column]


def random_3sat(variables: int, seed: int) -> Formula:
    chance = random.Random(seed)
    formula = Formula("UNKNOWN")
    pool = formula.fresh(variables)
    for _ in range(round(THRESHOLD_3SAT * variables)):
        formula.clauses.append([chance.choice((v, -v)) for v in chance.sample(pool, 3)])
    return formula


def commutativity(bits: int, seed: int) -> Formula:
    """A miter that asks for two numbers with a * b different from b * a."""
    formula = Formula("UNSAT")
    a, b = formula.fresh(bits), formula.fresh(bits)
    pairs = zip(formula.product(a, b), formula.product(b, a), strict=True)
    formula.clauses.append([formula.parity(pair) for pair in pairs])
    return formula


def factoring(bits: int, seed: int) -> Formula:
    """Finds the two primes of this width behind their product."""
    chance = random.Random(seed)
    return _factors_of(_prime(bits, chance) * _prime(bits, chance), bits, "SAT")


def primality(bits: int, seed: int) -> Formula:
    """Looks for two factors of this width in a prime that is too wide to be one of them."""
    return _factors_of(_prime(2 * bits - 1, random.Random(seed)), bits, "UNSAT")


def _prime(bits: int, chance: random.Random) -> int:
    while True:
        number = chance.randrange(2 ** (bits - 1), 2**bits) | 1
        if all(number % divisor for divisor in range(3, math.isqrt(number) + 1, 2)):
            return number


def _factors_of(number: int, bits: int, answer: str) -> Formula:
    formula = Formula(answer)
    for place, wire in enumerate(formula.product(formula.fresh(bits), formula.fresh(bits))):
        formula.clauses.append([wire if number >> place & 1 else -wire])
    return formula


def sorting(wires: int, seed: int) -> Formula:
    """A miter of two networks that sort bits, each fed the inputs in an order of its own."""
    chance = random.Random(seed)
    formula = Formula("UNSAT")
    inputs = formula.fresh(wires)

    def network(comparators: Iterable[int]) -> list[int]:
        bits = chance.sample(inputs, wires)
        for i in comparators:
            a, b = bits[i : i + 2]
            bits[i : i + 2] = formula.conjunction(a, b), -formula.conjunction(-a, -b)
        return bits

    bubble = network(i for end in reversed(range(wires)) for i in range(end))
    odd_even = network(i for turn in range(wires) for i in range(turn % 2, wires - 1, 2))
    formula.clauses.append([formula.parity(pair) for pair in zip(bubble, odd_even, strict=True)])
    return formula


def pigeonhole(holes: int, seed: int) -> Formula:
    return _from_cnfgen(_cnfgen().PigeonholePrinciple(holes + 1, holes), "UNSAT")


def chessboard(side: int, seed: int) -> Formula:
    """Covers with dominoes a board that lacks two opposite corners."""
    return _from_cnfgen(_cnfgen().MutilatedChessboard(side, side), "UNSAT")


def tseitin(vertices: int, seed: int) -> Formula:
    """Parity constraints of odd total charge, on two random cycles through all the vertices."""
    chance = random.Random(seed)
    graph = _cnfgen().Graph(vertices)
    for _ in range(2):
        cycle = chance.sample(range(1, vertices + 1), vertices)
        graph.add_edges_from(itertools.pairwise([*cycle, cycle[0]]))
    return _from_cnfgen(_cnfgen().TseitinFormula(graph), "UNSAT")


def colouring(vertices: int, seed: int) -> Formula:
    """Five-colours a random graph, built around a hidden colouring, near its hardest density."""
    chance = random.Random(seed)
    hidden = [chance.randrange(COLOURS) for _ in range(vertices + 1)]
    pairs = itertools.combinations(range(1, vertices + 1), 2)
    allowed = [(u, v) for u, v in pairs if hidden[u] != hidden[v]]
    graph = _cnfgen().Graph(vertices)
    graph.add_edges_from(chance.sample(allowed, min(len(allowed), EDGES_PER_VERTEX * vertices)))
    return _from_cnfgen(_cnfgen().GraphColoringFormula(graph, COLOURS), "SAT")


def _cnfgen() -> Any:
    try:
        import cnfgen  # type: ignore[import-untyped]
    except ImportError as error:
        raise SatcoreError("generating instances needs cnfgen: pip install '.[bench]'") from error
    return cnfgen


def _from_cnfgen(source: Any, answer: str) -> Formula:
    return Formula(answer, source.number_of_variables(), [list(c) for c in source.clauses()])


def dense_xors(variables: int, seed: int) -> Formula:
    return _planted_xors(variables, variables // 10, variables // 2, seed)


def sparse_xors(variables: int, seed: int) -> Formula:
    return _planted_xors(variables, variables * 4 // 10, 7, seed)


def _planted_xors(variables: int, count: int, width: int, seed: int) -> Formula:
    """With a clause of three literals for each variable. A hidden model satisfies them all."""
    chance, formula = random.Random(seed), Formula("SAT")
    hidden = [chance.choice((each, -each)) for each in formula.fresh(variables)]
    for _ in range(variables):
        true, *others = chance.sample(hidden, 3)
        formula.clauses.append([true, *(chance.choice((each, -each)) for each in others)])
    for _ in range(count):
        true, *others = chance.sample(hidden, width)
        formula.xors.append([true, *(-each for each in others)])
    return formula
