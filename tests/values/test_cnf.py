"""`CNF` and `read_dimacs`."""

import copy
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satcore
from satcore import CNF, read_dimacs
from support.formulas import random_ksat

LARGEST = 2**30 - 1


@given(st.lists(st.lists(st.integers(-LARGEST, LARGEST).filter(bool), max_size=5), max_size=8))
def test_it_keeps_clauses_as_they_are_given(clauses):
    cnf, one_by_one, file = CNF(clauses), CNF(), io.StringIO()
    for clause in clauses:
        one_by_one.add_clause(clause)
    assert (list(cnf), len(cnf)) == (clauses, len(clauses))
    assert cnf.num_vars == max((abs(x) for clause in clauses for x in clause), default=0)
    cnf.write(file)
    assert read_dimacs(io.StringIO(file.getvalue()), strict=True) == one_by_one == cnf


@pytest.mark.parametrize("suffix", ["", ".gz", ".xz", ".zst"])
def test_many_blocks_survive_a_file(suffix, tmp_path):
    cnf = CNF([*random_ksat(random.Random(1), 99, 20_000), range(1, 70_000), [], [5]])
    cnf.write(tmp_path / f"f.cnf{suffix}")
    assert (tmp_path / f"f.cnf{suffix}").read_bytes().startswith(b"p cnf") == (not suffix)
    assert read_dimacs(tmp_path / f"f.cnf{suffix}", strict=True) == cnf


def test_declared_variables_reach_the_file_and_the_model():
    cnf, file = CNF([[1, -2]]), io.BytesIO()
    assert cnf.new_var() == 3
    cnf.write(file)
    assert file.getvalue() == b"p cnf 3 1\n1 -2 0\n"
    assert len(satcore.solve(cnf).model) == CNF(cnf).num_vars == 3
    assert cnf != CNF([[1, -2]])
    with pytest.raises(ValueError, match=str(LARGEST)):
        CNF([[LARGEST]]).new_var()


@pytest.mark.parametrize("duplicate", [CNF, copy.copy, copy.deepcopy])
def test_a_copy_is_independent_and_keeps_the_projection(duplicate):
    text = "p cnf 3 1\nc p show 1 0\n1 2 3 0\n"
    cnf, file = read_dimacs(io.StringIO(text)), io.StringIO()
    twin = duplicate(cnf)
    cnf.add_clause([4])
    twin.write(file)
    assert file.getvalue() == text
    assert len(list(satcore.models(twin))) == 2


def test_it_can_be_added_to_itself_and_while_it_is_read():
    cnf = CNF([[1], [2]])
    cnf.add_clauses(cnf)
    for clause in cnf:
        cnf.add_clause([-clause[0]])
    assert list(cnf) == [[1], [2], [1], [2], [-1], [-2], [-1], [-2]]


def test_long_xor_lines_become_clauses_with_as_many_models():
    cnf = read_dimacs(io.StringIO("p cnf 8 1\nx1 2 3 4 5 6 7 8 0\n"))
    assert cnf.num_vars > 8
    found = [model[:8] for model in satcore.models(cnf)]
    assert len(found) == len(set(map(tuple, found))) == 128
    assert all(sum(literal > 0 for literal in model) % 2 for model in found)


def test_strict_turns_a_warning_into_an_error():
    with pytest.warns(satcore.DimacsWarning, match="header"):
        assert list(read_dimacs(io.StringIO("-1 0\n"))) == [[-1]]
    with pytest.raises(satcore.DimacsError, match="header"):
        read_dimacs(io.StringIO("1 0\n"), strict=True)


def test_files_and_clauses_are_not_confused():
    with pytest.raises(TypeError, match="read_dimacs"):
        CNF("formula.cnf")
    with pytest.raises(TypeError, match="a path or an open file"):
        read_dimacs([[1]])
