"""`memory_limit` ends a call cleanly, and never changes an answer."""

import random

import pytest

import satcore
from satcore import Solver, Status, logic
from support.formulas import random_ksat
from support.memory import MEGABYTE, PRELUDE, measures_memory
from support.oracles import peer_satisfiable, satisfies

CHAIN = [[v, -v - 1, v + 2] for v in range(1, 100_000)]
TOO_LITTLE = {"memory_limit": MEGABYTE}


@pytest.mark.parametrize("threads", [1, 2])
def test_a_formula_that_does_not_fit_has_no_answer(dimacs, threads):
    options, path = TOO_LITTLE | {"threads": threads}, dimacs(CHAIN)
    for result in (
        satcore.solve(CHAIN, **options),
        satcore.solve(path, **options),
        satcore.minimize(path, [1], **options),
        Solver(CHAIN, **options).solve(),
        Solver(CHAIN, **options).maximize([1]),
    ):
        assert (result.status, result.stopped_by) == (Status.UNKNOWN, "memory_limit")


@pytest.mark.parametrize(
    "ask",
    [
        Solver.propagate,
        Solver.backbone,
        lambda solver: next(solver.models()),
        lambda solver: next(solver.sample(1)),
        lambda solver: solver.minimal_core([1]),
    ],
)
def test_a_call_without_a_status_raises(ask):
    with pytest.raises(MemoryError, match="memory_limit"):
        ask(Solver(CHAIN, **TOO_LITTLE))


def test_a_file_that_is_read_in_part_gives_no_model(dimacs):
    path = dimacs([*CHAIN, [1], [-1]])
    with pytest.raises(MemoryError):
        next(satcore.models(path, **TOO_LITTLE))
    with pytest.raises(MemoryError):
        Solver(path, **TOO_LITTLE)


def test_the_named_solver_and_the_command_say_why(command, dimacs):
    variables = [logic.Var(number) for number in range(20_000)]
    clauses = [a | b for a, b in zip(variables, variables[1:], strict=False)]  # noqa: RUF007
    assert logic.solve(clauses, **TOO_LITTLE).stopped_by == "memory_limit"
    done = command(dimacs(CHAIN), "--memory", "1")
    assert done.returncode == 0
    assert "s UNKNOWN\nc stopped by: memory_limit\n" in done.stdout


def test_near_the_limit_the_engine_gives_up_clauses_and_still_answers_rightly():
    answers = reliefs = 0
    for seed in range(40):
        rng = random.Random(seed)
        clauses = random_ksat(rng, 150, 640)
        limit = int(100_000 * 1.07**seed)
        result = satcore.solve(clauses, memory_limit=limit, reduce_interval=10**6)
        if result.stopped_by is None:
            assert bool(result) == peer_satisfiable(clauses)
            assert not result or satisfies(result.model, clauses)
            answers, reliefs = answers + 1, reliefs + bool(result.stats.memory_reliefs)
        else:
            assert result.stopped_by == "memory_limit"
    assert 10 < answers < 40
    assert reliefs


@measures_memory
def test_the_process_stays_near_the_limit(python, dimacs):
    path = dimacs(random_ksat(random.Random(1), 100_000, 430_000))
    script = """
    def peak():
        with open("/proc/self/status") as file:
            return next(int(line.split()[1]) << 10 for line in file if "VmHWM" in line)

    before = peak()
    satcore.solve(sys.argv[1], memory_limit=int(sys.argv[2]), conflict_limit=3000)
    print(peak() - before)
    """
    for limit in 20 * MEGABYTE, 45 * MEGABYTE:
        assert int(python(PRELUDE + script, path, limit)) < 1.2 * limit + 4 * MEGABYTE
