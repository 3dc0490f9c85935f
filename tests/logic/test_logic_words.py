import copy
import itertools
import operator
import pickle

import numpy as np
import pytest

from bench.modelling import recover_key, speck_problem
from fuzzing.words import check_words
from satcore.logic import (
    And,
    BitVec,
    Ite,
    Solver,
    Sum,
    Var,
    counterexample,
    maximize,
    minimize,
    models,
    parse,
    solve,
)

x, y = BitVec("x", 4), BitVec("y", 4)


def rotated(value, distance, width):
    return value << distance % width | value >> -distance % width


# Each takes two numbers and the width. The result is cut to the width.
MEANINGS = {
    operator.floordiv: lambda a, b, _: a // b if b else -1,
    operator.mod: lambda a, b, _: a % b if b else a,
    BitVec.rotate_left: rotated,
    BitVec.rotate_right: lambda a, b, width: rotated(a, -b, width),
    (lambda a, b: -a): None,
    (lambda a, b: ~a): None,
} | dict.fromkeys(
    getattr(operator, name)
    for name in ["add", "sub", "mul", "and_", "or_", "xor", "lshift", "rshift"]
)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("operation", MEANINGS)
def test_each_operation_on_all_inputs(operation, width):
    meaning = MEANINGS[operation] or (lambda a, b, _: operation(a, b))
    a, b, c = (BitVec(name, width) for name in "abc")
    inputs = list(itertools.product(range(2**width), repeat=2))
    expected = [(*each, meaning(*each, width) % 2**width) for each in inputs]
    found = models(c == operation(a, b), project=[a, b, c])
    assert sorted((model[a], model[b], model[c]) for model in found) == expected
    for first, second, value in expected:
        model = solve((a == first) & (b == second)).model
        assert model[operation(a, second)] == value
        if operation.__module__ == "_operator":
            assert model[operation(first, b)] == value


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("name", ["eq", "ne", "lt", "le", "gt", "ge"])
def test_each_comparison_on_all_inputs(name, width):
    compare, a, b, values = getattr(operator, name), x[:width], y[:width], range(2**width)
    found = sorted((model[a], model[b]) for model in models(compare(a, b)))
    assert found == [each for each in itertools.product(values, repeat=2) if compare(*each)]
    for k in values:
        assert {model[a] for model in models(compare(k, a))} == {v for v in values if compare(k, v)}


def test_a_table_a_choice_and_the_parts_of_a_word():
    table = [(7 * value + 3) % 23 for value in range(16)]
    for model in models(x == x):
        value = model[x]
        assert model[x.lookup(np.array(table), 5)] == table[value]
        assert model[Ite(x[0], x, 9)] == (value if value % 2 else 9)
        assert model[BitVec.of([x[2:], x[0], x[1]])] == rotated(value, 2, 4) % 16
        assert model[x.widen(8) * 17] == 17 * value == 17 * Sum(x).evaluate(model)
        assert model[np.uint8(3) + x] == (value + 3) % 16


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_random_terms_agree_with_z3(first):
    pytest.importorskip("z3")
    assert len(set().union(*map(check_words, range(first, first + 100)))) == 17


def test_bits_that_no_formula_has():
    assert sorted(model[x] for model in models(x >> 1 == 1)) == [2, 3]
    assert sorted(model[x] for model in models(x[1:] == 1, project=[x])) == [2, 3]
    model = solve(x[1:] == 1).model
    assert (model[x], model.get(x), x in model, y in model, model.get(y)) == (
        2,
        2,
        True,
        False,
        None,
    )
    for partial in (Solver(x >= 14).backbone(), next(models(x == 15, project=[x[1:]]))):
        assert partial[x[1:]] == 7
        with pytest.raises(KeyError):
            partial.copy()[x]


def test_a_word_as_an_objective_and_in_a_sum():
    assert minimize(x * x == 9, Sum(x)).cost == 3
    assert maximize(x * x == 9, x).cost == 13
    assert maximize(Sum(x) + Sum(y) <= 20, {x: 2}, then=[y]).costs == (30, 5)


def test_identities_and_a_difference():
    a, b = BitVec("a", 32), BitVec("b", 32)
    assert counterexample(a + b, (a ^ b) + 2 * (a & b)) is None
    assert counterexample(x // y * y + x % y, x) is None
    model = counterexample((a + b) >> 1, (a & b) + ((a ^ b) >> 1))
    assert model[a] + model[b] >= 2**32


def test_a_key_of_speck():
    pairs = speck_problem(4, seed=1)
    assert speck_problem(4, seed=1, key=recover_key(4, pairs)) == pairs


def test_words_and_their_formulas_can_be_stored_and_printed():
    model = solve(x == 6).model
    for twin in (pickle.loads(pickle.dumps(x * 3)), copy.deepcopy(x * 3)):
        assert model[twin] == 2
    assert counterexample(parse(str(x < y)), x < y) is None
    assert BitVec(("x", 1), 2).bits == (Var((("x", 1), 0)), Var((("x", 1), 1)))
    assert repr(x) == "<BitVec of 4 bits, from x[0]>"


def test_a_long_chain_of_words_needs_no_deep_stack():
    total = x
    for _ in range(20_000):
        total = total + 1
    assert solve(total == 3).model[x] == 3


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda: x + BitVec("z", 5), ValueError, "4 and 5 bits"),
        (lambda: x == 16, ValueError, "0x10 does not fit"),
        (lambda: x + -1, ValueError, "does not fit"),
        (lambda: x << -1, ValueError, "negative"),
        (lambda: x & True, TypeError, "not bool"),
        (lambda: x == 1.0, TypeError, "not float"),
        (lambda: x[0] & x, TypeError, "brackets"),
        (lambda: Sum(x) + y, TypeError, r"Sum\(\)"),
        (lambda: 1 < x < 3, TypeError, "no truth value"),
        (lambda: bool(x), TypeError, "no formula"),
        (lambda: And(x), TypeError, "x.bits"),
        (lambda: BitVec("x", 0), ValueError, "1 to 65536"),
        (lambda: BitVec("x", 10**12), ValueError, "1 to 65536"),
        (lambda: BitVec("x", 2000) * 3, ValueError, "1024"),
        (lambda: x[2:2], ValueError, "1 to"),
        (lambda: x.widen(3), ValueError, "new width"),
        (lambda: x.lookup([0] * 15, 4), ValueError, "has 15"),
        (lambda: x.lookup([4] * 16, 2), ValueError, "does not fit"),
        (lambda: BitVec.of([True]), TypeError, "Const"),
        (lambda: list(models(x < y, project=[x + y])), TypeError, "names or variables"),
    ],
)
def test_misuse(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse()
