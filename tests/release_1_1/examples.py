"""An object of each kind whose pickle is new in 1.1.0: how it is made, and what it must hold.

A stored pickle has the name of the function that checks it.
"""

import itertools

import satcore
from release.examples import models_of, raised_by
from release_1_1 import INPUTS
from satcore import logic, planning

EXAMPLES = {}


def made_by(make):
    def register(check):
        EXAMPLES[check.__name__] = make, check
        return check

    return register


# Numbered variables

WEIGHTS = [5, -3, 2**40, 7, 1, 1, 2, 4]


def constrain(target):
    target.add_clause([1, 2, 8])
    target.add_at_most(range(1, 9), 10, weights=WEIGHTS, when=[9])
    target.add_exactly(range(1, 10), 5)
    target.add_xor(range(1, 8), parity=False)
    return target


def constrained_models():
    """Those of `constrain`, by brute force."""
    return [
        [variable if true else -variable for variable, true in enumerate(row, 1)]
        for row in itertools.product((0, 1), repeat=9)
        if (row[0] or row[1] or row[7])
        and (not row[8] or sum(itertools.compress(WEIGHTS, row)) <= 10)
        and sum(row) == 5
        and sum(row[:7]) % 2 == 0
    ]


@made_by(lambda: constrain(satcore.CNF()))
def cnf_with_constraints(cnf):
    assert (type(cnf), len(cnf), cnf.num_vars) == (satcore.CNF, 1, 9)
    assert models_of(satcore.Solver(cnf)) == constrained_models() != []


def constrained_solver():
    solver = constrain(satcore.Solver(proof_format="dsr", simulate=False))
    solver.push()
    solver.add_at_least([4, 5, 6, 7], 3)
    solver.solve()
    return solver


@made_by(constrained_solver)
def solver_with_constraints(solver):
    assert solver.options == satcore.Options(proof_format="dsr", simulate=False)
    every = constrained_models()
    assert models_of(solver) == [m for m in every if sum(x > 0 for x in m[3:7]) >= 3] != []
    solver.pop()
    assert models_of(solver) == every


def wishful_solver():
    solver = satcore.Solver([[1, 2]])
    solver.add_soft([-1], weight=2**40)
    solver.add_soft([-2], weight=3)
    solver.push()
    solver.add_soft([1, -2], weight=2**41)
    return solver


@made_by(wishful_solver)
def solver_with_soft_clauses(solver):
    assert solver.minimize().cost == 2**40
    solver.pop()
    assert solver.minimize().cost == 3


@made_by(lambda: satcore.maximize([[-1, -2]], {1: 4, 2: 6}))
def result_of_an_optimization(result):
    assert (type(result), result.model) == (satcore.Result, [-1, 2])
    assert (result.cost, result.bound, result.optimal, result.stopped_by) == (6, 6, True, None)


@made_by(lambda: satcore.TimeLimitError("late"))
def time_limit_error(error):
    assert (type(error), str(error)) == (satcore.TimeLimitError, "late")


# Named variables

A, B, C = logic.Var("a"), logic.Var(("b", 1)), logic.Var(3)


def table_of(expression):
    rows = itertools.product((False, True), repeat=3)
    return [expression.evaluate({A: a, B: b, C: c}) for a, b, c in rows]


@made_by(lambda: [total := 4 * A - 3 * (B & C) + 2 * C + 1, total >= 4])
def logic_sum_and_comparison(both):
    total, comparison = both
    assert (type(total), table_of(total)) == (logic.Sum, [1, 3, 1, 0, 5, 7, 5, 4])
    assert table_of(comparison) == [False] * 4 + [True] * 4


def named_solver():
    solver = logic.Solver(3 * A + 2 * B + 2 * C <= 4, seed=5)
    solver.set_phases([A, B, C])
    solver.prioritize([B, A, C])
    solver.add_soft(A, weight=7)
    solver.push()
    solver.add(B | C)
    solver.add_soft(~B & ~C, weight=2)
    return solver


@made_by(named_solver)
def logic_solver(solver):
    assert (type(solver), solver.options.seed) == (logic.Solver, 5)
    assert solver.minimize().cost == 9
    solver.pop()
    assert solver.solve().model == {"a": False, ("b", 1): True, 3: True}
    assert solver.minimize().cost == 0


@made_by(lambda: logic.minimize(A | B, 2 * A + 5 * B + 1))
def logic_result_of_an_optimization(result):
    assert (type(result), result.cost, result.bound, result.optimal) == (logic.Result, 3, 3, True)
    assert (result.model[A], result.model["b", 1]) == (True, False)


@made_by(lambda: raised_by(logic.Solver(A ^ B).backbone, time_limit=0))
def logic_time_limit_error(error):
    assert isinstance(error, logic.UndecidedError)
    assert isinstance(error, satcore.TimeLimitError)


# Planning


def drive():
    return planning.read_pddl(INPUTS / "domain.pddl", INPUTS / "drive.pddl")


@made_by(drive)
def planning_problem_with_costs(problem):
    assert planning.solve(problem).plan.cost == 7


def grounded_drive():
    problem = drive()
    planning.solve(problem)
    return problem


@made_by(grounded_drive)
def planning_grounded_problem_with_costs(problem):
    assert planning.solve(problem).plan.cost == 7


@made_by(lambda: planning.solve(drive()).plan)
def planning_plan_with_costs(plan):
    assert (type(plan), plan.cost, [action.cost for action in plan]) == (planning.Plan, 7, [3, 4])
