"""Several engines at once behave as one does."""

import io
import itertools
import random
import threading

import pytest

import satcore
from satcore._solver.solver import session_of
from support import formulas
from support.oracles import dratify_accepts, peer_satisfiable, satisfies

ENDLESS = formulas.random_ksat(random.Random(0), 600, 2700)


def medium(seed):
    return formulas.random_ksat(random.Random(seed), 190, 810)


@pytest.fixture(autouse=True)
def no_thread_outlives_its_call():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("threads", [2, 4, 8])
def test_answers_models_and_proofs_hold(threads):
    for seed in range(4):
        clauses, proof = medium(seed), io.BytesIO()
        result = satcore.solve(clauses, threads=threads, proof=proof)
        assert bool(result) == peer_satisfiable(clauses)
        if result:
            assert satisfies(result.model, clauses)
        else:
            assert satcore.check_proof(clauses, proof.getvalue())


def test_an_outside_checker_accepts_the_joint_proof():
    clauses, proof = formulas.random_ksat(random.Random(0), 110, 520), io.StringIO()
    result = satcore.solve(clauses, threads=3, proof=proof, simplify_interval=0, lookahead=False)
    assert result.stats.exported > 0
    assert dratify_accepts(clauses, proof.getvalue())


def test_clauses_are_exchanged():
    stats = satcore.solve(ENDLESS, threads=2, conflict_limit=20_000).stats
    assert stats.exported > 0
    assert stats.imported > 0
    assert stats.conflicts > 20_000


def test_an_easy_question_starts_no_thread():
    assert satcore.solve(formulas.pigeonhole(5, 4), threads=4).stats.exported == 0


def test_incremental_use_with_scopes_and_cores():
    rng = random.Random(1)
    clauses = formulas.random_ksat(rng, 150, 570)
    solver = satcore.Solver(clauses, threads=3, simplify_interval=10)
    outcomes = set()
    for assumptions in formulas.random_ksat(rng, 150, 12, 3):
        extra = formulas.random_ksat(rng, 150, 30)
        with solver.scope():
            solver.add_clauses(extra)
            result = solver.solve(assumptions)
        outcomes.add(result.status)
        if result:
            assert satisfies(result.model, clauses + extra + [[a] for a in assumptions])
        else:
            assert set(result.core) <= set(assumptions)
            assert not peer_satisfiable(clauses + extra, result.core)
    assert len(outcomes) == 2


def test_every_way_of_stopping_stops_them_all():
    solver = satcore.Solver(ENDLESS, threads=3)
    assert solver.solve(time_limit=0.3).stopped_by == "time_limit"
    assert solver.solve(conflict_limit=2500).stopped_by == "conflict_limit"
    until = solver.solve(conflict_limit=0).stats.conflicts + 2500
    assert solver.solve(on_progress=lambda s: s.conflicts > until).stopped_by == "on_progress"
    timer = threading.Timer(0.3, solver.interrupt)
    timer.start()
    assert solver.solve().stopped_by == "interrupt"
    timer.join()
    assert solver.solve(range(1, 601)).status is satcore.Status.UNSAT


def test_an_exception_in_the_callback_stops_them_all():
    def press_control_c(stats):
        if stats.conflicts > 2500:
            raise KeyboardInterrupt

    solver = satcore.Solver(ENDLESS, threads=3)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(on_progress=press_control_c)
    assert solver.solve(range(1, 601)).status is satcore.Status.UNSAT


def test_a_proof_that_a_helper_cannot_write_is_an_error():
    class FullForHelpers(io.BytesIO):
        def write(self, data):
            if threading.current_thread() is not threading.main_thread():
                raise OSError(28, "No space left on device")
            return super().write(data)

    with pytest.raises(OSError, match="No space left"):
        satcore.solve(ENDLESS, threads=2, proof=FullForHelpers(), time_limit=60)


def test_a_follower_eliminates_just_what_the_first_engine_has_removed():
    clauses = formulas.random_ksat(random.Random(3), 300, 800)
    only_elimination = {"simplify_interval": 0, "lucky": False, "local_search": False}
    only_elimination["lookahead"] = False
    only_elimination |= dict.fromkeys(("substitute", "factor", "parity", "counting"), False)
    leader, follower = (satcore.Solver(clauses, **only_elimination) for _ in range(2))
    spared = range(1, 281)
    leader.prioritize(spared)
    session_of(leader).engine.lead()
    session_of(follower).engine.follow(session_of(leader).engine)
    removed = leader.solve(conflict_limit=1).stats.eliminated
    leader.solve([1, 2])  # its next swap tells of them
    alone = satcore.Solver(clauses, **only_elimination).solve(conflict_limit=1).stats.eliminated
    assert 0 < follower.solve(conflict_limit=1).stats.eliminated <= removed < alone


def test_a_follower_adds_no_variable_to_cut_its_xors(refutable):
    """The leader would give the same number to another variable, and misread the shared clauses."""
    xors = formulas.random_ksat(random.Random(0), 170, 4, 9)
    leader, follower, alone = (satcore.Solver(refutable, simplify_interval=20) for _ in range(3))
    for solver, xor in itertools.product((leader, follower, alone), xors):
        solver.add_xor(xor)
    session_of(leader).engine.lead()
    session_of(follower).engine.follow(session_of(leader).engine)
    assert (follower.solve().stats.cut_xors, alone.solve().stats.cut_xors) == (0, 4)


def test_sharing_runs_no_python_code():
    """So a helper makes as many calls in a long race as in a short one."""

    def calls_in_helper(conflicts):
        calls = []
        threading.setprofile(lambda frame, event, _: calls.append(event))
        try:
            stats = satcore.solve(ENDLESS, threads=2, plain=True, conflict_limit=conflicts).stats
        finally:
            threading.setprofile(None)
        return calls.count("call") + calls.count("c_call"), stats.exported

    (few_calls, few_shared), (calls, shared) = calls_in_helper(8000), calls_in_helper(40_000)
    assert shared > few_shared
    assert 0 < calls == few_calls


def test_clauses_over_added_variables_are_shared_and_proved():
    clauses, proof = formulas.pigeonhole(8, 7), io.BytesIO()
    others = dict.fromkeys(("eliminate", "counting", "lookahead"), False)
    result = satcore.solve(clauses, threads=2, simplify_interval=0, proof=proof, **others)
    assert result.status is satcore.Status.UNSAT
    assert result.stats.factored
    assert satcore.check_proof(clauses, proof.getvalue())


def test_a_follower_extends_its_model_to_what_the_first_engine_had_removed():
    for seed in range(12):
        rng = random.Random(seed)
        core = formulas.random_ksat(rng, 170, 700)
        circuit = formulas.Circuit(170)
        for _ in range(300):
            circuit.gate("and", *formulas.signed(rng, rng.sample(range(1, circuit.variables), 2)))
        clauses = core + circuit.clauses
        result = satcore.solve(clauses, threads=3, simplify_interval=10, local_search=False)
        assert result.stats.eliminated > 200
        assert satisfies(result.model, clauses) if result else not peer_satisfiable(clauses)
