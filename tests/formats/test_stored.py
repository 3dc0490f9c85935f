"""Copies and pickles of `Solver` and `CNF`."""

import copy
import json
import pickle
import random
import struct
import zlib

import pytest

import satcore
from fuzzing.mutation import ROUNDS
from satcore import CNF, SatcoreError, Solver
from satcore._solver.solver import session_of
from support import formulas
from support.oracles import satisfies


def repickled(original):
    return pickle.loads(pickle.dumps(original))


DUPLICATES = [Solver.copy, copy.copy, copy.deepcopy, repickled]


def taken_apart(original):
    """The header, and the words of each array."""
    stored = original.__getstate__()[0]
    start = 16 + struct.unpack_from("<I", stored, 12)[0]
    header, arrays = json.loads(stored[16:start]), []
    for length in header["lengths"]:
        arrays.append(list(struct.unpack_from(f"<{length // 4}i", stored, start)))
        start += length
    return header, arrays


def put_together(header, arrays, version=3):
    text = json.dumps(header | {"lengths": [4 * len(words) for words in arrays]}).encode()
    body = struct.pack("<8sII", b"satcore", version, len(text)) + text
    body += b"".join(struct.pack(f"<{len(words)}i", *words) for words in arrays)
    return body + struct.pack("<I", zlib.crc32(body))


def loaded(kind, stored):
    instance = kind.__new__(kind)
    instance.__setstate__((stored, {}))
    return instance


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_a_duplicate_is_equal_and_independent(duplicate):
    solver = Solver([[1, 2]], seed=5, walk=False)
    solver.new_var()
    solver.push()
    solver.add_clause([-1])
    twin = duplicate(solver)
    solver.add_clause([-2])
    assert (twin.options, twin.num_vars, twin.backbone()) == (solver.options, 3, [-1, 2])
    twin.pop()
    assert twin.backbone() == []
    assert not solver.solve()
    solver.pop()
    solver.add_clause([])
    assert not duplicate(solver).solve()


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_learned_clauses_come_along(duplicate, hard):
    solver = Solver(hard)
    learned = solver.solve(conflict_limit=500).stats.learned_clauses
    assert duplicate(solver).solve(conflict_limit=0).stats.learned_clauses > 0.9 * learned > 300


@pytest.mark.parametrize("count", [790, 700])
def test_a_stopped_search_finishes_in_another_process(count, refutable, tmp_path, python):
    clauses = refutable[:count]
    solver = Solver(clauses, simplify_interval=10, walk=False)
    assert solver.solve(conflict_limit=100).stopped_by
    (tmp_path / "stored").write_bytes(pickle.dumps(solver))
    script = """
        import pathlib, pickle, sys
        result = pickle.loads(pathlib.Path(sys.argv[1]).read_bytes()).solve()
        print(list(result.model) if result else "null")
    """
    model = json.loads(python(script, tmp_path / "stored"))
    assert model is None if clauses == refutable else satisfies(model, clauses)


class NamedSolver(Solver):
    __slots__ = ("slot",)

    def __init__(self, names):
        super().__init__([[1]])
        self.names, self.slot, self.itself = names, 3, self

    def set_phases(self, literals):
        self.names.append("steered")


class NamedCNF(CNF):
    __slots__ = ("slot",)

    def __init__(self, names):
        self.names, self.slot, self.itself = names, 3, self
        super().__init__([[1]])

    def add_clauses(self, clauses):
        self.names.append("added")
        super().add_clauses(clauses)


@pytest.mark.parametrize("duplicate", DUPLICATES[1:])
@pytest.mark.parametrize("kind", [NamedSolver, NamedCNF])
def test_a_subclass_keeps_its_attributes(kind, duplicate):
    original = kind(["a"])
    names = list(original.names)
    twin = duplicate(original)
    assert (type(twin), twin.names, twin.slot, twin.num_vars) == (kind, names, 3, 1)
    assert twin.itself is (original if duplicate is copy.copy else twin)


@pytest.mark.parametrize("option", [{"retired": 1}, {"mode": "retired"}, {"proof": "retired"}])
def test_an_option_of_another_release_gives_a_warning_and_costs_no_clause(option):
    header, arrays = taken_apart(Solver([[1], [-2]], seed=3))
    header["facts"]["options"] |= option
    with pytest.warns(UserWarning, match="retired"):
        solver = loaded(Solver, put_together(header, arrays))
    assert (solver.options, solver.backbone()) == (satcore.Options(seed=3), [1, -2])


@pytest.mark.parametrize("kind", [Solver, CNF])
def test_a_newer_state_is_refused(kind):
    header, arrays = taken_apart(kind([[1]]))
    with pytest.raises(SatcoreError, match=r"format version 4.*newer satcore"):
        loaded(kind, put_together(header, arrays, version=4))
    header["facts"]["novelty"] = [1]
    with pytest.raises(SatcoreError, match="novelty"):
        loaded(kind, put_together(header, arrays))


@pytest.mark.parametrize(("kind", "other"), [(Solver, CNF), (CNF, Solver)])
def test_every_cut_and_every_changed_byte_is_noticed(kind, other):
    stored = kind([[1, -2], [2, 3, 4]]).__getstate__()[0]
    assert loaded(kind, stored).num_vars == 4
    damaged = [None, stored + b"\0", other().__getstate__()[0]]
    for index, byte in enumerate(stored):
        damaged += [stored[:index], stored[:index] + bytes([byte ^ 16]) + stored[index + 1 :]]
    for state in damaged:
        with pytest.raises(SatcoreError, match="damaged"):
            loaded(kind, state)


HIDDEN = 2**30
WORDS = (0, 0, 0, 1, -1, 7, 99, HIDDEN - 1, HIDDEN, -HIDDEN, HIDDEN + 2, 2**31 - 1, -(2**31))
FACTS = (None, -1, 0, 1, 50, 2**31, 2**70, 1.5, float("inf"), "x", {}, [], [0], [-1], [1.0], [[]])
GUARDS = ([HIDDEN], [HIDDEN] * 3, [HIDDEN + 2, HIDDEN], [float(HIDDEN)])


def mutate(rng, header, arrays):
    facts, words = header["facts"], rng.choice(arrays)
    place = rng.choice((0, len(words), rng.randint(0, len(words))))
    if facts and rng.random() < 0.05:
        del facts[rng.choice(list(facts))]
    elif facts and rng.random() < 0.3:
        facts[rng.choice(list(facts))] = rng.choice(FACTS + GUARDS)
    elif words is arrays[-1] and place < len(words):  # whole 64-bit words, so the rest stay aligned
        place -= place % 2
        words[place : place + 2] = [word := rng.choice((*WORDS, 2, 3, 4, 5)), -(word < 0)]
    else:
        words[place : place + rng.choice((0, 1, 5))] = rng.choices(WORDS, k=rng.randint(0, 2))


def exercise(solver):
    for _ in range(2):
        solver.solve(conflict_limit=50)
        solver.propagate([1])
        list(solver.models(project=[1, 2]))
        with solver.scope():
            solver.add_xor(range(1, 8))
            solver.copy().solve([2])
        if session_of(solver).engine.depth:
            solver.pop()


@pytest.mark.parametrize("kind", [Solver, CNF])
def test_a_mutated_state_with_a_right_checksum_is_refused_or_works(kind):
    original = kind(formulas.random_ksat(random.Random(2), 40, 135))
    original.add_xor(range(1, 9))
    original.add_at_most(range(1, 21), 40, weights=[1, 2, 3, 4, 5] * 4, when=[30])
    if kind is Solver:
        original.set_phases([1, -2])
        original.push()
        original.add_clause([3, 4])
        original.add_xor(range(11, 19))
        original.add_at_least(range(21, 41), 5)
        original.push()
        assert original.backbone() is not None
        assert taken_apart(original)[1][1]
    refused = 0
    for seed in range(ROUNDS):
        rng, (header, arrays) = random.Random(seed), taken_apart(original)
        if kind is Solver:
            header["facts"]["options"] = {"simplify_interval": seed % 2 * 1000}
        for _ in range(rng.randint(1, 3)):
            mutate(rng, header, arrays)
        try:
            instance = loaded(kind, put_together(header, arrays))
        except SatcoreError:
            refused += 1
        else:
            exercise(instance if kind is Solver else Solver(instance))
    assert 0 < refused < ROUNDS
