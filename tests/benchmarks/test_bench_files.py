"""The parts of `python -m bench library` that take files, and `python -m bench latency`."""

import pytest

import satcore
from bench import file_parts
from bench.__main__ import main
from support.marks import needs_timers

QUERIES = "c a comment\np inccnf\n1 2 0\na -1 0\n-2 0\na -1 0\na 0\n"
CHOICES = "p cnf 8 4\n1 0\n-2 3 0\n-3 -4 0\n5 6 7 8 0\n"
COSTS = "* a comment\nmin: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n"
DOMAIN = """(define (domain lamp) (:predicates (dark) (lit))
  (:action switch :parameters () :precondition (dark) :effect (and (lit) (not (dark)))))"""
PROBLEM = "(define (problem night) (:domain lamp) (:init (dark)) (:goal (lit)))"


@pytest.mark.parametrize(
    ("part", "name", "text", "rows"),
    [
        ("startup", "a.cnf", CHOICES, 1),
        ("streams", "a.icnf", QUERIES, 1),
        ("backbone", "a.cnf", CHOICES, 2),
        ("configurator", "a.cnf", CHOICES, 2),
        ("budgets", "a.opb", COSTS, 2),
    ],
)
def test_each_file_has_its_rows(part, name, text, rows, dimacs, capsys):
    assert main(["library", part, str(dimacs(text, name)), "--repeats", "1"]) == 0
    assert capsys.readouterr().out.count(name) == rows


@pytest.mark.parametrize(
    ("part", "name", "text", "owner", "method", "wrong"),
    [
        ("streams", "a.icnf", QUERIES, satcore.Solver, "add_clause", lambda *_: None),
        ("backbone", "a.cnf", CHOICES, satcore.Solver, "backbone", lambda *_: []),
        ("budgets", "a.opb", COSTS, satcore, "solve", lambda *_, **__: satcore.Solver().solve()),
    ],
)
def test_a_wrong_answer_ends_it(part, name, text, owner, method, wrong, dimacs, monkeypatch):
    monkeypatch.setattr(owner, method, wrong)
    assert main(["library", part, str(dimacs(text, name))]) == 3


@pytest.mark.parametrize(("steps", "status"), [(1, 0), (2, 3)])
def test_plans_must_be_of_one_length(steps, status, dimacs, tmp_path, monkeypatch):
    dimacs(DOMAIN, "domain.pddl")
    peer = f"import sys; open(sys.argv[-1] + '.soln', 'w').write('(switch)\\n' * {steps})"
    dimacs(peer, "pyperplan.py")
    monkeypatch.chdir(tmp_path)
    assert main(["library", "plan", str(dimacs(PROBLEM, "a.pddl")), "--repeats", "1"]) == status


@pytest.mark.parametrize(("ours", "status"), [("equivalent", 0), ("not equivalent", 3)])
def test_circuits_must_be_found_equivalent(ours, status, dimacs, monkeypatch):
    def output(*command):
        return ours if "equiv" in command else "Networks are equivalent."

    monkeypatch.setattr(file_parts, "_output", output)
    assert main(["library", "circuits", str(dimacs("aig 0 0 0 0 0\n", "a.aig"))]) == status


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
