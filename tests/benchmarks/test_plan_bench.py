"""`python -m bench plan`, with a stand-in for pyperplan."""

import random

import pytest

from bench import peers, plan
from bench.__main__ import main

DOMAIN = """(define (domain lamp) (:predicates (dark) (lit))
  (:action switch :parameters () :precondition (dark) :effect (and (lit) (not (dark)))))"""
PROBLEM = "(define (problem night) (:domain lamp) (:init (dark)) (:goal (lit)))"


@pytest.fixture
def race(tmp_path, monkeypatch, capsys):
    def race(peer_code, *flags):
        (tmp_path / "domain.pddl").write_text(DOMAIN)
        (tmp_path / "night.pddl").write_text(PROBLEM)
        (tmp_path / "pyperplan.py").write_text(f"import pathlib, sys, time\n{peer_code}")
        monkeypatch.setattr(peers, "library", lambda package: tmp_path)
        return main(["plan", str(tmp_path), *flags]), capsys.readouterr()

    return race


def writing(steps):
    return f"pathlib.Path(sys.argv[-1] + '.soln').write_text('(switch)\\n' * {steps})"


def solved(output):
    return [line.split()[:2] for line in output.out.splitlines()[1:]]


def test_plans_of_one_length_agree(race):
    status, output = race(writing(1))
    assert (status, solved(output)) == (0, [["satcore", "1/1"], ["pyperplan", "1/1"]])


@pytest.mark.parametrize("peer_code", [writing(2), "pass"])
def test_another_length_or_no_plan_is_a_wrong_answer(peer_code, race):
    status, output = race(peer_code)
    assert (status, output.out[:12]) == (1, "WRONG ANSWER")


def test_a_run_past_the_limit_is_unsolved(race):
    status, output = race("time.sleep(60)", "--time", "0.001")
    assert (status, solved(output)) == (0, [["satcore", "0/1"], ["pyperplan", "0/1"]])


def test_a_crash_is_reported(race):
    status, output = race("sys.exit('no such heuristic')")
    assert status == 2
    assert output.err.endswith("night.pddl: no such heuristic\n")


def test_a_folder_without_problems_is_refused(tmp_path, capsys):
    assert main(["plan", str(tmp_path)]) == 2
    assert "no problem lies beside a domain.pddl" in capsys.readouterr().err


def test_with_no_folder_it_rebuilds_towers(capsys):
    towers = plan._towers(20, random.Random(1))
    assert sorted(block for tower in towers for block in tower) == list(range(20))
    assert main(["plan", "--blocks", "4", "--count", "3"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[:4] == ["satcore,", "4", "blocks", "3/3"]
