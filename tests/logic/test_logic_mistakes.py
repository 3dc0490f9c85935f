"""Python that looks like a formula and is none is refused, while comparing formulas works."""

import collections
import enum
import json
import operator
import pprint
import types
from fractions import Fraction
from unittest import mock

import numpy
import pytest

import satcore
from satcore import logic
from satcore.logic import And, AtLeast, AtMost, Exactly, Iff, Implies, Ite, Not, Or, Sum, Var, Xor

a, b, c, d = map(Var, "abcd")
BOOLS = [
    True,
    False,
    numpy.True_,
    numpy.False_,
    not a == b,  # noqa: SIM201
    all(x == y for x, y in [(a, b)]),
    a in [b, c],
    sum([]) <= 1,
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
ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.le, operator.eq, operator.ne)
USES = [
    Not,
    *(lambda x, build=build: build(c, x) for build in (And, Or, Xor, Implies, Iff, *LOGICAL)),
    *(lambda x, build=build: build(x, c) for build in (Implies, Iff, *LOGICAL)),
    *(lambda x, build=build: build(1, [c, x]) for build in (AtMost, AtLeast, Exactly)),
    lambda x: Ite(x, c, d),
    lambda x: Or({x}, c),
]
SOLVER = logic.Solver()
# The calls that take a formula or several.
CALLS = [
    *(And, Or, Xor, logic.solve, logic.models, logic.Solver),
    *(SOLVER.add, SOLVER.solve, SOLVER.propagate, SOLVER.backbone, SOLVER.minimal_core),
    lambda x: logic.solve(c, assumptions=x),
    lambda x: logic.minimize(x, c),
    lambda x: logic.maximize(c, c, assumptions=x),
    lambda x: logic.counterexample(c, d, assumptions=x),
    lambda x: SOLVER.models(assumptions=x),
    lambda x: SOLVER.sample(1, assumptions=x),
]
OTHER_USES = [
    *(logic.to_cnf, SOLVER.add_soft, SOLVER.set_phases, SOLVER.minimize, SOLVER.maximize, Sum),
    *(lambda x, act=act: act(c + d, x) for act in ARITHMETIC),
    *(lambda x, act=act: act(x, c + d) for act in ARITHMETIC),
    lambda x: logic.counterexample(x, c),
    lambda x: logic.counterexample(c, x),
    lambda x: SOLVER.minimize([c, x]),
    lambda x: Sum({x: 3}),
    lambda x: AtMost(1, {x: 3}),
    lambda x: x * c,
    lambda x: c + x,
]


@pytest.mark.parametrize("number", range(len(BOOLS)))
def test_a_bool_is_refused_wherever_a_formula_goes(number):
    flag = BOOLS[number]
    for use in USES + CALLS + OTHER_USES:
        with pytest.raises(TypeError, match=r"Const\(flag\).*Sum\(\.\.\.\).*Iff\(a, b\)"):
            use(flag)
    for call in CALLS:
        with pytest.raises(TypeError, match=r"Const\(flag\)"):
            call([c, flag])


def test_const_makes_a_constant():
    for true, false in (True, False), (numpy.True_, numpy.False_), (1, numpy.int8(0)):
        assert (logic.Const(true), logic.Const(false)) == (logic.TRUE, logic.FALSE)
    for other in a, a + b, "false", None, 2, -1, 1.0, [], numpy.array([True]):
        with pytest.raises(TypeError, match="True or False"):
            logic.Const(other)


def test_formulas_are_compared_and_hashed():
    assert (a | b == a | b) is True
    assert (a | b != a | b) is False
    assert json.dumps([a == b, a != b, a == 1]) == "[false, true, false]"
    assert pprint.pformat({a: 1, b: 2, 3: 3}).count(":") == 3  # it sorts keys, unless `<` raises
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
        ({a: 3, b: None}, "weights are written"),
        ({a: "3", b: "4"}, "weights are written"),
        ({a: True, b: False}, "keys or for an assignment"),
        ({a: numpy.True_}, "keys or for an assignment"),
        (dict.fromkeys([a, b]), "keys or for an assignment"),
        ({"a": 3}, "weights are written"),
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
        (lambda: Sum({"a": 3}), "weights are written"),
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
        (lambda: logic.maximize(c, sum(x == y for x, y in [(a, b), (c, d)])), "Iff"),
        (lambda: logic.minimize(c, [3 * (a != b), 2 * (c != d)]), "Iff"),
        (lambda: (a == b) * c, "Iff"),
        (lambda: (a == b) + c, "Iff"),
        (lambda: c + d <= (a == 1), "Iff"),
        (lambda: Sum({a: True}), "keys or for an assignment"),
        (lambda: Sum(x != y for x, y in [(a, b), (c, d)]), "Iff"),
        (lambda: Implies(c, sum(x != y for x, y in [(a, b), (c, d)]) <= 1), "Iff"),
        (lambda: Implies(c, 3 * (a == b) + 2 * (c == d) == 3), "Iff"),
        (lambda: Or(d, (a + b <= 1) == c), "Iff"),
    ],
)
def test_what_only_looks_like_a_sum_is_refused(misuse, message):
    with pytest.raises(TypeError, match=message):
        misuse()


@pytest.mark.parametrize("value", [False, True, 0, 1, -1, 7, None, "why", numpy.False_])
@pytest.mark.parametrize("kind", [dict, collections.UserDict, types.MappingProxyType])
def test_a_mapping_is_no_collection_of_formulas_or_names(kind, value):
    takes_names = [
        SOLVER.prioritize,
        lambda x: SOLVER.connect(logic.Propagator(), x),
        lambda x: SOLVER.models(project=x),
        lambda x: SOLVER.sample(1, project=x),
        lambda x: SOLVER.backbone(variables=x),
    ]
    for call in [*CALLS, *takes_names, SOLVER.add_soft, lambda x: Or([x])]:
        with pytest.raises(TypeError, match="its keys or for an assignment"):
            call(kind({a: value, b: value}))


def test_the_views_of_a_mapping_are_collections():
    assert Or({a: "why", b: "why not"}.keys()) == Or({"x": a, "y": b}.values()) == a | b


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: Or({"a": a}), r"mapping.values\(\)"),
        (lambda: logic.solve(a, assumptions=logic.solve(a).model), "for a model"),
        (lambda: And(numpy.array([a, b]) == numpy.array([c, d])), "Iff"),
        (lambda: And(a, -2), r"Const\(\)"),
        (lambda: AtMost(a == b, c), "k comes first"),
        (lambda: satcore.solve([[a != b]]), "must be an integer"),
        (lambda: Var(1).evaluate(satcore.solve([[-1], [-2]]).model), "mapping by name"),
        (lambda: Var(1).evaluate([-1, -2]), "mapping by name"),
    ],
)
def test_other_mistakes_get_a_hint(misuse, message):
    with pytest.raises(TypeError, match=message):
        misuse()


def test_an_assignment_may_go_by_variable():
    assert (a & ~b).evaluate({a: True, "b": False})
    assert (a & ~b).evaluate(collections.defaultdict(bool, {a: True}))
    with pytest.raises(KeyError, match="'b'"):
        (a & b).evaluate({a: True})


def test_each_solver_points_to_the_other():
    for clauses in (a | b, [a | b], [[a, b]]):
        with pytest.raises(TypeError, match=r"formulas go to satcore\.logic"):
            satcore.solve(clauses)
    with pytest.raises(TypeError, match=r"clauses of numbers go to satcore\.solve"):
        logic.Solver([[1, 2]])
