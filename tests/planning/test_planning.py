"""The planner, against breadth-first search."""

import gc
import itertools
import random
from collections import UserDict

import pytest

from satcore import SatcoreError, Solver, Status
from satcore.planning import Action, Problem, _parallel, _planner, _run, blocks_world, solve
from satcore.planning._agenda import stages
from satcore.planning._clock import Clock, Stopped
from satcore.planning._reachability import analyze, mutex_groups
from satcore.planning._task import compile_task
from satcore.planning._timeline import Timeline


def successor(state, action):
    if action.requires <= state and not action.forbids & state:
        return (state - action.deletes) | action.adds
    return None


def is_goal(problem, state):
    return problem.goal <= state and not problem.forbids & state


def distances(problem):
    found, queue = {problem.initial: 0}, [problem.initial]
    for state in queue:
        for action in problem.actions:
            if (new := successor(state, action)) is not None and new not in found:
                found[new] = found[state] + 1
                queue.append(new)
    return found


def shortest_length(problem):
    return min(
        (n for state, n in distances(problem).items() if is_goal(problem, state)), default=None
    )


def assert_valid(problem, actions):
    state = problem.initial
    for action in actions:
        assert action in problem.actions
        state = successor(state, action)
        assert state is not None
    assert is_goal(problem, state)


def random_problem(rng):
    """Half of the goals come from the farthest state, since random ones are mostly near."""
    facts = range(rng.randint(3, 9))

    def some(*sizes):
        return rng.sample(facts, rng.choice(sizes))

    actions = []
    for name in range(rng.randint(2, 18)):
        requires = some(0, 1, 1, 2, 2)
        deletes = requires[: rng.randint(0, 2)] + some(0, 0, 1)
        actions.append(Action(name, requires, some(0, 1, 1, 1, 2), deletes, some(0, 0, 0, 1)))
    problem = Problem(some(1, 2, 3), some(0, 2, 3, 3), actions, forbids=some(0, 0, 1))
    if rng.random() < 0.5:
        return problem
    *_, farthest = distances(problem)
    absent = [fact for fact in facts if fact not in farthest and rng.random() < 0.5]
    return Problem(problem.initial, farthest, actions, forbids=absent)


def random_towers(rng, count):
    towers = [[]]
    for block in rng.sample(range(count), count):
        if rng.random() < 0.25:
            towers.append([])
        towers[-1].append(block)
    return towers


def seating(guests, seats, may_leave):
    """With more guests than seats there is no plan, but any two guests can sit."""
    actions = []
    for guest, seat in itertools.product(range(guests), range(seats)):
        before = [("standing", guest), ("free", seat)]
        after = [("seated", guest), ("in", guest, seat)]
        actions.append(Action(("sit", guest, seat), before, after, before))
        if may_leave:
            actions.append(Action(("rise", guest, seat), after, before, after))
    initial = [("standing", g) for g in range(guests)] + [("free", s) for s in range(seats)]
    return Problem(initial, [("seated", guest) for guest in range(guests)], actions)


@pytest.fixture
def no_sweep(monkeypatch):
    monkeypatch.setattr(_run, "SWEEP_SHARE", 0)
    monkeypatch.setattr(_planner, "LAST_SWEEP", 0)


@pytest.fixture
def stages_first(monkeypatch):
    monkeypatch.setattr(_parallel, "HEAD_START", -500_000)


def test_shortest_plans_match_breadth_first_search():
    rng, lengths = random.Random(1), []
    for _ in range(1500):
        problem = random_problem(rng)
        expected, result = shortest_length(problem), solve(problem, max_horizon=40)
        lengths.append(expected)
        if expected is None:
            assert result.status is Status.UNSAT
        else:
            assert len(result.plan) == len(result.plan.steps) == result.lower_bound == expected
            assert_valid(problem, result.plan)
    assert {None, *range(9)} <= set(lengths)


@pytest.mark.parametrize("staged", [False, True])
def test_the_actions_of_a_parallel_step_work_in_any_order(staged, request):
    if staged:
        request.getfixturevalue("stages_first")
    rng = random.Random(2)
    for _ in range(700):
        problem = random_problem(rng)
        expected = shortest_length(problem)
        result = solve(problem, parallel=True, max_horizon=expected or 12)
        assert bool(result) == (expected is not None)
        if result:
            assert result.lower_bound <= expected
            assert len(result.plan.steps) <= expected
            for _ in range(3):
                orders = (rng.sample(step, len(step)) for step in result.plan.steps)
                assert_valid(problem, itertools.chain(*orders))


def test_a_parallel_plan_has_no_action_to_spare():
    """With true as the first phase, the solver fills its steps with whatever fits."""
    chain = [Action(("go", n), [n], [n + 1], [n]) for n in range(3)]
    spare = [Action(("also", n, copy), [n], [("seen", n)]) for n in range(2) for copy in range(3)]
    problem = Problem([0], [3, ("seen", 0), ("seen", 1)], chain + spare)
    assert len(solve(problem, parallel=True, phase=True).plan) == 5


def test_mutexes_hold_in_every_state():
    problem = blocks_world(["abcd"], ["dcba"])
    task = compile_task(problem, Clock())
    groups = mutex_groups(analyze(task, Clock()), Clock())
    assert max(map(len, groups)) == 4  # the places of one block
    actions = [Action(*operator) for operator in ((0, *map(list, o[1:])) for o in task.operators)]
    states = distances(Problem(list(task.initial), [], actions))
    assert len(states) == 73  # the ways to stack four blocks
    assert all(len(state.intersection(group)) <= 1 for state in states for group in groups)


def test_the_worked_examples():
    assert str(solve(blocks_world([[1, 2], [3]], [[3, 2]])).plan) == "(move 2 1 3)"
    sussman = solve(blocks_world(["AC", "B"], ["CBA"])).plan
    assert [action.name for action in sussman] == [
        ("move", "C", "A", "table"),
        ("move", "B", "table", "C"),
        ("move", "A", "table", "B"),
    ]


@pytest.mark.parametrize("seed", range(6))
def test_random_blocks_worlds(seed):
    rng = random.Random(seed)
    problem = blocks_world(random_towers(rng, 5), random_towers(rng, 5))
    assert len(solve(problem).plan) == shortest_length(problem)


def test_twenty_blocks_in_parallel():
    rng = random.Random(0)
    problem = blocks_world(random_towers(rng, 20), random_towers(rng, 20))
    plan = solve(problem, parallel=True).plan
    assert_valid(problem, plan)
    assert len(plan.steps) < len(plan)


def test_a_stage_builds_nothing_on_a_block_that_is_still_needed():
    world = blocks_world(["zabcd"], [])
    goal = [("on", "b", "a"), ("on", "c", "b"), ("on", "z", "c")]
    task = compile_task(Problem(world.initial, goal, world.actions), Clock())
    # A fact is known by the move that achieves it: the block, and where that puts it.
    places = {
        fact: action.name[1::2]
        for action, _, adds, _ in task.operators
        for fact in adds
        if action.name[2] == "table"
    }
    (first, obstacles), *_, (last, _) = stages(task, analyze(task, Clock()), Clock())
    assert [places[fact] for fact in last] == [("b", "a"), ("c", "b"), ("z", "c")]
    assert first == last[:1]
    assert ("a", "z") in [places.get(fact) for fact in obstacles]


def test_a_dead_end_of_the_stages_does_not_lose_the_plan(stages_first):
    problem = Problem(
        ["fuel"],
        ["a", "b"],
        [
            Action("rush to a", ["fuel"], ["a"], ["fuel"]),
            Action("rush to b", ["fuel"], ["b"], ["fuel"]),
            Action("pack", ["fuel"], ["packed"], ["fuel"]),
            Action("tour", ["packed"], ["a", "b"]),
        ],
    )
    assert str(solve(problem, parallel=True).plan) == "(pack)\n(tour)"


@pytest.mark.parametrize("parallel", [False, True])
def test_a_goal_that_holds_takes_the_empty_plan(parallel):
    result = solve(blocks_world(["ab"], ["ab"]), parallel=parallel, max_horizon=0)
    assert result
    assert result.plan.steps == ()


def blocks_with_goal(*pairs):
    world = blocks_world(["abcdefghij"], [])
    return Problem(world.initial, [("on", *pair) for pair in pairs], world.actions)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (Problem(["a"], ["b"], []), "never be reached"),
        (blocks_with_goal("ab", "ac"), "exclude each other"),
        (blocks_with_goal("ab", "bc", "ca", "de"), "completes the goal"),
        (seating(4, 3, may_leave=False), "dead end"),
    ],
)
def test_proofs_that_need_no_sweep(problem, reason, no_sweep):
    result = solve(problem)
    assert not result
    assert reason in result.reason


@pytest.mark.parametrize("parallel", [False, True])
def test_the_sweep_proves_what_no_horizon_can(parallel):
    result = solve(seating(4, 3, may_leave=True), parallel=parallel, max_horizon=8)
    assert (result.status, result.reason) == (Status.UNSAT, "no reachable state meets the goal")


def test_a_sweep_that_runs_out_of_memory_proves_nothing(monkeypatch):
    monkeypatch.setattr("satcore.planning._refutation.MOST_STATE_BYTES", 10_000)
    assert solve(seating(4, 3, may_leave=True), max_horizon=8).stopped_by == "max_horizon"


@pytest.mark.parametrize("parallel", [False, True])
def test_a_short_horizon_is_not_a_proof(parallel):
    sussman = blocks_world(["AC", "B"], ["CBA"])
    result = solve(sussman, parallel=parallel, max_horizon=2)
    assert (result.status, result.stopped_by, result.lower_bound) == (
        Status.UNKNOWN,
        "max_horizon",
        3,
    )
    with pytest.raises(SatcoreError, match="so far"):
        bool(result)
    assert solve(sussman, parallel=parallel, max_horizon=3)
    assert solve(sussman, parallel=parallel, max_horizon=None)


def test_the_time_limit_covers_grounding_and_search():
    huge = blocks_world([range(1000)], [reversed(range(1000))])
    assert solve(huge, time_limit=0.05).stopped_by == "time_limit"
    assert solve(seating(14, 13, may_leave=True), time_limit=0.3).stopped_by == "time_limit"


@pytest.mark.parametrize("parallel", [False, True])
def test_the_size_of_a_batch_does_not_change_the_plan(parallel, monkeypatch):
    problem = blocks_world(["abcde"], ["badce"])
    expected = solve(problem, parallel=parallel).plan
    monkeypatch.setattr("satcore.planning._clock.BATCH", 7)
    assert solve(problem, parallel=parallel).plan == expected


def test_the_time_limit_is_checked_while_clauses_are_added(monkeypatch):
    class Expiring(Clock):
        def check(self):
            if solver.num_vars:
                raise Stopped("time_limit")

    monkeypatch.setattr("satcore.planning._clock.BATCH", 7)
    solver = Solver()
    timeline = Timeline(compile_task(Problem([], [], []), Clock()), [], solver, Expiring())
    with pytest.raises(Stopped):
        timeline.add([[variable] for variable in range(1, 100)])
    assert solver.num_vars == 7


def test_full_collections_pause_only_while_the_planner_runs():
    before, during = gc.get_threshold(), []

    def interrupt(_):
        solve(blocks_world(["ab"], ["ba"]))
        during.append(gc.get_threshold())
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(blocks_world(["ab"], ["ba"]), on_progress=interrupt)
    assert gc.get_threshold() == before
    assert during[0][:2] == before[:2]
    assert during[0][2] > 10**6 or before[2] == 0  # some Pythons have no third threshold


@pytest.mark.parametrize("parallel", [False, True])
def test_progress_is_reported_and_can_stop_the_search(parallel):
    seen = []

    def watch(progress):
        seen.append(progress)
        return progress.conflicts > 1000

    result = solve(
        seating(14, 13, may_leave=True), parallel=parallel, on_progress=watch, plain=True
    )
    assert result.stopped_by == "on_progress"
    assert seen[-1].actions == 2 * 14 * 13
    assert max(progress.horizon for progress in seen) > 0


def test_replay_names_the_fault():
    light = Action("light", ["match"], ["fire"], ["match"], forbids=["rain"])
    problem = Problem(["match"], ["fire"], [light])
    assert problem.replay([light]) == {"fire"}
    with pytest.raises(ValueError, match=r"action 2, \(light\), requires \(match\)"):
        problem.replay([light, light])
    with pytest.raises(ValueError, match=r"the goal requires \(fire\)"):
        problem.replay([])
    with pytest.raises(ValueError, match=r"forbids \(rain\)"):
        Problem(["match", "rain"], [], []).replay([light])


def test_a_plan_that_fails_its_replay_is_not_returned(monkeypatch):
    monkeypatch.setattr(_planner, "shortest_plan", lambda run: [])
    with pytest.raises(SatcoreError, match="replay"):
        solve(blocks_world(["ab"], ["ba"]))


@pytest.mark.parametrize(
    ("misuse", "kind", "message"),
    [
        (lambda: Action("go", "here"), TypeError, "list or a set"),
        (lambda: Problem([], ("on", 1, 2), []), TypeError, "one fact"),
        (lambda: Problem({"rain": False}, [], []), TypeError, "truth values"),
        (lambda: Problem([], {"rain": True}, []), TypeError, "its keys or for truth values"),
        (lambda: Action("go", adds=UserDict(at="home")), TypeError, "its keys or for truth values"),
        (lambda: Problem([], [], {Action("go"): 5}), TypeError, "not a mapping"),
        (lambda: blocks_world({"a": "b", "b": "table"}, []), TypeError, "towers"),
        (lambda: blocks_world([{"a", "b"}], []), TypeError, "towers"),
        (lambda: Problem([], [], ["go"]), TypeError, "Action"),
        (lambda: blocks_world([1, 2], []), TypeError, "towers"),
        (lambda: blocks_world(["ab", "b"], []), ValueError, "2 times"),
        (lambda: blocks_world(["ab"], ["c"]), ValueError, "'c'"),
        (lambda: blocks_world([["table"]], []), ValueError, "table"),
        (lambda: solve("problem.pddl"), TypeError, "Problem"),
        (lambda: solve(Problem([], [], []), max_horizon=-1), ValueError, "max_horizon"),
        (lambda: solve(Problem([], [1], []), sed=1), TypeError, "seed"),
    ],
)
def test_bad_input(misuse, kind, message):
    with pytest.raises(kind, match=message):
        misuse()
