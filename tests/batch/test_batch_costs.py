"""A batch on files with an objective."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from test_batch_command import batch, here, rows, stand_in  # noqa: F401
from test_batch_ledger import FORMAT_1, ROW, read, write
from test_batch_sheets import report

from satcore import SatcoreError
from support.marks import SLOWNESS, needs_signals
from support.problems import endless_wcnf

WCNF = "h 1 2 0\n4 -1 0\n3 -2 0\n"
BEST = replace(ROW, cost=-(2**62) + 1, bound=-(2**62) + 1, optimal=True)


def outcome(row):
    return row.status, row.check, row.cost, row.bound, row.optimal


def test_only_a_proved_optimum_is_solved(capsys):
    Path("set/b.wcnf").write_text(WCNF)
    Path("set/c.opb").write_text("max: -2 x1 -3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n")
    Path("set/d.wcnf").write_text(endless_wcnf())
    assert batch("set", "--conflicts", "50", "--jobs", "2") == 0
    a, b, c, d = (row for _, row in sorted(rows().items()))
    assert outcome(a) == ("SAT", "verified", None, None, None)
    assert outcome(b) == ("SAT", "verified", 3, 3, True)
    assert outcome(c) == ("SAT", "verified", -2, -2, True)
    assert (d.status, d.check, d.bound < d.cost, d.optimal) == ("UNKNOWN", "verified", True, False)
    output = capsys.readouterr().out
    assert "b.wcnf  (optimum 3)\n" in output
    assert "solved: 3 of 4" in output
    assert "not checked: the optimum, bound or refuted queries of 3 files" in output
    assert ["not an optimum" in row.detail for row in (a, b, c, d)] == [False, True, True, True]
    assert "costs: 2 optimal, 1 not proved optimal\nverified: 4 models, 0 proofs" in output
    assert report(capsys, "rows.csv")[1][1].startswith("rows.csv 3 3 0 ")


def test_a_run_that_meets_the_time_limit_keeps_its_cost():
    Path("set/b.wcnf").write_text(endless_wcnf())
    assert batch("set/*.wcnf", "--time", str(SLOWNESS)) == 0
    row = rows()["b.wcnf"]
    assert (row.status, row.check, row.bound < row.cost) == ("TIMEOUT", "verified", True)


@needs_signals
@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ("print('0', flush=True); raise KeyboardInterrupt", ("TIMEOUT", "verified", 4, 1, False)),
        ("os.kill(os.getpid(), 9)", ("TIMEOUT", "", None, None, None)),
    ],
)
def test_at_the_time_limit_a_whole_model_counts(ending, expected, monkeypatch):
    Path("set/b.wcnf").write_text(WCNF)
    waiting = "import time\ntry: time.sleep(60)\nexcept KeyboardInterrupt: pass"
    answer = "print('o 4\\nc bound: 1\\ns SATISFIABLE\\nv 1', end='', flush=True)"
    stand_in(monkeypatch, f"{waiting}\n{answer}\n{ending}")
    assert batch("set/b.wcnf", "--time", str(0.4 * SLOWNESS)) == 0
    assert outcome(rows()["b.wcnf"]) == expected


@pytest.mark.parametrize(
    ("output", "code"), [("o 2\ns OPTIMUM FOUND\nv 01", 30), ("o 0\ns SATISFIABLE\nv 00", 10)]
)
def test_a_false_cost_or_model_is_wrong(output, code, monkeypatch):
    Path("set/b.wcnf").write_text(WCNF)
    stand_in(monkeypatch, f"print({output!r}); sys.exit({code})")
    assert batch("set/b.wcnf") == 3
    assert outcome(rows()["b.wcnf"]) == ("WRONG", "rejected", None, None, None)


def test_costs_read_back_exactly_and_never_from_a_torn_row():
    path, both = Path("a.csv"), [BEST, replace(ROW, status="UNKNOWN", bound=0, optimal=False)]
    whole = write(path, both)
    assert read(path) == both
    for cut in range(2, 12):
        path.write_bytes(whole[:-cut])
        assert read(path) == [BEST]


def test_a_file_of_format_1_gains_costs_and_keeps_the_columns_of_its_user():
    path = Path(shutil.copy(FORMAT_1, "old.csv"))
    path.write_bytes(
        path.read_bytes().replace(b"limit\n", b"limit,cost\n").replace(b"0\n", b"0,$5\n")
    )
    before = read(path)
    with pytest.warns(RuntimeWarning, match="is kept as"):
        lines = write(path, [BEST]).decode().splitlines()
    assert [row["my cost"] for row in csv.DictReader(lines)] == ["$5"] * 4 + [""]
    assert read(path) == [*before, BEST]


def cost_read_from(cell):
    path = Path("a.csv")
    content = write(path, [replace(ROW, cost=777, optimal=False)])
    path.write_bytes(content.replace(b"777", f'"{cell}"'.encode()))
    return read(path)[0].cost


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("-1,234", -1234),
        ("\u22121,234,567.00", -1234567),
        ("12 345", 12345),
        ("12.00", 12),
        ("12,000", 12000),
        ("12.000", 12),
        ("-1.58E+10", None),
    ],
)
def test_a_cost_after_a_spreadsheet(cell, value):
    assert cost_read_from(cell) == value


@pytest.mark.parametrize("cell", ["1.5", "-", "1,23,4", "cheap"])
def test_a_cost_is_not_guessed(cell):
    with pytest.raises(SatcoreError, match="number for cost"):
        cost_read_from(cell)


@pytest.mark.parametrize(
    ("first", "second", "code"),
    [
        (("SAT", 5, 5), ("TIMEOUT", 7, 2), 0),
        (("SAT", 5, 5), ("TIMEOUT", 2, 7), 0),
        (("SAT", 5, 5), ("SAT", 6, 6), 3),
        (("SAT", 5, 5), ("TIMEOUT", 4, 2), 3),
        (("UNSAT", None, None), ("TIMEOUT", 4, 2), 3),
        (("UNSAT", None, None), ("TIMEOUT", None, 2), 0),
        (("SAT", 10**17 + 1, 10**17 + 1), ("SAT", 10**17 + 2, 10**17 + 2), 3),
        (("SAT", 10**17 + 1, 10**17 + 1), ("SAT", 10**17, 10**17), 0),  # a spreadsheet's zeros
    ],
)
def test_a_report_finds_costs_that_contradict_each_other(first, second, code, capsys):
    for name, (status, cost, bound) in {"a.csv": first, "b.csv": second}.items():
        optimal = None if bound is None else cost == bound
        write(Path(name), [replace(ROW, status=status, cost=cost, bound=bound, optimal=optimal)])
    assert report(capsys, "a.csv", "b.csv")[0] == report(capsys, "b.csv", "a.csv")[0] == code
