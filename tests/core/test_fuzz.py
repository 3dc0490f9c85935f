"""A quick, seeded run of the fuzzer. `python tests/fuzz.py` runs it for longer."""

import dataclasses

import pytest

from fuzzing.cases import Case, random_case
from fuzzing.judge import Judge
from fuzzing.shrink import shrink

CASES = 150


@pytest.mark.parametrize("batch", range(6))
@pytest.mark.parametrize("kind", ["general", "structured", "proved", "constrained", "objective"])
def test_random_cases(kind, batch):
    for seed in range(batch * CASES, (batch + 1) * CASES):
        assert Judge(random_case(seed, kind), outside_checker=True).run(), seed


@pytest.mark.parametrize("batch", range(3))
@pytest.mark.parametrize("kind", ["specialist", "dense", "symmetric", "subproblem", "stream"])
def test_random_cases_of_one_purpose(kind, batch):
    for seed in range(batch * CASES, (batch + 1) * CASES):
        assert Judge(random_case(seed, kind)).run(), seed


@pytest.mark.parametrize("threads", [2, 4, 8])
def test_random_cases_with_threads(threads):
    for seed in range(15 * threads, 15 * threads + 15):
        assert Judge(random_case(seed, "harder", threads=threads)).run(), seed


def test_the_judge_notices_a_clause_that_the_solver_has_lost():
    judge = Judge(Case({}, [("solve", [-1])], one_shot=False, proof=False))
    judge.scopes[0].append([1])
    with pytest.raises(AssertionError, match="bad model"):
        judge.run()


def test_the_judge_notices_a_wrong_refutation():
    judge = Judge(Case({}, [("solve", [-1])], one_shot=False, proof=False))
    judge.solver.add_clause([1])
    with pytest.raises(AssertionError, match="wrong answer"):
        judge.run()


def test_a_failure_shrinks_to_its_cause():
    case = random_case(0)
    case = dataclasses.replace(case, steps=[*case.steps, ("add", [1, 9999, 2]), ("solve", [])])
    small = shrink(case, lambda case: any(9999 in literals for _, literals in case.steps))
    assert (small.options, small.steps) == ({}, [("add", [9999])])
