"""`minimize`, `maximize` and `add_soft`, as a user meets them. The fuzzer judges more optima."""

import copy
import gzip
import io
import itertools
import pickle
import random
import signal
import threading

import numpy
import pytest

import satcore
from satcore import SatcoreError, Solver, Status
from satcore._formats.stored import dump, load
from satcore._solver.session import Session
from support.optimization import knapsack, set_cover, weight_of
from support.oracles import satisfies

LIMIT = 2**62
PATIENCE = 30  # seconds for what should take far less than one
COPIES = [Solver.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
THREADS = pytest.mark.parametrize("threads", [1, 2, 3])
# Models come at once, and a proof of the best one never does.
COVER, PRICES = set_cover(random.Random(1), 400, 2400, heaviest=9)


def bounds(result):
    return result.cost, result.bound, result.optimal


def assert_unfinished(result, stopped_by):
    assert (result.status, result.optimal, result.stopped_by) == (Status.SAT, False, stopped_by)
    assert satisfies(result.model, COVER)
    assert 0 <= result.bound < result.cost == weight_of(PRICES, result.model)


@pytest.mark.parametrize(
    ("objective", "least", "most"),
    [
        ({1: 3, 2: 5, 3: 9}, 3, 14),
        ({-1: 3, 1: 1, 2: -2}, 1, 3),
        ([1, 1, 2, 3], 1, 3),
        (range(1, 4), 1, 2),
        (numpy.array([-1, -2]), 1, 2),
        ({numpy.int32(3): numpy.int64(7), 9: 0}, 0, 7),
        ((), 0, 0),
        ({}, 0, 0),
    ],
)
def test_the_forms_of_an_objective(objective, least, most):
    clauses = [[1, 2, 3], [-1, -2]]
    for result in Solver(clauses).minimize(objective), satcore.minimize(clauses, objective):
        assert (*bounds(result), result.stopped_by, result.core) == (least, least, True, None, None)
    for result in Solver(clauses).maximize(objective), satcore.maximize(clauses, objective):
        assert bounds(result) == (most, most, True)


@THREADS
def test_empty_formulas_and_clauses(threads):
    solver = Solver(threads=threads)
    assert (bounds(solver.minimize()), list(solver.maximize().model)) == ((0, 0, True), [])
    assert list(solver.minimize({1: 2, 2: -3}).model) == [-1, 2]
    solver.add_soft([], 5)
    solver.add_soft([1, -1], 7)
    assert (solver.minimize().cost, solver.maximize().cost) == (5, -5)
    solver.add_clause([])
    for result in solver.minimize([1], assumptions=[2]), satcore.maximize([[]], threads=threads):
        assert (result.core, result.model, *bounds(result)) == ((), None, None, None, False)


def test_other_questions_ignore_soft_clauses():
    solver, clause = Solver([[1, 2]]), [-1]
    solver.add_soft(clause, 2)
    solver.add_soft([-2], 3)
    clause.append(1)
    assert (solver.backbone(), len(list(solver.models()))) == ([], 3)
    assert bounds(solver.solve([1, 2])) == (None, None, False)
    assert solver.minimize().cost == 2


# Limits and callbacks


@THREADS
def test_a_time_limit_gives_the_best_model_so_far(threads):
    seen = []
    solver = Solver(COVER, threads=threads)
    result = solver.minimize(PRICES, time_limit=0.2, on_solution=seen.append)
    assert_unfinished(result, "time_limit")
    assert all(x.cost > y.cost and x.bound <= y.bound for x, y in itertools.pairwise(seen))
    assert [each.cost for each in seen] == [weight_of(PRICES, each.model) for each in seen]
    assert seen[-1].cost == result.cost


def test_the_bound_of_a_maximum_lies_above_it():
    gains = {-variable: price for variable, price in PRICES.items()}
    result = satcore.maximize(COVER, gains, on_solution=lambda _: True)
    assert weight_of(gains, result.model) == result.cost < result.bound <= sum(gains.values())


@pytest.mark.parametrize("time_limit", [0, 0.03])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_limit_before_any_model_is_unknown(hard, time_limit, threads):
    for result in (
        Solver(hard, threads=threads).minimize([1], time_limit=time_limit),
        satcore.minimize(hard, [1], time_limit=time_limit, threads=threads),
    ):
        assert (result.status, result.stopped_by) == (Status.UNKNOWN, "time_limit")
        assert (result.cost, result.optimal) == (None, False)


@THREADS
def test_an_interrupt_from_another_thread(threads):
    solver = Solver(COVER, threads=threads)
    timer = threading.Timer(0.02, solver.interrupt)
    result = solver.minimize(
        PRICES, time_limit=PATIENCE, on_solution=lambda _: timer.ident is None and timer.start()
    )
    assert_unfinished(result, "interrupt")
    assert solver.minimize([1]).optimal


@pytest.mark.parametrize("step", ["export", "restored", "make_one_shot"])
def test_an_interrupt_while_the_copy_is_made_is_not_lost(monkeypatch, step):
    solver, original = Solver(COVER), getattr(Session, step)

    def interrupted(*arguments, **keywords):
        solver.interrupt()
        return original(*arguments, **keywords)

    monkeypatch.setattr(Session, step, interrupted)
    assert solver.minimize(PRICES, time_limit=2).stopped_by == "interrupt"


@THREADS
def test_ctrl_c_keeps_the_best_model(threads):
    solver = Solver(COVER, threads=threads)
    timer = threading.Timer(0.02, signal.raise_signal, [signal.SIGINT])
    result = solver.minimize(
        PRICES, time_limit=PATIENCE, on_solution=lambda _: timer.ident is None and timer.start()
    )
    assert_unfinished(result, "interrupt")
    assert solver.minimize([1]).optimal


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_raises_while_there_is_no_model(hard, threads):
    solver = Solver(hard, threads=threads)
    with pytest.raises(KeyboardInterrupt):
        solver.minimize([1], on_progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert solver.solve(conflict_limit=1).stopped_by == "conflict_limit"


@THREADS
def test_a_callback_may_stop_it(threads):
    solver, seen = Solver(COVER, threads=threads), []
    result = solver.minimize(PRICES, on_solution=lambda each: seen.append(each) or True)
    assert_unfinished(result, "on_solution")
    assert [list(each.model) for each in seen] == [list(result.model)]
    result = solver.minimize(PRICES, on_solution=seen.append, on_progress=lambda _: len(seen) > 1)
    assert_unfinished(result, "on_progress")


@pytest.mark.parametrize("callback", ["on_solution", "on_progress"])
@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_in_a_callback_ends_only_that_call(callback, threads):
    solver = Solver(COVER, threads=threads)
    with pytest.raises(ZeroDivisionError):
        solver.minimize(PRICES, time_limit=PATIENCE, **{callback: lambda _: 1 / 0})
    assert "satcore" not in [thread.name for thread in threading.enumerate()]
    solver.add_clause([1])
    assert solver.minimize([1]).cost == 1


def test_a_callback_cannot_change_the_solver():
    solver = Solver([[1, 2]])
    for call in solver.add_clause, solver.add_soft, solver.minimize, lambda _: solver.close():
        with pytest.raises(SatcoreError, match="running"):
            solver.minimize([1], on_solution=lambda _, call=call: call([1]))
    assert solver.minimize([1]).cost == 0


# With the rest of the solver


def test_the_solver_is_left_as_it_was():
    solver = Solver([[1, 2, 3], [-1, -2]])
    solver.add_soft([-3, 1], 2)
    before, models = set(solver.models()), solver.models()
    first = next(models)
    assert solver.minimize({1: 5, 2: 4}).cost == 2
    assert solver.maximize({1: 5, 2: 4}, assumptions=[-1]).cost == 4
    assert {first, *models} == set(solver.models()) == before
    assert (solver.num_vars, solver.new_var()) == (3, 4)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_counters_only_grow(threads):
    solver, seen = Solver(COVER, threads=threads), []

    def note(result):
        seen.append(result.stats)

    def ask_in_between(_):
        asked.append(solver.solve([-1, -2]).stats)
        return True

    for _ in range(3):
        note(solver.solve())
        note(solver.minimize(PRICES, time_limit=0.04, on_solution=note, on_progress=seen.append))
    asked = []
    solver.minimize(PRICES, on_solution=ask_in_between)
    note(solver.solve())
    for name in seen[0].keys() - {"variables", "clauses", "learned_clauses", "fixed"}:
        counts = [stats[name] for stats in seen]
        assert counts == sorted(counts), name
        assert counts[-1] >= asked[0][name], name
    assert seen[-1].improvements >= 1


@pytest.mark.parametrize("duplicate", [lambda each: each, *COPIES])
def test_scopes_and_copies_keep_their_soft_clauses(duplicate):
    solver = Solver([[1, 2]])
    solver.add_soft([-1], 1)
    solver.push()
    solver.add_soft([-2], 10)
    solver.add_xor([1, 2, 3, 4, 5, 6, 7])
    solver.push()
    solver.add_at_least([1, 2, 3, 4], 4)
    solver.add_soft([-3, -4], 100)
    twin = duplicate(solver)
    assert twin.minimize().cost == 111
    twin.pop()
    assert twin.minimize().cost == 1
    twin.pop()
    twin.push()
    assert twin.minimize().cost == 0
    assert twin is solver or solver.minimize().cost == 111


@pytest.mark.parametrize(
    "soft",
    [
        None,
        [[0, 1]],
        [[0, 1.5, [1]]],
        [[0, 2**63, [1]]],
        [[0, 1, [0]]],
        [[0, 1, [3]]],
        [[0, 1, "1"]],
        [[2, 1, [1]]],
        [[-1, 1, [1]]],
        [[0.5, 1, [1]]],
        [[1, 1, [1]], [0, 1, [1]]],
    ],
    ids=str,
)
def test_damaged_soft_clauses_are_refused(soft):
    solver = Solver([[1, 2]])
    solver.push()
    with load("Solver", solver.__getstate__(), solver) as (facts, arrays):
        stored = dump("Solver", facts | {"soft": soft}, [words.tobytes() for words in arrays])
    with pytest.raises(SatcoreError, match="damaged"):
        Solver().__setstate__((stored, {}))


def test_results_can_be_pickled(hard):
    for result in (
        satcore.maximize([[1, 2]], {1: LIMIT}),
        satcore.minimize(COVER, PRICES, on_solution=lambda _: True),
        satcore.minimize(hard, [1], on_progress=lambda _: True),
        satcore.minimize([[1]], [1], assumptions=[-1]),
    ):
        twin = pickle.loads(pickle.dumps(result))
        for name in "status", "model", "core", "cost", "bound", "optimal", "stopped_by", "stats":
            assert getattr(twin, name) == getattr(result, name)


@THREADS
def test_cores(threads):
    solver = Solver([[-1, -2], [3, 4]], threads=threads)
    solver.add_soft([-3])
    assert set(solver.minimize([4], assumptions=[3, 1, 2, 1]).core) == {1, 2}
    assert solver.minimize([4], assumptions=[3, 4]).cost == 2
    with solver.scope():
        solver.add_clause([-4])
        assert solver.maximize([1], assumptions=[2, 4]).core == (4,)
    assert satcore.minimize([[-1, -2]], assumptions=[3, 1, 2, 1]).core == (3, 1, 2)


def test_refusals():
    connected = Solver([[1]])
    connected.connect(satcore.Propagator(), [1])
    for solver, cause in (
        (Solver([[1]], proof=io.BytesIO()), "proof"),
        (Solver([[1]], algorithm="dpll"), "cdcl, not dpll"),
        (connected, "propagator"),
    ):
        with pytest.raises(SatcoreError, match=cause):
            solver.minimize([2])
        assert list(solver.solve().model) == [1]
    connected.disconnect()
    assert connected.minimize([1]).cost == 1
    connected.close()
    for call in connected.minimize, connected.add_soft:
        with pytest.raises(SatcoreError, match="closed"):
            call([1])
    with pytest.raises(TypeError, match="takes no proof"):
        satcore.minimize([[1]], proof=io.BytesIO())


# Input


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda solver: solver.minimize({5: 0.5}), TypeError, "scale"),
        (lambda solver: solver.minimize({5: 2.0}), TypeError, "scale"),
        (lambda solver: solver.minimize({5: True}), TypeError, "not bool"),
        (lambda solver: solver.minimize({5: "3"}), TypeError, "not str"),
        (lambda solver: solver.minimize({5: 10**30}), ValueError, r"2\^62"),
        (lambda solver: solver.minimize({0: 1}), ValueError, "0"),
        (lambda solver: solver.minimize({1.5: 1}), TypeError, "float"),
        (lambda solver: solver.minimize([True]), TypeError, "bool"),
        (lambda solver: solver.minimize([(5, 3)]), TypeError, "tuple"),
        (lambda solver: solver.minimize(5), TypeError, "int"),
        (lambda solver: solver.minimize(None), TypeError, "None"),
        (lambda solver: solver.minimize([5], assumptions=[0]), ValueError, "0"),
        (lambda solver: solver.minimize([5], time_limit=-1), ValueError, "0 or more"),
        (lambda solver: solver.minimize([5], on_solution=[]), TypeError, "on_solution"),
        (lambda solver: solver.minimize([5], on_progress=1, time_limit=0), TypeError, "callable"),
        (lambda solver: solver.add_soft([5], 0.5), TypeError, "scale"),
        (lambda solver: solver.add_soft([5], False), TypeError, "not bool"),
        (lambda solver: solver.add_soft([5], None), TypeError, "not None"),
        (lambda solver: solver.add_soft([5], LIMIT + 1), ValueError, r"2\^62"),
        (lambda solver: solver.add_soft([5], -LIMIT - 1), ValueError, r"2\^62"),
        (lambda solver: solver.add_soft([5, 0]), ValueError, "0"),
        (lambda solver: solver.add_soft(5), TypeError, "int"),
    ],
)
def test_bad_input_changes_nothing(misuse, error, message):
    solver = Solver([[1]])
    with pytest.raises(error, match=message):
        misuse(solver)
    assert (solver.num_vars, solver.minimize().cost) == (1, 0)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "weights", [[LIMIT], [LIMIT - 1, 1], [LIMIT // 2] * 2, [LIMIT // 4 + d for d in (-2, -1, 1, 2)]]
)
def test_weights_at_the_very_limit(weights, threads):
    variables = range(1, len(weights) + 1)
    for sign, count, as_soft in itertools.product((1, -1), range(len(weights) + 1), (False, True)):
        signed = [sign * weight for weight in weights]
        values = list(map(sum, itertools.combinations(signed, count)))
        solver, objective = Solver(threads=threads), dict(zip(variables, signed, strict=True))
        solver.add_exactly(variables, count)
        while as_soft and objective:
            variable, weight = objective.popitem()
            solver.add_soft([-variable, -variable], weight)
        most = -min(values) if as_soft else max(values)
        assert bounds(solver.minimize(objective)) == (min(values), min(values), True)
        assert bounds(solver.maximize(objective)) == (most, most, True)
        for call in solver.minimize, solver.maximize:
            with pytest.raises(ValueError, match=r"2\^62"):
                call(objective | {9: sign})


@pytest.mark.parametrize(
    "text", ["p wcnf 2 3 9\n9 1 2 0\n4 -1 0\n3 -2 0\n", "h 1 2 0\n4 -1 0\n3 -2 0\n"]
)
def test_a_wcnf_source(text, tmp_path):
    (path := tmp_path / "packed.gz").write_bytes(gzip.compress(text.encode()))
    assert list(satcore.minimize(io.StringIO(text)).model) == [-1, 2]
    assert satcore.minimize(path, {2: 5}).cost == satcore.minimize(path, assumptions=[1]).cost == 4
    assert satcore.maximize(path, {1: 2}).cost == -2
    with pytest.raises(ValueError, match=r"2\^62"):
        satcore.minimize(path, {1: LIMIT - 6})
    with pytest.raises(satcore.DimacsError, match="soft clauses would be lost"):
        Solver(path)


def test_an_opb_source_or_a_cnf():
    def opb(objective):
        return io.StringIO(f"{objective}\n+2 x1 +1 x2 +1 ~x3 >= 2 ;\n")

    assert satcore.minimize(opb("min: +3 x1 -2 x3 +2 x2 ;")).cost == 1
    assert satcore.minimize(opb("min: +3 x1 -2 x3 +2 x2 ;"), {3: 9}).cost == 2
    assert satcore.maximize(opb("max: +3 ~x1 +2 x3 ;")).cost == 3
    assert satcore.maximize(opb("* none"), [-1, -2, 3]).cost == 2
    with pytest.raises(ValueError, match=r"call satcore\.minimize"):
        satcore.maximize(opb("min: +1 x1 ;"))
    cnf = satcore.CNF([[1, 2]])
    cnf.add_at_least([3, 4, 5, 6], 3)
    assert satcore.minimize(cnf, range(1, 7)).cost == 4


@pytest.mark.parametrize(("items", "threads"), [(40, 1), (40, 3), (100, 2), (200, 1)])
@pytest.mark.parametrize(
    "kind", ["uncorrelated", "strongly correlated", "subset-sum", "two-dimensional"]
)
def test_knapsacks(kind, items, threads):
    problem = knapsack(kind, items)
    result = problem.solver(threads=threads).maximize(problem.profits, time_limit=PATIENCE)
    assert (result.cost, result.optimal) == (problem.optimum(), True)
    assert weight_of(problem.profits, result.model) == result.cost
    for weights, capacity in problem.rows:
        assert weight_of(dict(enumerate(weights, 1)), result.model) <= capacity
