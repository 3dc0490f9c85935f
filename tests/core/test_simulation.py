"""Exhaustive simulation: what it decides, in any encoding, with any kernel and with threads."""

import io
import random

import pytest

import satcore
from satcore._core.simulate import choose_kernel, kernel_names
from support import formulas, specialists
from support.oracles import peer_satisfiable, satisfies

# With so few conflicts, a model that simulation had wrong could not be mended by search.
AT_ONCE = {"simplify_interval": 0, "conflict_limit": 30}
ALONE = dict.fromkeys(("symmetry", "parity", "counting", "local_search", "lucky", "sweep"), False)


def needle(rng, bits):
    return [rng.random() < 0.5 for _ in range(2 * bits)]


@pytest.fixture
def kernels():
    yield kernel_names()
    choose_kernel(kernel_names()[-1])


@pytest.mark.parametrize("seed", range(3))
def test_a_multiplier_miter_is_refuted_in_any_order(seed):
    clauses = formulas.shuffled(random.Random(seed), specialists.commutativity(9))
    result = satcore.solve(clauses, conflict_limit=5000)
    assert (result.status.name, result.stats["simulation_refutations"]) == ("UNSAT", 1)


def test_search_alone_does_not_refute_it():
    result = satcore.solve(specialists.commutativity(9), conflict_limit=5000, simulate=False)
    assert (result.status.name, result.stats["circuits"]) == ("UNKNOWN", 0)


@pytest.mark.parametrize("seed", range(6))
def test_the_one_pattern_on_which_two_multipliers_differ_is_found(seed):
    bits = needle(random.Random(seed), 9)
    result = satcore.solve(specialists.commutativity(9, bits), **AT_ONCE, **ALONE)
    assert [result.model.value(variable) for variable in range(1, 19)] == bits
    assert result.stats["simulation_models"] == 1


@pytest.mark.parametrize("seed", range(4))
def test_a_key_is_found_through_s_boxes(seed):
    clauses = specialists.cipher(random.Random(seed), 4, 4, solvable=True)
    result = satcore.solve(clauses, **AT_ONCE, **ALONE)
    assert satisfies(result.model, clauses)
    assert result.stats["simulation_models"] == 1


def test_a_cipher_without_a_key_is_refuted():
    clauses = specialists.cipher(random.Random(0), 3, 2, solvable=False)
    assert not peer_satisfiable(clauses)
    assert satcore.solve(clauses, **AT_ONCE, **ALONE).stats["simulation_refutations"] == 1


def test_gates_that_are_encoded_in_one_direction_are_no_inputs():
    clauses = specialists.commutativity(7)
    differences = {*clauses[-1]}
    fresh = formulas.largest_variable(clauses)
    chain = [[-fresh - n, fresh + n + 1, *differences] for n in range(1, 100)]
    clauses[-1:] = [[fresh + 1], *chain, [-fresh - 100, *differences]]
    assert satcore.solve(clauses, **AT_ONCE, **ALONE).stats["simulation_refutations"] == 1


def test_too_many_inputs_are_exchanged_for_fewer():
    rng = random.Random(1)
    clauses = formulas.shuffled(rng, specialists.preimage(rng, 24, 300, solvable=True))
    result = satcore.solve(clauses, **AT_ONCE, **ALONE)
    assert satisfies(result.model, clauses)
    assert (result.stats["spared_inputs"] > 20, result.stats["simulation_models"]) == (True, 1)


def test_whole_xors_are_gates_too():
    rng, net = random.Random(0), specialists.Netlist(16)
    bits = specialists.product(net, net.inputs[:8], net.inputs[8:], net.majority)
    true = net.run(needle(rng, 8))
    cnf, xors = satcore.CNF(net.clauses()), [rng.sample(bits, 7) for _ in range(14)]
    for literals in xors:
        cnf.add_xor(literals, bool(len(true.intersection(literals)) % 2))
    result = satcore.solve(cnf, **AT_ONCE, **ALONE | {"parity": True})
    assert result.stats["simulation_models"] == 1
    assert all(len(true.intersection(x)) % 2 == sum(map(result.model.value, x)) % 2 for x in xors)


def test_every_kernel_gives_what_the_portable_one_does(kernels):
    cases = [specialists.preimage(random.Random(n), 15, 120, n % 2) for n in range(30)]
    runs = {}
    for name in kernels:
        choose_kernel(name)
        results = [satcore.solve(clauses, **AT_ONCE, **ALONE) for clauses in cases]
        runs[name] = [(bool(r), r.model, r.stats["simulated_gates"]) for r in results]
    assert all(run == runs["portable"] for run in runs.values())
    assert [answer for answer, _, _ in runs["portable"]] == list(map(peer_satisfiable, cases))
    assert sum(gates > 0 for _, _, gates in runs["portable"]) > 20


@pytest.mark.parametrize("threads", [2, 4])
def test_threads_share_the_patterns(threads):
    alone = satcore.solve(specialists.commutativity(13), time_limit=100)
    shared = satcore.solve(specialists.commutativity(13), time_limit=100, threads=threads)
    assert (shared.status.name, shared.stats["simulation_refutations"]) == ("UNSAT", 1)
    assert shared.stats["simulated_gates"] < 1.5 * alone.stats["simulated_gates"]


@pytest.mark.parametrize("seed", range(3))
def test_threads_lose_no_pattern(seed):
    bits = needle(random.Random(seed), 13)
    result = satcore.solve(specialists.commutativity(13, bits), threads=3, time_limit=100)
    assert [result.model.value(variable) for variable in range(1, 27)] == bits


def test_sweeping_compares_cones_on_all_patterns():
    rng = random.Random(0)
    clauses = specialists.beside_noise(rng, specialists.commutativity(8, carry="carry"))
    result = satcore.solve(clauses, conflict_limit=30_000)
    assert (result.status.name, result.stats["circuits"]) == ("UNSAT", 0)
    assert result.stats["swept_by_simulation"] > 0


def test_sweeping_does_not_merge_cones_that_differ_on_one_pattern():
    rng = random.Random(0)
    bits = needle(rng, 7)
    clauses = specialists.beside_noise(rng, specialists.commutativity(7, bits, "carry"))
    result = satcore.solve(clauses, simplify_interval=0)
    assert [result.model.value(variable) for variable in range(1, 15)] == bits
    assert result.stats["swept_by_simulation"] > 0


def test_a_proof_keeps_it_off():
    clauses, proof = specialists.commutativity(5, carry="carry"), io.BytesIO()
    result = satcore.solve(clauses, proof=proof, simplify_interval=0)
    assert result.stats["simulated_gates"] == 0
    assert satcore.check_proof(clauses, proof.getvalue())


def test_a_refutation_holds_for_a_solver_and_a_model_does_not_override_assumptions():
    bits = needle(random.Random(0), 6)
    solver = satcore.Solver(specialists.commutativity(6, bits), simplify_interval=0, **ALONE)
    wrong = -1 if bits[0] else 1
    result = solver.solve([wrong])
    assert (result.core, result.stats["simulation_models"]) == ((wrong,), 1)
    assert solver.solve()
