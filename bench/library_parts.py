"""The work that `python -m bench library` times. Each part takes a scale and the repeats."""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

import satcore
from bench.maxsat import KINDS, Clause, Problem, random_clauses
from bench.queens import Square, by_name, is_solution, with_pysat
from bench.turns import Comparison, Disagreement, best_times
from satcore.compat import pysat as drop_in

LOADED_CLAUSES = 1_000_000
QUERIES = 20_000
SMALL_FORMULAS = 3_000
PROBLEMS_PER_KIND = 6
SHORT_CLAUSE, LONG_CLAUSE = 15, 20  # they have 32,767 and 1,048,575 models
QUEENS = 100
# With their targets. MiniCard has counts of its own, and Glucose and CaDiCaL take far longer.
QUEENS_PEERS = {"minisat22": 1, "minicard": None}
FINALISTS = 2  # of PySAT's many back ends, only the fastest to load are timed more than once
RC2_PEERS = ("glucose4", "cadical195")


def load(scale: float, repeats: int) -> Iterator[Comparison]:
    """From a new solver to the end of its first propagation."""
    array, assumptions = _planted_formula(_scaled(LOADED_CLAUSES, scale))
    lists = array.tolist()
    solvers = import_module("pysat.solvers")

    def ours(clauses: Any) -> tuple[object, list[int] | None]:
        solver = satcore.Solver(clauses)
        return solver, solver.propagate(assumptions)

    def theirs(name: str, clauses: Any) -> tuple[object, list[int] | None]:
        # PySAT refuses NumPy's integers, and `tolist` is the fastest way round that.
        solver = solvers.Solver(name, lists if clauses is lists else clauses.tolist())
        consistent, literals = solver.propagate(assumptions)
        return solver, literals if consistent else None

    def implied(returned: tuple[object, list[int] | None]) -> list[int]:
        return sorted(returned[1] or [])

    everybody = {name: partial(theirs, name, lists) for name in _back_ends_that_propagate(solvers)}
    heat = best_times("load, every back end", everybody, 1, implied)
    finalists = sorted(heat, key=heat.__getitem__)[:FINALISTS]
    for source, clauses, target in ("lists", lists, 3), ("NumPy", array, 5):
        task = f"load {len(lists):,} clauses from {source}"
        peers = {name: partial(theirs, name, clauses) for name in finalists}
        times = best_times(task, {"satcore": partial(ours, clauses), **peers}, repeats, implied)
        yield _against_fastest(task, times["satcore"], times, finalists, target)


def queries(scale: float, repeats: int) -> Iterator[Comparison]:
    """Five assumptions at a time, on 100 variables and 300 clauses."""
    chance = random.Random(1)
    clauses = random_clauses(chance, 100, 300, 3)
    questions = random_clauses(chance, 100, _scaled(QUERIES, scale), 5)

    def ask(kind: Callable[[list[Clause]], Any]) -> list[bool]:
        with kind(clauses) as solver:
            return [bool(solver.solve(assumptions)) for assumptions in questions]

    task = f"{len(questions):,} queries"
    yield from _against_minisat(task, partial(ask, satcore.Solver), ask, repeats, list)


def oneshot(scale: float, repeats: int) -> Iterator[Comparison]:
    """A new solver for each formula of 20 variables and 85 clauses, and its model as a list."""
    chance = random.Random(1)
    formulas = [random_clauses(chance, 20, 85, 3) for _ in range(_scaled(SMALL_FORMULAS, scale))]
    task = f"{len(formulas):,} small formulas"

    def ours() -> list[list[int] | None]:
        models = (satcore.solve(clauses).model for clauses in formulas)
        return [None if model is None else list(model) for model in models]

    def solve_each(kind: Callable[[list[Clause]], Any]) -> list[list[int] | None]:
        models = []
        for clauses in formulas:
            with kind(clauses) as solver:
                models.append(solver.get_model() if solver.solve() else None)
        return models

    def satisfiable(models: list[list[int] | None]) -> list[bool]:
        for model, clauses in zip(models, formulas, strict=True):
            if model is not None and any(map(set(model).isdisjoint, clauses)):
                raise Disagreement(f"{task}: {model} is no model of its formula")
        return [model is not None for model in models]

    yield from _against_minisat(task, ours, solve_each, repeats, satisfiable)


def rc2(scale: float, repeats: int) -> Iterator[Comparison]:
    """Each problem goes through RC2 as it comes, and as it is set up for the MaxSAT Evaluation."""
    tools, formulas = import_module("pysat.examples.rc2"), import_module("pysat.formula")
    setups = tools.RC2, partial(tools.RC2Stratified, adapt=True, exhaust=True, minz=True)
    drop_in.register()

    def optimize(name: str, problems: list[Problem]) -> list[tuple[Problem, list[int], int]]:
        optima = []
        for problem, setup in itertools.product(problems, setups):
            formula = formulas.WCNF()
            formula.extend(problem.hard)
            formula.extend(problem.soft, problem.weights)
            with setup(formula, name) as solver:
                optima.append((problem, solver.compute(), solver.cost))
        return optima

    def costs(optima: list[tuple[Problem, list[int], int]]) -> list[int]:
        for problem, model, cost in optima:
            if problem.cost(model or []) != cost:
                raise Disagreement(f"RC2's model does not have the cost {cost} that it reports")
        return [cost for _, _, cost in optima]

    totals: dict[str, float] = dict.fromkeys(("satcore", *RC2_PEERS), 0)
    for kind, generate in KINDS.items():
        task = f"RC2, {kind}"
        seeds = range(_scaled(PROBLEMS_PER_KIND, scale))
        problems = [generate(random.Random(seed)) for seed in seeds]
        contestants = {name: partial(optimize, name, problems) for name in totals}
        times = best_times(task, contestants, repeats, costs)
        totals = {name: total + times[name] for name, total in totals.items()}
        yield _against_fastest(task, times["satcore"], times, RC2_PEERS, None)
    for peer in RC2_PEERS:
        yield Comparison("RC2, all kinds", totals["satcore"], peer, totals[peer], 1)


def models(scale: float, repeats: int) -> Iterator[Comparison]:
    """All models of one clause, each read in full."""
    short, long = (max(1, size + round(math.log2(scale))) for size in (SHORT_CLAUSE, LONG_CLAUSE))
    few, many = 2**short - 1, 2**long - 1

    def checksum(found: Iterable[Iterable[int]]) -> int:
        return sum(map(hash, map(tuple, found)))

    def by_construction(size: int) -> int:
        assignments = itertools.product(*((-v, v) for v in range(1, size + 1)))
        return checksum(itertools.islice(assignments, 1, None))  # the first is all false

    def enumerate_with(function: Callable[[list[Clause]], Any], size: int) -> int:
        return checksum(function([list(range(1, size + 1))]))

    task = f"{few:,} models"
    functions = {"satcore": satcore.models, "pycosat": import_module("pycosat").itersolve}
    contestants = {name: partial(enumerate_with, f, short) for name, f in functions.items()}
    times = best_times(task, contestants, repeats)
    yield Comparison(task, times["satcore"], "pycosat", times["pycosat"], 20)

    # The short runs are repeated until they last as long: the best of a few short times is luckier.
    def repeated(function: Callable[[list[Clause]], Any], size: int) -> int:
        return [enumerate_with(function, size) for _ in range(many // few)][-1]

    task = f"each of {many:,} models"
    baselines = {
        f"each of {few:,}": partial(repeated, satcore.models, short),
        # The many models are also longer. Their own first ones show whether enumeration slows down.
        f"its first {few:,}": partial(repeated, partial(satcore.models, limit=few), long),
    }
    contestants = {"satcore": partial(enumerate_with, satcore.models, long), **baselines}
    if contestants["satcore"]() != by_construction(long):
        raise Disagreement(f"{task}: they are not the clause's models")
    times = best_times(task, contestants, repeats, lambda _: None)  # they do different work
    for name, target in zip(baselines, (1, None), strict=True):
        each = times[name] / (many // few * few)
        yield Comparison(task, times["satcore"] / many, name, each, target)


def queens(scale: float, repeats: int) -> Iterator[Comparison]:
    """From naming the squares to reading the queens' places."""
    size = max(8, round(QUEENS * math.sqrt(scale)))
    task = f"{size} queens by name"
    for module in "card", "formula", "solvers":
        import_module(f"pysat.{module}")

    def require_solution(places: list[Square]) -> None:
        if not is_solution(size, places):
            raise Disagreement(f"{task}: {places} is no solution")

    peers = {name: partial(with_pysat, import_module("pysat"), name, size) for name in QUEENS_PEERS}
    times = best_times(
        task, {"satcore": partial(by_name, size), **peers}, repeats, require_solution
    )
    for name, target in QUEENS_PEERS.items():
        yield Comparison(task, times["satcore"], name, times[name], target)


PARTS = {part.__name__: part for part in (load, queries, oneshot, rc2, models, queens)}


def _scaled(count: int, scale: float) -> int:
    return max(1, round(count * scale))


def _against_fastest(
    task: str, seconds: float, times: dict[str, float], peers: Iterable[str], target: float | None
) -> Comparison:
    peer = min(peers, key=times.__getitem__)
    return Comparison(task, seconds, peer, times[peer], target)


def _against_minisat(
    task: str,
    native: Callable[[], Any],
    with_back_end: Callable[[Any], Any],
    repeats: int,
    answer_of: Callable[[Any], object],
) -> Iterator[Comparison]:
    """Both of satcore's interfaces, against the class itself: PySAT's fastest way in."""
    contestants: dict[str, Callable[[], Any]] = {
        "satcore": native,
        "drop-in": partial(with_back_end, drop_in.Solver),
        "minisat22": partial(with_back_end, import_module("pysat.solvers").Minisat22),
    }
    times = best_times(task, contestants, repeats, answer_of)
    yield Comparison(task, times["satcore"], "minisat22", times["minisat22"], 1)
    yield Comparison(f"{task}, drop-in", times["drop-in"], "minisat22", times["minisat22"], 1)


def _planted_formula(count: int) -> tuple[Any, list[int]]:
    """Clauses of three distinct variables, and assumptions that imply more and meet no conflict."""
    chance = np.random.default_rng(1)
    variables = max(count // 4, 100)
    steps = chance.integers(1, variables // 2, (count, 3))
    steps[:, 0] = chance.integers(variables, size=count)
    places = steps.cumsum(axis=1) % variables
    hidden = np.arange(1, variables + 1) * chance.choice((-1, 1), variables)
    agrees = chance.choice((-1, 1), (count, 3))
    agrees[:, 0] = 1
    return hidden[places] * agrees, hidden[::50].tolist()


def _back_ends_that_propagate(solvers: Any) -> Iterator[str]:
    for name, aliases in vars(solvers.SolverNames).items():
        # These two cannot propagate, and are not safe to try: CryptoMiniSat's destructor fails
        # where it is not installed, and on aarch64 Lingeling aborts the process.
        is_unsafe = "crypto" in name or name == "lingeling"
        if not name.startswith("_") and name != "satcore" and not is_unsafe:
            try:
                with solvers.Solver(aliases[-1], [[1, 2]]) as solver:
                    solver.propagate([-1])
            # An optional back end that is not installed fails an assertion.
            except (NotImplementedError, AssertionError):
                continue
            yield name if name in aliases else aliases[-1]
