"""`python -m bench backbone`: its rows, and its eye for wrong answers."""

import sys

from bench import drivers
from bench.__main__ import main

CLAUSES = [[1], [-2, 3], [-3, -4], [5, 6, 7, 8]]


def test_each_solver_has_a_row(dimacs, capsys):
    assert main(["backbone", str(dimacs(CLAUSES)), "--choices", "2"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[-2:]]
    assert [(row[1], row[3]) for row in rows] == [("satcore", "2"), ("PySAT", "2")]


def test_a_wrong_answer_ends_it(dimacs, capsys, monkeypatch):
    def run(name, *_):
        return drivers.Ended(b"[0, [1]]\n" if name == "other satcore" else b"[0, []]\n", 0, 0)

    monkeypatch.setattr(drivers, "run", run)
    assert main(["backbone", str(dimacs(CLAUSES)), "--other", sys.executable]) == 1
    assert capsys.readouterr().out.startswith("WRONG ANSWER: other satcore")
