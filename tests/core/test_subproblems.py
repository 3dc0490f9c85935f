"""A hard question goes to a one-shot copy, however it is asked, and the solver keeps its models."""

import itertools
import pickle
import random

import pytest

import satcore
from satcore import Solver, Status, logic
from satcore.compat import pysat
from support.formulas import largest_variable, random_ksat
from support.oracles import satisfies

BUDGET = {"conflict_limit": 60_000}  # clause learning alone needs millions


def clique_colouring(size, clique, colours):
    numbers = {}

    def var(*key):
        return numbers.setdefault(key, len(numbers) + 1)

    pairs = list(itertools.combinations(range(size), 2))
    clauses = [[var("at", i, v) for v in range(size)] for i in range(clique)]
    clauses += [[var("has", v, c) for c in range(colours)] for v in range(size)]
    for i, j in itertools.permutations(range(clique), 2):
        clauses += [[-var("at", i, v), -var("at", j, v)] for v in range(size) if i < j]
        clauses += [[-var("at", i, u), -var("at", j, v), var("edge", u, v)] for u, v in pairs]
    for (u, v), c in itertools.product(pairs, range(colours)):
        clauses.append([-var("edge", u, v), -var("has", u, c), -var("has", v, c)])
    return clauses


HARD = clique_colouring(12, 8, 7)
SWITCH = largest_variable(HARD) + 1


def switched(clauses, switch=SWITCH):
    return [[-switch, *clause] for clause in clauses]


def refuted_by_a_copy(result):
    return result.status is Status.UNSAT and result.stats.subproblem_refutations >= 1


def test_the_formula_is_out_of_reach_without_copies():
    assert Solver(HARD, subproblems=False).solve(conflict_limit=20_000).status is Status.UNKNOWN


@pytest.mark.parametrize("spread", [1, 1_000_003])
def test_a_solver_breaks_symmetries_whatever_its_numbers(spread):
    clauses = [[literal * spread for literal in clause] for clause in HARD]
    assert refuted_by_a_copy(Solver(clauses).solve(**BUDGET))


def test_a_scope_is_refuted_and_its_guard_serves_again():
    solver = Solver([[SWITCH, SWITCH + 1]])
    for _ in range(2):
        with solver.scope():
            solver.add_clauses(HARD)
            result = solver.solve(**BUDGET)
            assert refuted_by_a_copy(result)
            assert result.core == ()
        with solver.scope():
            solver.add_clauses(HARD[1:])
            assert satisfies(solver.solve().model, HARD[1:])


def test_the_core_holds_the_switch_and_no_bystander():
    solver = Solver([*switched(HARD), [SWITCH + 1, SWITCH + 2]])
    result = solver.solve([SWITCH + 1, SWITCH], **BUDGET)
    assert refuted_by_a_copy(result)
    assert result.core == (SWITCH,)
    assert solver.solve([-SWITCH])


def test_every_model_is_left_after_a_hard_call():
    solver = Solver([*switched(HARD), *([SWITCH, -variable] for variable in range(4, SWITCH))])
    assert refuted_by_a_copy(solver.solve([SWITCH], **BUDGET))
    for each in solver, pickle.loads(pickle.dumps(solver)):
        assert len(list(each.models(project=[1, 2, 3]))) == 8


def test_clauses_that_were_switched_off_for_good_do_not_hide_the_structure():
    solver, rng = Solver(HARD[:1]), random.Random(1)
    for switch in range(SWITCH, SWITCH + 60):
        solver.add_clauses(switched(random_ksat(rng, SWITCH - 1, 400), switch))
        assert solver.solve([switch])
        solver.add_clause([-switch])
    solver.add_clauses(HARD[1:])
    assert refuted_by_a_copy(solver.solve(**BUDGET))


def test_the_hard_part_of_a_large_formula_is_refuted():
    chain = [[v, -v - 1, v + 2] for v in range(SWITCH, SWITCH + 120_000)]
    result = satcore.solve([*HARD, [1, SWITCH, SWITCH + 9], *chain], conflict_limit=300_000)
    assert refuted_by_a_copy(result)
    assert result.stats.subproblem_parts


def test_an_optimization_gets_the_copy_for_its_queries():
    result = Solver(switched(HARD)).minimize([-SWITCH], time_limit=200)
    assert (result.cost, result.optimal) == (1, True)


def test_the_named_solver_and_the_stand_in_get_it_too():
    def literal(number):
        return logic.Var(number) if number > 0 else ~logic.Var(-number)

    named = logic.Solver(logic.Or(map(literal, clause)) for clause in HARD)
    assert refuted_by_a_copy(named.solve(**BUDGET))
    stand_in = pysat.Solver(bootstrap_with=HARD)
    stand_in.conf_budget(BUDGET["conflict_limit"])
    assert stand_in.solve_limited() is False
