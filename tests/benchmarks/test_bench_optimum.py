"""Races on files with an objective: the peers' problems, the checks, and the report."""

# ruff: noqa: F811 - the fixtures are imported

import random
from dataclasses import replace
from importlib.util import find_spec
from itertools import product

import pytest
from test_bench_commands import installed_pysat, race, saying  # noqa: F401
from test_bench_parts import record

from bench import peers
from bench.__main__ import main
from bench.linear import Problem, read_problem
from bench.runs import RunWriter
from bench.standings import wrong_answers
from support.marks import needs_signals, needs_timers
from support.problems import endless_wcnf, random_problem

# With a repeated unit, its negation, and an empty clause.
WCNF = "h 1 2 0\n4 -1 0\n3 -2 0\n2 -2 3 0\n3 -2 0\n1 2 0\n7 0\n"
MAXIMUM = "max: +4 x1 -3 x2 +1 ~x3 ;\n+2 x1 +3 ~x3 +1 x2 <= 4 ;\n"


def models(variables):
    return map(set, product(*[(-each, each) for each in variables]))


def test_the_peers_get_problems_with_the_same_costs(tmp_path):
    path = tmp_path / "a.wcnf"
    for seed in range(30):
        path.write_text(random_problem(random.Random(seed), "wcnf22").text + "2 1 0\n3 1 0\n4 0\n")
        problem = read_problem(path)
        linear, merged = problem.without_soft_clauses(), Problem(soft=problem.merged_soft_clauses())
        plain = Problem(objective=linear.terms_to_minimize())
        added = sorted(set(linear.variables()) - set(problem.variables()))
        offsets = set()
        for model in models(problem.variables()):
            if all(row.holds(model) for row in problem.rows):
                longer = (model | more for more in models(added))
                fitting = (each for each in longer if all(row.holds(each) for row in linear.rows))
                cost = problem.cost(model)
                offsets.add((cost - merged.cost(model), cost - min(map(plain.cost, fitting))))
        assert len(offsets) <= 1, seed


@pytest.mark.parametrize(
    ("solver", "package", "name"),
    [
        ("satcore", "satcore", "a.wcnf"),
        ("satcore", "satcore", "b.opb"),
        ("cpsat", "ortools", "b.opb"),
        ("exact", "exact", "b.opb"),
        pytest.param("rc2", "pysat", "a.wcnf", marks=needs_timers),
        pytest.param("uwrmaxsat", "hermax", "a.wcnf", marks=needs_timers),
        pytest.param("evalmaxsat", "hermax", "a.wcnf", marks=needs_timers),
    ],
)
def test_each_solver_proves_the_optimum(solver, package, name, race, dimacs, monkeypatch):
    if find_spec(package) is None:
        pytest.skip(f"{package} is not installed")
    content, optimum = {"a.wcnf": (WCNF, 12), "b.opb": (MAXIMUM, 4)}[name]
    path = dimacs(content, name)
    monkeypatch.setattr(peers, "library", lambda _: path.parent)
    status, _, [run] = race(path, [solver], "--quick")
    assert (status, run.outcome, run.cost) == (0, "OPTIMUM", optimum)


@needs_signals
@pytest.mark.parametrize(("solver", "seconds"), [("satcore", "1.5"), ("rc2", "0.1")])
def test_the_time_limit_leaves_the_best_cost_if_any(solver, seconds, race, dimacs):
    status, _, [run] = race(
        dimacs(endless_wcnf(), "a.wcnf"), [solver], "--quick", "--time", seconds
    )
    assert (status, run.outcome, run.cost is None) == (0, "time limit", solver == "rc2")


@pytest.mark.parametrize(
    ("output", "exit_code", "status", "message"),
    [
        ("o 20\no 12\ns OPTIMUM FOUND\nv 100", 30, 0, "1/1"),
        ("o 13\ns SATISFIABLE\nv 011", 10, 0, "0/1"),
        ("o 12\ns OPTIMUM FOUND\nv 011", 30, 1, "costs 13, not 12"),
        ("s OPTIMUM FOUND\nv -1 2 3 0", 30, 1, "the optimum 13, but the index says"),
        ("o 8\ns SATISFIABLE\nv 000", 10, 1, "does not satisfy constraint 1"),
        ("o 12\ns OPTIMUM FOUND\nv 10", 30, 1, "variable 3 no value"),
        ("o 12\ns OPTIMUM FOUND\nv 100", 10, 3, "exit code 10 with OPTIMUM"),
    ],
)
def test_costs_are_judged(output, exit_code, status, message, race, dimacs):
    dimacs("file\tanswer\na.wcnf\t12\n", "index.tsv")
    got, printed, _ = race(dimacs(WCNF, "a.wcnf"), [saying(output, exit_code)], "--quick")
    assert (got, message in printed.out) == (status, True)


def test_a_maxsat_peer_takes_only_wcnf(race, dimacs):
    status, printed, _ = race(dimacs(MAXIMUM, "b.opb"), ["rc2"])
    assert (status, "rc2 takes only WCNF" in printed.err) == (2, True)


def costing(instance, solver, cost, seconds=None, **fields):
    run = record(instance, solver, "time limit" if seconds is None else "OPTIMUM", seconds or 4.0)
    return replace(run, **{"goal": "min", "cost": cost, "peer": solver} | fields)


def test_contradicted_costs_are_wrong():
    wrong = [
        costing("a", "own", 5, 1.0),
        costing("b", "own", 4, 1.0, goal="max"),
        costing("c", "own", 4, optimum=5),
        costing("d", "own", 6, optimum=5, goal="max"),
        costing("e", "own", 6, expected="UNSAT"),
        record("a", "other", "UNSAT"),
    ]
    right = [
        costing("a", "peer", 4),
        costing("b", "peer", 5, goal="max"),
        costing("c", "peer", 6, optimum=5),
        costing("f", "peer", 5, 1.0, optimum=5, expected="SAT"),
    ]
    assert list(wrong_answers(wrong + right)) == wrong


def test_races_are_merged_and_satcore_meets_each_peer(tmp_path, capsys):
    ours = {"a": (3, 1.0), "b": (5,), "c": (7,), "d": (7,), "e": (7,), "f": (None,), "g": (1,)}
    theirs = {"a": (4,), "b": (5, 2.0), "c": (8,), "d": (7,), "e": (6,), "f": (None,), "g": (None,)}
    races = [
        [costing("a", "satcore", 9, 1.0)],  # wrong, but replaced
        [costing(name, "satcore", *result) for name, result in ours.items()],
        [costing(name, "cpsat", *result) for name, result in theirs.items()],
        [costing(name, "rc2", None) for name in ours],
    ]
    paths = [tmp_path / f"{number}.csv" for number in range(len(races))]
    for path, runs in zip(paths, races, strict=True):
        with path.open("w", newline="") as file:
            writer = RunWriter(file)
            for run in runs:
                writer.write(run)
    assert main(["report", *map(str, paths)]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[0].endswith("against cpsat.")
    assert {"cpsat 2 1 1 4.50 5.00 0.900", "rc2 1 1 0 1.00 8.00 0.125"} <= set(lines)
    assert {"cpsat 3/4 2 1 1 1", "e 1 min - 7 6"} <= set(lines)
