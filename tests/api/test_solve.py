"""The one-shot `solve`, and its `Result`."""

import gzip
import io
import pickle
import random

import pytest

import satcore
from satcore import Status
from support import formulas
from support.oracles import peer_satisfiable, satisfies


@pytest.mark.parametrize("plain", [False, True])
def test_answers_agree_with_a_peer(plain):
    answers = set()
    for seed in range(150):
        clauses = formulas.general(random.Random(seed))
        result = satcore.solve(clauses, plain=plain)
        assert bool(result) == peer_satisfiable(clauses)
        assert not result or satisfies(result.model, clauses)
        answers.add(result.status)
    assert answers == {Status.SAT, Status.UNSAT}


def test_each_status_fills_only_its_own_field(hard):
    results = [
        satcore.solve([[1], [-2]]),
        satcore.solve([[1, 2]], assumptions=[-1, -2]),
        satcore.solve(hard, conflict_limit=1),
    ]
    assert [(r.status, r.model, r.core, r.stopped_by) for r in results] == [
        (Status.SAT, [1, -2], None, None),
        (Status.UNSAT, None, (-1, -2), None),
        (Status.UNKNOWN, None, None, "conflict_limit"),
    ]
    assert list(map(repr, results)) == [
        "Result(SAT, model=Model([1, -2]))",
        "Result(UNSAT, core=(-1, -2))",
        "Result(UNKNOWN, stopped_by='conflict_limit')",
    ]


@pytest.mark.parametrize("source", [[], (), iter([]), satcore.CNF()], ids=type)
def test_the_empty_formula_has_the_empty_model(source):
    result = satcore.solve(source)
    assert result
    assert result.model == []


@pytest.mark.parametrize("clauses", [[[]], [[1], []], [[], [1, 2]], [(), ()]])
def test_the_empty_clause_is_unsatisfiable(clauses):
    result = satcore.solve(clauses, assumptions=[1])
    assert not result
    assert result.core == ()


def test_the_model_covers_variables_that_are_only_declared_or_assumed(dimacs):
    assert len(satcore.solve(dimacs("p cnf 5 1\n2 0\n")).model) == 5
    model = satcore.solve([[1]], assumptions=[4]).model
    assert len(model) == 4
    assert {1, 4} <= set(model)


def test_files_of_every_kind_are_sources(dimacs, tmp_path):
    path = dimacs([[1, -2], [2]])
    packed = tmp_path / "formula.cnf.gz"
    packed.write_bytes(gzip.compress(path.read_bytes()))
    with path.open() as text, path.open("rb") as binary:
        for source in (path, str(path), packed, text, binary, io.StringIO(path.read_text())):
            assert satcore.solve(source).model == [1, 2]
        assert not text.closed
        assert not binary.closed


def test_a_bad_file_is_an_error_that_names_its_line(dimacs, tmp_path):
    with pytest.raises(FileNotFoundError):
        satcore.solve(tmp_path / "missing.cnf")
    with pytest.raises(satcore.DimacsError, match="two") as caught:
        satcore.solve(dimacs("p cnf 2 1\n1 two 0\n"))
    assert isinstance(caught.value, ValueError)
    assert caught.value.line == pickle.loads(pickle.dumps(caught.value)).line == 2


def test_the_input_is_left_unchanged():
    clauses, assumptions = [[2, 1, 1], [-1], [3, -3]], [2, 2]
    assert satcore.solve(clauses, assumptions=assumptions)
    assert (clauses, assumptions) == ([[2, 1, 1], [-1], [3, -3]], [2, 2])


def test_stats_are_a_mapping_with_attributes(refutable):
    stats = satcore.solve(refutable).stats
    assert stats.conflicts == stats["conflicts"] == dict(stats)["conflicts"] > 1000
    assert stats.seconds > 0
    with pytest.raises(AttributeError, match="no counter 'conflict'"):
        _ = stats.conflict


def test_results_can_be_pickled(hard):
    for result in (
        satcore.solve([[1, 2], [-1]]),
        satcore.solve([[10**5]]),
        satcore.solve([[1]], assumptions=[-1]),
        satcore.solve(hard, conflict_limit=3),
    ):
        twin = pickle.loads(pickle.dumps(result))
        for name in ("status", "model", "core", "stopped_by", "stats"):
            assert getattr(twin, name) == getattr(result, name)


SEARCH = """
    import sys, satcore
    result = satcore.solve(sys.argv[1], seed=int(sys.argv[2]), **eval(sys.argv[3]))
    print(list(result.model), [n for name, n in result.stats.items() if "seconds" not in name])
"""


def test_the_same_seed_gives_the_same_search_in_every_process(dimacs, python):
    path = dimacs(formulas.random_ksat(random.Random(5), 250, 1040))
    first = python(SEARCH, path, 1, {})
    assert python(SEARCH, path, 1, {}) == first
    assert python(SEARCH, path, 1, "dict(time_limit=1000, on_progress=lambda _: None)") == first
    assert python(SEARCH, path, 2, {}) != first


def test_only_the_promised_names_are_public():
    assert all(getattr(satcore, name) for name in satcore.__all__)
    assert {name for name in dir(satcore.Solver) if name[0] != "_"} == {
        *("add_clause", "add_clauses", "add_xor", "new_var", "num_vars", "options"),
        *("add_at_most", "add_at_least", "add_exactly", "connect", "disconnect"),
        *("add_soft", "minimize", "maximize", "best", "count", "marginals", "estimate_count"),
        *("solve", "interrupt", "models", "propagate", "minimal_core", "backbone", "sample"),
        *("push", "pop", "scope", "set_phases", "prioritize", "copy", "close"),
    }
