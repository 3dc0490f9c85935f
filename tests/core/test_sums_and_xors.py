"""Each way in which the core reasons on sums and XORs fires, and does what clauses would not."""

import itertools
import pickle
import random

import pytest

import satcore
from satcore import CNF, Solver, Status
from support import constraints, formulas
from support.constraints import Sum, Xor, all_hold, given

NO_STRUCTURE = {"symmetry": False, "counting": False, "parity": False}


def test_a_huge_count_needs_no_conflict():
    solver = Solver()
    solver.add_exactly(range(1, 20_001), 10_000)
    result = solver.solve()
    assert sum(literal > 0 for literal in result.model) == 10_000
    assert (result.stats.conflicts, result.stats.clauses, result.stats.sums) == (0, 0, 2)


def test_a_sum_propagates_all_that_it_implies():
    for seed in range(60):
        rng = random.Random(seed)
        weights = [rng.randint(1, 9) for _ in range(11)]
        item = Sum("at_most", list(range(1, 12)), sum(weights) // 2, weights)
        chosen = formulas.signed(rng, rng.sample(range(1, 12), 7))
        models = constraints.brute_force([*([x] for x in chosen), item], 11)
        implied = given(Solver(), [item]).propagate(chosen)
        assert (implied and set(implied)) == (
            set.intersection(*map(set, models)) if models else None
        )


def test_a_small_sum_becomes_clauses():
    stats = given(Solver(), [Sum("at_most", [1, 2, 3, 4], 1)]).solve().stats
    assert (stats.sums, stats.clauses) == (0, 6)


def test_encoding_shortens_a_refutation():
    """Each half has more than half of the allowed number."""
    halves = [Sum("at_least", list(range(first, first + 24)), 13) for first in (1, 25)]
    cnf = given(CNF(), [*halves, Sum("at_most", list(range(1, 49)), 25)])
    options = {"conflict_limit": 20_000, "budgets": False, **NO_STRUCTURE}
    result = satcore.solve(cnf, **options)
    assert (result.status, result.stats.encoded_sums > 0) == (Status.UNSAT, True)
    assert satcore.solve(cnf, encode=False, **options).status is Status.UNKNOWN


@pytest.mark.parametrize(
    ("size", "heaviest"), [(40, 1), (1500, 1), (30, 7), (60, 5000), (700, 200)]
)
def test_an_encoding_excludes_no_model(size, heaviest):
    """Conflicts get it encoded, and then any choice at the very bound must still be allowed."""
    rng, variables = random.Random(size), range(1, size + 1)
    weights = [rng.randint(1, heaviest) for _ in variables]
    bound = sum(weights) // 2
    solver = Solver(simplify_interval=0, plain=False, lucky=False, eliminate=False, **NO_STRUCTURE)
    solver.add_at_most(variables, bound, weights=weights)
    while not solver.solve(rng.sample(variables, size)).stats.encoded_sums:
        pass
    for _ in range(10):
        chosen, room = [], bound
        for variable in rng.sample(variables, size):
            fits = weights[variable - 1] <= room
            room -= fits * weights[variable - 1]
            chosen.append(variable if fits else -variable)
        assert solver.propagate(chosen) is not None


def test_counting_takes_sums_as_they_are():
    options = {"conflict_limit": 3000, "symmetry": False}
    for items in (constraints.seating(61, 20, 3), constraints.bin_packing([7, 5] * 20, 10, 23)):
        result = satcore.solve(given(CNF(), items), **options)
        assert (result.status, result.stats.counting_refutations) == (Status.UNSAT, 1)


@pytest.mark.parametrize(
    "items", [constraints.seating(25, 12, 2), constraints.bin_packing([5, 7] * 10 + [6], 10, 14)]
)
def test_symmetry_sees_through_sums(items):
    options = {"conflict_limit": 20_000, "counting": False, "budgets": False}
    result = satcore.solve(given(CNF(), items), **options)
    assert (result.status, result.stats.symmetries > 0) == (Status.UNSAT, True)
    assert satcore.solve(given(CNF(), items), symmetry=False, **options).status is Status.UNKNOWN


@pytest.mark.parametrize("favourite", range(1, 13))
def test_a_sum_that_is_not_symmetric_spoils_the_symmetry_of_the_clauses(favourite):
    variables = list(range(1, 13))
    weights = [5 if variable == favourite else 4 for variable in variables]
    enough = Sum("at_least", list(range(1, 21)), 37, weights + [4] * 8)
    items = [variables, *formulas.at_most(1, variables), enough]
    result = satcore.solve(given(CNF(), items), simplify_interval=0, lucky=False)
    assert result.model.value(favourite)


@pytest.mark.parametrize("form", ["exact sums", "pairs", "counts"])
def test_an_exactly_one_is_an_xor(form):
    items = constraints.regular_subgraph(random.Random(4), 101, 5 if form == "counts" else 2, 1)
    if form != "exact sums":
        groups = [item.literals for item in items]
        pairs = [pair for group in groups for pair in formulas.at_most(1, group)]
        items = groups + (pairs if form == "pairs" else [Sum("at_most", g, 1) for g in groups])
    result = satcore.solve(given(CNF(), items), conflict_limit=10_000)
    assert (result.status, result.stats.exact_parities >= 101) == (Status.UNSAT, True)


def dense_system(rng, first, variables, equations):
    population = range(first, first + variables)
    truth = {variable for variable in population if rng.random() < 0.5}
    rows = [rng.sample(population, variables // 2) for _ in range(equations)]
    return [Xor(row, len(truth.intersection(row)) % 2 == 1) for row in rows]


def test_separate_systems_get_separate_matrices_and_no_conflict():
    rng = random.Random(0)
    items = [xor for first in (1, 301, 601) for xor in dense_system(rng, first, 300, 200)]
    result = given(Solver(lucky=False), items).solve()
    assert all_hold(result.model, items)
    assert (result.stats.matrices, result.stats.conflicts, result.stats.clauses) == (3, 0, 0)


def test_a_closed_scope_leaves_nothing_behind():
    rng, solver = random.Random(1), Solver([range(1, 61)])
    for _ in range(300):
        with solver.scope():
            items = [*dense_system(rng, 1, 60, 40), Sum("at_most", list(range(1, 61)), 50)]
            assert all_hold(given(solver, items).solve().model, items)
    before, after = (solver.solve([sign]).stats for sign in (1, -1))
    assert (after.variables, after.clauses) == (60, 1)
    assert after.ticks - before.ticks < 400


def test_a_matrix_that_does_nothing_for_a_stream_of_queries_goes():
    def ticks_of_late_queries(**options):
        chain = [Xor([v, v + 1, v + 2]) for v in range(1, 600, 2)]
        solver = given(Solver(simplify_interval=10**9, **options), chain)
        ticks = [solver.solve([query % 600 + 1]).stats.ticks for query in range(400)]
        return ticks[-1] - ticks[200]

    assert ticks_of_late_queries() < 1.1 * ticks_of_late_queries(parity=False)


def test_a_long_search_cuts_sparse_xors_into_clauses(refutable):
    rows = formulas.random_ksat(random.Random(0), 170, 4, 9)
    result = given(Solver(refutable, simplify_interval=20), map(Xor, rows)).solve()
    assert (result.status, result.stats.cut_xors) == (Status.UNSAT, 4)


def test_a_huge_sparse_system_is_cut_at_once():
    items = [Xor(list(range(first, first + 7))) for first in range(1, 60_000, 6)]
    result = given(Solver(), items).solve()
    assert all_hold(result.model, items)
    assert (result.stats.cut_xors, result.stats.matrices) == (10_000, 0)


def test_an_elimination_that_is_stopped_goes_on():
    items = dense_system(random.Random(2), 1, 600, 590)
    solver = given(Solver(simplify_interval=0), items)
    results = (solver.solve(on_progress=lambda _: True) for _ in range(20))
    assert all(result.status is Status.UNKNOWN for result in results)
    assert all_hold(solver.solve().model, items)


def test_a_copy_made_in_a_scope_still_sees_structure():
    solver = Solver(formulas.tseitin(random.Random(0), 60, 4, True))
    with solver.scope():
        solver.add_clause([1, 2])
        twin = solver.copy()
    twin.pop()
    assert twin.solve(conflict_limit=5000).status is Status.UNSAT


def test_threads_share_a_formula_with_sums_and_xors():
    rng = random.Random(3)
    items = [*formulas.random_ksat(rng, 175, 690), *dense_system(rng, 1, 24, 6)]
    items += [Sum("at_most", rng.sample(range(1, 151), 40), 15) for _ in range(8)]
    results = [given(Solver(threads=n, simplify_interval=50), items).solve() for n in (1, 3)]
    assert results[0].status is results[1].status
    assert results[1].stats.imported > 0
    assert all(all_hold(r.model, items) for r in itertools.takewhile(bool, results))


def test_many_conditions_are_not_repeated_for_each_term():
    solver, terms, conditions = satcore.Solver(), range(1, 301), range(301, 601)
    solver.add_at_least(terms, len(terms), when=conditions)
    assert len(pickle.dumps(solver)) < 50 * (len(terms) + len(conditions))
    assert set(solver.propagate(conditions)) == {*terms, *conditions}
    assert 600 in solver.solve([-1, *conditions]).core
    assert -600 in solver.propagate([-1, *conditions[:-1]])


def test_the_encoding_of_a_closed_scope_goes_with_it():
    rng, solver = random.Random(0), Solver([range(1, 41)], simplify_interval=1, eliminate=False)
    for _ in range(20):
        with solver.scope():
            solver.add_at_most(range(1, 41), 20)
            for _ in range(20):
                solver.solve(rng.sample(range(1, 41), 30))
    stats = solver.solve().stats
    assert (stats.encoded_sums, stats.variables) == (20, 40)


def test_a_scoped_xor_does_not_put_a_huge_system_into_a_matrix():
    solver = given(Solver(), [Xor([v, v + 1, v + 2]) for v in range(1, 20_000, 2)])
    with solver.scope():
        solver.add_xor(range(1, 20_000, 1000))
        assert solver.solve().stats.ticks < 2_000_000


@pytest.mark.parametrize(("allowed", "status"), [(119, Status.UNSAT), (120, Status.SAT)])
def test_the_optimizer_settles_a_formula_with_one_long_sum(allowed, status):
    """Each of 40 rings of five vertices takes three to cover."""
    rings = formulas.shuffled(random.Random(0), constraints.grid(40, 5))
    edges = [[ring[at], ring[at - 1]] for ring in rings for at in range(5)]
    items = [*edges, Sum("at_most", list(itertools.chain(*rings)), allowed)]
    options = {"conflict_limit": 3000, "simplify_interval": 0, "lucky": False, **NO_STRUCTURE}
    result = satcore.solve(given(CNF(), items), **options)
    answers = result.stats.budget_models + result.stats.budget_refutations
    assert (result.status, answers) == (status, 1)
    assert status is Status.UNSAT or all_hold(result.model, items)


def test_a_conflict_of_two_long_sums_makes_few_reasons():
    """One implies thousands of literals that break the other, each with a reason of thousands."""
    first, second = list(range(1, 4001)), list(range(4001, 8001))
    items = [Sum("at_most", first + second, 3000), Sum("at_least", [*second, 8001], 2)]
    solver = given(Solver(lucky=False), items)
    solver.prioritize(first)
    result = solver.solve()
    assert all_hold(result.model, items)
    assert 0 < result.stats.ticks < 1_000_000 * result.stats.conflicts


@pytest.mark.parametrize("plain", [False, True])
def test_a_conflict_that_is_too_dear_to_trace_is_not_met_again(plain):
    """Freeing its reasons takes the search back to the root, so a clause must remember it."""
    first, second, helper = list(range(3, 3003)), list(range(3003, 6003)), 6003
    clauses = [[-2, first[0]], *([-1, v] for v in first[1:]), [*second, helper], [*second, -helper]]
    solver = Solver(clauses, lucky=False, plain=plain)
    solver.add_at_most(first + second, len(first))
    result = solver.solve([1, 2], conflict_limit=10)
    assert (result.core, result.stats.conflicts, result.stats.learned) == ((1, 2), 1, 1)


def test_short_reasons_that_take_long_to_find_are_few_too():
    """The one false term that a reason needs comes after thousands of heavier ones."""
    heavy, trigger, helper = list(range(1, 20_001)), 20_001, 20_002
    weights = [3] * len(heavy) + [1]
    solver = Solver([[*heavy, helper], [*heavy, -helper]], lucky=False, plain=True)
    switch = solver.new_var()
    solver.add_at_most([*heavy, trigger], 3, weights=weights, when=[switch])
    solver.prioritize([trigger])
    result = solver.solve([switch])
    assert (sum(v in result.model for v in heavy), trigger in result.model) == (1, False)
    assert 0 < result.stats.ticks < 5_000_000 * result.stats.conflicts


def test_a_core_behind_a_long_sum_makes_few_reasons():
    """The assumptions have it imply thousands of literals, which rule out the last one."""
    first, second, last = list(range(1, 20_001)), list(range(20_001, 40_001)), 40_001
    solver = Solver([[*second, -last]], plain=True)
    solver.add_at_most(first + second, len(first))
    result = solver.solve([*first, last])
    assert result.core == (*first, last)
    assert result.stats.ticks < 20_000_000
