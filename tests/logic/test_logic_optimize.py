"""Soft formulas and objectives by name, against brute force."""

import copy
import itertools
import pickle
import random

import pytest

import satcore
from fuzzing import mutation
from satcore import logic
from satcore.logic import FALSE, TRUE, And, AtLeast, Or, Solver, Sum, UndecidedError, Var, _encoder
from support.named import Space
from support.optimization import set_cover

a, b, c, d = map(Var, "abcd")
SPACE = Space(5)
ROUNDS = mutation.ROUNDS // 30
LIMIT = 2**62
COPIES = [Solver.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]


def check_optimum(rng, solver, hard, soft, pool):
    assumed = rng.sample(pool, rng.choice([0, 0, 1, 2]))
    (total, values), sign = SPACE.sum(rng, pool), rng.choice([1, -1])
    seen, optimize = [], solver.minimize if sign > 0 else solver.maximize
    result = optimize(total, assumptions=[each for each, _ in assumed], on_solution=seen.append)

    def rows(required):
        return [at for at in range(len(SPACE.rows)) if all(table[at] for _, table in required)]

    def cost(at):
        return values[at] + sign * sum(weight for _, table, weight in soft if not table[at])

    allowed = rows(hard + assumed)
    if not allowed:
        assert not rows(hard + [(each, dict(assumed)[each]) for each in result.core])
        assert (seen, result.cost, result.bound, result.optimal) == ([], None, None, False)
        return
    best = sign * min(sign * cost(at) for at in allowed)
    assert (result.cost, result.bound, result.optimal, seen[-1].cost) == (best, best, True, best)
    names = {*total.names(), *And(each[0] for each in hard + soft + assumed).names()}
    for each in *seen, result:
        at = SPACE.rows.index(SPACE.rows[0] | each.model)
        assert (at in allowed, each.cost, set(each.model)) == (True, cost(at), names)
        assert sign * each.bound <= sign * best


@pytest.mark.parametrize("options", [{}, {"simplify_interval": 0}, {"threads": 2}], ids=str)
@pytest.mark.parametrize("rebuilds", [False, True])
def test_random_histories(monkeypatch, rebuilds, options):
    if rebuilds:
        monkeypatch.setattr(_encoder, "START_COST", -(10**9))
    rng = random.Random(f"{rebuilds}{options}")
    for _ in range(ROUNDS):
        pool = [SPACE.formula(rng, rng.randint(0, 3)) for _ in range(8)]
        solver, hard, soft, scopes = Solver(**options), [], [], []
        for _ in range(10):
            move = rng.randrange(8)
            if move == 0:
                hard.append(rng.choice(pool))
                solver.add(hard[-1][0])
            elif move < 4:
                soft.append((*rng.choice(pool), rng.randint(-3, 9)))
                solver.add_soft(soft[-1][0], soft[-1][2])
            elif move == 4:
                solver.push()
                scopes.append((hard.copy(), soft.copy()))
            elif move < 7 and scopes:
                solver.pop()
                hard, soft = scopes.pop()
            else:
                original, solver = solver, rng.choice(COPIES)(solver)
                original.add_soft(Var("only in the original"))
            check_optimum(rng, solver, hard, soft, pool)


@pytest.mark.parametrize(
    ("objective", "least", "most"),
    [
        (3 * a + 5 * b - 10, -7, -5),
        (a + 10**30, 10**30, 10**30 + 1),
        (a | b, 1, 1),
        ({a: 3, b & c: -2, TRUE: 1, FALSE: 9}, -1, 4),
        ([a, a, ~c, 2 * b, 1], 3, 4),
        ({"x": a, "y": c}.values(), 0, 2),
        (Sum([]), 0, 0),
        ([Sum(), sum([])], 0, 0),
        ((), 0, 0),
        (LIMIT * a, 0, LIMIT),
        ((1 - LIMIT) * a - b, 1 - LIMIT, -1),
    ],
)
def test_the_forms_of_an_objective(objective, least, most):
    for optimize, best in (logic.minimize, least), (logic.maximize, most):
        result = optimize(a ^ b, objective, seed=1)
        assert (result.cost, result.bound, result.optimal) == (best, best, True)
        assert Sum(objective).evaluate(result.model) == best
        assert result.model[a] == result.model["a"] != result.model[b]


def test_other_questions_ignore_soft_formulas_and_old_objectives():
    solver = Solver(a | b)
    solver.add_soft(c & ~a, 3)
    assert solver.minimize(b + d).model == {"a": False, "b": True, "c": True, "d": False}
    result = solver.solve(a)
    assert (set(result.model), result.cost, result.optimal) == ({"a", "b"}, None, False)
    assert (len(list(solver.models())), solver.backbone()) == (3, {})
    assert "cost" not in repr(result)


def test_soft_clauses_need_no_gates_and_shared_parts_are_not_repeated():
    xs, solver = [Var(name) for name in range(3000)], Solver()
    for clause in Or(a, b, ~c), (a & b) >> c, ~(a & (b & c)):
        solver.add_soft(clause)
    assert solver.minimize(a & c).cost == 0
    assert solver.solve().stats.variables <= 3
    *_, deep = prefixes = list(itertools.accumulate(xs, Or))
    for _ in range(100):
        deep = deep | deep
    assert logic.maximize([], [*prefixes[-30:], deep], assumptions=~Or(xs[:-1])).cost == 2


def test_a_stop_keeps_the_best_model():
    clauses, prices = set_cover(random.Random(1), 400, 2400, heaviest=9)
    solver = Solver(Or(map(Var, clause)) for clause in clauses)
    saved = 7 + Sum({~Var(name): price for name, price in prices.items()})
    seen = []
    for stopped_by, keywords in {
        "on_solution": {"on_solution": lambda _: True},
        "interrupt": {"on_solution": lambda _: solver.interrupt()},
        "on_progress": {"on_solution": seen.append, "on_progress": lambda _: seen},
    }.items():
        result = pickle.loads(pickle.dumps(solver.maximize(saved, **keywords)))
        assert (bool(result), result.optimal, result.stopped_by) == (True, False, stopped_by)
        assert saved.evaluate(result.model) == result.cost < result.bound
        assert repr(result).endswith(f"cost={result.cost}, bound={result.bound})")
    with pytest.raises(UndecidedError, match="time_limit"):
        bool(solver.minimize(saved, time_limit=0))


def test_a_callback_cannot_change_the_solver():
    solver = Solver(a | b)
    for call in solver.add, solver.add_soft, solver.minimize:
        with pytest.raises(satcore.SatcoreError, match="running"):
            solver.minimize(a, on_solution=lambda _, call=call: call(c))
    assert solver.minimize(a).model == {"a": False, "b": True}


@pytest.mark.parametrize(
    "damage",
    [
        {"soft": None},
        {"soft_weights": [1]},
        {"soft_weights": [1, 0.5]},
        {"soft_weights": [1, 2**63]},
        {"soft_scopes": []},
        {"soft_scopes": [3]},
        {"soft_scopes": [-1]},
    ],
    ids=str,
)
def test_damaged_soft_formulas_are_refused(damage):
    solver = Solver()
    solver.add_soft(a)
    solver.push()
    solver.add_soft(b)
    version, facts, extras = solver.__getstate__()
    with pytest.raises(satcore.SatcoreError, match="damaged"):
        Solver().__setstate__((version, facts | damage, extras))


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda solver: solver.add_soft(c, 0.5), TypeError, "scale"),
        (lambda solver: solver.add_soft(c, False), TypeError, "not bool"),
        (lambda solver: solver.add_soft(c, -LIMIT - 1), ValueError, r"2\^62"),
        (lambda solver: solver.add_soft([c, d]), TypeError, "not list"),
        (lambda solver: solver.add_soft(c + d), TypeError, "until it is compared"),
        (lambda solver: solver.add_soft(c == d), TypeError, "Iff"),
        (lambda solver: solver.minimize(c == d), TypeError, "Iff"),
        (lambda solver: solver.minimize({c: 0.5}), TypeError, "scale"),
        (lambda solver: solver.minimize({"a": 2}), TypeError, "keys"),
        (lambda solver: solver.minimize("a"), TypeError, "not str"),
        (lambda solver: solver.minimize([1, 2]), TypeError, "not just numbers"),
        (lambda solver: solver.minimize(sum([])), TypeError, "may be empty"),
        (lambda solver: solver.minimize(None), TypeError, "not None"),
        (lambda solver: solver.maximize(LIMIT * c - d), ValueError, r"2\^62"),
        (lambda solver: solver.minimize(10**30 * c), ValueError, r"2\^62"),
        (lambda solver: solver.minimize(c, on_solution=1), TypeError, "on_solution"),
        (lambda solver: solver.minimize(c, on_progress=1), TypeError, "on_progress"),
        (lambda _: logic.minimize(a, a, algorithm="dpll"), satcore.SatcoreError, "cdcl"),
    ],
)
def test_misuse_changes_nothing(misuse, error, message):
    solver = Solver(AtLeast(2, a, b))
    with pytest.raises(error, match=message):
        misuse(solver)
    result = solver.minimize()
    assert (result.cost, result.model) == (0, {"a": True, "b": True})


def test_a_propagator_is_refused():
    solver = Solver(a)
    solver.connect(logic.Propagator(), [a])
    with pytest.raises(satcore.SatcoreError, match="propagator"):
        solver.minimize(a)
    solver.disconnect()
    assert solver.minimize(a).cost == 1
