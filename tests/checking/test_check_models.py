"""check_model, and the command `satcore check`."""

import gzip
import io
import random
import sys

import numpy as np
import pytest

from satcore import DimacsError, Model
from satcore._checking.models import check_model
from satcore._cli.check import run


def test_random_partial_models_against_the_definition():
    rng = random.Random(0)
    verdicts = set()
    for _ in range(1000):
        names = rng.sample(range(1, rng.choice([30, 2**30])), 20)
        model = [name * rng.choice([1, -1]) for name in names if rng.random() < 0.9]
        clauses = [
            [name * rng.choice([1, -1]) for name in rng.choices(names, k=rng.randrange(30))]
            for _ in range(rng.randrange(10))
        ]
        failing = [n for n, clause in enumerate(clauses, 1) if not set(clause) & set(model)]
        verdict = check_model(clauses, iter(model))
        assert verdict.reason.startswith(f"clause {failing[0]} ") if failing else verdict
        verdicts.add(bool(verdict))
    assert verdicts == {True, False}


def test_reasons():
    assert check_model([[1], [-1, 2]], [1]).reason == "clause 2 has no true literal: -1 2 0"
    assert check_model([[1]], [1, -7, 1, 7]).reason == "the model holds both 7 and -7"
    assert check_model([range(1, 999)], []).reason.endswith(" 19 20 ... 0")


@pytest.mark.parametrize("model", [{1, -2}, (1, -2, 0), np.array([1, -2]), [1, -2, -(2**31)]])
def test_kinds_of_model(model):
    assert check_model([[1], [-2]], model)


@pytest.mark.parametrize(
    ("model", "error"),
    [
        ([2**32 + 1], ValueError),
        ([1, 0, 1], ValueError),
        ([True], TypeError),
        ([1.0], TypeError),
        ({1: False}, TypeError),
        ("1", TypeError),
        (None, TypeError),
    ],
)
def test_what_is_no_model_is_refused(model, error):
    with pytest.raises(error):
        check_model([[1]], model)


def test_a_sparse_model_is_not_iterated_over():
    class Sparse(Model):
        def __iter__(self):
            raise AssertionError("that would take minutes")

    model = Sparse(frozenset([5, 10**9]), 10**9)
    assert check_model([[5], [10**9], [-6]], model)
    for literal in [-5, 6, 10**9 + 1, -(10**9) - 1]:
        assert not check_model([[literal]], model)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ([1, 2, -3], ""),
        ([1, -2, 3], ""),
        ([1, 2, 3], "xor 1 has an even number of true literals: x1 -2 3 0"),
        ([1, 2], "xor 1 has a variable with no value: x1 -2 3 0"),
        ([-1, 2, 3], "clause 1 has no true literal: 1 0"),
    ],
)
def test_xor_lines_are_checked_by_parity(model, reason):
    assert check_model(io.StringIO("p cnf 3 2\n1 0\nx1 -2 3 0\n"), model).reason == reason


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Runs the command beside two formulas, and returns its exit code and its lines."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sat.cnf").write_text("p cnf 3 2\n1 2 0\n-3 0\n")
    (tmp_path / "unsat.cnf").write_text("p cnf 3 5\n3 0\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")

    def check(command, given=b""):
        (tmp_path / "given").write_bytes(given)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given)))
        return run(command.split()), capsys.readouterr().out.splitlines()

    return check


@pytest.mark.parametrize("command", ["unsat.cnf given --core out", "unsat.cnf --core out -"])
def test_the_command_checks_a_proof(check, command, tmp_path):
    verified = ["c the proof uses 4 of the formula's clauses", "s VERIFIED"]
    assert check(command, b"a\2\0a\0") == (0, verified)
    assert (tmp_path / "out").read_text().startswith("p cnf 2 4\n1 2 0\n")
    code, (reason, verdict) = check(command, "\u4e09 0".encode())
    assert (code, verdict) == (1, "s NOT VERIFIED")
    assert reason.startswith("c step 1 (line 1) is malformed")
    assert reason.isascii()


@pytest.mark.parametrize(
    "output",
    [
        b"c 3 0\ns SATISFIABLE\nv 1\nv -2 -3 0\nc bye\n",
        b"=== log ===\n3\nversion 2\nv 1 -2 -3\n",
        b"SAT\n1 -2 -3 0\n",
        b"1\n-2\n-3",
        b"[1, -2, -3]\n",
        b'{"status": "SAT", "core": null, "model": [1, -2, -3], "stats": {"restarts": 3}}\n',
        '\r\n{\r\n "models": [\r\n  [1, -2, -3]\r\n ]\r\n}'.encode("utf-16"),
        "s SATISFIABLE\r\nv 1 -2 -3 0\r\n".encode("utf-16"),
        gzip.compress(b"v 1 -2 -3 0\n", mtime=0),
    ],
)
def test_the_command_reads_other_solvers_models(check, output):
    assert check("sat.cnf --model -", output)[0] == 0
    rejected = ["c clause 1 has no true literal: 3 0", "s NOT VERIFIED"]
    assert check("unsat.cnf --model given", output) == (1, rejected)


@pytest.mark.parametrize("output", [b"UNSAT\n", b"log\ns UNKNOWN\n", b'{"status": "UNSAT"}'])
def test_an_answer_without_a_model_is_not_verified(check, output):
    code, lines = check("sat.cnf --model -", output)
    assert (code, lines[0].startswith("c the solver gave no model")) == (1, True)


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (b"c\nv 1 x 0\n", "line 2 of the model: .*'x'"),
        (b"1 -3\nhello\n", "line 2 of the model: .*'hello'"),
        (b"v 4294967297 -3 0\n", "past the limit"),
        (b"v 1 -3 0\nv 2 -3 0\n", "one model at a time"),
        (b'{"status": "SAT", "model": null}', "without --no-model"),
        (b'{"status": "SAT",\n"model": [1, -2', "line 2 of the model: .* whole JSON"),
        (b'{"1": true}', "no literals"),
        (b'{"model": {"1": true}}', "is a list"),
        (b'{"model": [true, -3]}', "'True', not a literal"),
        (b'{"model": [1, 0, -3]}', "'0', not a literal"),
        (b'{"model": [4294967297]}', "not a literal"),
        pytest.param(b'{"model": ' + b"[" * 10**6, "as JSON", id="deep"),
    ],
)
def test_an_unreadable_model_is_an_error(check, output, message):
    with pytest.raises(DimacsError, match=message):
        check("sat.cnf --model -", output)


def test_the_command_reads_its_own_json(check, command):
    one = command("sat.cnf", "--json").stdout.encode()
    assert check("sat.cnf --model -", one)[0] == 0
    assert "as a model" in check("sat.cnf -", one)[1][0]
    every = command("sat.cnf", "--json", "--all").stdout.encode()
    verified = ["c each of the 3 models satisfies every clause", "s VERIFIED"]
    assert check("sat.cnf --model -", every) == (0, verified)
    rejected = ["c model 3: clause 2 has no true literal: -3 0", "s NOT VERIFIED"]
    assert check("sat.cnf --model -", every.replace(b"-3]]", b"3]]")) == (1, rejected)


@pytest.mark.parametrize(
    "command", ["", "f", "f p --model m", "f --model m --core c", "- -", "f p --core -", "f p q"]
)
def test_bad_usage(check, command):
    with pytest.raises(SystemExit) as caught:
        check(command)
    assert caught.value.code == 2
