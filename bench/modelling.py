"""The parts of `python -m bench library` that time named formulas and words."""

from __future__ import annotations

import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import satcore
from bench.turns import Comparison, best_times
from satcore import logic

NAMED_CLAUSES = 200_000
REGISTER_BITS, STEPS = 64, 300
SPECK_KEYS, SPECK_PAIRS = 20, 5

Pairs = list[tuple[tuple[int, int], tuple[int, int]]]


def names(scale: float, repeats: int) -> Iterator[Comparison]:
    """Clauses added one at a time, and a first propagation. Each is built inside the loop."""
    chance, count = random.Random(1), max(10, int(NAMED_CLAUSES * scale))
    triples = [chance.sample(range(1, count // 2), 3) for _ in range(count)]

    def by_number() -> bool:
        solver = satcore.Solver()
        for a, b, c in triples:
            solver.add_clause([a, -b, c])
        return solver.propagate() is None

    def by_name() -> bool:
        solver, x = logic.Solver(), [logic.Var(number) for number in range(count // 2)]
        for a, b, c in triples:
            solver.add(x[a] | ~x[b] | x[c])
        return solver.propagate() is None

    times = best_times("clauses by name", {"named": by_name, "numbered": by_number}, repeats)
    yield Comparison("clauses by name", times["named"], "by number", times["numbered"], 0.33)


def unrolling(scale: float, repeats: int) -> Iterator[Comparison]:
    """Bounded model checking: can a nonlinear shift register with one input become all ones?"""
    steps = range(max(2, int(STEPS * scale)))

    def by_number() -> list[bool]:
        solver, answers = satcore.Solver(), []
        state = [solver.new_var() for _ in range(REGISTER_BITS)]
        solver.add_clauses([[-bit] for bit in state])
        for _ in steps:
            old, state = [solver.new_var(), *state], []
            for a, b, c in zip(old, old[1:], old[2:] + old[:1], strict=False):
                both, bit = solver.new_var(), solver.new_var()
                solver.add_clauses([[-both, b], [-both, -c], [both, -b, c]])
                solver.add_clauses([[-bit, a, both], [-bit, -a, -both], [bit, -a, both]])
                solver.add_clause([bit, a, -both])
                state.append(bit)
            answers.append(bool(solver.solve(state[-8:])))
        return answers

    def by_name() -> list[bool]:
        solver, answers, state = logic.Solver(), [], logic.BitVec(0, REGISTER_BITS).bits
        solver.add(~bit for bit in state)
        for step in steps:
            old, state = (logic.Var(step), *state), logic.BitVec(step + 1, REGISTER_BITS).bits
            for bit, a, b, c in zip(state, old, old[1:], old[2:] + old[:1], strict=False):
                solver.add(logic.Iff(bit, a ^ (b & ~c)))
            answers.append(bool(solver.solve(state[-8:])))
        return answers

    times = best_times("unrolling by name", {"named": by_name, "numbered": by_number}, repeats)
    yield Comparison("unrolling by name", times["named"], "by number", times["numbered"], 0.67)


def encrypted(
    block: Any, key: Sequence[Any], rounds: int, rotate: Callable[[Any, int], Any]
) -> Any:
    """Speck32/64, on any kind of 16-bit word. `rotate` goes to the right."""
    (x, y), round_key, rest = block, key[0], list(key[1:])
    for index in range(rounds):
        x = (rotate(x, 7) + y) ^ round_key
        y = rotate(y, 14) ^ x
        rest.append((rotate(rest[index], 7) + round_key) ^ index)
        round_key = rotate(round_key, 14) ^ rest[-1]
    return x, y


def _rotated(word: int, distance: int) -> int:
    return (word % 2**16 * (2**16 + 1) >> distance) % 2**16


def speck_problem(rounds: int, seed: int, key: Sequence[int] | None = None) -> Pairs:
    """Plain and encrypted blocks, under a random key unless one is given."""
    draw = partial(random.Random(seed).getrandbits, 16)
    secret, blocks = [draw() for _ in range(4)], [(draw(), draw()) for _ in range(SPECK_PAIRS)]
    outputs = (encrypted(block, key or secret, rounds, _rotated) for block in blocks)
    return [(block, (x % 2**16, y % 2**16)) for block, (x, y) in zip(blocks, outputs, strict=True)]


def _equations(rounds: int, pairs: Pairs, key: list[Any], rotate: Any) -> Iterator[Any]:
    for block, expected in pairs:
        found = encrypted([(key[0] & 0) | half for half in block], key, rounds, rotate)
        yield from (word == value for word, value in zip(found, expected, strict=True))


def recover_key(rounds: int, pairs: Pairs) -> list[int]:
    key = [logic.BitVec(f"key{index}", 16) for index in range(4)]
    model = logic.solve(_equations(rounds, pairs, key, logic.BitVec.rotate_right)).model
    return [model[word] for word in key]


def _recover_with_z3(rounds: int, pairs: Pairs) -> list[int]:
    import z3

    solver, key = z3.SolverFor("QF_BV"), [z3.BitVec(f"key{index}", 16) for index in range(4)]
    solver.add(*_equations(rounds, pairs, key, z3.RotateRight))
    solver.check()
    return [solver.model().eval(word, model_completion=True).as_long() for word in key]


def speck(scale: float, repeats: int) -> Iterator[Comparison]:
    """Key recovery on 4 to 6 rounds, from building the model on. It is a geometric mean."""
    runs = []
    for seed in range(max(1, int(SPECK_KEYS * scale))):
        rounds = 4 + seed % 3
        pairs = speck_problem(rounds, seed)
        ways = {"satcore": recover_key, "z3": _recover_with_z3}
        calls: Any = {name: partial(way, rounds, pairs) for name, way in ways.items()}
        runs.append(best_times(f"{rounds} rounds", calls, 1, partial(speck_problem, rounds, seed)))
    ours, theirs = (statistics.geometric_mean(run[name] for run in runs) for name in ways)
    yield Comparison("a key of Speck32", ours, "z3", theirs, 5)


PARTS = {"names": names, "unrolling": unrolling, "speck": speck}
