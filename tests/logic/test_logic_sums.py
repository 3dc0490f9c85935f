"""Sums, counts and XORs by name, against brute force."""

import collections
import copy
import operator
import pickle
import random
import types
from functools import reduce

import numpy
import pytest

import satcore
from fuzzing import mutation
from satcore import logic
from satcore.logic import AtLeast, AtMost, Exactly, Iff, ParseError, Solver, Sum, Var, Xor, parse
from support.named import Space, listed

a, b, c, d = map(Var, "abcd")
XS = [Var(name) for name in range(30)]
SPACE = Space(6)
ROUNDS = mutation.ROUNDS // 10


@pytest.mark.parametrize(
    "options", [{}, {"plain": True}, {"simplify_interval": 0}, {"algorithm": "grasp"}], ids=str
)
def test_random_formulas_have_the_right_models(options):
    rng = random.Random(str(options))
    for _ in range(ROUNDS):
        formula, table = SPACE.formula(rng, rng.randint(1, 5))
        expected = SPACE.models(formula.names(), [table])
        assert listed(logic.models(formula, **options)) == expected
        assert listed(Solver(**options).models(assumptions=formula)) == expected
        assert bool(logic.solve(~formula, **options)) != all(table)


def test_random_formulas_are_evaluated_stored_compared_and_converted():
    rng = random.Random(1)
    for _ in range(ROUNDS):
        (formula, table), (other, others) = (SPACE.formula(rng, rng.randint(1, 4)) for _ in "12")
        assert [formula.evaluate(row) for row in SPACE.rows[::5]] == table[::5]
        assert pickle.loads(pickle.dumps(formula)) == formula
        assert (logic.counterexample(formula, other) is None) == (table == others)
        cnf, variables = logic.to_cnf(formula)
        found = satcore.models(list(cnf), project=range(1, cnf.num_vars + 1))
        named = ({name: model.value(v) for name, v in variables.items()} for model in found)
        assert listed(named) == SPACE.models(formula.names(), [table])


def test_random_sums_have_their_values():
    rng = random.Random(2)
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        total, values = SPACE.sum(rng, SPACE.variables)
        for each in total, copy.deepcopy(total), pickle.loads(pickle.dumps(total, protocol)):
            assert [each.evaluate(row) for row in SPACE.rows] == values


@pytest.mark.parametrize("relation", [operator.le, operator.gt, operator.eq, operator.ne])
def test_a_sum_that_the_core_keeps_whole_asserted_switched_and_nested(relation):
    space, weights = Space(10), [3, -5, 7, 2, 9, -4, 6, 8, 5, 3]
    holds = relation(Sum(dict(zip(XS, weights, strict=False))), 17)
    table = [relation(sum(map(operator.mul, weights, row.values())), 17) for row in space.rows]
    true, false = (space.models(range(10), [t]) for t in (table, [not v for v in table]))
    for formulas, expected in [
        (holds, true),
        ([a >> holds, a], true),
        ([~a | ~b | ~holds, a, b], false),
        ([a >> holds, ~a], sorted(true + false)),
        ([Iff(a, holds), a], true),
        ([Iff(a, holds), ~a], false),
    ]:
        assert listed(logic.models(formulas, project=range(10))) == expected


@pytest.mark.parametrize(
    ("formula", "sums"),
    [
        (Exactly(5, XS), 2),
        (~AtLeast(5, XS), 1),
        (sum((x.name + 1) * x for x in XS) <= 100, 1),
        (XS[0] >> AtMost(5, XS[1:]), 1),
        (Xor(XS), 0),
        (~reduce(operator.xor, XS), 0),
    ],
)
def test_what_is_asserted_needs_no_further_variable(formula, sums):
    stats = Solver(formula).solve().stats
    assert (stats.variables + stats.fixed, stats.sums) == (len(XS), sums)


@pytest.mark.parametrize("build", [Xor, lambda row: reduce(operator.xor, row)])
def test_long_xors_are_solved_by_elimination(build):
    rng, solver = random.Random(1), Solver()
    rows = [build(map(Var, sorted(rng.sample(range(100), 50)))) for _ in range(50)]
    for switch, row in enumerate(rows):
        solver.add(row if switch % 2 else Var(str(switch)) >> row)
    model = solver.solve([Var(str(switch)) for switch in range(50)], conflict_limit=200).model
    assert all(row.evaluate(model) for row in rows)


def test_xors_of_alike_gates_are_matched():
    triples = [[Var((row, place)) for place in range(3)] for row in range(60)]
    left = Xor(x & (y | z) for x, y, z in triples)
    right = Xor((x & y) | (x & z) for x, y, z in triples)
    assert not logic.solve(left ^ right, conflict_limit=1030)
    pairs = [(Var(name), Var(name + 1)) for name in range(200)]
    left, right = Xor(x for x, _ in pairs), Xor((x & y) | (x & ~y) for x, y in pairs)
    assert logic.counterexample(left, right, conflict_limit=5000) is None


@pytest.mark.parametrize("build", [Xor, lambda row: reduce(operator.xor, row)])
def test_an_xor_of_variables_is_matched_with_one_of_gates(build):
    rng, xs = random.Random(1), [Var(name) for name in range(200)]
    gates = [x | (x & rng.choice(xs)) for x in xs]
    left, right = build(xs), build(gates)
    assert not logic.solve(left ^ right, conflict_limit=5000)
    assert not Solver().solve(~Iff(right, left), conflict_limit=5000)
    differ = left ^ build([*gates[:-1], xs[-1] & xs[0]])
    assert differ.evaluate(logic.solve(differ).model)


def test_xors_that_are_kept_as_gates_have_the_right_models():
    rng = random.Random(1)
    for _ in range(ROUNDS // 6):
        terms = [x if rng.random() < 0.5 else ~x for x in rng.choices(XS[:6], k=8)]
        terms += rng.sample([XS[0] ^ XS[1], Xor(XS[:6]), XS[1], XS[0]], 2)
        left = Xor(rng.sample(terms, rng.randint(5, 10)))
        for width in range(3, 9):
            formula = left ^ Xor(x & ~y for x, y in zip(XS[:6] * 2, terms[:width], strict=False))
            expected = SPACE.models(formula.names(), [map(formula.evaluate, SPACE.rows)])
            assert listed(logic.models(formula)) == expected


def test_sums_as_clauses_have_a_proof(tmp_path):
    total = Sum({x: x.name % 7 + 1 for x in XS[:10]})
    cnf, _ = logic.to_cnf((total >= 28) & AtMost(5, XS[:10]))
    assert not satcore.solve(cnf, proof=tmp_path / "proof")
    assert satcore.check_proof(cnf, tmp_path / "proof")


@pytest.mark.parametrize(
    "weights",
    [
        {a: 3, b: 4},
        {a: 1, b: 0},
        {a: 1, b: -1},
        {a: numpy.int64(2)},
        collections.Counter([a, a, b]),
        types.MappingProxyType({a: 3}),
    ],
)
def test_a_count_takes_weights(weights):
    total = c + sum(weight * term for term, weight in weights.items())
    assert AtMost(2, c, weights) == (total <= 2)
    assert AtLeast(2, c, weights) == (total > 1)
    assert Exactly(2, c, weights) == (total == 2)


def test_small_meanings():
    assert len(list(logic.models(AtMost(5, {a: 3, b: 4})))) == 3
    assert (a + b <= 1) == AtMost(1, a, b) == (2 > Sum(a, b)) == (a <= 1 - b)  # noqa: SIM300
    assert (c == a + b) == (a + b - c == 0)
    assert (0 * a + b - b).names() == ["a", "b"]
    assert len(list(logic.models(0 * a + b - b == 0))) == 4
    assert (1 * a + 0 * b + 1).evaluate({a: True, b: True}) == 2
    assert list(logic.models(Sum([]) <= 0)) == [{}]
    assert len(list(logic.models((a + b <= 10**30) & AtLeast(-(10**30), a, b, c, d)))) == 16


def test_numpy_numbers_and_arrays():
    weights, terms = numpy.array([3, 4]), numpy.array([a, b])
    expected = 3 * a + 4 * b <= 5
    assert (weights @ terms <= 5) == expected
    assert (numpy.int8(5) >= weights[0] * a + b * weights[1]) == expected
    assert (Sum(weights * terms) <= numpy.int64(5)) == expected
    assert list(map(str, weights * (a + b))) == ["3*a + 3*b", "4*a + 4*b"]
    assert str(numpy.int8(100) * a * numpy.int8(100)) == "10000*a"


def test_sums_are_exact_up_to_their_limit():
    total = (2**61 + 1) * a + (2**61 - 3) * b - 2 * c
    for options in {}, {"algorithm": "dpll"}:
        assert list(logic.models(total == 2**61 - 1, **options)) == [{"a": 1, "b": 0, "c": 1}]
    with pytest.raises(ValueError, match=r"2\^62"):
        logic.solve(total + d <= 1)
    with pytest.raises(ParseError, match=r"2\^62"):
        parse(f"atmost(1, {2**62}*a, b)")


def test_long_deep_and_shared_sums_are_ordinary_input():
    total = sum(XS[step % 30] for step in range(60_000))
    assert (total <= 5) == AtMost(5, dict.fromkeys(XS, 2000))
    total = a + b
    for _ in range(300):
        total = 2 * total - total
    assert str(total) == "a + b"


def test_a_sum_never_changes():
    start = total = a + 1
    total += b
    assert (str(total <= start + c), str(total), str(start)) == (
        "atmost(0, 0*a, b, -1*c)",
        "a + b + 1",
        "a + 1",
    )


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (8 * a + 12 * ~b - (c & d) - 3, "8*a + 12*!b - (c & d) - 3"),
        (5 - 2 * a, "-2*a + 5"),
        (Sum(), "0"),
        (Sum(-4), "-4"),
        (8 * a + b + 2 * (c | d) <= 9, "atmost(9, 8*a, b, 2*(c | d))"),
        (a - 3 * (2 * b + c > 1) != -1, "!exactly(-1, a, -3*atleast(2, 2*b, c))"),
        (AtMost(1, {logic.TRUE: 0, a: 10}), "atmost(1, 0*true, 10*a)"),
    ],
)
def test_text(built, text):
    assert str(built) == text
    assert repr(built) == f"<{type(built).__name__} {text}>"
    assert isinstance(built, Sum) or parse(text) == built


def test_a_weight_in_text_is_that_of_a_whole_operand():
    assert parse("AtMost(3, 2 * a & b, 1*c, 1)") == AtMost(3, {a & b: 2}, c, logic.TRUE)
    for text in "2*a", "and(a, 2*b)", "atmost(1, a & 2*b)", "atmost(1, (2*a))", "atmost(1, 2x*a)":
        with pytest.raises(ParseError):
            parse(text)
