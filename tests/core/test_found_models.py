"""A model that a specialist has found ends the search, once everything in force has accepted it."""

import random

import pytest

import satcore
from satcore import CNF, Solver, Status
from support import formulas, specialists
from support.constraints import Sum, Xor, all_hold, given
from support.oracles import satisfies

BITS = 10
FEW = 5000  # conflicts, which are too few for search alone


@pytest.fixture(params=range(4))
def miter(request):
    return specialists.planted_miter(random.Random(request.param), BITS)


def has_needle(result, needle):
    return result.status is Status.SAT and all(literal in result.model for literal in needle)


class Judge(satcore.Propagator):
    def __init__(self, rules):
        self.rules, self.models = rules, []

    def check(self, model):
        self.models.append(model)
        return [rule for rule in self.rules if not any(literal in model for literal in rule)]


def test_search_alone_does_not_find_the_needle(miter):
    assert satcore.solve(miter[0], conflict_limit=FEW, simulate=False).status is Status.UNKNOWN


def test_simulation_ends_the_search_before_any_simplifier_runs(miter):
    clauses, needle = miter
    result = satcore.solve(clauses, conflict_limit=FEW)
    assert has_needle(result, needle)
    assert satisfies(result.model, clauses)
    assert (result.stats.simulation_models, result.stats.vivify_checks) == (1, 0)


def test_it_does_so_among_removed_variables():
    clauses, needle = specialists.planted_miter(random.Random(1), 14)
    result = satcore.solve(clauses, conflict_limit=3 * FEW)
    assert has_needle(result, needle)
    assert satisfies(result.model, clauses)
    assert result.stats.eliminated > 0


def test_it_does_so_under_assumptions_and_in_a_scope(miter):
    clauses, needle = miter
    solver = Solver(clauses)
    spare = [solver.new_var() for _ in range(20)]
    items = [
        [-spare[0], -needle[1], spare[1]],
        Xor([*spare[:9], needle[2]]),
        Sum("exactly", spare, 7),
    ]
    with solver.scope():
        result = given(solver, items).solve([needle[0], spare[0]], conflict_limit=FEW)
    assert has_needle(result, [*needle, spare[0]])
    assert all_hold(result.model, [*clauses, *items])


def test_it_does_so_against_preferred_phases(miter):
    clauses, needle = miter
    solver = Solver(clauses)
    free = solver.new_var()
    solver.add_clause([free, *needle])
    solver.set_phases([-free, *(-literal for literal in needle)])
    assert has_needle(solver.solve(conflict_limit=FEW), [*needle, -free])


def test_a_priority_keeps_its_phase(miter):
    clauses, needle = miter
    one, other = (formulas.largest_variable(clauses) + shift for shift in (1, 2))
    for wish in (one, other):
        solver = Solver([*clauses, [one, other], [-one, -other]])
        solver.set_phases([wish])
        solver.prioritize([wish])
        assert has_needle(solver.solve(conflict_limit=FEW), [*needle, wish])


@pytest.mark.parametrize("way", ["assumption", "scope", "sum", "propagator"])
def test_what_is_in_force_can_reject_the_model(way):
    clauses, needle = specialists.planted_miter(random.Random(0), 6)
    solver, rule = Solver(clauses, simplify_interval=20), [-literal for literal in needle]
    if way == "scope":
        solver.push()
        solver.add_clause(rule)
    elif way == "sum":
        solver.add_at_least(rule, 3)
    elif way == "propagator":
        solver.connect(Judge([rule]), [])
    result = solver.solve(rule[:1] if way == "assumption" else [])
    assert (result.status, result.stats.simulation_models > 0) == (Status.UNSAT, True)


def test_a_propagator_sees_the_model(miter):
    clauses, needle = miter
    solver, judge = Solver(clauses), Judge([])
    solver.connect(judge, [])
    result = solver.solve(conflict_limit=FEW)
    assert has_needle(result, needle)
    assert judge.models[-1] == result.model


def test_a_model_that_an_assumption_has_excluded_serves_a_later_query(miter):
    clauses, needle = miter
    solver = Solver(clauses)
    first = solver.solve([-needle[-1]], conflict_limit=FEW)
    assert (first.status is Status.SAT, first.stats.simulation_models) == (False, 1)
    assert has_needle(solver.solve(conflict_limit=3 * FEW), needle)


def test_an_enumeration_gets_the_model(miter):
    clauses, needle = miter
    solver = Solver(clauses)
    model = next(iter(solver.models()))
    assert all(literal in model for literal in needle)
    assert solver.solve(conflict_limit=0).stats.conflicts < FEW


def test_an_optimization_gets_the_model():
    clauses, needle = specialists.planted_miter(random.Random(0), BITS)
    result = Solver(clauses).minimize({-literal: 1 for literal in needle[:3]})
    assert (result.cost, result.stats.simulation_models) == (0, 1)


@pytest.mark.parametrize("threads", [2, 3])
def test_a_follower_gets_the_model(threads):
    clauses, needle = specialists.planted_miter(random.Random(threads), 14)
    assert has_needle(satcore.solve(clauses, threads=threads, conflict_limit=100 * FEW), needle)


def test_local_search_ends_the_search():
    clauses = specialists.pythagorean(5000)
    result = satcore.solve(clauses, simplify_interval=20)
    assert satisfies(result.model, clauses)
    assert result.stats.local_models == 1


def test_parity_ends_the_search():
    rng = random.Random(0)
    rows = [rng.sample(range(1, 301), 4) for _ in range(290)]
    true = {variable for variable in range(1, 301) if rng.random() < 0.5}
    clauses = [x for row in rows for x in formulas.xor_clauses(row, len(true & {*row}) % 2 == 1)]
    result = satcore.solve(CNF(clauses))
    assert satisfies(result.model, clauses)
    assert (result.stats.simplifications, result.stats.vivify_checks) == (1, 0)
