"""Running out of memory, holding it flat, and inputs that only look large."""

import io
import itertools
import random

import pytest

import satcore
from satcore import SatcoreError, Solver
from satcore._core.engine import CHECKED_BUILD
from satcore._core.state import fail_allocation
from support import formulas
from support.memory import MEGABYTE, PRELUDE, capped_command, measures_memory
from support.oracles import satisfies


@pytest.fixture(scope="module")
def large():
    """Satisfiable, with a short search."""
    return formulas.random_ksat(random.Random(1), 10_000, 28_000)


@measures_memory
@pytest.mark.parametrize("options", [{}, {"simplify_interval": 1}], ids=str)
def test_under_any_cap_the_solver_works_or_says_that_it_cannot(large, options, dimacs, python):
    script = """
    import pickle
    path, options = sys.argv[1], eval(sys.argv[2])
    pickle.dumps(satcore.Solver(path))  # so that all is imported

    def attempt(extra):
        solver, added = satcore.Solver(**options), False
        try:
            cap(extra)
            solver.add_clauses(path)
            added = True
            assert solver.solve()
            assert pickle.loads(pickle.dumps(solver)).solve([1])
            return "enough"
        except MemoryError:
            cap(None)
        try:
            assert added or solver.num_vars == 0
            assert satcore.check_model(path if added else [], solver.solve().model)
            return "works"
        except satcore.SatcoreError as error:
            assert "cannot go on" in str(error) and "MemoryError" in str(error)
            return "cannot"

    for extra in [*range(0, 8 << 20, 1 << 18), 1 << 30]:
        if not os.fork():
            print(attempt(extra), flush=True)
            os._exit(0)
        assert os.wait()[1] == 0
    """
    outcomes = python(PRELUDE + script, dimacs(large), options).split()
    assert outcomes[-1] == "enough"
    assert {"works", "cannot"} & set(outcomes)


@measures_memory
def test_out_of_memory_is_one_line_from_the_command(large, dimacs):
    path = dimacs(large)
    runs = {capped_command(megabytes * MEGABYTE, path, "-qn") for megabytes in (1, 2, 3, 4, 6, 999)}
    assert runs == {(1, "", "satcore: error: out of memory\n"), (10, "s SATISFIABLE\n", "")}


@measures_memory
def test_no_room_for_a_thread_is_one_line_from_the_command(hard, dimacs):
    setup = "import threading; threading.stack_size(1 << 30)"
    code, _, errors = capped_command(99 * MEGABYTE, dimacs(hard), "--threads=2", setup=setup)
    assert (code, errors.count("\n")) == (1, 1)
    assert errors.startswith("satcore: error: out of memory")


@measures_memory
@pytest.mark.parametrize(
    "text", ["p cnf 1000000000 1\n1 0\n", "p cnf 1000000000 1\n1000000000 0\n"]
)
@pytest.mark.parametrize("flags", [[], ["--json"], ["--limit=5"]], ids=str)
def test_a_header_of_a_billion_variables_costs_no_memory(text, flags, dimacs):
    assert capped_command(32 * MEGABYTE, dimacs(text), "-n", *flags)[0] == 10


@measures_memory
def test_a_large_variable_costs_no_memory(python):
    script = """
    import pickle
    cap(32 << 20)
    solver = pickle.loads(pickle.dumps(satcore.Solver([[10**9], [-5, -(10**9)]])))
    model = solver.solve().model
    print(len(model), model[-1], -5 in model, next(iter(model)), solver.backbone())
    """
    assert python(PRELUDE + script) == "1000000000 1000000000 True -1 [-5, 1000000000]\n"


def test_a_clause_of_a_million_literals():
    solver = Solver([range(1, 10**6 + 1)], lucky=False, phase=False)
    assert max(solver.solve().model) > 0
    assert solver.solve(range(-(10**6), -1)).model[0] == 1
    assert len(solver.solve(range(-(10**6), 0)).core) == 10**6


FLAT = """
    rng = random.Random(1)
    def clause():
        return [rng.choice((v, -v)) for v in rng.sample(range(1, 31), 3)]
    base = [clause() for _ in range(90)]
    stock = [clause() for _ in range(1000)]
    solver = satcore.Solver(base)

    def create_and_drop():
        satcore.Solver(base).solve()

    def scoped_query():
        with solver.scope():
            solver.add_clauses(rng.choices(stock, k=4))
            solver.solve(rng.choice(stock))

    work, count = globals()[sys.argv[1]], int(sys.argv[2])
    for _ in range(2):
        for _ in range(count):
            work()
        print(size(1))
"""


@measures_memory
@pytest.mark.parametrize(("work", "count"), [("create_and_drop", 10_000), ("scoped_query", 40_000)])
def test_memory_stays_flat(work, count, python):
    before, after = map(int, python(PRELUDE + FLAT, work, count).split())
    assert after - before < 1.5 * MEGABYTE  # between collections, it wavers by less than 1


@measures_memory
def test_parity_leaves_no_garbage_behind_queries_without_conflicts(python):
    script = """
    rng, variables, solver = random.Random(2), range(1, 301), satcore.Solver(simplify_interval=1)
    def literals(count):
        return [rng.choice((v, -v)) for v in rng.sample(variables, count)]
    for _ in range(200):
        solver.add_xor(literals(5))
    solver.add_clauses(literals(25) for _ in variables)
    for _ in range(2):
        for _ in range(1500):
            stats = solver.solve(literals(3)).stats
        print(size(1), stats.parity_propagations)
    """
    before, implied, after, more = map(int, python(PRELUDE + script).split())
    assert more - implied > 20_000
    assert after - before < 3 * MEGABYTE


def incremental_run(proof):
    """The steps, each with the clauses that hold after it."""
    rng = random.Random(4)
    base = formulas.random_ksat(rng, 30, 80) + formulas.pigeonhole(3, 3)
    extra, xor = formulas.random_ksat(rng, 30, 15), list(range(10, 15 if proof else 18))
    whole = base + formulas.xor_clauses(xor, True)
    return [
        (lambda solver: solver.add_clauses(base), base),
        (Solver.solve, base),
        (lambda solver: solver.add_xor(xor), whole),
        (lambda solver: solver.set_phases([1, -2]), whole),
        (Solver.push, whole),
        (lambda solver: solver.add_clauses(extra), whole + extra),
        (lambda solver: solver.solve([3, 10**6]), whole + extra),
        (lambda solver: list(solver.models(limit=5)), whole + extra),
        (lambda solver: solver.copy().solve(), whole + extra),
        (Solver.pop, whole),
        (lambda solver: solver.minimal_core([1, 2, 4, 5]), whole),
        (lambda solver: solver.propagate([1]), whole),
        (Solver.backbone, whole),
        (lambda solver: solver.backbone([3]), whole),
        (lambda solver: list(solver.sample(3, project=range(1, 31))), whole),
    ]


@pytest.mark.skipif(not CHECKED_BUILD, reason="only the checked build can make an allocation fail")
@pytest.mark.parametrize("proof", [False, True])
def test_any_allocation_may_fail(proof):
    steps, outcomes = incremental_run(proof), set()
    for count in itertools.count():
        solver, clauses = None, []
        fail_allocation(count)
        try:
            solver = Solver(proof=io.BytesIO() if proof else None, simplify_interval=0, lucky=False)
            for step, clauses_after in steps:
                step(solver)
                clauses = clauses_after
            break
        except MemoryError:
            pass
        finally:
            fail_allocation(-1)
        if solver is not None:
            outcomes.add(state_after_failure(solver, clauses))
    assert outcomes == {"works", "cannot"}


@pytest.mark.skipif(not CHECKED_BUILD, reason="only the checked build can make an allocation fail")
@pytest.mark.parametrize(
    "step",
    [
        lambda solver: solver.add_at_most(range(1, 41), 20),
        lambda solver: solver.add_xor([1, 2, 3, 4]),
        lambda solver: solver.connect(satcore.Propagator(), range(1, 41)),
    ],
    ids=["sum", "xor", "connect"],
)
def test_a_constraint_that_runs_out_of_memory_leaves_no_trace(step):
    outcomes, all_true = set(), [[variable] for variable in range(1, 31)]
    for count in itertools.count():
        solver = Solver(all_true)
        fail_allocation(count)
        try:
            step(solver)
            break
        except MemoryError:
            pass
        finally:
            fail_allocation(-1)
        outcomes.add(state_after_failure(solver, all_true))
    assert "works" in outcomes


def state_after_failure(solver, clauses):
    try:
        model = solver.solve().model
    except SatcoreError as error:
        assert "cannot go on" in str(error)  # noqa: PT017
        return "cannot"
    assert satisfies(model[:30], clauses)
    assert solver.backbone() == satcore.Solver(clauses).backbone()
    return "works"
