"""Cube and conquer without Dask: the account of cubes, and then the whole search."""

import io
import random

import pytest

from bench.cluster import van_der_waerden
from bench.projection import Costs, ImaginedCrew, project
from satcore import Options, SatcoreError, Status, solve
from satcore._base.limits import Limits
from satcore._formats.reading import Reading
from satcore._solver.session import Session
from satcore.cluster import _budgets, _coordinator, _tree
from satcore.cluster._coordinator import Coordinator
from satcore.cluster._tree import Tree
from satcore.cluster._worker import Order, Report, _conquer
from support.formulas import general, largest_variable, pigeonhole, random_ksat, signed, structured
from support.oracles import brute_force_models, peer_satisfiable, satisfies

VARIABLES = 7
FREE = Costs(0, 0)


def allows(models, literals):
    return any(model.issuperset(literals) for model in models)


@pytest.mark.parametrize("seed", range(4))
def test_the_tree_never_loses_a_model_and_closes_when_there_is_none(seed):
    rng, closed = random.Random(seed), 0
    for _ in range(100):
        clauses = random_ksat(rng, VARIABLES, rng.randint(15, 45))
        models = [frozenset(model) for model in brute_force_models(clauses, VARIABLES)]
        assumptions = signed(rng, rng.choices(range(1, VARIABLES + 1), k=rng.randint(0, 2)))
        wanted = [model for model in models if model.issuperset(assumptions)]
        tree = Tree(assumptions)
        seen = list(tree.open)
        while any(not allows(models, c.literals) or len(c.literals) < VARIABLES for c in tree.open):
            # Reports also come late or twice, for cubes that are split or closed by now.
            cube = rng.choice(seen if rng.random() < 0.2 else list(tree.open))
            free = sorted(set(range(1, VARIABLES + 1)) - set(map(abs, cube.literals)))
            if not allows(models, cube.literals) and (not free or rng.random() < 0.5):
                core = set(cube.literals)
                for literal in rng.sample(cube.literals, rng.randint(0, len(core))):
                    if not allows(models, core - {literal}):
                        core.remove(literal)
                tree.refute(cube, core)
            elif free:
                seen += tree.split(cube, rng.choice(free))
            for model in wanted:
                assert sum(model.issuperset(cube.literals) for cube in tree.open) == 1
            assert (tree.core is None) == bool(tree.open)
        assert (tree.core is None) == bool(wanted)
        if tree.core is not None:
            closed += 1
            assert set(tree.core) <= set(assumptions)
            assert not allows(models, tree.core)
    assert 20 < closed < 80


def test_a_core_prunes_other_branches_now_and_later():
    tree = Tree()
    left, right = tree.split(next(iter(tree.open)), 1)
    with_2, without_2 = tree.split(left, 2)
    with_3, without_3 = tree.split(right, 3)
    tree.split(with_3, 2)
    tree.refute(with_2, [2])
    assert {cube.literals for cube in tree.open} == {(1, -2), (-1, -3), (-1, 3, -2)}
    assert [cube.literals for cube in tree.split(without_3, 2)] == [(-1, -3, -2)]
    tree.refute(without_2, [-2])
    assert tree.core == ()


@pytest.mark.parametrize(("kept", "open_halves"), [(2, 1), (1, 2)])
def test_only_the_newest_cores_are_looked_through(monkeypatch, kept, open_halves):
    monkeypatch.setattr(_tree, "MOST_CORES", kept)
    tree = Tree()
    left, right = tree.split(tree.root, 1)
    (old, later), (new, _) = tree.split(left, 2), tree.split(right, 2)
    tree.refute(tree.split(old, 3)[0], [1, 3])
    tree.refute(tree.split(new, 3)[0], [-1, 3])
    assert len(tree.split(later, 3)) == open_halves


def test_a_report_that_does_not_fit_its_cube_is_an_error():
    tree = Tree([1])
    [root] = tree.open
    with pytest.raises(SatcoreError, match="no core"):
        tree.refute(root, [-1])
    with pytest.raises(SatcoreError, match="cannot be split"):
        tree.split(root, 1)
    assert list(tree.open) == [root]


class UnreliableCrew(ImaginedCrew):
    """Reports come in any order, and some cubes are lost."""

    def __init__(self, rng, loss=0.1):
        super().__init__(rng.randint(1, 5), FREE)
        self.rng, self.loss = rng, loss

    def collect(self):
        ended = self.rng.sample(list(self.tasks), self.rng.randint(1, len(self.tasks)))
        for task in ended:
            del self.tasks[task]
            if self.rng.random() < self.loss:
                task.result = None
        return ended


def search(crew, clauses, assumptions=(), **options):
    coordinator = Coordinator(crew, Options(**options))
    coordinator.read(Reading(clauses), Limits())
    coordinator.make_one_shot()
    return coordinator.search(assumptions)


@pytest.fixture
def tiny_budgets(monkeypatch):
    monkeypatch.setattr(_coordinator, "WARM_UP_CONFLICTS", 2)
    monkeypatch.setattr(_budgets, "LEAST_BUDGET", 2)
    monkeypatch.setattr(_budgets, "BUDGET_PER_THREAD", 0)


def threshold_3sat(rng):
    return random_ksat(rng, variables := rng.randint(30, 70), int(4.1 * variables))


@pytest.mark.usefixtures("tiny_budgets")
@pytest.mark.parametrize("family", [general, structured, threshold_3sat])
def test_answers_agree_with_a_peer(family):
    reached = set()
    for seed in range(300):
        rng = random.Random(seed)
        clauses = family(rng)
        variables = range(1, largest_variable(clauses) + 2)
        assumptions = signed(rng, rng.choices(variables, k=rng.choice([0, 0, 1, 3])))
        options = {"simplify_interval": rng.choice([0, 0, 2]), "counting": False, "seed": seed}
        result = search(UnreliableCrew(rng, 0.03), clauses, assumptions, **options)
        if result:
            assert satisfies(result.model, [*clauses, *([literal] for literal in assumptions)])
        else:
            assert set(result.core) <= set(assumptions)
            assert not peer_satisfiable(clauses, result.core)
        if result.stats.cubes:
            reached.add(result.status)
    assert reached == {Status.SAT, Status.UNSAT}


@pytest.mark.usefixtures("tiny_budgets")
def test_a_cube_that_kills_every_worker_is_an_error():
    with pytest.raises(SatcoreError, match="workers were lost on the same cube"):
        search(UnreliableCrew(random.Random(0), loss=1), van_der_waerden(58, 3, 8))


@pytest.mark.usefixtures("tiny_budgets")
def test_a_wrong_model_from_a_worker_is_no_answer():
    class LyingCrew(ImaginedCrew):
        def collect(self):
            [task] = super().collect()
            task.result.model = list(range(1, 59))
            return [task]

    with pytest.raises(SatcoreError, match="model is wrong"):
        search(LyingCrew(1, FREE), van_der_waerden(58, 3, 8))


@pytest.mark.parametrize(
    ("text", "assumptions", "fault"),
    [("-1 0\n", [], "clause 1"), ("x1 2 0\n", [], "xor 1"), ("1 2 0\n", [-1], "an assumption")],
)
def test_a_wrong_model_from_the_engine_is_no_answer(text, assumptions, fault, monkeypatch):
    all_true = solve([[1], [2]])
    monkeypatch.setattr(Session, "search", lambda *_: all_true)
    with pytest.raises(SatcoreError, match=f"is wrong: .*{fault}"):
        search(ImaginedCrew(1, FREE), io.StringIO(f"p cnf 2 1\n{text}"), assumptions)


def test_a_cube_that_the_last_conflict_of_its_budget_refutes_has_a_true_core():
    clauses = [[*clause, -100] for clause in pigeonhole(5, 4)]
    cores = set()
    for budget in range(1, 60):
        session = Session(Options())
        session.read(Reading(clauses), Limits())
        cores.add(_conquer(session, Order((101, 100), budget)).core)
    assert cores == {None, (100,)}


def test_symmetry_is_broken_before_any_cube():
    result = search(ImaginedCrew(2, FREE), pigeonhole(14, 13), counting=False)
    assert (result.status, result.stats.cubes) == (Status.UNSAT, 0)


def test_two_workers_do_about_the_work_of_one_solver():
    clauses = van_der_waerden(97, 3, 10)
    result, _ = project(clauses, 2, FREE)
    assert result.stats.split_cubes > 0
    assert result.stats.conflicts < 1.6 * solve(clauses, lookahead=False).stats.conflicts


def test_budgets_grow_and_stalled_cubes_pay_for_the_uncut_search():
    def spend(shrink):
        budgets, open_share, total = _budgets.Budgets(), 1.0, 0
        for _ in range(300):
            conflicts = budgets.next(threads=2, open_cubes=10)
            total, open_share = total + conflicts, open_share * shrink
            budgets.charge(conflicts, uncut=False, threads=2, open_share=open_share)
        assert conflicts > 100 * _budgets.LEAST_BUDGET
        return budgets.owed_to_uncut / total

    assert spend(shrink=0.99) < 0.05
    assert spend(shrink=1) > 0.4


@pytest.mark.usefixtures("tiny_budgets")
def test_the_uncut_search_answers_when_the_cubes_never_do():
    class FutileCrew(ImaginedCrew):
        def submit(self, worker, label, arguments):
            super().submit(worker, label, arguments)
            if label.parent is not None:
                [*self.tasks][-1].result = Report({"conflicts": arguments.budget})

    assert search(FutileCrew(2, FREE), van_der_waerden(46, 3, 7)).status is Status.UNSAT


def test_a_cluster_takes_sums_from_a_file_and_refuses_what_it_would_drop():
    coordinator, reading = (
        Coordinator(ImaginedCrew(2, FREE), Options()),
        Reading(io.StringIO("2 x1 3 x2 = 3;")),
    )
    coordinator.read(reading, Limits())
    assert (list(coordinator.search(()).model), reading.format) == ([-1, 2], "opb")
    for text, lost in [("min: 1 x1;", "objective"), ("p inccnf\na 0\n", "queries")]:
        with pytest.raises(SatcoreError, match=lost):
            coordinator.read(Reading(io.StringIO(text)), Limits())
