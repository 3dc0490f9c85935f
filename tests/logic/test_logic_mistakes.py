"""Python that looks like a formula and is none is refused, while comparing formulas works."""

import collections
import enum
import json
import operator
import pickle
import pprint
from fractions import Fraction
from unittest import mock

import numpy
import pytest

import satcore
from satcore import logic
from satcore.logic import And, AtLeast, AtMost, Exactly, Iff, Implies, Ite, Not, Or, Sum, Var, Xor

a, b, c, d = map(Var, "abcd")
COMPARISONS = [
    a == b,
    a != b,
    a & b == c,
    a == b == c,
    a != b != c,
    a == True,  # noqa: E712
    a != 0,
    a == "red",
    a == enum.Enum("Colour", "red").red,
    (a == b) & (c == d),
    True ^ (a != b),
    (a == b) == (c == d),
    (a == b) == c,
    a == b and c,
    a != b or c,
]
LOGICAL = (operator.and_, operator.or_, operator.xor, operator.rshift)
USES = [
    Not,
    *(lambda x, build=build: build(c, x) for build in (And, Or, Xor, Implies, Iff, *LOGICAL)),
    *(lambda x, build=build: build(x, c) for build in (Implies, Iff, *LOGICAL)),
    *(lambda x, build=build: build(1, [c, x]) for build in (AtMost, AtLeast, Exactly)),
    lambda x: Ite(x, c, d),
    lambda x: Or({x}, c),
]
WHOLE_USES = [logic.solve, logic.models, logic.to_cnf, logic.Solver, logic.Solver().solve]


@pytest.mark.parametrize("number", range(len(COMPARISONS)))
def test_a_comparison_is_refused_wherever_a_formula_goes(number):
    for use in USES + WHOLE_USES:
        with pytest.raises(TypeError, match=r"Iff\(a, b\) for a == b"):
            use(COMPARISONS[number])


def test_real_constants_are_taken():
    for use in USES:
        assert use(True) == use(logic.TRUE) == use(a == Var("a")) == use(bool(a != b))
        assert use(False) == use(logic.FALSE) == use(a != Var("a")) != use(True)


@pytest.mark.parametrize(("comparison", "truth"), [(a == b, False), (a != b, True)])
def test_a_comparison_acts_as_its_bool(comparison, truth):
    for read in (bool, int, float, hash, repr, str, "{:d}".format, "ny".__getitem__, operator.neg):
        assert read(comparison) == read(truth)
    for act in (operator.add, operator.sub, operator.mul, operator.lt, operator.eq, operator.xor):
        for other in (True, 3, a != c):
            assert act(comparison, other) == act(truth, int(other))
            assert act(other, comparison) == act(int(other), truth)
    assert isinstance(comparison, bool)
    assert pickle.loads(pickle.dumps(comparison)) is truth
    assert numpy.array([5, 6])[[True, comparison]].tolist() == [5, 6][: 1 + truth]


def test_formulas_are_compared_and_hashed():
    assert (a | b == a | b) is True
    assert (a | b != a | b) is False
    assert ([a, b].index(Var("b")), [a, b, a].count(a), c in [a, "c", None]) == (1, 2, False)
    assert {a & b: 1, Var(-1): 2, Var(-2): 3}[Var(-2)] == 3
    assert sum(each == a for each in (a, b, a)) == 2
    assert sorted([a, b, c], key=lambda each: each != c) == [c, a, b]
    assert a == mock.ANY
    assert (a == numpy.array([a, b])).tolist() == [True, False]


@pytest.mark.parametrize("count", [AtMost, AtLeast, Exactly])
@pytest.mark.parametrize(
    ("weighted", "message"),
    [
        ({a: 1, b: 0.5}, "scale"),
        ({a: Fraction(3, 2)}, "scale"),
        ({a: 3, b: None}, "must be an integer"),
        ({a: "3", b: "4"}, "must be an integer"),
        ({"a": 3}, "keys of this mapping"),
        ({a: 3, b: 4}.items(), "weights go in a dictionary"),
        ([(3, a), (4, b)], "weights go in a dictionary"),
        ([3 * a, -b], "no formula until it is compared"),
    ],
)
def test_weights_are_not_dropped(count, weighted, message):
    with pytest.raises(TypeError, match=message):
        count(5, c, weighted)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: 0.5 * a, "scale"),
        (lambda: a * numpy.float64(2), "scale"),
        (lambda: numpy.float32(2) * a, "scale"),
        (lambda: a + 1.0, "scale"),
        (lambda: a + b <= 1.5, "scale"),
        (lambda: a + b == Fraction(1, 2), "scale"),
        (lambda: Sum({a: 0.5}), "scale"),
        (lambda: Sum([a, 0.5]), "scale"),
        (lambda: Sum({"a": 3}), "keys of this mapping"),
        (lambda: Sum({a: 3}.items()), "weights go in a dictionary"),
        (lambda: Sum("ab"), "not str"),
        (lambda: a + b == "1", "not str"),
        (lambda: a + b != [1], "not list"),
        (lambda: 1 <= a + b <= 2, "for the chain"),
        (lambda: a + b == c + d == 1, "for the chain"),
        (lambda: max(a + b, c + d), "no truth value"),
        (lambda: a * b, "write a & b"),
        (lambda: (a + b) * (c + d), "linear"),
        (lambda: a <= b, "must be a sum"),
        (lambda: c >> a <= 0, "must be a sum"),
        (lambda: c >> a + b <= 1, "brackets"),
        (lambda: c & a + b <= 1, "brackets"),
        (lambda: a + b <= 1 | c + d <= 1, "brackets"),
        (lambda: ~(a + b) <= 1, "brackets"),
        (lambda: Or(-a, b), "not -a"),
        (lambda: a + b or c, "until it is compared"),
        (lambda: logic.solve(a + b), "until it is compared"),
        (lambda: logic.solve(sum([]) <= 1), "may be empty"),
        (lambda: {a + b}, "unhashable"),
        (lambda: 3 * (a == b) + c, "Iff"),
        (lambda: c - (a != b) * 3, "Iff"),
        (lambda: c + -(a != b), "Iff"),
        (lambda: (a == b) * c, "Iff"),
        (lambda: (a == b) + c, "Iff"),
        (lambda: c + d <= (a == 1), "Iff"),
        (lambda: Sum({a == b: 3}), "keys of this mapping"),
        (lambda: Sum(x != y for x, y in [(a, b), (c, d)]), "Iff"),
        (lambda: Implies(c, sum(x != y for x, y in [(a, b), (c, d)]) <= 1), "Iff"),
        (lambda: Implies(c, 3 * (a == b) + 2 * (c == d) == 3), "Iff"),
        (lambda: Or(d, (a + b <= 1) == c), "Iff"),
    ],
)
def test_what_only_looks_like_a_sum_is_refused(misuse, message):
    with pytest.raises(TypeError, match=message):
        misuse()


def test_a_count_of_alike_formulas_is_still_an_integer():
    count = sum(each == a for each in (a, b, a))
    assert (json.dumps(count), "xyz"[count], {2: "two"}[count], count / 4) == ("2", "z", "two", 0.5)
    assert type(pickle.loads(pickle.dumps(count))) is int
    assert AtMost(count, a, b) == AtMost(2, a, b)
    assert pprint.pformat({a: 1, b: 2, 3: 3}).count(":") == 3  # it sorts keys, unless `<` raises


@pytest.mark.parametrize("false", [False, 0, -1, numpy.False_, a == b])
@pytest.mark.parametrize("kind", [dict, collections.UserDict])
def test_truth_values_are_not_dropped(kind, false):
    for use in (And, Or, logic.solve, logic.Solver().solve, lambda each: AtMost(1, each)):
        with pytest.raises(TypeError, match="truth values"):
            use(kind({a: True, b: false}))


def test_a_mapping_whose_values_cannot_matter_stands_for_its_keys():
    for value in (None, True, 1, "why"):
        assert AtMost(1, dict.fromkeys([a, b], value)) == AtMost(1, a, b)
    assert logic.solve(~a, assumptions={b: 10, a: 20}).core == (a,)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: Or({"a": a}), r"mapping.values\(\)"),
        (lambda: logic.solve(a, assumptions=logic.solve(a).model), "for a model"),
        (lambda: And(numpy.array([a, b]) == numpy.array([c, d])), r"map\(Iff"),
        (lambda: And(a, -2), r"Not\(True\)"),
        (lambda: AtMost(a == b, c), "k comes first"),
        (lambda: Var(a == b), "name"),
        (lambda: satcore.solve([[a != b]]), "must be an integer"),
        (lambda: Var(1).evaluate(satcore.solve([[-1], [-2]]).model), "signed literals"),
    ],
)
def test_other_mistakes_get_a_hint(misuse, message):
    with pytest.raises(TypeError, match=message):
        misuse()


def test_an_assignment_may_go_by_variable():
    assert (a & ~b).evaluate({a: True, "b": False})
    assert (a & ~b).evaluate(collections.defaultdict(bool, {a: True}))
    assert (Var(1) & ~Var(0)).evaluate([False, True])
    with pytest.raises(KeyError, match="'b'"):
        (a & b).evaluate({a: True})


def test_each_solver_points_to_the_other():
    for clauses in (a | b, [a | b], [[a, b]]):
        with pytest.raises(TypeError, match=r"formulas go to satcore\.logic"):
            satcore.solve(clauses)
    with pytest.raises(TypeError, match=r"clauses of numbers go to satcore\.solve"):
        logic.Solver([[1, 2]])
