"""The stand-in for pycosat, against pycosat itself."""

import itertools
import random
import re

import numpy as np
import pycosat as original
import pytest
from packaging.version import Version

from satcore import SatcoreError
from satcore.compat import pycosat
from support.formulas import colouring, pigeonhole, random_ksat
from support.oracles import satisfies


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_pycosat(seed):
    rng = random.Random(seed)
    clauses = random_ksat(rng, rng.randint(1, 8), rng.randint(0, 25), rng.randint(2, 3))
    declared = rng.choice([0, 3, 9])
    expected = sorted(original.itersolve(clauses, vars=declared))
    assert sorted(pycosat.itersolve(clauses, vars=declared)) == expected
    assert sorted(pycosat.itersolve(clauses, vars=declared, prop_limit=10**9)) == expected
    answer = pycosat.solve(clauses, vars=declared)
    assert answer in (expected or ["UNSAT"])
    assert type(answer) is type(original.solve(clauses))


@pytest.mark.parametrize(
    "arguments",
    [([],), ([[]],), ([], 2), ([[3]],), ([[-1], [5]], 2), ([[1]], -1), ([[1]], 3, 0, -1)],
    ids=repr,
)
def test_edge_cases(arguments):
    assert pycosat.solve(*arguments) == original.solve(*arguments)
    assert sorted(pycosat.itersolve(*arguments)) == sorted(original.itersolve(*arguments))


def test_any_iterables_are_clauses():
    assert pycosat.solve(iter(clause) for clause in [(1, 2), {-1}]) == [-1, 2]
    assert pycosat.solve(clauses=np.array([[1, 2], [-1, -1]]), vars=np.int64(3)) == [-1, 2, -3]


@pytest.mark.parametrize("name", ["solve", "itersolve"])
@pytest.mark.parametrize(
    ("clauses", "keywords", "error"),
    [
        ([[1, 0]], {}, ValueError),
        ([[1.0]], {}, TypeError),
        ([["1"]], {}, TypeError),
        ([1], {}, TypeError),
        (None, {}, TypeError),
        ("formula.cnf", {}, TypeError),
        ([[1]], {"vars": None}, TypeError),
        ([[1]], {"verbose": "yes"}, TypeError),
        ([[1]], {"prop_limit": 1.5}, TypeError),
        ([[1]], {"seed": 1}, TypeError),
    ],
    ids=repr,
)
def test_bad_input_raises_at_the_call_as_in_pycosat(name, clauses, keywords, error):
    for module in (original, pycosat):
        with pytest.raises(error):
            getattr(module, name)(clauses, **keywords)


def test_numbers_out_of_range_are_refused():
    with pytest.raises(ValueError, match="out of range"):
        pycosat.solve([[2**32 + 1], [-1]])
    with pytest.raises(ValueError, match="variables go up to"):
        pycosat.solve([[1]], vars=2**70)


def test_a_limit_on_propagations():
    hard = random_ksat(random.Random(1), 150, 750)
    assert pycosat.solve(hard, prop_limit=100) == original.solve(hard, prop_limit=100) == "UNKNOWN"
    assert pycosat.solve(hard, prop_limit=2**70) == "UNSAT"
    assert models_before_the_limit(hard, prop_limit=100) == []


def models_before_the_limit(clauses, **keywords):
    found = []
    with pytest.raises(SatcoreError, match="there may be more models: prop_limit"):
        found.extend(itertools.islice(pycosat.itersolve(clauses, **keywords), 10_000))
    return found


def test_the_limit_is_for_all_models_together():
    clauses = [list(range(1, 13))]
    few, more = (models_before_the_limit(clauses, prop_limit=limit) for limit in (100, 1000))
    assert 0 < len(few) < len(more) < 2**12 - 1
    assert len(set(map(tuple, more))) == len(more)
    assert all(satisfies(model, clauses) for model in more)


def test_the_limit_ends_the_models_of_free_variables_too():
    found = models_before_the_limit([], vars=40, prop_limit=500)
    assert 0 < len(set(map(tuple, found))) == len(found) <= 500


def test_a_limit_piles_up_no_blocking_clauses():
    """With them, each model takes a search of its own, which assigns all twelve variables."""
    models = pycosat.itersolve([range(1, 13)], prop_limit=5 * 2**12)
    assert len(set(map(tuple, models))) == 2**12 - 1


def test_the_version_passes_the_checks_that_programs_make_of_pycosats():
    assert Version("0.6.3") <= Version(pycosat.__version__) < Version("1")


@pytest.mark.parametrize("limit", [0, 10**9])
def test_itersolve_is_lazy_and_keeps_its_own_copy(limit):
    clauses = [list(range(1, 200))]
    models = pycosat.itersolve(clauses, prop_limit=limit)
    clauses.append([])
    assert iter(models) is models
    next(models).clear()
    assert len({tuple(model) for model in itertools.islice(models, 50)}) == 50


def test_solve_breaks_symmetry():
    """No counting refutes this colouring of a ring of five cliques, nor does this much search."""
    pairs = itertools.combinations(range(30), 2)
    edges = [(one, other) for one, other in pairs if other // 6 - one // 6 in (0, 1, 4)]
    assert pycosat.solve(colouring(30, edges, 12), prop_limit=10**6) == "UNSAT"


def test_only_verbose_prints(capsys):
    line = r"c \d+ conflicts, \d+ decisions, \d+ propagations in [\d.]+ seconds\n"
    clauses = pigeonhole(3, 3)
    pycosat.solve(clauses)
    list(pycosat.itersolve(clauses))
    assert capsys.readouterr().out == ""
    assert satisfies(pycosat.solve(clauses, verbose=1), clauses)
    assert len(list(pycosat.itersolve(clauses, verbose=True))) == 6
    assert re.fullmatch(f"({line}){{2,}}", capsys.readouterr().out)
