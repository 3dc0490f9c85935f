"""Each simplification fires on its own, writes a valid proof, and is invisible to later calls."""

import io
import math
import pickle
import random

import pytest

import satcore
from support import formulas
from support.oracles import dratify_accepts, peer_satisfiable, satisfies, unit_propagate

COUNTERS = {
    "eliminate": "eliminated",
    "subsume": "strengthened",
    "vivify": "vivified",
    "substitute": "substituted",
    "probe": "failed_literals",
    "transitive": "transitive",
    "congruence": "congruent",
    "sweep": "swept",
    "factor": "factored",
}
NO_STRUCTURE = dict.fromkeys(("symmetry", "parity", "counting", "simulate", "lookahead"), False)
AT_ONCE = {"simplify_interval": 0, "lucky": False, "local_search": False, **NO_STRUCTURE}


def only(*techniques):
    return AT_ONCE | {name: name in techniques for name in COUNTERS}


def food_for(technique):
    """An unsatisfiable formula with work for the technique."""
    if technique == "factor":
        return formulas.pigeonhole(7, 6)
    return formulas.miter(random.Random(5), 8, 60, rewrite=0.3)


@pytest.mark.parametrize("technique", COUNTERS)
def test_a_technique_fires_alone_and_proves_its_steps(technique):
    clauses, proof = food_for(technique), io.StringIO()
    result = satcore.solve(clauses, proof=proof, **only(technique))
    assert result.status is satcore.Status.UNSAT
    assert [name for name, counter in COUNTERS.items() if result.stats[counter]] == [technique]
    assert result.stats[f"{technique}_seconds"] > 0
    assert satcore.check_proof(clauses, proof.getvalue().encode())
    assert dratify_accepts(clauses, proof.getvalue())


@pytest.mark.parametrize("technique", COUNTERS)
def test_a_technique_can_be_switched_off(technique):
    stats = satcore.solve(food_for(technique), **AT_ONCE, **{technique: False}).stats
    assert stats.simplifications > 0
    assert stats[COUNTERS[technique]] == stats[f"{technique}_seconds"] == 0


@pytest.mark.parametrize(
    ("kind", "arity"), [("and", 1), ("and", 3), ("xor", 2), ("xor", 3), ("ite", 3)]
)
def test_elimination_recognizes_a_gate(kind, arity):
    circuit = formulas.Circuit(10)
    output = circuit.gate(kind, *range(1, arity + 1))
    clauses = [*circuit.clauses, [output, 8, 9], [-output, 9, 10]]
    for gates in (True, False):
        solver = satcore.Solver(clauses, gates=gates, **only("eliminate"))
        solver.prioritize(range(1, 11))  # which keeps all but the output
        result = solver.solve()
        assert satisfies(result.model, clauses)
        assert result.stats.eliminated_by_gates == gates


def test_subsumption_drops_a_longer_clause():
    stats = satcore.solve([[1, 2, 3], [1, 2, 3, 4], [2, 1, 3], [-1, -2]], **only("subsume")).stats
    assert (stats.subsumed, stats.clauses) == (2, 2)


def test_congruence_refutes_a_miter_of_twins():
    rng, circuit = random.Random(0), formulas.Circuit(40)
    left, right = list(range(1, 41)), list(range(1, 41))
    for kind in rng.choices(("and", "xor", "ite"), k=3000):
        wires = rng.sample(range(len(left) - 40, len(left)), 3)
        for copy in (left, right):
            copy.append(circuit.gate(kind, *(copy[wire] for wire in wires)))
    differences = [circuit.gate("xor", *pair) for pair in zip(left[-40:], right[-40:], strict=True)]
    clauses = formulas.shuffled(rng, [*circuit.clauses, differences])
    result = satcore.solve(clauses, conflict_limit=100, **only("congruence"))
    assert (result.status, result.stats.conflicts) == (satcore.Status.UNSAT, 0)


@pytest.mark.parametrize("seed", range(6))
def test_sweeping_refutes_a_miter_of_rewritten_twins(seed):
    rng, proof = random.Random(seed), io.BytesIO()
    clauses = formulas.rewritten_adders(rng, bits=16, rounds=8)
    clauses = formulas.shuffled(rng, clauses) if seed % 2 else clauses
    result = satcore.solve(clauses, proof=proof, conflict_limit=10, **only("sweep", "substitute"))
    assert result.status is satcore.Status.UNSAT
    assert satcore.check_proof(clauses, proof.getvalue())
    without = satcore.solve(clauses, conflict_limit=10, **only("congruence", "substitute"))
    assert without.status is satcore.Status.UNKNOWN


def test_sweeping_follows_equalities_that_only_constraints_imply():
    clauses, proof = formulas.cancellation(200), io.BytesIO()
    result = satcore.solve(clauses, proof=proof, conflict_limit=10, **only("sweep", "substitute"))
    assert result.status is satcore.Status.UNSAT
    assert satcore.check_proof(clauses, proof.getvalue())
    without = satcore.solve(clauses, conflict_limit=10, **only("congruence", "substitute"))
    assert without.status is satcore.Status.UNKNOWN


def test_congruence_copes_with_colliding_keys():
    """Among so many XOR gates, some share the 32-bit key by which their clauses are sorted."""
    circuit, left, right = formulas.Circuit(100), 1, 1
    for step in range(100_000):
        left, right = (circuit.gate("xor", wire, 2 + step % 99) for wire in (left, right))
    clauses = [*circuit.clauses, [left, right], [-left, -right]]
    assert (
        satcore.solve(clauses, conflict_limit=5, **only("congruence")).status
        is satcore.Status.UNSAT
    )


def test_search_comes_before_simplification():
    stats = satcore.solve(formulas.miter(random.Random(1), 6, 30)).stats
    assert stats.conflicts > 0
    assert stats.simplifications == 0


@pytest.mark.parametrize("threads", [1, 2])
def test_with_a_proof_pairs_are_factored_before_elimination(threads):
    """In the other order this takes over 60,000 conflicts."""
    clauses, proof = formulas.pigeonhole(10, 9), io.BytesIO()
    result = satcore.solve(clauses, proof=proof, conflict_limit=30_000, threads=threads)
    assert result.status is satcore.Status.UNSAT
    assert satcore.check_proof(clauses, proof.getvalue())


def test_a_technique_that_yields_nothing_gets_little():
    clauses = formulas.random_ksat(random.Random(0), 400, 1750)
    others = {name: False for name in COUNTERS if name not in ("sweep", "factor", "congruence")}
    solver = satcore.Solver(clauses, walk=False, **others, **NO_STRUCTURE)
    early, late = (solver.solve(conflict_limit=limit).stats for limit in (10_000, 50_000))
    early_share, late_share = (stats.ticks / stats.search_ticks - 1 for stats in (early, late))
    assert 0 < late_share < min(0.1, 0.75 * early_share)


def test_an_assumed_variable_outlasts_every_round():
    """Nothing but the assumption makes the output of a gate true."""
    circuit = formulas.Circuit(100)
    output = circuit.gate("and", 1, 2, 3)
    clauses = circuit.clauses + formulas.random_ksat(random.Random(2), 100, 400)
    result = satcore.Solver(clauses, **only("eliminate")).solve([output], conflict_limit=20_000)
    assert result.stats.simplifications > 2
    assert satisfies(result.model, [*clauses, [output]])


@pytest.fixture
def simplified():
    """A solver that has removed and added variables, and the clauses that it was given."""
    rng = random.Random(2)
    clauses = formulas.constrained_circuit(rng, 8, 40, 5)
    first = formulas.largest_variable(clauses) + 1
    clauses += formulas.at_most(1, range(first, first + 30))
    clauses += [[v, v + 1, v + 2, 1] for v in range(first, first + 28)]
    solver = satcore.Solver(clauses, **AT_ONCE)
    solver.prioritize(range(first, first + 30))
    stats = solver.solve().stats
    assert min(stats.eliminated, stats.substituted, stats.factored) > 0
    return solver, clauses


@pytest.mark.parametrize(
    "passage", [lambda s: s, satcore.Solver.copy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_removed_variables_can_be_used_again(simplified, passage):
    solver, clauses = passage(simplified[0]), simplified[1]
    rng = random.Random(0)
    for literals in formulas.random_ksat(rng, solver.num_vars, 60, 3):
        result = solver.solve(literals)
        assert bool(result) == peer_satisfiable(clauses, literals)
        assert not result or satisfies(result.model, clauses)
        clauses.append([-literal for literal in literals])
        solver.add_clause(clauses[-1])


def test_propagation_sees_removed_clauses(simplified):
    solver, clauses = simplified
    for literal in range(1, solver.num_vars + 1):
        expected, implied = unit_propagate(clauses, [literal]), solver.propagate([literal])
        if implied is None:
            assert not peer_satisfiable(clauses, [literal])
        else:
            assert expected <= set(implied)


def test_added_variables_never_meet_the_users(simplified):
    solver, clauses = simplified
    assert solver.num_vars == formulas.largest_variable(clauses)
    fresh = [solver.new_var() for _ in range(50)]
    for sign in (1, -1):
        model = solver.solve([sign * variable for variable in fresh]).model
        assert len(model) == solver.num_vars
        assert satisfies(model, clauses)


def test_an_incremental_proof_survives_restoring():
    clauses, proof = food_for("eliminate"), io.StringIO()
    solver = satcore.Solver(clauses[:-1], proof=proof, **AT_ONCE)
    assert solver.solve().stats.eliminated > 0
    solver.add_clause(clauses[-1])
    assert solver.solve().stats.restored > 0
    assert dratify_accepts(clauses, proof.getvalue())


def test_small_queries_do_not_simplify_again_and_again():
    rng = random.Random(0)
    solver = satcore.Solver(formulas.constrained_circuit(rng, 20, 200, 20))
    for assumptions in formulas.random_ksat(rng, solver.num_vars, 3000, 4):
        stats = solver.solve(assumptions).stats
    assert stats.conflicts > 5 * solver.options.simplify_interval
    # Whatever the conflicts, a round waits until the search has doubled its work.
    assert 1 <= stats.simplifications <= math.log2(stats.search_ticks / 100_000)


def split(clauses, **keywords):
    return satcore.solve(clauses, **only() | {"split_outputs": True} | keywords)


@pytest.mark.parametrize("shuffle", [False, True])
def test_a_miter_is_split_at_its_outputs_and_the_proof_holds(shuffle):
    rng, proof = random.Random(2), io.BytesIO()
    clauses = formulas.with_tree_of_ors(formulas.miter(rng, 8, 60, rewrite=0.3))
    clauses = formulas.shuffled(rng, clauses) if shuffle else clauses
    result = split(clauses, proof=proof)
    assert not result
    assert result.stats.disjuncts >= 12
    assert satcore.check_proof(clauses, proof.getvalue())
    assert not split(clauses, split_outputs=False).stats.disjuncts


def test_a_split_miter_keeps_its_counterexamples():
    found = 0
    for seed in range(40):
        clauses = formulas.with_tree_of_ors(formulas.miter(random.Random(seed), 8, 60, 0.3, 0.02))
        result = split(clauses)
        assert bool(result) == peer_satisfiable(clauses)
        found += bool(result and result.stats.disjuncts and satisfies(result.model, clauses))
    assert found >= 10


@pytest.mark.parametrize("shuffle", [False, True])
def test_sweeping_sees_through_gates_of_any_function(shuffle):
    rng, proof = random.Random(3), io.StringIO()
    clauses = formulas.miter_of_tables(rng, 40, 400)
    clauses = formulas.shuffled(rng, clauses) if shuffle else clauses
    result = satcore.solve(clauses, proof=proof, conflict_limit=3000, **only("sweep", "substitute"))
    assert result.status is satcore.Status.UNSAT
    assert result.stats.table_gates > 400
    assert result.stats.swept > 250
    assert satcore.check_proof(clauses, proof.getvalue().encode())
    assert satcore.solve(clauses, conflict_limit=3000, **only()).status is satcore.Status.UNKNOWN


@pytest.mark.parametrize("seed", range(3))
def test_the_inputs_of_a_shuffled_circuit_of_xors_are_found(seed):
    rng, circuit = random.Random(seed), formulas.Circuit(60)
    left, right = list(range(1, 61)), list(range(1, 61))
    for _ in range(300):
        a, b, c = rng.sample(range(len(left) - 60, len(left)), 3)
        left.append(circuit.gate("xor", left[a], circuit.gate("and", left[b], left[c])))
        right.append(circuit.rewritten("xor", right[a], circuit.gate("and", right[b], right[c])))
    differences = [circuit.gate("xor", *pair) for pair in zip(left[-5:], right[-5:], strict=True)]
    clauses = formulas.shuffled(rng, [*circuit.clauses, differences])
    result = satcore.solve(clauses, conflict_limit=2000, **only("sweep", "substitute"))
    assert result.status is satcore.Status.UNSAT


def test_elimination_collects_its_garbage_on_the_way():
    clauses = formulas.constrained_circuit(random.Random(1), 2000, 12000, 0)
    result = satcore.solve(clauses, **only("eliminate"))
    assert satisfies(result.model, clauses)
    assert result.stats.eliminated > 20000
