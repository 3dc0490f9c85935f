"""Long constraints, and constraints that come one at a time, cost no more than they must."""

import io
import random

import pytest

import satcore
from satcore import CNF, Solver
from support import constraints, formulas
from support.constraints import Sum, Xor, all_hold, given


def ticks_of(solver):
    return solver.solve().stats.ticks


def sparse_xor(rng, variables):
    return Xor(rng.sample(range(1, variables + 1), 8), rng.random() < 0.5)


def one_at_a_time(solver, xors):
    for xor in xors:
        assert given(solver, [xor]).solve()


def in_nested_scopes(solver, xors):
    for xor in xors:
        solver.push()
        assert given(solver, [xor]).solve()
    for _ in xors:
        solver.pop()
        assert solver.solve()


def each_in_a_scope(solver, xors):
    given(solver, xors[::2])
    for xor in xors[1::2]:
        with solver.scope():
            assert given(solver, [xor]).solve()


@pytest.mark.parametrize("stream", [one_at_a_time, in_nested_scopes, each_in_a_scope])
def test_an_xor_that_comes_or_goes_costs_a_fraction_of_a_new_elimination(stream):
    rng, solver = random.Random(0), Solver()
    xors = [sparse_xor(rng, 1200) for _ in range(600)]
    stream(solver, xors)
    stats = solver.solve().stats
    assert stats.ticks / stats.solves < ticks_of(given(Solver(), xors)) / 10


def test_an_xor_leaves_the_other_systems_as_they_are():
    solver = Solver()
    one_at_a_time(solver, [Xor(list(range(first, first + 8))) for first in range(1, 1600, 8)])
    assert solver.solve().stats.matrices < 3 * 200


def is_solvable(xors):
    """By elimination on Python's integers, whose lowest bit is the parity."""
    basis = {}
    for xor in xors:
        row = xor.parity + sum(1 << variable for variable in xor.literals)
        while row > 1 and row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row == 1:
            return False
        basis[row.bit_length()] = row
    return True


@pytest.mark.parametrize("seed", range(40))
def test_systems_that_grow_merge_and_shrink_stay_right(seed):
    rng = random.Random(seed)
    variables, longest = rng.choice((12, 40, 150, 400)), rng.choice((3, 7, 12))
    solver = Solver(simplify_interval=rng.choice((0, 20, 1000)))
    hidden = {variable for variable in range(1, variables + 1) if rng.random() < 0.5}

    def random_xor(size, lying):
        literals = rng.sample(range(1, variables + 1), size)
        return Xor(literals, (len(hidden.intersection(literals)) + lying) % 2 == 1)

    scopes = [[random_xor(rng.randint(1, longest), False) for _ in range(variables // 6)]]
    given(solver, scopes[0])
    for _ in range(150):
        step = rng.random()
        if step < 0.2:
            solver.push()
            scopes.append([])
        elif step < 0.4 and len(scopes) > 1:
            solver.pop()
            scopes.pop()
        elif step < 0.45:
            solver = solver.copy()
        else:
            scopes[-1].append(random_xor(rng.randint(1, longest), len(scopes) > 1 and step > 0.9))
            scopes[-1][-1].add_to(solver)
        if rng.random() < 0.7:
            assumed = formulas.signed(rng, rng.sample(range(1, variables + 1), rng.randint(0, 2)))
            xors = [xor for scope in scopes for xor in scope]
            xors += [Xor([abs(literal)], literal > 0) for literal in assumed]
            result = solver.solve(assumed)
            assert bool(result) == is_solvable(xors)
            assert not result or all_hold(result.model, xors)


LONG_XOR_WAYS = {
    "solve": satcore.solve,
    "solver": lambda cnf: Solver(cnf).solve([-1]),
    "unlucky": lambda cnf: satcore.solve(cnf, lucky=False),
    "clauses": lambda cnf: satcore.solve(cnf, parity=False),
    "proof": lambda cnf: satcore.solve(cnf, proof=io.BytesIO()),
}


@pytest.mark.parametrize("way", LONG_XOR_WAYS)
def test_one_long_xor_is_linear(way):
    def ticks(size):
        result = LONG_XOR_WAYS[way](given(CNF(), [Xor(list(range(1, size + 1)))]))
        assert sum(literal > 0 for literal in result.model) % 2
        return result.stats.ticks

    assert ticks(30_000) < 12 * ticks(3000)


def with_twins(literals):
    pairs = [(literal, literal + len(literals)) for literal in literals]
    return [Sum("exactly", literals, 1), *([-a, b] for a, b in pairs), *([a, -b] for a, b in pairs)]


LONG_CONSTRAINTS = {
    "exactly one": lambda literals: [Sum("exactly", literals, 1)],
    "at most one": lambda literals: [Sum("at_most", literals, 1)],
    "exactly five": lambda literals: [Sum("exactly", literals, 5)],
    "all but two": lambda literals: [Sum("at_least", literals, len(literals) - 2)],
    "weighted": lambda literals: [Sum("at_most", literals, 12, [5 + x % 7 for x in literals])],
    "with twins": with_twins,
    "with an xor": lambda literals: [Sum("at_most", literals, 3), Xor(literals)],
    "clause": lambda literals: [literals],
    "xor": lambda literals: [Xor(literals)],
}


@pytest.mark.parametrize("name", LONG_CONSTRAINTS)
def test_the_backbone_of_one_long_constraint_is_linear(name):
    def ticks(size):
        solver = given(Solver(), LONG_CONSTRAINTS[name](list(range(1, size + 1))))
        assert solver.backbone() == []
        return ticks_of(solver)

    assert ticks(10_000) < 15 * ticks(1000)


@pytest.mark.parametrize("seed", range(60))
def test_flips_drop_no_literal_of_the_backbone(seed):
    """The short interval has the backbone rotate every model."""
    rng, variables = random.Random(seed), list(range(1, 12))
    items = [
        Sum(rng.choice(("exactly", "at_most")), formulas.signed(rng, variables), rng.randint(1, 3))
    ]
    items += formulas.random_ksat(rng, 11, rng.randint(0, 5), 2)
    items += [constraints.random_sum(rng, 11, 0.8), constraints.random_xor(rng, 11)][: seed % 3]
    assumed = formulas.signed(rng, rng.sample(variables, seed % 2))
    models = constraints.brute_force([*items, *([literal] for literal in assumed)], 11)
    expected = sorted(set.intersection(*map(set, models)), key=abs) if models else None
    assert given(Solver(simplify_interval=0), items).backbone(assumed) == expected
