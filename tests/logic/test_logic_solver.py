"""Every question that the solver answers by name, against brute force."""

import copy
import pickle
import random
import threading

import pytest

import satcore
from fuzzing import mutation
from satcore import logic
from satcore.logic import And, AtLeast, AtMost, Or, Solver, UndecidedError, Var, _encoder
from support.named import Space, listed

a, b, c, d = map(Var, "abcd")
XS = [Var(name) for name in range(12)]
SPACE = Space(5)
ROUNDS = mutation.ROUNDS // 50
COPIES = [Solver.copy, copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]


class Roster(Solver):
    pass


@pytest.fixture
def always_rebuild(monkeypatch):
    """A solver is rebuilt whenever it may be."""
    monkeypatch.setattr(_encoder, "START_COST", -(10**9))


def check_questions(rng, solver, added, assumed):
    tables = dict(added + assumed)
    formulas = [formula for formula, _ in assumed]
    names = And(list(tables)).names()
    shown = rng.sample(names, len(names) // 2)
    expected, projected = (SPACE.models(each, tables.values()) for each in (names, shown))

    def is_unsatisfiable(core):
        return not SPACE.models([], [*dict(added).values(), *map(tables.get, core)])

    result = solver.solve(formulas)
    assert listed([result.model])[0] in expected if result else is_unsatisfiable(result.core)
    assert listed(solver.models(assumptions=formulas)) == expected
    assert listed(solver.sample(99, assumptions=formulas, project=shown)) == projected
    backbone = solver.backbone(formulas)
    if result:
        assert set(backbone.items()) == set.intersection(*map(set, expected))
        chosen = solver.backbone(formulas, variables=shown)
        assert set(chosen.items()) == set.intersection(*map(set, projected))
        assert solver.propagate(formulas).items() <= backbone.items()
    else:
        core = solver.minimal_core(formulas)
        assert (backbone, is_unsatisfiable(core)) == (None, True)
        assert not any(is_unsatisfiable(set(core) - {each}) for each in core)


@pytest.mark.parametrize("options", [{}, {"simplify_interval": 0}], ids=str)
@pytest.mark.parametrize("rebuilds", [False, True])
def test_random_histories(request, rebuilds, options):
    if rebuilds:
        request.getfixturevalue("always_rebuild")
    rng = random.Random(f"{rebuilds}{options}")
    for _ in range(ROUNDS):
        pool = [SPACE.formula(rng, rng.randint(0, 3)) for _ in range(8)]
        solver, scopes = Solver(**options), [[]]
        for _ in range(12):
            move = rng.randrange(7)
            if move < 2:
                scopes[-1].append(rng.choice(pool))
                solver.add(scopes[-1][-1][0])
            elif move == 2:
                solver.push()
                scopes.append([])
            elif move < 5 and len(scopes) > 1:
                solver.pop()
                scopes.pop()
            elif move == 5:
                original, solver = solver, rng.choice(COPIES)(solver)
                original.add(rng.choice(pool)[0], Var("only in the original"))
            else:
                solver.set_phases(SPACE.literal(rng)[0])
                solver.prioritize(rng.sample(range(5), 2))
            added = [each for scope in scopes for each in scope]
            check_questions(rng, solver, added, rng.sample(pool, rng.randint(0, 3)))


def test_propagation_goes_through_gates_and_sums():
    solver = Solver(a >> (5 * b + 4 * c + d <= 5), Or(XS))
    assert solver.propagate([a & b]) == {"a": True, "b": True, "c": False, "d": False}
    assert solver.propagate([a, b, c]) is None


@pytest.mark.parametrize("duplicate", [lambda each: each, *COPIES])
@pytest.mark.usefixtures("always_rebuild")
def test_steering_outlives_scopes_copies_and_rebuilds(duplicate):
    solver = Solver()
    with solver.scope():
        solver.add(Or(XS))
        solver.set_phases(dict.fromkeys(XS, True))
        solver.set_phases([~XS[7], ~~XS[3]])
        solver.prioritize([7, XS[5], 9])
    solver = duplicate(solver)
    assert solver.solve().model == {}
    solver.add(AtMost(2, XS))
    assert [name for name, value in solver.solve().model.items() if value] == [5, 9]


@pytest.mark.parametrize("duplicate", COPIES)
def test_a_copy_keeps_options_scopes_attributes_and_names_that_go_by_identity(duplicate):
    nurse = Var(Space(0))
    solver = Roster(nurse | a, seed=7)
    solver.set_phases([~nurse])
    solver.push()
    solver.add(~a)
    solver._solver = solver.note = ["the user's"]
    twin = duplicate(solver)
    assert (type(twin), twin.options.seed, twin._solver) == (Roster, 7, ["the user's"])
    assert list(twin.solve().model.values()) == [True, False]
    twin.pop()
    assert list(twin.solve().model.values()) == [False, True]
    assert not solver.solve(a)


def test_the_stored_form_opens_and_another_version_or_a_damaged_one_is_refused():
    facts = {
        "options": {"seed": 3},
        "formulas": logic.parse("and(atmost(5, 3*a, 4*b), a)"),
        "scopes": [1],
        "soft": logic.parse("!b & !a"),
        "soft_weights": [2, 7],
        "soft_scopes": [1],
        "phases": logic.parse("a & b"),
        "priorities": logic.parse("b & a"),
    }

    def opened(version, **changes):
        solver = Solver.__new__(Solver)
        solver.__setstate__((version, facts | changes, {}))
        return solver

    solver = opened(2)
    assert solver.__getstate__() == (2, facts, {})
    assert (solver.backbone(), solver.minimize().cost) == ({"a": True, "b": False}, 7)
    solver.pop()
    assert solver.solve().model == {"a": False, "b": True}
    assert solver.maximize(5 * b).cost == 3
    for version in 1, 3:
        with pytest.raises(satcore.SatcoreError, match=f"format version {version}"):
            opened(version)
    for damage in {"scopes": [3]}, {"formulas": None}, {"phases": a ^ (b | c)}:
        with pytest.raises(satcore.SatcoreError, match="is damaged:"):
            opened(2, **damage)


@pytest.mark.parametrize("scoped", [False, True])
def test_old_questions_do_not_pile_up(scoped):
    rng, solver = random.Random(1), Solver(AtLeast(3, XS))
    largest = 0
    for step in range(1, 1001):
        question = Or(And(rng.sample(XS, 4)) for _ in range(3)) & ~Var(("new", step))
        if scoped:
            with solver.scope():
                solver.add(question)
                result = solver.solve()
        else:
            result = solver.solve(question)
        assert (len(result.model), result.stats.solves) == (13, step)
        largest = max(largest, result.stats.variables)
    assert largest < 500


@pytest.mark.usefixtures("always_rebuild")
def test_a_rebuild_is_not_seen():
    solver = Solver(Or(XS))
    assert len({str(next(solver.sample(1, assumptions=a | Var(n)))) for n in [0] * 9}) > 5
    drawn = set()
    for _ in range(9):
        with solver.scope():
            solver.add(a | b)
            drawn.add(str(next(solver.sample(1))))
    assert len(drawn) > 5
    solver = Solver(a | b)
    assert [bool(solver.solve(~a)) for _ in solver.models(assumptions=a ^ c)] == [True] * 3


def pigeons(holes):
    places = [[Var((pigeon, hole)) for hole in range(holes)] for pigeon in range(holes + 1)]
    return [*map(Or, places), *(sum(column) <= 1 for column in zip(*places, strict=True))]


def test_a_hard_assumption_keeps_what_was_learned_for_it():
    solver, hard = Solver(plain=True), And(pigeons(6))
    for step in range(300):
        solver.add(Var(step) | a)
        if solver.solve(hard, conflict_limit=10).status is satcore.Status.UNSAT:
            return
    pytest.fail("it never finished")


QUESTIONS = [
    lambda solver, **limit: solver.minimal_core([a], **limit),
    lambda solver, **limit: solver.backbone(**limit),
    lambda solver, **limit: list(solver.models(**limit)),
    lambda solver, **limit: list(solver.sample(3, **limit)),
]


@pytest.mark.parametrize("ask", QUESTIONS)
def test_a_limit_or_an_interrupt_never_passes_for_an_answer(ask):
    solver = Solver(pigeons(14), plain=True)
    with pytest.raises(UndecidedError) as caught:
        ask(solver, time_limit=0.01)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), satcore.TimeLimitError)
    done = threading.Event()

    def interrupt():
        while not done.wait(0.005):
            solver.interrupt()

    threading.Thread(target=interrupt).start()
    try:
        with pytest.raises(UndecidedError, match="interrupt"):
            ask(solver, time_limit=20)
    finally:
        done.set()


def test_a_call_from_a_callback_is_refused_and_changes_nothing():
    solver = Solver(pigeons(14), plain=True)
    for call in solver.add, solver.solve, solver.set_phases:
        with pytest.raises(satcore.SatcoreError):
            solver.solve(on_progress=lambda _, call=call: call(a), time_limit=20)
    assert repr(solver) == "<logic.Solver of 210 names>"


def test_an_add_that_is_cut_short_half_way_is_completed(monkeypatch):
    def interrupt(session, records):
        monkeypatch.undo()
        session.add_constraints(records)
        raise KeyboardInterrupt

    solver = Solver()
    monkeypatch.setattr(satcore._internal.Session, "add_constraints", interrupt)
    with pytest.raises(KeyboardInterrupt):
        solver.add(XS[0] | XS[1], AtMost(1, XS))
    assert len(list(solver.models())) == 2


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda solver: solver.set_phases([a | b]), TypeError, "its negation"),
        (lambda solver: solver.set_phases({a: "no"}), TypeError, "True or False"),
        (lambda solver: solver.set_phases(["a"]), TypeError, "not str"),
        (lambda solver: solver.prioritize("ab"), TypeError, "a list"),
        (lambda solver: solver.prioritize([~a]), TypeError, "names or variables"),
        (lambda solver: solver.backbone(variables=["z"]), ValueError, "'z'"),
        (lambda solver: solver.sample(2, project=[d]), ValueError, "'d'"),
        (lambda solver: solver.sample(-1), ValueError, "0 or more"),
        (lambda solver: solver.minimal_core([a]), ValueError, "there is a model"),
        (lambda solver: solver.solve(on_progress=1), TypeError, "callable"),
        (lambda solver: solver.connect(satcore.Propagator(), []), TypeError, "logic.Propagator"),
        (lambda solver: (solver.close(), pickle.dumps(solver)), satcore.SatcoreError, "closed"),
        (lambda solver: (solver.close(), solver.solve(a & c)), satcore.SatcoreError, "closed"),
    ],
)
def test_misuse(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse(Solver(a | b))
