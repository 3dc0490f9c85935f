"""Formulas, results, options and errors."""

import dataclasses
import io

import satcore
from release.examples.registry import (
    PATIENCE,
    answer,
    made_by,
    pigeonhole,
    raised_by,
    written,
)
from release.examples.solvers import with_attributes

PROJECTED = "p cnf 5 3\nc p show 1 3 0\n1 -2 0\n0\n-3 4 4 0\n"


@made_by(lambda: satcore.read_dimacs(io.StringIO(PROJECTED)))
def cnf(cnf):
    assert (type(cnf), list(cnf)) == (satcore.CNF, [[1, -2], [], [-3, 4, 4]])
    assert written(cnf) == PROJECTED
    cnf.add_clause([cnf.new_var()])
    assert (len(cnf), cnf.num_vars) == (4, 6)


@made_by(lambda: with_attributes("NamedCNF"))
def cnf_subclass(cnf):
    assert (type(cnf).__name__, cnf.names, cnf.slot) == ("NamedCNF", {1: "rain"}, 3)
    assert cnf.itself is cnf
    assert list(cnf) == [[1], [-2]]


@made_by(lambda: satcore.solve([[1], [-1, -2], [2, 3]]))
def result_sat(result):
    assert type(result) is satcore.Result
    assert answer(result) == (satcore.Status.SAT, [1, -2, 3], None, None)
    assert (bool(result), result.stats.solves) == (True, 1)


@made_by(lambda: satcore.solve([[1, 2]], assumptions=[-1, 3, -2]))
def result_unsat(result):
    assert answer(result) == (satcore.Status.UNSAT, None, (-1, -2), None)
    assert not result


def stopped_results():
    hard = satcore.Solver(pigeonhole(12), plain=True)
    return [
        hard.solve(conflict_limit=25),
        hard.solve(time_limit=0),
        hard.solve(time_limit=PATIENCE, on_progress=lambda stats: hard.interrupt()),
        hard.solve(time_limit=PATIENCE, on_progress=lambda stats: True),
    ]


@made_by(stopped_results)
def results_unknown(results):
    stops = ["conflict_limit", "time_limit", "interrupt", "on_progress"]
    assert list(map(answer, results)) == [(satcore.Status.UNKNOWN, None, None, by) for by in stops]
    assert results[0].stats.conflicts == 25
    assert type(raised_by(bool, results[0])) is satcore.SatcoreError


@made_by(lambda: satcore.solve([[1], [-2], [3]]).model)
def model_dense(model):
    assert (type(model), list(model), model.value(-2)) == (satcore.Model, [1, -2, 3], True)
    assert {model} == {satcore.solve([[1], [-2], [3]]).model}


@made_by(lambda: satcore.solve([[5], [-7], [10**9]]).model)
def model_sparse(model):
    assert (type(model), len(model), model[-1]) == (satcore.Model, 10**9, 10**9)
    assert model[3:7] == [-4, 5, -6, -7]


@made_by(lambda: satcore.solve(pigeonhole(12), plain=True, conflict_limit=25).stats)
def stats(stats):
    assert type(stats) is type(satcore.solve([]).stats)
    assert (stats.conflicts, stats["variables"], dict(stats)["solves"]) == (25, 156, 1)
    assert stats.seconds > 0


@made_by(lambda: list(satcore.Status))
def statuses(statuses):
    assert statuses == [satcore.Status.SAT, satcore.Status.UNSAT, satcore.Status.UNKNOWN]


CHANGED = {"seed": 2**64 - 1, "algorithm": "minisat", "max_learned": 9, "vivify": False}


@made_by(lambda: satcore.Options(**CHANGED))
def options(options):
    assert {options} == {satcore.Options(**CHANGED)}
    assert satcore.Solver(**dataclasses.asdict(options)).options == options


def three_verdicts():
    clauses = [[1, 2], [3], [1, -2], [-1, 2], [-1, -2]]
    return [
        satcore.check_proof(clauses, b"1 0\n0\n"),
        satcore.check_model(clauses[:4], [1, 2, 3]),
        satcore.check_model(clauses, [1, 2, 3]),
    ]


@made_by(three_verdicts)
def verdicts(verdicts):
    assert [(type(each), bool(each), each.core, each.reason) for each in verdicts] == [
        (satcore.Verdict, True, (0, 2, 3, 4), ""),
        (satcore.Verdict, True, None, ""),
        (satcore.Verdict, False, None, "clause 5 has no true literal: -1 -2 0"),
    ]


@made_by(lambda: satcore.simplify([[1], [-1, 2, 3, 4], [4, 5]], [-4]))
def simplification(simplified):
    assert type(simplified) is type(satcore.simplify([]))
    assert (simplified.clauses, simplified.assignment) == ([[2, 3]], [-4, 1, 5])


def three_errors():
    damaged = raised_by(satcore.read_dimacs, io.StringIO("p cnf 1 1\nfoo 0\n"))
    return [damaged, satcore.SatcoreError("closed"), satcore.DimacsWarning("no header")]


@made_by(three_errors)
def errors(errors):
    kinds = [satcore.DimacsError, satcore.SatcoreError, satcore.DimacsWarning]
    assert list(map(type, errors)) == kinds
    assert (errors[0].line, str(errors[0])[:7]) == (2, "line 2:")
    assert list(map(str, errors[1:])) == ["closed", "no header"]


@made_by(lambda: satcore.maximize([[-1, -2]], {1: 4, 2: 6}))
def result_of_an_optimization(result):
    assert (type(result), result.model) == (satcore.Result, [-1, 2])
    assert (result.cost, result.bound, result.optimal, result.stopped_by) == (6, 6, True, None)


@made_by(lambda: satcore.TimeLimitError("late"))
def time_limit_error(error):
    assert (type(error), str(error)) == (satcore.TimeLimitError, "late")


@made_by(lambda: satcore.read_dimacs(io.StringIO("p cnf 2 1\nc p weight 1 0.25 0\n1 2 0\n")))
def cnf_with_weights(cnf):
    assert (list(cnf), satcore.count(cnf)) == ([[1, 2]], 1.25)


def optimum_of_two_objectives():
    solver = satcore.Solver([[1, 2], [-2, 3]])
    solver.add_soft([-1], weight=3)
    solver.add_soft([-2], weight=2)
    return solver.minimize(then=[{3: 5}])


@made_by(optimum_of_two_objectives)
def result_of_two_objectives(result):
    assert (result.model, result.costs, result.broken) == ([-1, 2, 3], (2, 5), (1,))
