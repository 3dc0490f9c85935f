"""The look-ahead tree: what it decides, what it leaves alone, and its proofs."""

import io
import random

import pytest

import satcore
from support import formulas, specialists
from support.oracles import dratify_accepts, peer_satisfiable, satisfies

# With so few conflicts, the search can neither answer nor mend a wrong model.
AT_ONCE = {"simplify_interval": 0, "conflict_limit": 5}
ALONE = dict.fromkeys(("symmetry", "counting", "simulate", "walk", "lucky", "subproblems"), False)


def cover(seed=0):
    """Unsatisfiable, and it takes the search tens of thousands of conflicts."""
    return specialists.set_cover(random.Random(seed), 200, 1200, 14, 3000)


def test_its_answers_are_a_peers():
    answers = []
    for seed in range(40):
        clauses = formulas.random_ksat(random.Random(seed), 70, 300)
        result = satcore.solve(clauses, **AT_ONCE, **ALONE)
        assert (result.stats.lookahead_models, result.stats.lookahead_refutations) == (
            (1, 0) if peer_satisfiable(clauses) else (0, 1)
        )
        assert not result or satisfies(result.model, clauses)
        answers.append(result.status.name)
    assert sorted(set(answers)) == ["SAT", "UNSAT"]


def test_it_refutes_a_set_cover_long_before_the_search_would():
    result = satcore.solve(cover())
    assert (result.status.name, result.stats.lookahead_refutations) == ("UNSAT", 1)
    alone = satcore.solve(cover(), lookahead=False, conflict_limit=2 * result.stats.conflicts)
    assert (alone.status.name, alone.stats.lookahead_nodes) == ("UNKNOWN", 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_its_proof_holds_beside_that_of_the_search(threads):
    proof = io.BytesIO()
    result = satcore.solve(cover(), proof=proof, threads=threads)
    assert result.stats.lookahead_refutations or threads > 1
    assert satcore.check_proof(cover(), proof.getvalue())


def test_another_checker_accepts_its_proof():
    clauses, proof = formulas.random_ksat(random.Random(0), 70, 340), io.StringIO()
    assert satcore.solve(clauses, proof=proof, **AT_ONCE, **ALONE).stats.lookahead_refutations
    assert dratify_accepts(clauses, proof.getvalue())


def test_it_gives_up_a_hopeless_tree_within_a_few_dives():
    clauses = formulas.random_ksat(random.Random(0), 1000, 4300)
    assert 0 < satcore.solve(clauses, conflict_limit=30_000).stats.lookahead_nodes < 500


def test_it_serves_a_solver_in_a_scope():
    solver = satcore.Solver()
    with solver.scope():
        solver.add_clauses(cover())
        result = solver.solve()
    assert (result.status.name, result.stats.lookahead_refutations) == ("UNSAT", 1)
    assert solver.solve()


def test_a_time_limit_ends_the_walk():
    clauses = formulas.random_ksat(random.Random(0), 330, 1500)
    result = satcore.solve(clauses, time_limit=0.2, simplify_interval=0, **ALONE)
    assert result.stopped_by == "time_limit"
    assert result.stats.lookahead_nodes
