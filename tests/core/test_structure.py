"""Symmetry, parity and counting: what they crack, and satisfiable neighbours of that."""

import itertools
import random

import pytest

import satcore
from support import formulas
from support.constraints import Xor
from support.oracles import brute_force_models, peer_satisfiable, satisfies

TECHNIQUES = ("symmetry", "parity", "counting")


def only(technique):
    return {name: name == technique for name in TECHNIQUES}


def ladder_pigeonhole(pigeons, holes):
    """At most one pigeon a hole, said through a chain of helper variables."""
    clauses = formulas.pigeonhole(pigeons, holes)[:pigeons]
    helpers = itertools.count(pigeons * holes + 1)
    for first, *rest in zip(*clauses[:pigeons], strict=True):
        taken = first
        for pigeon in rest:
            later = next(helpers)
            clauses += [[-taken, -pigeon], [-taken, later], [-pigeon, later]]
            taken = later
    return clauses


def crowded_holes(pigeons, holes, room):
    rows = formulas.pigeonhole(pigeons, holes)[:pigeons]
    return rows + [c for column in zip(*rows, strict=True) for c in formulas.at_most(room, column)]


def clique(vertices, colours):
    return formulas.colouring(vertices, list(itertools.combinations(range(vertices), 2)), colours)


def tseitin(odd):
    return formulas.tseitin(random.Random(0), 120, 4, odd)


# For each: the technique, an unsatisfiable formula that search alone cannot do, and its neighbour.
PAIRS = {
    "pigeons by counting": ("counting", formulas.pigeonhole(21, 20), formulas.pigeonhole(20, 20)),
    "pigeons by symmetry": ("symmetry", formulas.pigeonhole(21, 20), formulas.pigeonhole(20, 20)),
    "ladder": ("counting", ladder_pigeonhole(15, 14), ladder_pigeonhole(14, 14)),
    "two a hole": ("counting", crowded_holes(15, 7, 2), crowded_holes(14, 7, 2)),
    "chessboard": (
        "counting",
        formulas.chessboard(16, 16, [(0, 0), (15, 15)]),
        formulas.chessboard(16, 16, [(0, 0), (0, 15)]),
    ),
    "colouring": ("symmetry", clique(15, 14), clique(14, 14)),
    "tseitin": ("parity", tseitin(True), tseitin(False)),
    "wide tseitin": (
        "parity",
        formulas.tseitin(random.Random(0), 30, 8, True),
        formulas.tseitin(random.Random(0), 30, 8, False),
    ),
}
FIRED = {"symmetry": "symmetry_units", "parity": "parity_facts", "counting": "counting_refutations"}
FOUND = {"symmetry": "symmetries", "parity": "xors", "counting": "cardinalities"}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", PAIRS)
def test_structure_is_seen_in_any_order(name, seed):
    technique, hard, _ = PAIRS[name]
    clauses = formulas.shuffled(random.Random(seed), hard)
    result = satcore.solve(clauses, conflict_limit=20_000, **only(technique))
    assert result.status is satcore.Status.UNSAT
    assert result.stats[FIRED[technique]] > 0


@pytest.mark.parametrize("name", PAIRS)
def test_search_alone_does_not_see_it(name):
    result = satcore.solve(PAIRS[name][1], conflict_limit=5000, **only(None))
    assert result.status is satcore.Status.UNKNOWN
    assert result.stats.symmetries == result.stats.xors == result.stats.cardinalities == 0


@pytest.mark.parametrize("technique", TECHNIQUES)
@pytest.mark.parametrize("name", PAIRS)
def test_a_satisfiable_neighbour_keeps_a_model(name, technique):
    rng = random.Random(0)
    cracker, hard, neighbour = PAIRS[name]
    longest = max(hard, key=len)
    relaxed = [clause for clause in hard if clause is not longest]
    options = only(technique) | {cracker: True, "lucky": False}
    for given in [neighbour] if name == "chessboard" else [neighbour, relaxed]:
        clauses = formulas.shuffled(rng, given)
        # A broken equation leaves thousands of conflicts, too many to simplify after each.
        interval = 10 if cracker == "parity" and given is relaxed else 0
        result = satcore.solve(
            clauses, conflict_limit=200_000, simplify_interval=interval, **options
        )
        assert result.status is satcore.Status.SAT
        assert satisfies(result.model, clauses)
        assert result.stats[FOUND[cracker]] > 0


def test_symmetry_never_costs_a_solver_or_an_enumeration_a_model():
    clauses, options = formulas.pigeonhole(3, 4), {"lucky": False, "simplify_interval": 0}
    assert satcore.solve(clauses, **options).stats.symmetries > 0
    expected = brute_force_models(clauses, 12)
    assert sorted(map(tuple, satcore.models(clauses, **options))) == expected
    solver = satcore.Solver(clauses, **options)
    assert solver.solve().stats.symmetries > 0  # in a copy
    assert all(solver.solve(model) for model in expected)


def test_symmetry_respects_assumptions_and_cores():
    clauses, options = formulas.pigeonhole(6, 6), {"lucky": False, "simplify_interval": 0}
    broken = 0
    for assumptions in formulas.random_ksat(random.Random(0), 36, 100, 4):
        result = satcore.solve(clauses, assumptions=assumptions, **options)
        assert bool(result) == peer_satisfiable(clauses, assumptions)
        assert result or not peer_satisfiable(clauses, result.core)
        broken += result.stats.symmetries > 0
    assert broken > 30


def test_interchangeable_rows_take_one_swap_each():
    clauses = formulas.shuffled(random.Random(0), formulas.colouring(2, [(0, 1)], 30))
    clauses.append([1, 2, 3, 4])
    stats = satcore.solve(clauses, lucky=False, simplify_interval=0, **only("symmetry")).stats
    assert 20 < stats.symmetries < 70
    assert stats.symmetry_units + stats.symmetry_clauses > 0


def planted_system(rng, variables, equations, clauses):
    truth = {v: rng.random() < 0.5 for v in range(1, variables + 1)}
    rows = [rng.sample(sorted(truth), 12) for _ in range(equations)]
    xors = [(row, sum(truth[v] for v in row) % 2 == 1) for row in rows]
    candidates = formulas.random_ksat(rng, variables, clauses)
    return xors, [c for c in candidates if any(truth[abs(x)] == (x > 0) for x in c)]


def solver_of(xors, clauses, **options):
    solver = satcore.Solver(clauses, **options)
    for row, odd in xors:
        solver.add_xor(row, odd)
    return solver


def test_equations_propagate_during_search():
    xors, clauses = planted_system(random.Random(1), 90, 66, 250)
    results = {}
    for parity in (True, False):
        results[parity] = solver_of(xors, clauses, parity=parity).solve(conflict_limit=30_000)
    assert results[False].status is satcore.Status.UNKNOWN
    model = results[True].model
    assert results[True].stats.parity_propagations > 0
    assert satisfies(model, clauses)
    assert all(sum(model.value(v) for v in row) % 2 == odd for row, odd in xors)


def deductions_by_turn(solver, turns):
    """What the equations have implied in each turn of 1,000 conflicts."""
    results = [solver.solve(conflict_limit=1000) for _ in range(turns)]
    assert results[-1].status is satcore.Status.UNKNOWN
    totals = [0, *(result.stats.parity_propagations for result in results)]
    return [later - earlier for earlier, later in itertools.pairwise(totals)]


def test_equations_that_do_not_pay_are_switched_off():
    rng = random.Random(0)
    clauses = formulas.random_ksat(rng, 400, 1600)
    for row in formulas.random_ksat(rng, 40, 20, 4):
        clauses += formulas.xor_clauses(row, True)
    deductions = deductions_by_turn(satcore.Solver(clauses), 12)
    assert sum(deductions[:4]) > 0
    assert deductions[4:].count(0) >= 4  # a later simplification may give them another trial


def test_equations_that_pay_stay_on():
    solver = solver_of(*planted_system(random.Random(0), 150, 100, 330))
    assert min(deductions_by_turn(solver, 8)[2:]) > 1000


def test_equations_follow_their_variables_through_a_compaction():
    xors, clauses = planted_system(random.Random(1), 90, 60, 250)
    spare = range(100, 1100)
    solver = solver_of(xors, [list(spare), *clauses], eliminate=False, reduce_interval=50)
    before = solver.solve(conflict_limit=1100).stats
    solver.add_clauses([variable] for variable in spare)
    result = solver.solve(conflict_limit=200_000)
    assert 0 < before.parity_propagations < result.stats.parity_propagations
    assert before.compactions < result.stats.compactions
    assert all(sum(map(result.model.value, row)) % 2 == odd for row, odd in xors)


@pytest.mark.parametrize("equations", [37, 39, 60])
def test_what_elimination_fixes_agrees_with_the_equations(equations):
    """Near full rank, rows shrink to equivalences, and at full rank to units."""
    xors, _ = planted_system(random.Random(2), 40, equations, 0)
    options = {"simplify_interval": 0, "lucky": False, **only("parity")}
    fresh = itertools.count(41)
    clauses = [clause for xor in xors for clause in Xor(*xor).clauses(fresh)]
    result = satcore.Solver(clauses, **options).solve(conflict_limit=1000)
    assert result.status is satcore.Status.SAT
    assert result.stats.parity_facts > 0
    assert all(sum(map(result.model.value, row)) % 2 == odd for row, odd in xors)


def test_xors_that_are_built_from_and_gates_are_seen_after_elimination():
    direct, circuit = formulas.tseitin(random.Random(0), 40, 4, True), formulas.Circuit(80)

    def xor(a, b):
        return circuit.gate("and", -circuit.gate("and", a, b), -circuit.gate("and", -a, -b))

    # An XOR says of any one of its eight clauses that an odd number of the literals are true.
    outputs = [[xor(xor(a, b), xor(c, d))] for a, b, c, d in direct[::8]]
    clauses, options = circuit.clauses + outputs, {"conflict_limit": 15_000, **only("parity")}
    assert satcore.solve(clauses, **options).status is satcore.Status.UNSAT
    assert satcore.solve(clauses, eliminate=False, **options).status is satcore.Status.UNKNOWN


def test_a_solver_sees_parity_and_counting_in_clauses_added_later():
    for hard in (tseitin(True), formulas.pigeonhole(21, 20)):
        solver = satcore.Solver(hard[:20], simplify_interval=0, lucky=False)
        assert solver.solve()
        solver.add_clauses(hard[20:])
        assert solver.solve(conflict_limit=5000).status is satcore.Status.UNSAT


def test_a_withdrawn_scope_leaves_no_structure_behind():
    clauses = formulas.pigeonhole(6, 5)
    solver = satcore.Solver(clauses[1:], simplify_interval=0, lucky=False)
    with solver.scope():
        solver.add_clause(clauses[0])
        assert not solver.solve()
    assert solver.solve()
