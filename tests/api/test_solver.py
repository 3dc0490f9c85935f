"""The incremental solver: adding, assuming, propagating, and its life from start to close."""

import io
import random

import pytest

import satcore
from satcore import SatcoreError, Solver
from support import formulas
from support.oracles import brute_force_models, satisfies, unit_propagate


def test_clauses_can_be_added_between_questions():
    solver = Solver([[1, 2]], seed=7)
    solver.add_clause([-1, 3])
    assert solver.solve(assumptions=[-2, -3], time_limit=60).core == (-2, -3)
    assert solver.solve([-2]).model == [1, -2, 3]
    solver.add_clauses([[-2], [-3]])
    assert solver.solve([1]).core == ()
    solver.add_clause([4])
    assert solver.solve().core == ()


def test_a_result_outlives_what_the_solver_does_next():
    solver = Solver([[1, 2]])
    satisfied, failed = solver.solve([-1]), solver.solve([-1, -2])
    solver.add_clauses([[-2], [7]])
    solver.solve()
    solver.close()
    assert (satisfied.model, satisfied.stats.solves) == ([-1, 2], 1)
    assert (failed.core, failed.stats.solves) == ((-1, -2), 2)


def test_new_variables_come_after_all_that_were_named():
    solver = Solver([[3]])
    assert (solver.new_var(), solver.new_var()) == (4, 5)
    assert len(solver.solve().model) == 5
    solver.solve([-8])
    assert solver.new_var() == solver.num_vars == 9


def test_variables_run_out_with_an_error():
    solver = Solver([[2**30 - 1]])
    with pytest.raises(ValueError, match="1073741823"):
        solver.new_var()
    assert solver.solve().model.value(2**30 - 1)


def test_no_variable_needs_freezing():
    chain = [[-v, v + 1] for v in range(1, 30)]
    others = dict.fromkeys(("lucky", "simulate", "walk", "parity", "lookahead"), False)
    solver = Solver(chain, simplify_interval=0, **others)
    assert solver.solve().stats.eliminated
    assert solver.solve([5, -20]).core == (5, -20)
    solver.add_clause([10])
    assert satisfies(solver.solve().model, [*chain, [10]])
    assert solver.solve([-25]).core == (-25,)


def test_add_clauses_takes_files_and_cnfs(dimacs):
    solver, cnf = Solver(), satcore.CNF([[-1]])
    solver.add_clauses(dimacs("p cnf 3 1\n1 2 0\n"))
    assert solver.num_vars == 3
    while cnf.new_var() < 5:
        pass
    solver.add_clauses(cnf)
    assert solver.num_vars == 5
    assert solver.backbone() == [-1, 2]


def test_propagate_includes_the_root_and_the_assumptions():
    solver = Solver([[1], [-1, 2], [-3, 4], [-4, -5]])
    assert solver.propagate() == [1, 2]
    assert sorted(solver.propagate([3, 3])) == [-5, 1, 2, 3, 4]
    assert solver.propagate([3, 5]) is None
    assert solver.propagate([6, -6]) is None
    solver.solve()
    assert sorted(solver.propagate()) == [1, 2]
    solver.add_clause([-2])
    assert solver.propagate() is None


def test_propagate_on_a_new_solver_is_just_unit_propagation():
    for seed in range(200):
        rng = random.Random(seed)
        clauses = formulas.messy(rng, 12, 20)
        assumptions = formulas.signed(rng, rng.sample(range(1, 13), 2))
        implied = Solver(clauses).propagate(assumptions)
        assert (implied and set(implied)) == unit_propagate(clauses, assumptions)


@pytest.mark.parametrize("length", range(11))
@pytest.mark.parametrize("parity", [True, False])
def test_an_xor_has_just_the_models_of_its_parity(length, parity):
    literals = formulas.signed(random.Random(length), range(1, length + 1))
    solver = Solver()
    solver.add_xor(literals, parity)
    expected = [m for m in brute_force_models([], length) if len({*m} & {*literals}) % 2 == parity]
    assert solver.num_vars == length
    assert sorted(map(tuple, solver.models())) == expected


def test_repeats_in_an_xor_cancel():
    solver = Solver()
    solver.add_xor([1, 3, 3, 2, -2])
    assert solver.num_vars == 3
    assert solver.backbone() == [-1]


def test_an_xor_line_means_what_add_xor_does():
    text = "p cnf 9 2\n1 2 0\nx1 -2 3 4 5 6 7 8 9 0\n"
    by_call, added = Solver([[1, 2]]), Solver()
    by_call.add_xor([1, -2, 3, 4, 5, 6, 7, 8, 9])
    added.add_clauses(io.StringIO(text))
    expected = set(by_call.models())
    assert len(expected) == 3 * 2**6
    assert set(added.models()) == set(satcore.models(io.StringIO(text))) == expected
    assert satcore.solve(io.StringIO(text)).model in expected


def test_a_bad_xor_adds_nothing():
    solver = Solver()
    with pytest.raises(ValueError, match="0 is not a literal"):
        solver.add_xor([1, 0])
    with pytest.raises(TypeError, match="parity"):
        solver.add_xor([1], "odd")
    assert list(solver.models()) == [[]]


CALLS = {
    "add_clause": lambda solver: solver.add_clause([1]),
    "add_clauses": lambda solver: solver.add_clauses([[1]]),
    "add_xor": lambda solver: solver.add_xor(range(1, 9)),
    "new_var": Solver.new_var,
    "solve": Solver.solve,
    "models": lambda solver: next(solver.models()),
    "sample": lambda solver: next(solver.sample(1)),
    "propagate": Solver.propagate,
    "minimal_core": lambda solver: solver.minimal_core([1]),
    "backbone": Solver.backbone,
    "push": Solver.push,
    "pop": Solver.pop,
    "set_phases": lambda solver: solver.set_phases([1]),
    "prioritize": lambda solver: solver.prioritize([1]),
    "copy": Solver.copy,
}


@pytest.mark.parametrize("name", CALLS)
def test_a_closed_solver_says_so(name):
    with Solver([[1, 2]]) as solver:
        solver.push()
    with pytest.raises(SatcoreError, match="closed"):
        CALLS[name](solver)
    solver.interrupt()
    solver.close()


@pytest.mark.parametrize("call", [*CALLS.values(), Solver.close], ids=[*CALLS, "close"])
def test_a_callback_cannot_use_its_solver(call, hard):
    solver = Solver(hard)
    solver.push()
    with pytest.raises(SatcoreError, match="running"):
        solver.solve(on_progress=lambda _: call(solver), time_limit=60)
    assert solver.solve(conflict_limit=1).stopped_by == "conflict_limit"


def test_a_generator_of_clauses_may_use_its_solver():
    solver = Solver()

    def clauses():
        for _ in range(3):
            variable = solver.new_var()
            solver.add_clause([variable, -1])
            assert solver.solve()
            yield [1]

    solver.add_clauses(clauses())
    assert solver.backbone() == [1, 2, 3]


def test_stats_add_up_over_calls(hard):
    solver = Solver(hard)
    first, second = (solver.solve(conflict_limit=50).stats for _ in range(2))
    assert (first.solves, second.solves) == (1, 2)
    assert second.conflicts >= first.conflicts + 50
    assert solver.copy().solve(conflict_limit=0).stats.conflicts == 0
