"""Symmetry that takes more than a first look, and local search as a solver."""

import io
import itertools
import random

import pytest

import satcore
from support import formulas, specialists, symmetric
from support.oracles import peer_satisfiable, satisfies

ALONE = dict.fromkeys(("parity", "counting", "lookahead", "simulate", "local_search"), False)


def with_blocked_clauses(rng, clauses, pigeons):
    """Some pairs of places that a pigeon may not take both."""
    pairs = [pair for row in clauses[:pigeons] for pair in itertools.combinations(row, 2)]
    return clauses + [[-a, -b] for a, b in rng.sample(pairs, len(pairs) // 3)]


DISGUISES = {
    "split": lambda rng, clauses: specialists.split(clauses),
    "blocked": lambda rng, clauses: with_blocked_clauses(rng, clauses, 5),
    "twins": lambda rng, clauses: twin_flags(rng, clauses),
}


def twin_flags(rng, clauses):
    """Half of the places have a second variable that says that they are taken."""
    for flag in range(5 * 20 + 1, 5 * 20 + 11):
        twin = formulas.largest_variable(clauses) + 1
        copies = [
            [twin if x == flag else x for x in clause] for clause in clauses if flag in clause
        ]
        clauses = [[-twin if x == -flag and rng.random() < 0.5 else x for x in c] for c in clauses]
        clauses += copies
    return clauses


@pytest.mark.parametrize("disguise", DISGUISES)
def test_a_disguise_does_not_hide_symmetry(disguise):
    rng = random.Random(0)
    clauses = DISGUISES[disguise](rng, specialists.relativized_pigeonhole(5, 20, 4))
    result = satcore.solve(formulas.shuffled(rng, clauses), conflict_limit=20_000, **ALONE)
    assert (result.status.name, result.stats["hidden_symmetry_refutations"]) == ("UNSAT", 1)


@pytest.mark.parametrize("disguise", DISGUISES)
def test_a_disguised_neighbour_keeps_its_model(disguise):
    clauses = DISGUISES[disguise](random.Random(0), specialists.relativized_pigeonhole(5, 20, 5))
    result = satcore.solve(clauses, simplify_interval=0, lucky=False, **ALONE)
    assert satisfies(result.model, clauses)
    assert result.stats["symmetry_seconds"] > 0


def test_the_fuzzer_has_hidden_symmetry_and_near_misses_with_models():
    refuted = satisfiable = 0
    for seed in range(200):
        clauses = symmetric.hidden(random.Random(seed))
        result = satcore.solve(clauses, **symmetric.SYMMETRY_FIRST)
        assert bool(result) == peer_satisfiable(clauses), seed
        refuted += result.stats.hidden_symmetry_refutations
        satisfiable += bool(result)
    assert refuted > 80
    assert satisfiable > 30


@pytest.mark.parametrize("seed", range(3))
def test_the_colours_go_to_a_clique_first(seed):
    rng = random.Random(seed)
    clauses = formulas.shuffled(rng, specialists.hidden_clique(rng, 90, 15, 0.2, 14))
    result = satcore.solve(clauses, conflict_limit=20_000, **ALONE)
    assert (result.status.name, result.stats["symmetry_units"] > 0) == ("UNSAT", True)


@pytest.mark.parametrize("seed", range(3))
def test_rows_and_columns_are_ordered_together(seed):
    clauses = formulas.shuffled(random.Random(seed), specialists.rectangle_free(7, 7))
    with_order, without = (
        satcore.solve(clauses, simplify_interval=1, symmetry=on, **ALONE) for on in (True, False)
    )
    assert not with_order
    assert 4 * with_order.stats["conflicts"] < without.stats["conflicts"]


def test_the_vertices_of_a_complete_graph_are_ordered():
    """A graph on 14 vertices has a triangle or 5 independent ones; one on 13 need not."""

    def formula(vertices):
        rows = {size: specialists.ramsey(size, vertices) for size in (3, 5)}
        return [c for c in rows[3] if c[0] < 0] + [c for c in rows[5] if c[0] > 0]

    assert satcore.solve(formula(14), conflict_limit=100_000, **ALONE).status.name == "UNSAT"
    assert satisfies(satcore.solve(formula(13), simplify_interval=0, **ALONE).model, formula(13))


def random_with_a_model():
    return formulas.random_ksat(random.Random(1), 1500, 6000)


@pytest.mark.parametrize("proof", [False, True])
def test_local_search_finds_what_search_does_not(proof):
    clauses, keywords = random_with_a_model(), {"conflict_limit": 30_000, "rephase": False}
    result = satcore.solve(clauses, proof=io.BytesIO() if proof else None, **keywords)
    assert satisfies(result.model, clauses)
    assert result.stats["local_models"] == 1
    assert result.stats["weight_transfers"] > 0
    for switch in "local_search", "walk":
        assert satcore.solve(clauses, **{switch: False}, **keywords).status.name == "UNKNOWN"


def test_local_search_gets_little_where_it_is_far_from_a_model():
    clauses = formulas.random_ksat(random.Random(0), 1500, 9000)
    without, spent = (
        satcore.solve(clauses, conflict_limit=30_000, local_search=on).stats for on in (False, True)
    )
    assert spent["weight_transfers"] > 0
    assert spent["ticks"] - spent["search_ticks"] < without["ticks"] - 0.9 * without["search_ticks"]
