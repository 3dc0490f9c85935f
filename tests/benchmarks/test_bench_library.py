"""`python -m bench library`, at a small scale: its rows, and its eye for wrong answers."""

import re
import shutil
import sys

import pytest

import satcore
from bench import library, library_parts, maxsat
from bench.__main__ import main
from bench.turns import Comparison, best_times

SMALL = ["--scale", "0.002", "--repeats", "1"]


@pytest.fixture(autouse=True)
def one_kind_of_maxsat(monkeypatch):
    monkeypatch.setattr(library_parts, "KINDS", {"preferences": maxsat.preferences})


def test_every_target_has_a_row(capsys):
    assert main(["library", *SMALL]) == 0
    targets = re.findall(r"([\d.]+), (?:met|MISSED)$", capsys.readouterr().out, re.MULTILINE)
    assert targets == ["3", "5", *["1"] * 6, "20", "1", "1", "0.33", "0.67", "5"]


def test_one_part_and_its_verdicts(monkeypatch, capsys):
    rows = [Comparison("fast", 1, "peer", 4, 3), Comparison("slow", 2, "peer", 4, 3)]
    monkeypatch.setitem(library.PARTS, "load", lambda scale, repeats: rows)
    assert main(["library", "load"]) == 0
    *_, fast, slow = map(str.split, capsys.readouterr().out.splitlines())
    assert (fast[-3:], slow[-3:]) == (["4.00", "3,", "met"], ["2.00", "3,", "MISSED"])


@pytest.mark.skipif(not shutil.which("kissat"), reason="needs Kissat")
def test_kissat_takes_the_flags_for_reading(dimacs):
    assert main(["library", "reading", str(dimacs([[1, 2], [-1, -2]])), *SMALL]) == 0


def test_contestants_take_turns_to_go_first():
    calls = []
    best_times("task", {name: lambda name=name: calls.append(name) for name in "ab"}, 3)
    assert "".join(calls) == "abbaab"


@pytest.mark.parametrize(
    ("part", "owner", "name", "wrong"),
    [
        ("load", satcore.Solver, "propagate", lambda self, assumptions: assumptions[1:]),
        ("queries", satcore.Solver, "solve", lambda self, assumptions: False),
        ("oneshot", satcore, "solve", lambda clauses: satcore.Solver([[1]]).solve()),
        ("rc2", library_parts.drop_in.Solver, "get_model", lambda self: list(range(1, 9999))),
        ("models", satcore, "models", lambda clauses: satcore.Solver(clauses).models(limit=9)),
        ("queens", satcore.logic, "AtMost", lambda k, line: satcore.logic.TRUE),
    ],
)
def test_a_wrong_answer_ends_it(monkeypatch, capsys, part, owner, name, wrong):
    monkeypatch.setattr(owner, name, wrong)
    assert main(["library", part, *SMALL]) == 3
    assert capsys.readouterr().out.startswith("WRONG ANSWER")


def test_a_missing_peer_and_an_unknown_part(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pycosat", None)
    assert main(["library", "models", *SMALL]) == 2
    assert "pip install" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main(["library", "nonesuch"])
    assert "invalid choice" in capsys.readouterr().err
