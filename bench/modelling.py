"""The parts of `python -m bench library` that time named formulas and words."""

import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import satcore
from bench.turns import Comparison, Disagreement, best_times
from satcore import logic

NAMED_CLAUSES = 200_000
REGISTER_BITS, STEPS = 32, 100
SPECK_KEYS, SPECK_SECONDS = 20, 10
SPECK_PAIRS = {4: 5, 5: 5, 6: 1}  # of blocks, by rounds. Nobody fits two pairs of 6 rounds in time

Pairs = list[tuple[tuple[int, int], tuple[int, int]]]


def names(scale: float, repeats: int) -> Iterator[Comparison]:
    """Clauses added one at a time, and a first propagation. Each is built inside the loop."""
    chance, count = random.Random(1), max(20, int(NAMED_CLAUSES * scale))
    triples = [chance.sample(range(1, count // 4), 3) for _ in range(count)]

    def by_number() -> bool:
        solver = satcore.Solver()
        x = [solver.new_var() for _ in range(count // 4)]
        for a, b, c in triples:
            solver.add_clause([x[a], -x[b], x[c]])
        return solver.propagate() is None

    def by_name() -> bool:
        solver, x = logic.Solver(), [logic.Var(number) for number in range(count // 4)]
        for a, b, c in triples:
            solver.add(x[a] | ~x[b] | x[c])
        return solver.propagate() is None

    times = best_times("clauses by name", {"named": by_name, "numbered": by_number}, repeats)
    yield Comparison("clauses by name", times["named"], "by number", times["numbered"], 0.33)


def unrolling(scale: float, repeats: int) -> Iterator[Comparison]:
    """Bounded model checking: how soon can a counter that may pause reach its goal?"""
    goal = max(2, int(STEPS * scale))

    def by_number() -> int:
        solver, steps = satcore.Solver(), 0
        state = [solver.new_var() for _ in range(REGISTER_BITS)]
        solver.add_clauses([[-bit] for bit in state])
        while not solver.solve([x if goal >> i & 1 else -x for i, x in enumerate(state)]):
            carry, steps = solver.new_var(), steps + 1
            for place, old in enumerate(state):
                new, both = solver.new_var(), solver.new_var()
                solver.add_clauses([[-new, old, carry], [-new, -old, -carry], [new, -old, carry]])
                solver.add_clauses([[new, old, -carry], [-both, old], [-both, carry]])
                solver.add_clause([both, -old, -carry])
                state[place], carry = new, both
        return steps

    def by_name() -> int:
        solver, steps, state = logic.Solver(), 0, logic.BitVec(0, REGISTER_BITS).bits
        solver.add(~bit for bit in state)
        while not solver.solve([x if goal >> i & 1 else ~x for i, x in enumerate(state)]):
            carry: logic.Formula = logic.Var(steps := steps + 1)
            before, state = state, logic.BitVec(steps, REGISTER_BITS).bits
            for old, new in zip(before, state, strict=True):
                solver.add(logic.Iff(new, old ^ carry))
                carry &= old
        return steps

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
    secret, blocks = (
        [draw() for _ in range(4)],
        [(draw(), draw()) for _ in range(SPECK_PAIRS[rounds])],
    )
    outputs = (encrypted(block, key or secret, rounds, _rotated) for block in blocks)
    return [(block, (x % 2**16, y % 2**16)) for block, (x, y) in zip(blocks, outputs, strict=True)]


def _equations(rounds: int, pairs: Pairs, key: list[Any], rotate: Any) -> Iterator[Any]:
    for block, expected in pairs:
        found = encrypted([(key[0] & 0) | half for half in block], key, rounds, rotate)
        yield from (word == value for word, value in zip(found, expected, strict=True))


def recover_key(rounds: int, pairs: Pairs) -> list[int] | None:
    key = [logic.BitVec(f"key{index}", 16) for index in range(4)]
    model = logic.solve(
        _equations(rounds, pairs, key, logic.BitVec.rotate_right), time_limit=SPECK_SECONDS
    ).model
    return None if model is None else [model[word] for word in key]


def _recover_with_z3(rounds: int, pairs: Pairs) -> list[int] | None:
    import z3

    solver, key = z3.SolverFor("QF_BV"), [z3.BitVec(f"key{index}", 16) for index in range(4)]
    solver.add(*_equations(rounds, pairs, key, z3.RotateRight))
    solver.set(timeout=1000 * SPECK_SECONDS)
    if solver.check() != z3.sat:
        return None
    return [solver.model().eval(word, model_completion=True).as_long() for word in key]


def _check_key(rounds: int, seed: int, key: list[int] | None) -> None:
    if key is not None and speck_problem(rounds, seed, key) != speck_problem(rounds, seed):
        raise Disagreement(f"{key} is no key of problem {seed}")


def speck(scale: float, repeats: int) -> Iterator[Comparison]:
    """Key recovery on 4 to 6 rounds, from building the model on. It is a geometric mean.

    A run that is out of time counts with the time that it had, and a key that is found must fit.
    """
    runs = []
    for seed in range(max(1, int(SPECK_KEYS * scale))):
        rounds = 4 + seed % 3
        pairs = speck_problem(rounds, seed)
        ways = {"satcore": recover_key, "z3": _recover_with_z3}
        calls: Any = {name: partial(way, rounds, pairs) for name, way in ways.items()}
        runs.append(best_times(f"{rounds} rounds", calls, 1, partial(_check_key, rounds, seed)))
    ours, theirs = (statistics.geometric_mean(run[name] for run in runs) for name in ways)
    yield Comparison("a key of Speck32", ours, "z3", theirs, 5)


PARTS = {"names": names, "unrolling": unrolling, "speck": speck}
