"""Every call that takes `time_limit` takes `stop`, `on_progress` and `progress` too."""

import inspect
import threading

import pytest

import satcore
from satcore import SatcoreError, Solver, Status, cluster, logic, planning
from support.formulas import largest_variable


def named(clauses):
    variables = [logic.Var(number) for number in range(largest_variable(clauses) + 1)]
    return [logic.Or(variables[x] if x > 0 else ~variables[-x] for x in each) for each in clauses]


ONE = logic.Var(1)
RESULTS = {
    "solve": satcore.solve,
    "solve_each": lambda clauses, **k: next(satcore.solve_each(clauses, **k)),
    "minimize": lambda clauses, **k: satcore.minimize(clauses, [1], **k),
    "Solver.solve": lambda clauses, **k: Solver(clauses).solve(**k),
    "two threads": lambda clauses, **k: Solver(clauses, threads=2).solve(**k),
    "Solver.maximize": lambda clauses, **k: Solver(clauses).maximize([1], **k),
    "logic.solve": lambda clauses, **k: logic.solve(named(clauses), **k),
    "logic.minimize": lambda clauses, **k: logic.minimize(named(clauses), ONE, **k),
    "logic.Solver.solve": lambda clauses, **k: logic.Solver(named(clauses)).solve(**k),
}
ERRORS = {
    "models": lambda clauses, **k: list(satcore.models(clauses, **k)),
    "sample": lambda clauses, **k: list(satcore.sample(clauses, 2, **k)),
    "unsat_subset": satcore.unsat_subset,
    "backbone": lambda clauses, **k: Solver(clauses).backbone(**k),
    "minimal_core": lambda clauses, **k: Solver(clauses).minimal_core([1], **k),
    "logic.models": lambda clauses, **k: list(logic.models(named(clauses), **k)),
    "logic.backbone": lambda clauses, **k: logic.Solver(named(clauses)).backbone(**k),
    "logic.minimal_core": lambda clauses, **k: logic.Solver(named(clauses)).minimal_core(ONE, **k),
    "counterexample": lambda c, **k: logic.counterexample(logic.And(named(c)), logic.FALSE, **k),
}


def stopped(name, clauses, **keywords):
    """Returns why, where the call says so."""
    if name in RESULTS:
        result = RESULTS[name](clauses, **keywords)
        assert result.status is Status.UNKNOWN
        return result.stopped_by
    by_name = name.startswith(("logic", "counterexample"))
    with pytest.raises(logic.UndecidedError if by_name else SatcoreError) as caught:
        ERRORS[name](clauses, **keywords)
    assert not isinstance(caught.value, TimeoutError)
    return None


def test_no_call_with_a_time_limit_lacks_the_keywords():
    owners = satcore, Solver, logic, logic.Solver, planning, cluster
    calls = [call for owner in owners for _, call in inspect.getmembers(owner, inspect.isfunction)]
    lists = [inspect.signature(call).parameters.keys() for call in calls]
    timed = [names for names in lists if "time_limit" in names]
    assert len(timed) >= 28
    assert all(names >= {"stop", "on_progress", "progress"} for names in timed)


@pytest.mark.parametrize("name", RESULTS | ERRORS)
def test_an_event_that_is_set_beforehand_stops_even_an_easy_call(name):
    stop = threading.Event()
    stop.set()
    assert stopped(name, [[1, 2], [-1, 2], [-2, 3]], stop=stop) in (None, "interrupt")


@pytest.mark.parametrize("name", RESULTS | ERRORS)
def test_an_event_that_is_set_meanwhile_stops_the_call(hard, name):
    stop = threading.Event()
    reason = stopped(name, hard, stop=stop, on_progress=lambda stats: stop.set())
    assert reason in (None, "interrupt")


@pytest.mark.parametrize("name", RESULTS | ERRORS)
def test_progress_is_reported_and_shown(hard, name, capsys):
    reason = stopped(name, hard, on_progress=lambda stats: stats.conflicts > 100, progress=True)
    assert reason in (None, "on_progress")
    line = capsys.readouterr().err
    assert "conflicts" in line
    assert line.endswith("\n")


def test_a_solver_goes_on_once_the_event_is_cleared():
    solver, stop = Solver([[1, 2]]), threading.Event()
    stop.set()
    assert solver.solve(stop=stop).stopped_by == "interrupt"
    stop.clear()
    assert solver.solve(stop=stop)


@pytest.mark.parametrize("clauses", [[range(1, 61)], [[60]]], ids=["occurring", "free"])
def test_a_series_of_short_searches_reports_too(clauses):
    with pytest.raises(SatcoreError, match="interrupted"):
        list(satcore.models(clauses, on_progress=lambda stats: True))


def test_an_optimization_reports_its_cost_and_bound(hard):
    seen, relaxed = [], [[*clause, 1501 + index] for index, clause in enumerate(hard)]

    def watch(stats):
        seen.append((stats["cost"], stats["bound"]))
        return stats["cost"] is not None

    result = satcore.minimize(relaxed, range(1501, 1501 + len(hard)), on_progress=watch)
    assert result.stopped_by == "on_progress"
    assert seen[-1][0] >= result.cost >= result.bound >= seen[-1][1]
    total = logic.Sum(logic.Var(1501 + index) for index in range(len(hard)))
    result = logic.maximize(named(relaxed), 10_000 - total, on_progress=watch)
    assert 3000 < seen[-1][0] <= result.cost <= result.bound <= seen[-1][1] <= 10_000


def test_planning_stops_and_shows_its_progress(capsys):
    problem, stop = planning.blocks_world(["abc"], ["cba"]), threading.Event()
    assert planning.solve(problem, stop=stop, progress=True)
    assert "horizon" in capsys.readouterr().err
    stop.set()
    assert planning.solve(problem, stop=stop).stopped_by == "interrupt"


@pytest.mark.parametrize("keywords", [{"stop": True}, {"progress": print}, {"on_progress": True}])
def test_a_wrong_kind_of_value_is_refused(keywords):
    with pytest.raises(TypeError, match=next(iter(keywords))):
        Solver([[1]]).solve(**keywords)
