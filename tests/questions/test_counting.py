import collections
import io
import json
import math
import pickle
import random
import subprocess
import threading
from fractions import Fraction

import pytest

import satcore
from fuzzing.counting import TECHNIQUES, check_counting, check_larger_count, coupled_parts
from satcore import logic
from support import formulas
from support.processes import SATCORE

HARD = formulas.random_ksat(random.Random(1), 400, 900)
SMALL = [[1, 2], [-1, 3]]


@pytest.mark.parametrize("first", range(0, 1600, 400))
def test_every_question_agrees_with_brute_force(first):
    fired = {name for seed in range(first, first + 400) for name in check_counting(seed)}
    assert fired >= {"defined", "xor_definitions", "cache_hits", "cache_evictions", "sample"}


def test_larger_counts_agree_with_ganak():
    pytest.importorskip("pyganak")
    assert {name for seed in range(40) for name in check_larger_count(seed)} >= {"cache_hits"}


def test_each_technique_fires():
    solver = satcore.Solver(coupled_parts(random.Random(3), 60), simplify_interval=0)
    solver.add_xor([*range(1, 9), 61])
    solver.add_clauses([[-62, 1], [-62, 2], [62, -1, -2]])
    assert solver.count() == sum(solver.count(assumptions=[x]) for x in (1, -1)) > 0
    assert [name for name in TECHNIQUES if not solver.solve().stats[name]] == []


def test_sums_and_xors_are_counted_whole():
    solver = satcore.Solver()
    solver.add_at_most(range(1, 121), 60)
    assert solver.count() == sum(math.comb(120, k) for k in range(61))
    solver, rng = satcore.Solver(), random.Random(1)
    for row in range(1, 151):
        solver.add_xor([row, *rng.sample(range(row + 1, 301), 40)])
    assert solver.count() == 2**150


def test_a_long_chain_is_no_deep_recursion():
    size, pair = 30_000, (1, 2)
    for _ in range(size):
        pair = pair[1], sum(pair)
    assert satcore.count([[each, each + 1] for each in range(1, size)]) == pair[0]
    assert satcore.count([[-each, each + 1] for each in range(1, size)]) == size + 1


def test_a_configurator_compiles_at_most_twice():
    solver = satcore.Solver(formulas.random_ksat(random.Random(2), 30, 60))
    total, marginals = solver.count(), solver.marginals(assumptions=[1])
    compiled = solver.solve().stats.components
    assert solver.count(assumptions=[-1]) == total - marginals[1]
    assert solver.count(assumptions=[2, 1]) == marginals[2]
    assert solver.count(weights={31: 2, -31: 3}) == 5 * total
    assert solver.marginals(assumptions=[32])[31] == total
    assert len(list(solver.sample(5, uniform=True, assumptions=[3]))) == 5
    assert solver.solve().stats.components == compiled > 0


def test_assumptions_that_make_it_easy_are_used():
    solver = satcore.Solver([[*clause, 401] for clause in HARD])
    assert solver.count(assumptions=[401], time_limit=60) == 2**400


def chi_squared(uniform):
    """Of 3,300 draws among 33 models. Its mean is 32, and it passes 70 once in 10,000 times."""
    solver = satcore.Solver([[-1, -each] for each in range(2, 7)], seed=1)
    seen = collections.Counter(next(solver.sample(1, uniform=uniform)) for _ in range(3300))
    return sum((seen[model] - 100) ** 2 / 100 for model in solver.models())


def test_only_the_uniform_sampler_is_uniform():
    assert chi_squared(True) < 70 < chi_squared(False)


@pytest.mark.parametrize(("tolerance", "confidence"), [(0.8, 0.8), (0.3, 0.6), (2, 0.9)])
def test_estimates_keep_their_promise(tolerance, confidence):
    clauses = formulas.random_ksat(random.Random(4), 22, 35)
    exact, solver = satcore.count(clauses), satcore.Solver(clauses, plain=True)
    found = [solver.estimate_count(tolerance=tolerance, confidence=confidence) for _ in range(25)]
    assert len(set(found)) > 1
    within = sum(1 / (1 + tolerance) <= each / exact <= 1 + tolerance for each in found)
    assert within >= 25 * confidence


@pytest.mark.parametrize(
    "ask",
    [
        satcore.Solver.count,
        satcore.Solver.marginals,
        satcore.Solver.estimate_count,
        lambda solver, **limits: list(solver.sample(1, uniform=True, **limits)),
    ],
)
def test_a_stop_is_no_count_and_leaves_the_solver_whole(ask):
    solver, stop = satcore.Solver(HARD), threading.Event()
    with pytest.raises(satcore.TimeLimitError):
        ask(solver, time_limit=0.5)
    stop.set()
    for limits in ({"stop": stop}, {"on_progress": lambda _: solver.interrupt()}):
        with pytest.raises(satcore.SatcoreError, match="interrupted"):
            ask(solver, **limits)
    assert solver.count(assumptions=list(solver.solve().model)) == 1


def test_the_memory_limit_ends_a_compilation():
    solver = satcore.Solver(HARD, memory_limit=4 << 20)
    with pytest.raises(MemoryError):
        solver.marginals(time_limit=100)
    assert solver.solve()


def test_by_name_helpers_do_not_count():
    a, b, c = map(logic.Var, "abc")
    x, y = logic.BitVec("x", 6), logic.BitVec("y", 6)
    assert logic.count(x + y < 10) == logic.estimate_count(x + y < 10) == 640
    assert logic.count(x[2:] == 1, project=[x]) == 4
    solver = logic.Solver((a & b) | (b ^ c))
    assert solver.count(assumptions=a | logic.Var("d")) == 8
    assert (solver.count(), solver.marginals()[b]) == (5, 3)
    assert solver.count(weights={"a": 2, ~c: Fraction(1, 2)}) == Fraction(13, 2)
    assert len(list(solver.sample(9, uniform=True))) == 5
    with pytest.raises(ValueError, match="'z' has a weight"):
        solver.count(weights={"z": 2})


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("c p weight 1 0.3 0", Fraction(4, 2)),
        ("c p weight 2 1/4 0\nc p weight -2 2e0", Fraction(11, 4)),
        ("w 2 0.25\nw 1 -1", Fraction(3, 2)),
        ("c weights 1 1 .25 .75", Fraction(3, 2)),
        ("c p show 2 3 0\nc p weight 2 0 0", 1),
        ("c p weight 1 2 0", "line 2: literal -1 needs a weight"),
        ("c p weight 1 0,3 0", "line 2: expected a literal"),
        ("c p weight 1 1e999999999 0", "line 2: expected a literal"),
        ("c p weight 4 0.3 0", "no variable 4"),
        ("c p weight 1 0.3 0\nc p weight 1 0.4 0", "another weight in line 2"),
        ("c p show 2 0\nc p weight 1 0.3 0", "not in the projection"),
    ],
)
def test_the_weights_of_a_file(lines, expected):
    text = f"p cnf 3 2\n{lines}\n1 2 0\n-1 3 0\n"
    if isinstance(expected, str):
        with pytest.raises(ValueError, match=expected):
            satcore.count(io.StringIO(text))
        return
    cnf = pickle.loads(pickle.dumps(satcore.read_dimacs(io.StringIO(text))))
    cnf.write(written := io.StringIO())
    for source in (io.StringIO(text), cnf, io.StringIO(written.getvalue())):
        assert satcore.count(source) == expected


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda: satcore.count(SMALL, weights=[1]), TypeError, "map literals"),
        (lambda: satcore.count(SMALL, weights={1: "2"}), TypeError, "a number"),
        (lambda: satcore.count(SMALL, weights={1: math.nan}), ValueError, "finite"),
        (lambda: satcore.count([[1], [2]], weights={1: 1e-200, 2: 1e-200}), OverflowError, "e-400"),
        (lambda: satcore.count(SMALL, algorithm="dpll"), satcore.SatcoreError, "cdcl"),
        (lambda: satcore.estimate_count(SMALL, confidence=1), ValueError, "confidence"),
        (lambda: satcore.estimate_count(SMALL, tolerance=0), ValueError, "tolerance"),
    ],
)
def test_misuse(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse()


def run(text, *flags):
    command = [*SATCORE, "count", *flags]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    return done.returncode, [line for line in done.stdout.splitlines() if line[:3] != "c o"]


def test_the_command():
    text = "p cnf 3 2\n1 2 0\n-1 3 0\n"
    code, (status, kind, log, count) = run(text)
    assert (code, status, kind, count) == (
        10,
        "s SATISFIABLE",
        "c s type mc",
        "c s exact arb int 4",
    )
    assert float(log.removeprefix("c s log10-estimate ")) == pytest.approx(math.log10(4))
    assert run(text + "c p show 1 0\nc p weight 1 0.3 0\nc p weight -1 0.1 0\n")[1][1::2] == [
        "c s type pwmc",
        "c s exact arb float 0.4",
    ]
    assert run("p cnf 1 1\n1 0\nc p weight 1 0 0\n")[0] == 10
    assert run(text, "--assume", "-1 -2") == (
        20,
        ["s UNSATISFIABLE", "c s type mc", "c s log10-estimate -inf", "c s exact arb int 0"],
    )
    assert run("p cnf 12 1\n1 2 3 4 5 6 7 8 9 10 11 12 0\n", "--estimate", "--plain")[1][
        3
    ].startswith("c s approx arb int ")
    assert json.loads(run(text, "--json", "--project", "2 3")[1][0])["count"] == "3"
    satcore.CNF(HARD).write(hard := io.StringIO())
    assert run(hard.getvalue(), "--time", "0.5") == (0, ["s UNKNOWN"])
