"""Samples are distinct models, as many as there are, well spread, and fixed by the seed."""

import collections
import io
import itertools
import json
import random

import pytest

import satcore
from satcore import SatcoreError, Solver
from support import formulas
from support.oracles import brute_force_models, satisfies
from support.propagators import Withholder


@pytest.mark.parametrize("seed", range(20))
def test_there_are_fewer_only_if_there_are_no_more(seed):
    rng = random.Random(seed)
    clauses = [*formulas.random_ksat(rng, 8, rng.randint(5, 35)), [10, -10]]
    assumptions = formulas.signed(rng, rng.sample(range(1, 11), seed % 3))
    project = rng.sample(range(1, 11), rng.randint(0, 6)) if seed % 2 else None
    models = {model for model in brute_force_models(clauses, 10) if {*assumptions} <= {*model}}

    def shown(model):
        return tuple(model if project is None else (model[v - 1] for v in project))

    count = len({*map(shown, models)})
    solver = Solver(clauses, seed=seed, simplify_interval=0)
    for n in (0, 1, count // 2, count, count + 1):
        found = list(solver.sample(n, project=project, assumptions=assumptions))
        assert {*map(tuple, found)} <= models
        assert len({*map(shown, found)}) == len(found) == min(n, count)


def test_samples_differ_by_more_than_a_bit():
    models = list(Solver([range(1, 101)], seed=1).sample(20))
    assert min(len({*x} - {*y}) for x, y in itertools.combinations(models, 2)) > 20


def test_the_seed_fixes_the_samples_and_a_second_call_draws_anew():
    clauses = formulas.random_ksat(random.Random(1), 60, 150)
    solver = Solver(clauses, seed=5)
    first = list(solver.sample(10))
    assert list(satcore.sample(clauses, 10, seed=5)) == first
    assert not {*first} & {*solver.sample(10), *satcore.sample(clauses, 10, seed=6)}


@pytest.mark.parametrize(("n", "error"), [(-1, ValueError), (None, TypeError), (2.0, TypeError)])
def test_a_bad_number_is_refused_at_once(n, error):
    with pytest.raises(error, match="n must be"):
        Solver([[1]]).sample(n)


def test_a_textbook_search_refuses():
    with pytest.raises(SatcoreError, match="sampling needs the algorithm cdcl, not dpll"):
        satcore.sample([[1]], 1, algorithm="dpll")


def shares(models, variables):
    models = list(models)
    return [sum(variable in model for model in models) / len(models) for variable in variables]


def test_eliminated_variables_vary_too():
    easy = [[v, v + 1, v + 2] for v in range(201, 260, 3)]
    clauses = formulas.random_ksat(random.Random(1), 100, 410) + easy
    solver = Solver(clauses, simplify_interval=0, local_search=False, lookahead=False)
    assert solver.solve().stats.eliminated >= 20
    assert all(0.35 < share < 0.8 for share in shares(solver.sample(150), range(201, 261)))


@pytest.mark.parametrize("as_clauses", [False, True])
def test_each_of_exactly_one_has_its_turn(as_clauses):
    solver, group = Solver([[100]]), range(1, 21)
    if as_clauses:
        solver.add_clauses([group, *([-a, -b] for a, b in itertools.combinations(group, 2))])
    else:
        solver.add_exactly(group, 1)
    assert all(0.02 < share < 0.09 for share in shares(solver.sample(1000), group))


def test_sums_and_xors_leave_no_variable_behind():
    solver, rng = Solver(), random.Random(1)
    solver.add_exactly(range(1, 41), 10)
    rows = [rng.sample(range(41, 101), 20) for _ in range(25)]
    for row in rows:
        solver.add_xor(row)
    models = list(solver.sample(400))
    assert all(sum(v in model for v in row) % 2 for model in models for row in rows)
    assert all(0.15 < share < 0.35 for share in shares(models, range(1, 41)))
    assert all(0.4 < share < 0.6 for share in shares(models, range(41, 101)))


def test_a_model_that_half_the_draws_end_in_does_not_hide_the_others():
    """2,000 variables are equal. If they are false, so are the few others."""
    equal = [[-v, v % 2000 + 1] for v in range(1, 2001)]
    rare = [[1, -v] for v in range(2001, 2011)]
    models = list(satcore.sample(equal + rare, 60))
    assert len(set(models)) == 60
    assert all(0.25 < share < 0.75 for share in shares(models, range(2001, 2011)))


def test_all_of_a_thousand_models_come_in_no_order():
    models = list(Solver([range(1, 11)]).sample(2000))
    assert len(set(models)) == len(models) == 1023
    late = collections.Counter(literal for model in models[-200:] for literal in model)
    assert min(late.values()) > 50


def test_a_hard_formula_gives_spread_samples():
    clauses = formulas.random_ksat(random.Random(3), 180, 720)
    models = list(satcore.sample(clauses, 8))
    assert all(satisfies(model, clauses) for model in models)
    assert min(len({*x} - {*y}) for x, y in itertools.combinations(models, 2)) > 10


def test_the_solver_keeps_its_models_phases_and_priorities():
    clauses = [[-1, -2], [-2, -3], [4, 5]]
    solver = Solver(clauses, threads=2, proof=io.BytesIO())
    solver.set_phases([1, 2, 3, -4, 5])
    solver.prioritize([2, 1, 3])
    with solver.scope():
        solver.add_clause([4])
        assert len(list(solver.sample(99))) == 10
    next(solver.sample(5))
    assert solver.solve().model == [-1, 2, -3, -4, 5]
    assert sorted(map(tuple, solver.models())) == brute_force_models(clauses, 5)


def test_a_propagator_has_its_say():
    solver, hidden = Solver([range(1, 7)]), [[-1, -2], [3, 4], [-5, 6, 1]]
    solver.connect(Withholder(hidden, range(1, 7), 1), range(1, 7))
    assert sorted(map(tuple, solver.sample(99))) == brute_force_models(hidden, 6)


def test_the_loop_may_ask_but_not_add():
    solver, found = Solver([[1, 2, 3]]), set()
    for model in solver.sample(9):
        found.add(model)
        assert solver.backbone([-1, -2, solver.new_var()])[2] == 3
    assert sorted(map(tuple, found)) == brute_force_models([[1, 2, 3]], 3)
    stream = solver.sample(9)
    next(stream)
    solver.add_clause([1])
    with pytest.raises(SatcoreError, match="clauses changed"):
        next(stream)


def test_a_large_variable_can_be_sampled():
    large = 10**9
    models = satcore.sample([[large, 5]], 9, project=[large, 5])
    assert sorted((m[4], m[large - 1]) for m in models) == [(-5, large), (5, -large), (5, large)]


def test_the_command_samples_as_the_library_does(command, dimacs):
    path = dimacs([range(1, 31)])
    done = command(path, "--sample", "4", "--seed", "3", "--assume", "-2", "--json")
    expected = satcore.sample(path, 4, assumptions=[-2], seed=3)
    assert (done.returncode, json.loads(done.stdout)["models"]) == (10, [*map(list, expected)])
    counted = command(path, "-q", "-n", "--sample", "9", "--project", "1 2")
    assert counted.stdout == "s SATISFIABLE\nc models: 4\n"


@pytest.mark.parametrize("words", [["--all"], ["--limit=2"], ["--algorithm=dpll"], ["proof.drat"]])
def test_the_command_refuses_what_does_not_go_with_samples(command, dimacs, words):
    assert command(dimacs([[1]]), "--sample", "2", *words).returncode == 2
