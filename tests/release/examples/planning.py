"""The objects of `satcore.planning`."""

import satcore
from release import inputs_of
from release.examples.registry import PATIENCE, made_by
from satcore import planning


def unlock():
    return planning.Action(("unlock", 1), ["key"], ["open"], ["key"], ["alarm"])


def door(initial=("key", "dark")):
    light = planning.Action("light", deletes=["dark"])
    return planning.Problem(list(initial), ["open"], [unlock(), light], forbids=["dark"])


def plan_for(problem):
    return str(planning.solve(problem, time_limit=PATIENCE).plan).splitlines()


@made_by(unlock)
def planning_action(action):
    assert {action} == {unlock()}
    assert (action.name, action.requires, action.adds) == (("unlock", 1), {"key"}, {"open"})
    assert (action.deletes, action.forbids) == ({"key"}, {"alarm"})


@made_by(door)
def planning_problem(problem):
    assert (type(problem), problem.actions) == (planning.Problem, door().actions)
    assert (problem.initial, problem.goal, problem.forbids) == ({"key", "dark"}, {"open"}, {"dark"})
    assert sorted(plan_for(problem)) == ["(light)", "(unlock 1)"]


def before_and_after_grounding(make):
    grounded = make()
    assert grounded.actions
    return [make(), grounded]


def blocks():
    return planning.blocks_world(["AC", "B"], ["CBA"])


@made_by(lambda: before_and_after_grounding(blocks))
def planning_blocks(problems):
    assert [isinstance(problem, planning.Problem) for problem in problems] == [True, True]
    for problem in problems:
        assert plan_for(problem) == ["(move C A table)", "(move B table C)", "(move A table B)"]
        assert len(problem.actions) == 18


def walk():
    return planning.read_pddl(inputs_of("1.0.0") / "domain.pddl", inputs_of("1.0.0") / "walk.pddl")


@made_by(lambda: before_and_after_grounding(walk))
def planning_pddl(problems):
    assert [isinstance(problem, planning.Problem) for problem in problems] == [True, True]
    for problem in problems:
        assert plan_for(problem) == ["(go home park)", "(go park shop)"]
        assert (problem.goal, len(problem.actions)) == ({("at", "shop")}, 2)


@made_by(lambda: planning.solve(door(), parallel=True).plan)
def planning_plan(plan):
    assert (type(plan), len(plan), door().replay(plan)) == (planning.Plan, 2, {"open"})
    assert list(map(set, plan.steps)) == [set(door().actions)]


def three_planning_results():
    solve = planning.solve
    return [solve(blocks()), solve(door(initial=[])), solve(blocks(), max_horizon=1)]


@made_by(three_planning_results)
def planning_results(results):
    found, refuted, stopped = results
    assert {type(result) for result in results} == {planning.Result}
    assert (bool(found), found.lower_bound, len(found.plan.steps)) == (True, 3, 3)
    assert blocks().replay(found.plan) >= blocks().goal
    assert (bool(refuted), refuted.plan) == (False, None)
    assert refuted.reason == "a part of the goal can never be reached"
    assert (stopped.status, stopped.stopped_by) == (satcore.Status.UNKNOWN, "max_horizon")


@made_by(lambda: planning.Progress(0.5, 1, 2, 3, 4, 5))
def planning_progress(now):
    assert (type(now), now.seconds, now.facts) == (planning.Progress, 0.5, 1)
    assert (now.actions, now.horizon, now.lower_bound, now.conflicts) == (2, 3, 4, 5)


@made_by(lambda: planning.PddlError("line 1: unexpected ')'"))
def planning_error(error):
    assert (type(error), str(error)) == (planning.PddlError, "line 1: unexpected ')'")


def drive():
    return planning.read_pddl(inputs_of("1.1.0") / "domain.pddl", inputs_of("1.1.0") / "drive.pddl")


@made_by(drive)
def planning_problem_with_costs(problem):
    assert planning.solve(problem).plan.cost == 7


def grounded_drive():
    problem = drive()
    planning.solve(problem)
    return problem


@made_by(grounded_drive)
def planning_grounded_problem_with_costs(problem):
    assert planning.solve(problem).plan.cost == 7


@made_by(lambda: planning.solve(drive()).plan)
def planning_plan_with_costs(plan):
    assert (type(plan), plan.cost, [action.cost for action in plan]) == (planning.Plan, 7, [3, 4])
