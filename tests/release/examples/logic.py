"""The objects of `satcore.logic`."""

import io
import itertools

import satcore
from release.examples.registry import answer, made_by, raised_by
from satcore import logic


def every_node():
    a, b, c = logic.Var("a"), logic.Var(("b", 1)), logic.Var(3)
    counts = [count(2, a, b, c) for count in (logic.AtMost, logic.AtLeast, logic.Exactly)]
    gates = [logic.And(a, b, c), a | b, a ^ c, a >> b, logic.Iff(a, b), logic.Ite(a, b, c)]
    return [logic.TRUE, logic.FALSE, b, ~a, *gates, *counts, (a & b) | ~(a & b) & c]


def truth_table(formula):
    rows = itertools.product((False, True), repeat=3)
    values = (formula.evaluate({"a": a, ("b", 1): b, 3: c}) for a, b, c in rows)
    return "".join(str(int(value)) for value in values)


@made_by(every_node)
def logic_formulas(formulas):
    tables = """11111111 00000000 00110011 11110000 00000001 00111111 01011010
        11110011 11000011 01010011 11111110 00010111 00010110 01010111"""
    assert list(map(truth_table, formulas)) == tables.split()
    assert formulas == every_node()
    assert set(formulas) == set(every_node())
    assert (type(formulas[2]), formulas[2].name) == (logic.Var, ("b", 1))
    assert logic.solve(formulas[4]).model == {"a": True, ("b", 1): True, 3: True}


def three_logic_results():
    a, b = logic.Var("a"), logic.Var("b")
    return [
        logic.solve(a & ~b),
        logic.solve(a, assumptions=[b, ~a & b]),
        logic.solve(a ^ b, time_limit=0),
    ]


@made_by(three_logic_results)
def logic_results(results):
    assert {type(result) for result in results} == {logic.Result}
    assert list(map(answer, results)) == [
        (satcore.Status.SAT, {"a": True, "b": False}, None, None),
        (satcore.Status.UNSAT, None, (logic.parse("!a & b"),), None),
        (satcore.Status.UNKNOWN, None, None, "time_limit"),
    ]
    assert results[0].stats.solves == 1


@made_by(lambda: [raised_by(logic.parse, "a &\n  )"), logic.UndecidedError("late")])
def logic_errors(errors):
    assert list(map(type, errors)) == [logic.ParseError, logic.UndecidedError]
    assert (errors[0].line, errors[0].column, str(errors[1])) == (2, 3, "late")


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


def word_and_its_model():
    word = logic.BitVec("x", 8) * 3 + 1
    return [word, logic.solve(word == 22)]


@made_by(word_and_its_model)
def logic_word_and_its_model(both):
    word, result = both
    assert (type(word), word.width) == (logic.BitVec, 8)
    assert (result.model[word], result.model[logic.BitVec("x", 8)]) == (22, 7)


@made_by(lambda: logic.read_aiger(io.StringIO("aag 3 2 0 1 1\n2\n4\n7\n6 2 5\no0 out\n")))
def logic_circuit(circuit):
    first, second = circuit.inputs
    assert list(circuit.output_names) == ["out"]
    assert logic.counterexample(circuit.outputs[0], first >> second) is None
