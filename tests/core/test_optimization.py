"""Each method of optimization does its work, and its switch turns it off.

Which method gets to act depends on the search, so each is given ever larger problems until it has.
"""

import itertools
import random

import pytest
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import satcore
from support.optimization import assignment, set_cover, weight_of
from support.oracles import satisfies

TIMERS = {
    "core_guided": "core_guided_seconds",
    "relaxation": "relaxation_seconds",
    "neighbourhoods": "neighbourhood_seconds",
    "local_search": "local_search_seconds",
}
NO_METHOD = dict.fromkeys(TIMERS, False)
PATIENCE = 30  # seconds for what should take far less than one


def covers(heaviest=9):
    for sets in range(24, 44):
        clauses, objective = set_cover(random.Random(sets), sets, 4 * sets, heaviest=heaviest)
        soft = WCNF()
        soft.extend(clauses)
        soft.extend([[-variable] for variable in objective], list(objective.values()))
        with (RC2Stratified if heaviest > 1 else RC2)(soft, exhaust=True, minz=True) as peer:
            peer.compute()
            yield clauses, objective, peer.cost


def groups(size, needed):
    """Separate groups, each of which must pay for so many of its variables."""
    for count in range(4, 40, 4):
        variables = range(1, count * size + 1)
        members = (variables[start : start + size] for start in range(0, len(variables), size))
        subsets = (itertools.combinations(group, size - needed + 1) for group in members)
        yield list(itertools.chain(*subsets)), dict.fromkeys(variables, 1), count * needed


# For each counter: its switch, and problems with their optima.
STEPS = {
    "cores": ("core_guided", covers),
    "shrunk_core_literals": ("core_guided", covers),
    "hardened": ("core_guided", covers),
    "exhaustions": ("core_guided", lambda: covers(heaviest=1)),
    "exclusive_groups": ("core_guided", lambda: groups(4, 3)),
    "pivots": ("relaxation", covers),
    "cuts": ("relaxation", covers),
    "pruned": ("relaxation", covers),
    "reduced_cost_fixings": ("relaxation", covers),
    "neighbourhoods": ("neighbourhoods", covers),
    "local_improvements": ("local_search", covers),
}


def solved(clauses, objective, optimum, **options):
    """The counters of a run that finds this optimum."""
    result = satcore.minimize(clauses, objective, time_limit=PATIENCE, **options)
    assert (result.cost, result.optimal) == (optimum, True)
    assert satisfies(result.model, clauses)
    assert weight_of(objective, result.model) == optimum
    return result.stats


@pytest.mark.parametrize("counter", STEPS)
def test_a_step_is_taken_unless_its_method_is_off(counter):
    switch, problems = STEPS[counter]
    for problem in problems():
        stats = solved(*problem, plain=True, **NO_METHOD | {switch: True})
        if stats[counter]:
            break
    assert stats[counter] > 0
    stats = solved(*problem, plain=True, **{switch: False})
    assert stats[counter] == stats[TIMERS[switch]] == 0


def test_the_search_under_a_bound_needs_no_other_method():
    stats = solved(*next(covers()), **NO_METHOD)
    assert min(stats.improvements, stats.sums, stats.descent_seconds) > 0
    assert [stats[timer] for timer in TIMERS.values()] == [0] * len(TIMERS)


def test_local_search_leaves_long_xors_alone():
    clauses, objective = set_cover(random.Random(1), 400, 2400, heaviest=9)
    solver = satcore.Solver(clauses, **NO_METHOD | {"local_search": True})
    solver.add_xor(range(1, 30))
    result = solver.minimize(objective, time_limit=0.1)
    assert result.stats.local_improvements == 0
    assert sum(map(result.model.value, range(1, 30))) % 2 == 1


def test_simplification_keeps_the_variables_of_the_objective():
    """Each set of a cover is pure, and would go as the links within its clauses do."""
    for clauses, objective, optimum in covers():
        fresh = itertools.count(len(objective) + 1)
        loose = []
        for first, *rest in clauses:
            loose += [[first, link := next(fresh)], [-link, *rest]]
        if solved(loose, objective, optimum, simplify_interval=0, **NO_METHOD).eliminated:
            return
    pytest.fail("nothing was eliminated")


def assigned(costs, **options):
    places = itertools.permutations(range(len(costs[0])), len(costs))
    optimum = min(sum(map(list.__getitem__, costs, columns)) for columns in places)
    return solved(*assignment(costs), optimum, simplify_interval=0, **NO_METHOD | options)


def test_a_symmetry_of_the_objective_is_broken():
    for size in range(4, 8):
        costs = [list(range(1, size + 2))] * size  # the rows are interchangeable
        stats = assigned(costs)
        if stats.symmetries:
            break
    assert stats.symmetry_units + stats.symmetry_clauses > 0
    assert assigned(costs, symmetry=False).symmetries == 0


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("twins", [False, True])
def test_a_symmetry_of_the_clauses_alone_is_kept(seed, twins):
    rng = random.Random(seed)
    for size in range(4, 8):
        columns, rows = rng.sample(range(1, size + 2), size + 1), rng.sample(range(9, 19), size)
        rows[0] = rows[twins]
        costs = [[row * column for column in columns] for row in rows]
        stats = assigned(costs, subproblems=False)  # a core's query has no costs
        if stats.symmetry_seconds and (stats.symmetries or not twins):
            break
    assert (stats.symmetry_seconds > 0, stats.symmetries > 0) == (True, twins)
