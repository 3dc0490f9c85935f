"""Interchangeable rows, columns and vertices cost a few passes over the formula, at any size."""

import io
import itertools
import random

import pytest
from test_hidden_structure import ALONE

import satcore
from support import formulas, specialists, symmetric
from support.oracles import peer_satisfiable, satisfies

FIRST_TURN = {"conflict_limit": 1500, **ALONE}  # it comes after 1,000 conflicts

# By size, and by the room for one more, which makes each satisfiable.
FAMILIES = {
    "rows": lambda n, room: formulas.pigeonhole(2 * n, 2 * n - 1 + room),
    "rows and columns": lambda n, room: symmetric.bijection(2 * n, 2 * n - 1 + room),
    "two matrices": lambda n, room: specialists.relativized_pigeonhole(n, 2 * n, n - 1 + room),
    "edges": lambda n, room: symmetric.partition(2 * n + 1 + room, 2),
    "edges and matrices": lambda n, room: symmetric.clique_colouring(n + 2, n, n - 1 + room),
}


def shuffled(clauses):
    return formulas.shuffled(random.Random(0), clauses)


def refutation(clauses, **options):
    result = satcore.solve(clauses, **FIRST_TURN | options)
    assert result.status.name == "UNSAT"
    return result.stats


@pytest.mark.parametrize("name", FAMILIES)
def test_the_effort_is_in_proportion_to_the_size(name):
    for size in (10, 20):
        clauses = shuffled(FAMILIES[name](size, 0))
        stats = refutation(clauses, simplify_interval=0, lucky=False)
        assert stats.ticks < 70 * sum(map(len, clauses))
        assert stats.matched_symmetries > 0.8 * stats.symmetries > 0


@pytest.mark.parametrize("name", FAMILIES)
def test_with_room_for_one_more_a_model_is_left(name):
    clauses = shuffled(FAMILIES[name](10, 1))
    result = satcore.solve(clauses, **ALONE | symmetric.SYMMETRY_FIRST)
    assert satisfies(result.model, clauses)
    assert result.stats.matched_symmetries > 0


@pytest.mark.parametrize("name", FAMILIES)
def test_it_is_proved(name):
    clauses, proof = shuffled(FAMILIES[name](10, 0)), io.BytesIO()
    assert refutation(clauses, proof=proof, proof_format="dsr").conflicts < 10
    assert satcore.check_proof(clauses, proof.getvalue())


def test_conjugates_stand_in_for_the_swaps_that_a_pin_loses():
    stats = refutation(shuffled(formulas.pigeonhole(31, 30)))
    assert stats.symmetries == 29
    assert stats.conjugated_symmetries > 10


@pytest.fixture(scope="module")
def large():
    """More than the first turn of a specialist could load."""
    return formulas.pigeonhole(76, 75)


def test_a_large_regular_formula_gets_its_turn_at_once(large):
    assert refutation(large).symmetry_units > 70


def test_a_large_irregular_formula_must_earn_its_turn(large):
    rng, variables = random.Random(0), range(1, 76 * 75 + 1)
    noise = [[-v for v in rng.sample(variables, 3)] for _ in range(3000)]
    stats = satcore.solve(large + noise, **FIRST_TURN).stats
    assert stats.simplifications
    assert stats.symmetry_seconds == 0


def test_rows_that_only_look_alike_are_not_swapped():
    """Refinement cannot tell a cycle of six from two of three. Only the former is bipartite."""
    cycles = [
        [(v, (v + 1) % 6) for v in range(6)],
        [(v, v // 3 * 3 + (v + 1) % 3) for v in range(6)],
    ]
    for seed in range(40):
        rng, var = random.Random(seed), symmetric.numbering()
        clauses = [[var[row] for row in range(4)]]
        for row, edges in enumerate([cycles[0], *[cycles[1]] * 3]):
            for (u, v), sign in itertools.product(edges, (1, -1)):
                clauses.append([-var[row], sign * var[row, u], sign * var[row, v]])
        clauses = formulas.shuffled(rng, clauses)
        assert satisfies(satcore.solve(clauses, **symmetric.SYMMETRY_FIRST).model, clauses)


def test_a_small_group_is_broken_by_conjugates_too():
    """Colour the vertices of a cube so that those within a distance of two differ."""
    pairs = itertools.combinations(range(16), 2)
    clauses = formulas.colouring(16, [(u, v) for u, v in pairs if (u ^ v).bit_count() < 3], 8)
    result = satcore.solve(clauses, **ALONE | symmetric.SYMMETRY_FIRST)
    assert satisfies(result.model, clauses)
    assert result.stats.conjugated_symmetries > 0


def test_twins_are_merged_however_many_clauses_they_have():
    pigeons, flag = 70, 70 * 4 + 1
    clauses = specialists.relativized_pigeonhole(pigeons, 4, 3)
    twin = formulas.largest_variable(clauses) + 1
    copies = [[twin if x == flag else x for x in clause] for clause in clauses if flag in clause]
    clauses = [
        [-twin if x == -flag and len(c) == 4 and c[2] % 2 else x for x in c] for c in clauses
    ]
    stats = refutation(clauses + copies, **symmetric.SYMMETRY_FIRST)
    assert stats.hidden_symmetry_refutations == 1


def test_the_fuzzer_reaches_matching_and_conjugation():
    matched = conjugated = 0
    for seed in range(200):
        clauses = symmetric.interchangeable(random.Random(seed))
        result = satcore.solve(clauses, **symmetric.SYMMETRY_FIRST)
        assert bool(result) == peer_satisfiable(clauses), seed
        matched += result.stats.matched_symmetries > 0
        conjugated += result.stats.conjugated_symmetries > 0
    assert min(matched, conjugated) > 80
