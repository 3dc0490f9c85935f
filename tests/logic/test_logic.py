"""Formulas, their encoding and their solver, against truth tables."""

import copy
import itertools
import math
import pickle
import random
import threading
from functools import reduce

import pytest

import satcore
from satcore import logic
from satcore.logic import (
    FALSE,
    TRUE,
    And,
    AtLeast,
    AtMost,
    Exactly,
    Iff,
    Implies,
    Ite,
    Not,
    Or,
    Solver,
    UndecidedError,
    Var,
    Xor,
    counterexample,
    parse,
    to_cnf,
)
from support.named import listed

a, b, c, d = map(Var, "abcd")
NAMES = "abcde"
ROWS = [
    dict(zip(NAMES, values, strict=True))
    for values in itertools.product([False, True], repeat=len(NAMES))
]
COUNTS = [(AtMost, int.__le__), (AtLeast, int.__ge__), (Exactly, int.__eq__)]


def random_formula(rng, size=8):
    """A formula with shared parts, and its truth table over ROWS, worked out apart from it."""
    pool = [(Var(name), [row[name] for row in ROWS]) for name in NAMES]
    pool += [(TRUE, [True] * len(ROWS)), (FALSE, [False] * len(ROWS))]
    for _ in range(size):
        k, many = rng.randint(-1, 4), rng.randint(0, 5)
        arity, build, meaning = rng.choice(
            [
                (1, Not, lambda x: not x),
                (1, Not, lambda x: not x),
                (2, lambda x, y: And(x) & y, lambda x, y: x and y),
                (2, lambda x, y: x | And(y), lambda x, y: x or y),
                (2, lambda x, y: x ^ And(y), lambda x, y: x != y),
                (2, Implies, lambda x, y: x <= y),
                (2, Iff, lambda x, y: x == y),
                (3, Ite, lambda x, y, z: y if x else z),
                (many, And, lambda *xs: all(xs)),
                (many, Or, lambda *xs: any(xs)),
                (many, Xor, lambda *xs: sum(xs) % 2 == 1),
                (many, lambda *xs, k=k: AtMost(k, xs), lambda *xs, k=k: sum(xs) <= k),
                (many, lambda *xs, k=k: AtLeast(k, *xs), lambda *xs, k=k: sum(xs) >= k),
                (many, lambda *xs, k=k: Exactly(k, iter(xs)), lambda *xs, k=k: sum(xs) == k),
            ]
        )
        chosen = rng.choices(pool, weights=range(3, len(pool) + 3), k=arity)
        table = [meaning(*(values[row] for _, values in chosen)) for row in range(len(ROWS))]
        pool.append((build(*(formula for formula, _ in chosen)), table))
    return pool[-1]


def true_rows(names, *tables):
    rows = (row for index, row in enumerate(ROWS) if all(table[index] for table in tables))
    return sorted({tuple(sorted((name, row[name]) for name in names)) for row in rows})


def pigeons(holes):
    places = [[Var((pigeon, hole)) for hole in range(holes)] for pigeon in range(holes + 1)]
    return And(map(Or, places), (AtMost(1, column) for column in zip(*places, strict=True)))


def test_random_formulas_agree_with_their_truth_tables():
    rng = random.Random(1)
    for _ in range(600):
        formula, table = random_formula(rng, rng.randint(1, 14))
        assert [formula.evaluate(row) for row in ROWS] == table
        expected = true_rows(formula.names(), table)
        assert listed(logic.models(formula)) == expected
        shown = formula.names()[::2]
        assert listed(logic.models(formula, project=shown)) == true_rows(shown, table)
        result = logic.solve(formula)
        assert listed([result.model])[0] in expected if result else not expected
        cnf, variables = to_cnf(formula)
        named = ({n: model.value(v) for n, v in variables.items()} for model in satcore.models(cnf))
        assert listed(named) == expected
        assert [parse(str(formula)).evaluate(row) for row in ROWS[::3]] == table[::3]
        assert pickle.loads(pickle.dumps(formula)) == formula


def test_if_then_else_folds_every_special_case_rightly():
    for parts in itertools.product([TRUE, FALSE, a, ~a, b, ~b, c], repeat=3):
        formula = Ite(*parts)
        table = [formula.evaluate(row) for row in ROWS]
        assert listed(logic.models(formula)) == true_rows(formula.names(), table)


def test_incremental_use_with_scopes_and_assumptions():
    rng = random.Random(2)
    for _ in range(120):
        solver, scopes = Solver(), [[]]
        formulas = [random_formula(rng, rng.randint(1, 6)) for _ in range(6)]
        tables = dict(formulas)
        for _ in range(14):
            move = rng.random()
            if move < 0.3:
                scopes[-1].append(rng.choice(formulas)[0])
                solver.add(scopes[-1][-1])
            elif move < 0.55:
                solver.push()
                scopes.append([])
            elif move < 0.8 and len(scopes) > 1:
                solver.pop()
                scopes.pop()
            added = [formula for scope in scopes for formula in scope]
            assumed = [formula for formula, _ in rng.sample(formulas, rng.randint(0, 2))]
            expected = true_rows(And(added, assumed).names(), *map(tables.get, added + assumed))
            assert listed(solver.models(assumptions=assumed)) == expected
            result = solver.solve(assumed)
            if result:
                assert listed([result.model])[0] in expected
            else:
                assert set(result.core) <= set(assumed)
                assert not true_rows(NAMES, *map(tables.get, [*added, *result.core]))


def test_a_scope_withdraws_formulas_and_their_names():
    with Solver(a) as solver:
        with solver.scope():
            solver.add(b & ~a)
            assert solver.solve().core == ()
        assert list(solver.models()) == [{"a": True}]
        with pytest.raises(satcore.SatcoreError):
            solver.pop()


def test_a_failed_add_adds_nothing():
    solver = Solver(a)
    with pytest.raises(TypeError, match="parse"):
        solver.add(~a, "b")
    assert list(solver.models()) == [{"a": True}]


def test_an_add_that_is_cut_short_can_be_repeated(monkeypatch):
    class Name(str):
        is_armed = False

        def __hash__(self):
            if self.is_armed:
                raise KeyboardInterrupt
            return super().__hash__()

    last = Var(Name("c"))
    solver, formula = Solver(), (a ^ b) & (b | (last & a)) & ~last
    with monkeypatch.context() as patch:
        patch.setattr(Name, "is_armed", True)
        with pytest.raises(KeyboardInterrupt):
            solver.add(formula)
    assert list(solver.models()) == [{}]
    solver.add(formula)
    assert list(solver.models()) == [{"a": False, "b": True, "c": False}]


@pytest.mark.parametrize("started", [False, True])
def test_adding_during_an_enumeration_is_an_error(started):
    solver = Solver(a | b)
    models = solver.models()
    if started:
        next(models)
    solver.add(c)
    with pytest.raises(satcore.SatcoreError, match="changed"):
        next(models)


def test_breaking_symmetry_costs_a_solver_no_model():
    seats = [[Var((guest, seat)) for seat in range(4)] for guest in range(4)]
    rules = [*map(Or, seats), *(AtMost(1, takers) for takers in zip(*seats, strict=True))]
    options = {"simplify_interval": 0, "lucky": False}
    assert logic.solve(rules, **options).stats.symmetries > 0
    solver = Solver(rules, **options)
    assert solver.solve().stats.symmetries > 0
    assert len(list(solver.models())) == 24


def test_variables_that_simplify_away_still_count():
    assert len(list(logic.models((a | ~a) & (b | TRUE)))) == 4
    assert list(logic.models(TRUE)) == [{}]
    assert len(list(logic.models(a | b | c, limit=3))) == 3
    assert listed(logic.models(a & b, project=[a])) == [(("a", True),)]
    with pytest.raises(ValueError, match="'z'"):
        logic.models(a, project=["z"])
    with pytest.raises(TypeError, match="list"):
        logic.models(a & b, project="ab")


@pytest.mark.parametrize("size", [*range(10), 17, 23, 40, 131, 150])
def test_counts_under_both_polarities(size):
    rng = random.Random(size)
    inputs = [Var(index) for index in range(size)]
    for bound in range(-1, size + 2) if size < 30 else [1, 2, 7, size // 2, size - 64, size - 2]:
        solver = Solver()
        for (build, holds), count in itertools.product(COUNTS, range(bound - 2, bound + 3)):
            if 0 <= count <= size:
                true = set(rng.sample(range(size), count))
                fixed = [each if each.name in true else ~each for each in inputs]
                formula = build(bound, inputs)
                assert bool(solver.solve([formula, *fixed])) == holds(count, bound)
                assert bool(solver.solve([~formula, *fixed])) != holds(count, bound)


@pytest.mark.parametrize("bound", range(12))
def test_exactly_has_the_binomial_number_of_models(bound):
    models = listed(logic.models(Exactly(bound, map(Var, range(11)))))
    assert len(set(models)) == len(models) == math.comb(11, bound)
    assert {sum(value for _, value in model) for model in models} == {bound}


@pytest.mark.parametrize(("bound", "each"), [(1, 10), (5, 35), (63, 90), (500, 13), (998, 10)])
def test_counts_take_a_bounded_number_of_clauses_for_each_input(bound, each):
    assert len(to_cnf(AtMost(bound, map(Var, range(1000))))[0]) <= each * 1000


def test_a_cnf_is_encoded_as_itself():
    cnf, variables = to_cnf(parse("(a | !b | c | d) & (a -> b) & !(c & d)"))
    assert variables == {"a": 1, "b": 2, "c": 3, "d": 4}
    assert sorted(map(sorted, cnf)) == [[-4, -3], [-2, 1, 3, 4], [-1, 2]]


def test_equal_subformulas_are_encoded_once():
    assert to_cnf(((a & b) ^ c) | (~(~b | ~a) ^ d))[0].num_vars == 4 + 3


def test_a_deep_chain_is_ordinary_input():
    def chain():
        formula = a
        for level in range(100_000):
            formula = (formula & b, formula | c, ~formula, formula ^ d)[level % 4]
        return formula

    formula = chain()
    assert pickle.loads(pickle.dumps(formula)) == formula
    assert parse(str(formula)) == formula
    assert len(repr(formula)) < 300
    assert copy.deepcopy(formula) is formula
    assert formula.evaluate(logic.solve(formula).model)


def test_a_deep_chain_is_freed_on_a_thread():
    holder = [reduce(lambda formula, _: ~formula, range(300_000), a)]
    thread = threading.Thread(target=holder.clear)
    thread.start()
    thread.join()
    assert not holder


def test_exponentially_many_paths_are_ordinary_input():
    def tower():
        formula = a
        for level in range(300):
            formula = (formula & Var(f"_{level}")) | (~formula & b)
        return formula

    formula = tower()
    assert formula == tower()
    assert hash(formula) == hash(tower())
    assert parse(str(formula)) == formula
    assert len(str(formula)) < 300 * 60
    assert len(to_cnf(formula)[0]) <= 300 * 9
    assert formula.evaluate(logic.solve(formula).model)
    assert counterexample(formula, tower()) is None


def test_names_are_dictionary_keys():
    assert Var(1) == Var(1.0) == Var(True) != Var("1")
    assert not logic.solve(Var(1) & ~Var(True))
    assert logic.solve(Var((1, 2)) & ~Var(None)).model == {(1, 2): True, None: False}
    assert Var(-1) != Var(-2)  # their hashes are equal
    assert Var(-1) & a != Var(-2) & a
    with pytest.raises(TypeError, match="hashable"):
        Var([1])
    with pytest.raises(ValueError, match="itself"):
        Var(math.nan)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: a and b, "no truth value"),
        (lambda: not a, "no truth value"),
        (lambda: all([TRUE]), "no truth value"),
        (lambda: a & 1, "unsupported operand"),
        (lambda: And(a, "b"), "not str"),
        (lambda: Solver().add(a == b), "Iff"),
        (lambda: AtMost([a, b], 1), "k comes first"),
        (lambda: Var(a), "name"),
    ],
)
def test_misuse_is_a_type_error(misuse, message):
    with pytest.raises(TypeError, match=message):
        misuse()


def test_a_limit_never_reads_as_an_answer():
    hard, plain = pigeons(12), {"plain": True}
    result = logic.solve(hard, conflict_limit=10, **plain)
    assert (result.status, result.stopped_by) == (satcore.Status.UNKNOWN, "conflict_limit")
    with pytest.raises(UndecidedError):
        bool(result)
    with pytest.raises(UndecidedError, match="time_limit"):
        counterexample(hard, FALSE, time_limit=0.02, **plain)
    with pytest.raises(UndecidedError, match="time ran out"):
        list(logic.models(hard, time_limit=0.02, **plain))
    with pytest.raises(UndecidedError, match="before the last model"):
        list(logic.models(Or(map(Var, range(60))), time_limit=0.02))


def ripple_carry(xs, ys):
    carry, bits = FALSE, []
    for x, y in zip(xs, ys, strict=True):
        bits.append(x ^ y ^ carry)
        carry = AtLeast(2, x, y, carry)
    return [*bits, carry]


def kogge_stone(xs, ys, bug=None):
    generates = [x & y for x, y in zip(xs, ys, strict=True)]
    passes = [x | y for x, y in zip(xs, ys, strict=True)]
    for span in (1, 2, 4, 8, 16):
        for bit in reversed(range(span, len(xs))):
            if (span, bit) != bug:
                generates[bit] |= passes[bit] & generates[bit - span]
            passes[bit] &= passes[bit - span]
    carries = zip(xs, ys, [FALSE, *generates], strict=False)
    return [*(Ite(carry, Iff(x, y), x ^ y) for x, y, carry in carries), generates[-1]]


@pytest.mark.parametrize("bug", [None, (16, 30)])
def test_two_32_bit_adders(bug):
    xs, ys = ([Var((word, bit)) for bit in range(32)] for word in "xy")
    ripple, prefix = ripple_carry(xs, ys), kogge_stone(xs, ys, bug)
    difference = counterexample(And(map(Iff, ripple, prefix)), TRUE)
    if bug is None:
        assert difference is None
        return

    def number(bits):
        return sum(bit.evaluate(difference) << place for place, bit in enumerate(bits))

    assert number(ripple) == number(xs) + number(ys) != number(prefix)


def test_a_counterexample_covers_the_names_of_both():
    assert counterexample(a, a | b) == {"a": False, "b": True}


def test_a_counterexample_without_names_is_true_all_the_same():
    found = counterexample(TRUE, FALSE)
    for each in found, pickle.loads(pickle.dumps(found)):
        assert (each, bool(each)) == ({}, True)
