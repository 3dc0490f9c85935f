"""`python -m bench streams` and `latency`, on files with queries."""

import sys

import pytest

import satcore
from bench import streams, streams_driver
from bench.__main__ import main
from support.marks import needs_timers

QUERIES = "c a comment\np inccnf\n1\n2 0\na -1 0\n-2 0 3 0\na -1 0\na 0\n"


def test_a_clause_may_span_lines_or_share_one(dimacs):
    assert list(streams_driver.steps_of(dimacs(QUERIES, "a.icnf"))) == [
        (False, [1, 2]),
        (True, [-1]),
        (False, [-2]),
        (False, [3]),
        (True, [-1]),
        (True, []),
    ]


@pytest.mark.parametrize("name", ["satcore", "minisat22"])
def test_the_driver_answers_each_query(name, dimacs, capsys):
    streams_driver.main(name, dimacs(QUERIES, "a.icnf"))
    assert capsys.readouterr().out.endswith(", [true, false, true]]\n")


def test_a_family_adds_up_its_files(dimacs, tmp_path, capsys, monkeypatch):
    dimacs(QUERIES, "a.icnf")
    dimacs(QUERIES, "b.icnf")
    dimacs("file\tfamily\na.icnf\tic3\nb.icnf\tic3\n", "index.tsv")
    seconds = iter([3, 8, 1, 9, 2, 4, 5, 6])  # two files, two repeats, two solvers
    monkeypatch.setattr(streams, "_replay", lambda *_: (next(seconds), [True]))
    assert main(["streams", str(tmp_path), "--repeats", "2"]) == 0
    assert capsys.readouterr().out.split()[-6:] == ["all", "of", "ic3", "3.000", "12.000", "0.250"]


def test_each_solver_is_run(dimacs, capsys):
    path = dimacs(QUERIES, "a.icnf")
    assert main(["streams", str(path), "--repeats", "1", "--other", sys.executable]) == 0
    header = capsys.readouterr().out.splitlines()[2]
    assert " ".join(header.split()) == "instance satcore minisat22 ratio other satcore ratio"


def test_a_wrong_answer_ends_it(dimacs, capsys, monkeypatch):
    monkeypatch.setattr(streams, "_replay", lambda name, *_: (1, [name == "satcore"]))
    assert main(["streams", str(dimacs(QUERIES, "a.icnf"))]) == 1
    assert capsys.readouterr().out == "WRONG ANSWER: minisat22 disagrees on a.icnf\n"


@needs_timers
def test_latency_asks_each_file_its_own_question(dimacs, tmp_path, capsys, monkeypatch):
    calls = {"a.cnf": "solve", "b.icnf": "solve_each", "c.wcnf": "minimize", "d.opb": "maximize"}
    texts = "p cnf 1 1\n1 0\n", QUERIES, "h 1 0\n2 -1 0\n", "max: +1 x1 ;\n+1 x1 >= 0 ;\n"
    made = {}

    def spy_on(call):
        real = getattr(satcore, call)

        def spy(path, **keywords):
            made[path.name] = call
            return real(path, **keywords)

        monkeypatch.setattr(satcore, call, spy)

    for (name, call), text in zip(calls.items(), texts, strict=True):
        dimacs(text, name)
        spy_on(call)
    assert main(["latency", str(tmp_path)]) == 0
    assert made == calls
    assert {line.split()[0] for line in capsys.readouterr().out.splitlines()[1:]} == set(calls)
