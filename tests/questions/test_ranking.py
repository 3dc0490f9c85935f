import json
import subprocess
import threading

import pytest

import satcore
from fuzzing.ranking import check_ranking
from satcore import logic
from support.processes import ENDLESS, SATCORE

ONE_OF_THREE = [[1, 2, 3]]


@pytest.mark.parametrize("first", range(0, 600, 150))
def test_priorities_and_ranking_agree_with_brute_force(first):
    tried = {name for seed in range(first, first + 150) for name in check_ranking(seed)}
    assert tried == {"priorities", "ranking", "ByNumber", "ByName", "SAT", "UNSAT"}


def test_priorities_in_one_call():
    result = satcore.minimize(ONE_OF_THREE, [1, 2, 3], then=[{1: 2**61, 2: 2**61}, [-1]])
    assert (result.costs, list(result.model), result.broken) == ((1, 0, 1), [-1, -2, 3], ())
    assert satcore.solve(ONE_OF_THREE).costs is satcore.solve(ONE_OF_THREE).broken is None
    for then in ([1, 2], {1: 2}, 3):
        with pytest.raises(TypeError, match="a list of objectives"):
            satcore.minimize(ONE_OF_THREE, [1], then=then)


def hard_behind_a_switch():
    switch = ENDLESS.num_vars + 1
    return satcore.Solver([[*clause, switch] for clause in ENDLESS]), switch


def test_a_limit_in_a_later_objective_leaves_the_result_open():
    solver, switch = hard_behind_a_switch()
    solver.set_phases([switch])
    result = solver.minimize([switch + 1], then=[[switch]], time_limit=1)
    assert (result.costs, result.bound) == ((0, 1), 0)
    assert (result.optimal, result.stopped_by) == (False, "time_limit")
    stopped = solver.minimize([switch + 1], then=[[switch]], on_solution=lambda _: True)
    assert (stopped.optimal, stopped.stopped_by) == (False, "on_solution")


def test_a_ranking_that_is_stopped_raises():
    solver, switch = hard_behind_a_switch()
    results = solver.best([-switch], project=[switch], time_limit=1)
    assert next(results).cost == 0
    with pytest.raises(TimeoutError):
        next(results)
    stop, solver = threading.Event(), satcore.Solver(ONE_OF_THREE)
    for end, keywords in ((stop.set, {"stop": stop}), (solver.interrupt, {})):
        results = solver.best([1, 2, 3], **keywords)
        next(results)
        end()
        with pytest.raises(satcore.SatcoreError, match="interrupted"):
            next(results)
    with pytest.raises(logic.UndecidedError):
        next(logic.Solver(logic.Var("a")).best(stop=stop))


def test_a_ranking_has_a_limit_and_notices_new_clauses():
    solver = satcore.Solver(ONE_OF_THREE)
    assert [each.cost for each in solver.best({1: 1, 2: 2, 3: 4}, limit=3)] == [1, 2, 3]
    results = solver.best([1, 2, 3])
    assert next(results).optimal
    assert solver.solve([-1, -2])
    solver.add_clause([1])
    with pytest.raises(satcore.SatcoreError, match="changed"):
        next(results)


def run(content, *flags):
    command = [*SATCORE, "-", "-q", *flags]
    return subprocess.run(command, input=content, capture_output=True, text=True, check=False)


def test_the_command_prints_all_optimal_models():
    wcnf = "h 1 2 3 0\n2 -1 -2 0\n1 -1 0\n1 -2 0\n5 -3 0\n"
    done = run(wcnf, "--all")
    assert done.returncode == 30
    assert sorted(done.stdout.splitlines()) == ["o 1", "s OPTIMUM FOUND", "v 010", "v 100"]
    assert "c models: 2\n" in run(wcnf, "--all", "-n").stdout
    answer = json.loads(run("max: 1 x1 1 x2;\n1 ~x1 1 ~x2 >= 1;\n", "--all", "--json").stdout)
    assert (sorted(answer["models"]), answer["cost"]) == ([[-1, 2], [1, -2]], 1)
    assert run("h 1 0\nh -1 0\n1 2 0\n", "--all").returncode == 20
