"""Counts that came as clauses are read back, and sums get the methods of optimization."""

import random

import pytest

import satcore
from support import constraints, formulas
from support.oracles import satisfies

ALONE = {"symmetry": False, "subproblems": False, "simplify_interval": 1}
ENCODINGS = constraints.COUNT_ENCODINGS


def shifts(encoding, people, seed=1):
    """Sixteen people just fit."""
    rng = random.Random(seed)
    sums = constraints.roster(rng, people, 16, 16, 5, 5)
    return formulas.shuffled(rng, constraints.encoded(sums, [encoding]))


@pytest.mark.parametrize("encoding", ENCODINGS[:3])
def test_a_shuffled_encoding_is_refuted_by_counting(encoding):
    result = satcore.solve(shifts(encoding, 17), conflict_limit=20_000, budgets=False, **ALONE)
    assert not result
    assert result.stats.encoded_counts >= 17 + 16
    assert result.stats.counting_refutations == 1


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_roster_that_just_fits_keeps_its_models(encoding):
    clauses = shifts(encoding, 16)
    result = satcore.solve(clauses, **ALONE | {"simplify_interval": 0})
    assert satisfies(result.model, clauses)
    assert result.stats.encoded_counts >= 16 + 16


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("size", "most"), [(8, 3), (15, 10), (16, 5), (32, 3)])
def test_one_count_is_found_beside_other_clauses(encoding, size, most):
    inputs = list(range(101, 101 + size))
    count = constraints.encoded([constraints.Sum("at_most", inputs, most)], [encoding])
    clauses = [*count, inputs, *formulas.pigeonhole(10, 9)]
    stats = satcore.solve(clauses, conflict_limit=1000, budgets=False, **ALONE).stats
    assert stats.encoded_counts == 1


def assignment(size, seed):
    rng, solver = random.Random(seed), satcore.Solver(symmetry=False)
    for line in range(size):
        solver.add_exactly(range(line * size + 1, (line + 1) * size + 1), 1)
        solver.add_exactly(range(line + 1, size * size + 1, size), 1)
    return solver, {variable: rng.randint(1, 999) for variable in range(1, size * size + 1)}


@pytest.mark.parametrize("scoped", [False, True])
def test_the_budgets_beside_an_optimum_are_decided_by_the_optimizer(scoped):
    solver, costs = assignment(22, 1)
    best = solver.minimize(costs).cost
    for budget, counter in (best, "budget_models"), (best - 1, "budget_refutations"):
        solver, _ = assignment(22, 1)
        if scoped:
            solver.push()
        solver.add_at_most(costs, budget)
        result = solver.solve(conflict_limit=100_000)
        assert bool(result) == (budget == best)
        assert result.stats[counter] == 1
        assert scoped or result.stats.pivots or result.stats.cores
        if result:
            assert sum(cost for each, cost in costs.items() if each in result.model) == best
        if scoped:
            solver.pop()
            assert solver.solve()
