"""The parts of `python -m bench library` that work on a file."""

import importlib
import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import satcore
from bench.turns import Comparison, Disagreement, best_times, timed

SATCORE = [sys.executable, "-P", "-m", "satcore"]
CHOICES, SAMPLES = 20, 1000
SECONDS = 60  # for a process


def _output(*command: object) -> str:
    words = list(map(str, command))
    try:
        return subprocess.run(words, capture_output=True, text=True, timeout=SECONDS).stdout
    except subprocess.TimeoutExpired:
        return "out of time"


def _compared(task: str, times: dict[str, float]) -> Comparison:
    (_, ours), (peer, theirs) = times.items()
    return Comparison(task, ours, peer, theirs)


def startup(path: Path, repeats: int) -> Iterator[Comparison]:
    """The whole command on a tiny file, beside an interpreter that does nothing."""
    calls = {
        "satcore": partial(_output, *SATCORE, path),
        "python -c pass": partial(_output, sys.executable, "-c", "pass"),
    }
    yield _compared(path.name, best_times(path.name, calls, repeats, lambda _: None))


def reading(path: Path, repeats: int) -> Iterator[Comparison]:
    """With these flags, neither makes a decision or simplifies."""
    words = path, "--conflicts=0", "-q", "-n"
    calls = {
        "satcore": partial(_output, *SATCORE, *words),
        "kissat": partial(_output, "kissat", *words, "--plain", "--lucky=0"),
    }
    yield _compared(path.name, best_times(path.name, calls, repeats, lambda out: "s " in out))


def streams(path: Path, repeats: int) -> Iterator[Comparison]:
    """Replays a plain iCNF file. PySAT is spared the model, which it gives only as a whole list."""
    lines = [line.split() for line in path.read_text().splitlines() if line[:1] not in "cp"]
    steps = [(line[0] == "a", [int(x) for x in line[:-1] if x != "a"]) for line in lines]

    def ours(solver: satcore.Solver, assumptions: list[int]) -> bool:
        result = solver.solve(assumptions)
        _ = result.core if result.model is None else result.model.value(1)
        return bool(result)

    def theirs(solver: Any, assumptions: list[int]) -> bool:
        if not (satisfiable := bool(solver.solve(assumptions))):
            solver.get_core()
        return satisfiable

    def replay(kind: Any, ask: Any) -> list[bool]:
        solver, answers = kind(), []
        for is_query, literals in steps:
            if is_query:
                answers.append(ask(solver, literals))
            else:
                solver.add_clause(literals)
        return answers

    calls = {
        "satcore": partial(replay, satcore.Solver, ours),
        "minisat22": partial(replay, importlib.import_module("pysat.solvers").Minisat22, theirs),
    }
    yield _compared(path.name, best_times(path.name, calls, repeats))


def backbone(path: Path, repeats: int) -> Iterator[Comparison]:
    """At first and after each random choice, beside one search for each candidate in PySAT."""
    formula, chance, chosen = satcore.read_dimacs(path), random.Random(1), list[int]()
    ours = satcore.Solver(formula)
    theirs = importlib.import_module("pysat.solvers").Cadical195(list(formula))

    def by_loop() -> list[int]:
        theirs.append_formula([choice] for choice in chosen[-1:])
        theirs.solve()
        candidates, proven = set(theirs.get_model()), []
        while candidates:
            if theirs.solve([-(candidate := candidates.pop())]):
                candidates.intersection_update(theirs.get_model())
            else:
                proven.append(candidate)
                theirs.add_clause([candidate])
        return sorted(proven, key=abs)

    runs: list[dict[str, float]] = []
    while len(runs) <= CHOICES:
        calls: Any = {"satcore": partial(ours.backbone, chosen), "PySAT": by_loop}
        runs.append(best_times(path.name, calls, 1))
        fixed = set(map(abs, ours.backbone(chosen) or ()))
        if not (left := sorted({*range(1, formula.num_vars + 1)} - fixed)):
            break
        chosen.append(chance.choice(left) * chance.choice((1, -1)))
    yield _compared(f"{path.name}, first", runs[0])
    later = {name: statistics.median(run[name] for run in runs[1:] or runs) for name in calls}
    yield _compared(f"{path.name}, later", later)


def configurator(path: Path, repeats: int) -> Iterator[Comparison]:
    """Marginals after a choice, and uniform samples, beside the first marginals, which compile."""
    solver, chance, times, chosen = satcore.Solver(path), random.Random(1), [], list[int]()
    for _ in range(CHOICES):
        seconds, marginals = timed(partial(solver.marginals, assumptions=chosen))
        times.append(seconds)
        total = solver.count(assumptions=chosen)
        left = [each for each, count in marginals.items() if 0 < count < total]
        chosen += [chance.choice((1, -1)) * chance.choice(left)] if left else []
    samples, _ = timed(lambda: list(solver.sample(SAMPLES, uniform=True)))
    for task, seconds in (("a choice", statistics.median(times[1:])), ("samples", samples)):
        yield Comparison(f"{path.name}, {task}", seconds, "first marginals", times[0])


def budgets(path: Path, repeats: int) -> Iterator[Comparison]:
    """The decisions next to the optimum of a plain OPB file with `min:`, beside the optimum."""
    seconds, best = timed(partial(satcore.minimize, path, time_limit=5))
    rows = [line for line in path.read_text().splitlines() if not line.startswith("*")]
    for budget in (best.cost, best.cost - 1) if best.optimal else ():
        with tempfile.TemporaryDirectory() as folder:
            bound = f"{rows[0].removeprefix('min:').rstrip('; ')} <= {budget} ;"
            (decision := Path(folder, "budget.opb")).write_text("\n".join([bound, *rows[1:], ""]))
            taken, result = timed(partial(satcore.solve, decision, time_limit=6 * seconds + 2))
        if result.stopped_by is None and bool(result) != (budget == best.cost):
            raise Disagreement(f"{path.name} under the budget {budget}")
        yield Comparison(f"{path.name}, at most {budget}", taken, "its optimum", seconds)


def circuits(path: Path, repeats: int) -> Iterator[Comparison]:
    """An AIGER circuit without latches, against what ABC rewrites it to."""
    with tempfile.TemporaryDirectory() as folder:
        first, second = shutil.copy(path, Path(folder, "a.aig")), Path(folder, "b.aig")
        _output("berkeley-abc", "-c", f"read {first}; strash; dc2; dc2; write {second}")
        calls = {
            "satcore": partial(_output, *SATCORE, "equiv", first, second),
            "&cec": partial(_output, "berkeley-abc", "-c", f"&cec {first} {second}"),
        }

        def require_equivalent(said: str) -> None:
            if not (said.startswith(("equivalent", "out of time")) or "are equivalent" in said):
                raise Disagreement(f"{path.name}: {said}")

        yield _compared(path.name, best_times(path.name, calls, repeats, require_equivalent))


def plan(path: Path, repeats: int) -> Iterator[Comparison]:
    """A shortest plan for a problem that lies beside its domain.pddl, against A* with LM-cut."""
    domain, lengths = path.with_name("domain.pddl"), set()

    def ours() -> None:
        if (said := _output(*SATCORE, "plan", "--json", "-q", domain, path)).startswith("{"):
            lengths.add(len(json.loads(said)["plan"] or ()))

    def theirs() -> None:
        with tempfile.TemporaryDirectory() as folder:
            copy = shutil.copy(path, folder)  # since it writes the plan beside the problem
            search = "--search", "astar", "--heuristic", "lmcut"
            if _output(sys.executable, "-m", "pyperplan", *search, domain, copy) != "out of time":
                steps = Path(f"{copy}.soln")
                lengths.add(len(steps.read_bytes().splitlines()) if steps.exists() else 0)

    times = best_times(path.name, {"satcore": ours, "pyperplan": theirs}, repeats)
    if len(lengths) > 1:
        raise Disagreement(f"{path.name}: the shortest plans have {sorted(lengths)} steps")
    yield _compared(path.name, times)


PARTS = {
    part.__name__: part
    for part in (startup, reading, streams, backbone, configurator, budgets, circuits, plan)
}
