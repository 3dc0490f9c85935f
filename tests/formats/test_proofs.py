"""Proofs that the library writes."""

import errno
import io
import os
import random

import pytest

import satcore
from satcore import SatcoreError, Solver, check_proof
from support import formulas
from support.marks import needs_full_disk
from support.oracles import dratify_accepts, unit_propagate

CONTRADICTION = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
XORS = "p cnf 8 2\nx1 2 3 4 5 6 7 8 0\nx-8 2 3 4 5 6 7 1 0\n"


@pytest.fixture(scope="module")
def small():
    return formulas.random_ksat(random.Random(1), 60, 330)


@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz", ".zst"])
def test_the_file_is_complete_after_every_call(small, tmp_path, suffix):
    path = tmp_path / f"proof.drat{suffix}"
    solver = Solver(small[:300], proof=path)
    solver.solve(conflict_limit=10)
    solver.add_clauses(small[300:])
    assert not solver.solve()
    assert check_proof(small, path)


def test_a_long_proof_checks(refutable, tmp_path):
    assert not satcore.solve(refutable, proof=str(tmp_path / "proof"))
    assert check_proof(refutable, tmp_path / "proof")


@pytest.mark.parametrize("plain", [True, False])
def test_a_proof_holds_for_a_checker_that_obeys_every_deletion(plain):
    """Most checkers keep a clause that has implied a unit, but the format does not promise it."""
    deletions = 0
    for seed in range(2):
        clauses, proof = formulas.random_ksat(random.Random(seed), 100, 460), io.StringIO()
        clauses += [[101, 102], [101, -102], [-101, 103], [-103, 1, 2], [-103, -1]]
        options = {"reduce_interval": 2, "simplify_interval": 2, "factor": False, "plain": plain}
        assert not satcore.solve(clauses, proof=proof, **options)
        active = list(map(set, clauses))
        for *words, _ in map(str.split, proof.getvalue().splitlines()):
            if "d" in words:
                active.remove(set(map(int, words[1:])))
                deletions += 1
            else:
                assert unit_propagate(active, [-int(word) for word in words]) is None
                active.append(set(map(int, words)))
        assert set() in active
    assert deletions > 50


def test_an_open_file_is_flushed_and_left_open(small, tmp_path):
    with (tmp_path / "proof").open("wb") as file:
        assert not satcore.solve(small, proof=file)
        assert not file.closed
        assert check_proof(small, tmp_path / "proof")


def test_a_proof_is_binary_unless_the_option_or_the_file_says_text(small):
    binary, by_option, by_file = io.BytesIO(), io.BytesIO(), io.StringIO()
    satcore.solve(small, proof=binary)
    satcore.solve(small, proof=by_option, binary=False)
    satcore.solve(small, proof=by_file)
    assert binary.getvalue().endswith(b"\0")
    assert by_option.getvalue().decode() == by_file.getvalue()
    assert dratify_accepts(small, by_file.getvalue())


def test_an_unbuffered_file_may_take_a_little_at_a_time(small):
    class Trickle(io.RawIOBase):
        taken = b""

        def writable(self):
            return True

        def write(self, data):
            self.taken += data[:100]
            return len(data[:100])

    file = Trickle()
    assert not satcore.solve(small, proof=file)
    assert check_proof(small, file.taken)


@pytest.mark.parametrize("clauses", [[[]], [[1], [-1]], CONTRADICTION])
def test_trivial_refutations_end_in_the_empty_clause(clauses):
    proof = io.StringIO()
    assert not satcore.solve(clauses, proof=proof)
    assert proof.getvalue().splitlines()[-1] == "0"
    assert check_proof(clauses, proof.getvalue().encode())


def test_under_assumptions_the_proof_needs_the_core_as_units(small):
    clauses, proof = [[*clause, -61] for clause in small], io.BytesIO()
    assert satcore.solve(clauses, assumptions=[62, 61], proof=proof).core == (61,)
    assert not check_proof(clauses, proof.getvalue())
    assert check_proof([*clauses, [61]], proof.getvalue())


def test_the_proof_refutes_only_clauses_outside_scopes(small):
    proof = io.BytesIO()
    solver = Solver(small[:200], proof=proof)
    with solver.scope():
        solver.add_clauses(small[200:])
        assert not solver.solve()
    assert not check_proof(small[:200], proof.getvalue())
    solver.add_clauses(small[200:])
    assert not solver.solve()
    assert check_proof(small, proof.getvalue())


def test_a_proof_switches_off_what_it_cannot_express():
    clauses, proof = formulas.pigeonhole(7, 6), io.BytesIO()
    used = ("symmetries", "xors", "counting_refutations")
    assert any(satcore.solve(clauses, simplify_interval=0).stats[name] for name in used)
    stats = Solver(clauses, proof=proof, simplify_interval=0).solve().stats
    assert not any(stats[name] for name in (*used, "factored"))
    assert check_proof(clauses, proof.getvalue())


def test_a_copy_writes_no_proof(small):
    proof = io.BytesIO()
    solver = Solver(small, proof=proof)
    twin, before = solver.copy(), proof.getvalue()
    assert not twin.solve()
    twin.close()
    assert proof.getvalue() == before
    assert not solver.solve()
    assert check_proof(small, proof.getvalue())


def test_long_xor_lines_have_a_proof_in_one_shot_only():
    proof = io.BytesIO()
    assert not satcore.solve(io.StringIO(XORS), proof=proof)
    assert check_proof(io.StringIO(XORS), proof.getvalue())
    solver = Solver(proof=io.BytesIO())
    for call in (
        lambda: Solver(io.StringIO(XORS), proof=io.BytesIO()),
        lambda: solver.add_clauses(io.StringIO(XORS)),
        lambda: solver.add_xor(range(1, 7)),
    ):
        with pytest.raises(SatcoreError, match="at most 5 literals"):
            call()
    assert solver.num_vars == 0


@pytest.mark.parametrize("threads", [1, 2])
def test_an_assumption_beyond_the_file_does_not_renumber_its_xors(dimacs, threads):
    path, proof = dimacs(XORS), io.BytesIO()
    options = {"threads": threads, "simplify_interval": 1}
    assert satcore.solve(path, assumptions=[9, -20], proof=proof, **options).core == ()
    assert satcore.check_proof(path, proof.getvalue())


@pytest.mark.parametrize("call", [satcore.solve, Solver])
def test_a_bad_target_is_refused_before_the_search(call, dimacs, tmp_path):
    path = dimacs(CONTRADICTION)
    text = path.read_text()
    with path.open("rb") as file:
        for source in (path, file):
            with pytest.raises(ValueError, match="overwrite the formula"):
                call(source, proof=path)
        with pytest.raises(ValueError, match="not open for writing"):
            call(CONTRADICTION, proof=file)
    with pytest.raises(ValueError, match="not open for writing"):
        call(CONTRADICTION, proof=file)
    with pytest.raises(FileNotFoundError):
        call(CONTRADICTION, proof=tmp_path / "missing" / "proof")
    with pytest.raises(TypeError, match="a path or an open file"):
        call(CONTRADICTION, proof=True)
    with pytest.raises(ValueError, match="no proof"):
        call(CONTRADICTION, proof=path, algorithm="dpll")
    with pytest.raises(ValueError, match="not a literal"):
        call([[0]], proof=path)
    assert path.read_text() == text


@needs_full_disk
@pytest.mark.parametrize("name", ["proof.gz", "proof.bz2", "proof.xz", "proof.lzma", "proof.zst"])
def test_a_full_disk_under_an_archive_is_an_error(name, tmp_path):
    (tmp_path / name).symlink_to("/dev/full")
    with pytest.raises(OSError, match="cannot write the proof: No space"):
        satcore.solve(CONTRADICTION, proof=tmp_path / name)


@needs_full_disk
def test_a_full_disk_is_an_error_and_never_an_answer(refutable):
    for clauses in (CONTRADICTION, refutable):
        with Solver(clauses, proof="/dev/full") as solver:
            with pytest.raises(OSError, match="cannot write the proof") as caught, solver.scope():
                solver.solve()
            assert caught.value.errno == errno.ENOSPC
            with pytest.raises(SatcoreError, match=r"cannot go on.*No space"):
                solver.solve()


def test_a_closed_pipe_is_an_error_and_never_an_answer():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb", buffering=0) as pipe, pytest.raises(OSError, match="the proof"):
        satcore.solve(CONTRADICTION, proof=pipe)
