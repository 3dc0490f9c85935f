"""PySAT's tools and CPMpy run unchanged on satcore, and agree with a built-in back end."""

import itertools
import random
import re
import threading
from pathlib import Path

import pytest
from pysat.examples.bbscan import BBScan
from pysat.examples.fm import FM
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU, LSUPlus
from pysat.examples.mcsls import MCSls
from pysat.examples.musx import MUSX
from pysat.examples.optux import OptUx
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import CNF, WCNF, IDPool, WCNFPlus

import satcore
from satcore.compat.pysat import Solver, register
from support.formulas import random_ksat
from support.oracles import peer_satisfiable, satisfies

NAMES = ("satcore", "glucose4")
SEEDS = range(8)


@pytest.fixture(autouse=True)
def registered():
    register()


def maxsat(seed, variables=20, soft=60, heaviest=9):
    """A new one each time, because the tools change the formula that they are given."""
    rng = random.Random(seed)
    formula = WCNF()
    formula.extend(random_ksat(rng, variables, variables // 2, 2))
    formula.extend(random_ksat(rng, variables, variables))
    for _ in range(soft):
        [clause] = random_ksat(rng, variables, 1, rng.randint(1, 3))
        formula.append(clause, weight=rng.randint(1, heaviest))
    return formula


def cost(formula, model):
    assert satisfies(model, formula.hard)
    weighted = zip(formula.soft, formula.wght, strict=True)
    return sum(weight for clause, weight in weighted if not satisfies(model, [clause]))


@pytest.mark.parametrize("kind", [RC2, RC2Stratified])
@pytest.mark.parametrize("flags", [*itertools.product([0, 1], repeat=4)], ids=str)
def test_rc2(kind, flags):
    options = dict(zip(("adapt", "exhaust", "minz", "trim"), flags, strict=True))
    for seed in SEEDS:
        with kind(maxsat(seed), "satcore", **options) as ours, RC2(maxsat(seed), "g4") as peer:
            assert type(ours.oracle.solver) is Solver
            model = ours.compute()
            peer.compute()
            assert cost(maxsat(seed), model) == ours.cost == peer.cost


@pytest.mark.parametrize("options", [{"incr": True}, {"process": 2}], ids=str)
def test_rc2_with_its_other_options(options):
    with RC2(maxsat(1), "satcore", **options) as ours, RC2(maxsat(1), "g4") as peer:
        peer.compute()
        assert cost(maxsat(1), ours.compute()) == peer.cost


def test_rc2_on_a_problem_long_enough_for_simplification():
    def problem():
        formula = maxsat(2, variables=150, soft=40)
        formula.hard = []
        formula.extend(random_ksat(random.Random(2), 150, 570))
        return formula

    options = {"adapt": True, "exhaust": True, "minz": True}
    with RC2Stratified(problem(), "satcore", **options) as ours, RC2(problem(), "g4") as peer:
        peer.compute()
        assert cost(problem(), ours.compute()) == ours.cost == peer.cost
        assert ours.oracle.solver._session.stats()["simplifications"]


@pytest.mark.parametrize("block", [0, 1, -1])
@pytest.mark.parametrize("seed", range(3))
def test_rc2_enumerates_in_order_of_cost(seed, block):
    def costs(name):
        with RC2(maxsat(seed, variables=7, soft=12), name) as rc2:
            return [rc2.cost for _ in rc2.enumerate(block=block)]

    assert costs("satcore") == costs("glucose4") != []


@pytest.mark.parametrize("kind", [RC2, RC2Stratified])
def test_rc2_on_hard_clauses_that_fail(kind):
    formula = maxsat(0)
    formula.extend([[1, 2], [1, -2], [-1, 2], [-1, -2]])
    with kind(formula, "satcore", adapt=True, exhaust=True, minz=True, trim=3) as rc2:
        assert rc2.compute() is None


def test_rc2_can_be_interrupted():
    formula = WCNF()
    formula.extend(random_ksat(random.Random(1), 1000, 5000))
    formula.append([1], weight=1)
    with RC2(formula, "satcore") as rc2:
        timer = threading.Timer(0.05, rc2.interrupt)
        timer.start()
        assert rc2.compute(expect_interrupt=True) is None
        timer.join()
        assert rc2.oracle.get_status() is None


@pytest.mark.parametrize("seed", range(20))
def test_musx(seed):
    clauses = random_ksat(random.Random(seed), 15, 80)

    def subset(name):
        with MUSX(CNF(from_clauses=clauses), name, verbosity=0) as musx:
            return musx.compute()

    ours, theirs = map(subset, NAMES)
    assert (ours is None) == (theirs is None)
    if ours is not None:
        chosen = [clauses[number - 1] for number in ours]
        assert not peer_satisfiable(chosen)
        assert all(map(peer_satisfiable, itertools.combinations(chosen, len(chosen) - 1)))


@pytest.mark.parametrize("kind", [LBX, MCSls])
@pytest.mark.parametrize("use_cld", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_all_minimal_correction_sets(kind, use_cld, seed):
    def sets(name):
        found = []
        with kind(maxsat(seed, 10, 25), use_cld=use_cld, solver_name=name) as tool:
            for correction in tool.enumerate():
                tool.block(correction)
                found.append(sorted(correction))
        return sorted(found)

    assert sets("satcore") == sets("glucose4") != []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_other_maxsat_solvers(seed):
    def problem():
        return maxsat(seed, 12, 20, heaviest=1)

    with RC2(problem(), "g4") as peer:
        peer.compute()
    with FM(problem(), solver="satcore", verbose=0) as fm, LSU(problem(), "satcore") as lsu:
        assert fm.compute()
        assert lsu.solve()
        assert fm.cost == lsu.cost == peer.cost


@pytest.mark.parametrize("seed", range(4))
def test_optux(seed):
    def subsets(name):
        with OptUx(maxsat(seed, 8, 14), name, reduce=10) as optux:
            return sorted(optux.enumerate())

    assert subsets("satcore") == subsets("glucose4") != []


@pytest.mark.parametrize("kind", ["rc2", "lbx", "mcsls", "sat"])
def test_hitman(kind):
    rng = random.Random(0)
    sets = [rng.sample(range(10), 3) for _ in range(8)]

    def hitting_sets(name):
        with Hitman(sets, solver=name, htype=kind) as hitman:
            return sorted(map(sorted, hitman.enumerate()))

    assert hitting_sets("satcore") == hitting_sets("cadical195") != []


def test_lsu_plus_and_a_pool_of_variables():
    formula = WCNFPlus()
    formula.extend([[1], [2], [3]], weights=[1, 1, 1])
    formula.append([[1, 2, 3], 1], is_atmost=True)
    with LSUPlus(formula, solver="satcore") as lsu:
        assert (lsu.solve(), lsu.cost) == (True, 2)
    assert satcore.compat.pysat.Solver([[1]], sync_with=IDPool()).solve()


@pytest.mark.parametrize("algorithm", ["enum", "iter", "compl", "chunk", "core", "corechunk"])
def test_bbscan(algorithm):
    clauses = random_ksat(random.Random(4), 40, 160)

    def backbone(name):
        with BBScan(CNF(from_clauses=clauses), name) as scan:
            return sorted(scan.compute(algorithm))

    assert backbone("satcore") == backbone("glucose4") != []


@pytest.fixture
def cp():
    return pytest.importorskip("cpmpy")


@pytest.mark.parametrize("seed", range(4))
def test_cpmpy_finds_the_same_solutions(cp, seed):
    rng = random.Random(seed)
    x = cp.boolvar(shape=9)
    model = cp.Model(cp.sum(x) <= 5, cp.sum(x[:5]) >= 2, x[3] != x[4])
    for clause in random_ksat(rng, 9, 10):
        model += cp.any([x[v - 1] if v > 0 else ~x[-v - 1] for v in clause])

    def solutions(name):
        found = []
        model.solveAll(solver=f"pysat:{name}", display=lambda: found.append(x.value().tolist()))
        return sorted(found)

    assert solutions("satcore") == solutions("glucose4") != []


def test_cpmpy_with_integers_and_hints(cp):
    x = cp.intvar(1, 4, shape=4)
    assert cp.Model(cp.AllDifferent(x), x[0] != 2).solveAll(solver="pysat:satcore") == 18
    switches, wanted = cp.boolvar(shape=4), [False, True, False, True]
    solver = cp.SolverLookup.get("pysat:satcore", cp.Model(cp.any(switches)))
    assert type(solver.native_model.solver) is Solver
    solver.solution_hint(list(switches), wanted)
    assert solver.solve(time_limit=60)
    assert switches.value().tolist() == wanted
    assert "pysat:satcore" in cp.SolverLookup.supported()


def test_cpmpy_explains_a_conflict(cp):
    from cpmpy.tools.explain import mus

    a, b, c, d = cp.boolvar(shape=4)
    constraints = [a, c | d, a.implies(b), ~b, d.implies(a)]
    for name in NAMES:
        found = mus(constraints, solver=f"pysat:{name}")
        assert set(map(str, found)) == {str(constraints[i]) for i in (0, 2, 3)}


def test_cpmpy_stops_at_its_time_limit(cp):
    x = cp.boolvar(shape=500)
    solver = cp.SolverLookup.get("pysat:satcore")
    for clause in random_ksat(random.Random(1), 500, 2400):
        solver += cp.any([x[v - 1] if v > 0 else ~x[-v - 1] for v in clause])
    assert not solver.solve(time_limit=0.05)
    assert solver.status().exitstatus.name == "UNKNOWN"
    assert not solver.solve(time_limit=60, assumptions=x)
    assert solver.status().exitstatus.name == "UNSATISFIABLE"


def test_cpmpy_writes_a_proof(cp, tmp_path):
    model = cp.Model(cp.AllDifferent(cp.intvar(1, 4, shape=5)))
    assert not cp.SolverLookup.get("pysat:satcore", model, proof=str(tmp_path / "it")).solve()
    assert satcore.check_proof(tmp_path / "it.cnf", tmp_path / "it.drat")


def test_the_examples_of_the_guide():
    pytest.importorskip("cpmpy")
    guide = Path(__file__).parents[2] / "docs" / "migrating.md"
    examples = re.findall(r"```python\n(.*?)```", guide.read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})
