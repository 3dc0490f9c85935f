"""`python -m bench xors`, on small cases: its answers, its report, and its eye for wrong ones."""

import random

import pytest

import satcore
from bench import xor_driver, xors
from bench.__main__ import main
from bench.xor_cases import FAMILIES, THRESHOLD
from support.marks import needs_timers


def case_and_cells(family):
    case = FAMILIES[family](random.Random(0), 40)
    task = case._asdict() | {"hashes": [each[:2] for each in case.hashes], "threshold": THRESHOLD}
    cells = xor_driver.with_satcore(satcore, task)
    return case, [[xor_driver.truths_of(model, 40) for model in cell] for cell in cells]


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_has_the_answer_that_it_claims(family):
    assert xors.find_fault(*case_and_cells(family)) is None


def test_a_wrong_answer_is_found():
    case, [[model]] = case_and_cells("dense-mixed-sat")
    assert xors.find_fault(case, [[]]) == "gives 0 models in place of 1"
    [(variables, odd), *_] = case.xors
    for changed in ({"xors": [(variables, not odd)]}, {"clauses": [[-1 if model[0] else 1]]}):
        assert xors.find_fault(case._replace(**changed), [[model]]) == "gives a false model"
    case, cells = case_and_cells("hashed-circuit")
    cells[0][0] = cells[0][1]
    assert xors.find_fault(case, cells) == "gives a model twice"


@needs_timers
def test_a_whole_run(capsys):
    assert main(["xors", "hashed-circuit", "--sizes", "40", "--time", "60"]) == 0
    report = capsys.readouterr().out
    assert (report.count(" ms"), report.splitlines()[-1].split()[0]) == (2, "all")


@needs_timers
def test_a_wrong_answer_ends_it(monkeypatch, capsys):
    case, _ = case_and_cells("sparse-sat")
    monkeypatch.setitem(FAMILIES, "sparse-sat", lambda *_: case._replace(satisfiable=False))
    assert main(["xors", "sparse-sat", "--sizes", "40"]) == 1
    assert capsys.readouterr().out.startswith("WRONG ANSWER")


@needs_timers
def test_a_run_is_cut_off():
    case = FAMILIES["hashed-clauses"](random.Random(0), 300)
    assert xors.measure("satcore", case, 0.001) is None


def test_the_means_count_a_time_out_as_the_limit():
    rows = [xors.Row("a", 100, 0.5, None), xors.Row("b", 100, 1, 1), xors.Row("a", 200, None, 0.5)]
    assert [line.split() for line in xors.report(rows, 2).splitlines()[-3:]] == [
        ["100", "1.00", "2.00", "1,", "met"],
        ["200", "0.25", "0.25", "1,", "MISSED"],
        ["all", "0.25", "1.00", "2,", "MISSED"],
    ]
