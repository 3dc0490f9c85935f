"""Threads that share a solver, a model or a list. Where Python has no GIL, they really collide."""

import random
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

import pytest

import satcore
from satcore import SatcoreError, Solver
from support import formulas
from support.oracles import satisfies

THREADS = 4


def in_threads(work):
    """Gives each its number, and starts them together."""
    barrier = Barrier(THREADS)
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(lambda number: (barrier.wait(), work(number))[1], range(THREADS)))


@pytest.mark.skipif(
    not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs free-threaded Python"
)
def test_no_module_switches_the_gil_on(python, monkeypatch):
    monkeypatch.delenv("PYTHON_GIL", raising=False)
    script = """
    import importlib, pathlib, sys, satcore
    folder = pathlib.Path(satcore.__file__).parent
    modules = [*folder.rglob("*.so"), *folder.rglob("*.pyd")]
    for path in modules:
        parts = path.relative_to(folder.parent).parts
        importlib.import_module(".".join([*parts[:-1], parts[-1].partition(".")[0]]))
    print(len(modules) > 10, sys._is_gil_enabled())
    """
    assert python(script) == "True False\n"


def test_each_call_on_a_shared_solver_is_whole_or_refused():
    base = formulas.random_ksat(random.Random(1), 60, 180)
    solver = Solver(base, simplify_interval=5)

    def work(number):
        rng, added = random.Random(number), []
        for step in range(400):
            clause = [*rng.sample(range(1, 61), 2), 100 + THREADS * step + number]
            with suppress(SatcoreError):
                solver.add_clause(clause)
                added.append(clause)
            with suppress(SatcoreError):
                rng.choice([solver.interrupt, solver.copy, solver.propagate, solver.push])()
            with suppress(SatcoreError):
                if model := solver.solve([-rng.randint(1, 60)]).model:
                    assert satisfies(model, base + added)
        return added

    added = [clause for clauses in in_threads(work) for clause in clauses]
    assert added
    for clause in added:
        assert not solver.solve([-literal for literal in clause])


def test_a_solver_may_be_closed_under_other_threads():
    clauses = formulas.random_ksat(random.Random(2), 40, 120)
    for _ in range(50):
        solver = Solver(clauses)

        def work(number, solver=solver):
            for step in range(20):
                with suppress(SatcoreError):
                    solver.interrupt()
                    (solver.close if step == 10 + number else solver.solve)()

        in_threads(work)
        solver.close()
        with pytest.raises(SatcoreError, match="closed"):
            solver.solve()


def test_threads_may_complete_one_model_at_once():
    chain = [[-variable, variable + 1] for variable in range(1, 3000)]
    solver = Solver(chain, simplify_interval=1)
    models = [solver.solve([sign * 1500]).model for sign in (1, -1) * 100]
    assert any(type(model._truths) is not bytes for model in models)
    readings = in_threads(lambda _: [(7 in model, list(model)) for model in models])
    assert all(reading == readings[0] for reading in readings)
    assert all(satisfies(model, chain) for _, model in readings[0])


def test_a_clause_may_change_while_it_is_read():
    clause = [1000, 2000]

    def work(number):
        for step in range(3000):
            if number % 2:
                clause[:] = [1000, *range(2000, 2001 + step % 50)]
            else:
                assert next(iter(satcore.CNF([clause])))[:2] == [1000, 2000]

    in_threads(work)
