"""A batch's CSV file after a spreadsheet has saved it again, and reports on several of them."""

import csv
import io
import os
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from test_batch_ledger import ROW, read, write

from satcore import SatcoreError
from satcore._batch.ledger import Ledger
from satcore._batch.numbers import decimal_mark_of, number_in
from satcore._batch.resume import earlier_rows
from satcore._batch.solvers import Terms
from satcore._cli.main import main

ROWS = [
    replace(ROW, instance='/set/a;b,"é".cnf', seconds=1.234, peak_bytes=18542592),
    replace(ROW, instance="/set/b.cnf", status="TIMEOUT", seconds=10.015, conflicts=45837),
]
NEW = replace(ROW, instance="/set/三\t;,.cnf", seconds=2.125, detail="=1+1")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


def saved(edit=list, encoding="utf-8", before="", cut=0, **style):
    table = list(csv.reader(write(Path("ours.csv"), ROWS).decode().splitlines()))
    text = io.StringIO()
    csv.writer(text, **style).writerows(edit(table))
    return (before + text.getvalue()[: -cut or None]).encode(encoding)


def spelled(spellings):
    return lambda table: [[spellings.get(cell, cell) for cell in line] for line in table]


def with_notes(table):
    header, first, second = table
    return [["note", *header, "note"], ['keep\n"me"', *first, ""], ["", *second, "größe"]]


def with_sums(table):
    return [*table[:2], [""] * 18, [], table[2], ["Total", "", "SAT", "11,2"], ["3", "", "", "11"]]


GERMAN = {"1.234": "1,234", "10.015": "10,015", "10.0": "10", "18542592": "18.542.592"}
FRENCH = {"1.234": "1,234", "10.015": "10,015", "10.0": "10,00", "45837": "45\u202f837"}
STYLES = {
    "quotes": {"quoting": csv.QUOTE_ALL},
    "semicolons": {"delimiter": ";", "encoding": "utf-8-sig"},
    "a hint of the delimiter": {"delimiter": ";", "before": "sep=;\r\n"},
    "a title": {"before": "Results, second try\n\n"},
    "UTF-16": {"delimiter": "\t", "encoding": "utf-16"},
    "UTF-16 without a mark": {"encoding": "utf-16-be"},
    "CR": {"lineterminator": "\r"},
    "no last line end": {"cut": 2},
    "nor with LF": {"cut": 1, "lineterminator": "\n"},
    "blanks": {"edit": spelled({"SAT": " SAT ", "1.234": "1.234 "})},
    "nor after a note": {"edit": with_notes, "cut": 2, "encoding": "utf-16"},
    "German": {"edit": spelled(GERMAN), "delimiter": ";"},
    "French": {"edit": spelled(FRENCH)},
    "grouped": {"edit": spelled({"18542592": "18,542,592", "45837": "45,837", "3": "3.00"})},
    "headings": {"edit": spelled({"time_limit": "Time Limit", "status": "STATUS"})},
    "moved columns": {"edit": lambda table: [line[::-1] for line in table]},
    "a comma in a heading": {
        "edit": lambda table: [[*line, "a, b"] for line in table],
        "delimiter": ";",
    },
    "bars": {"delimiter": "|", "encoding": "utf-32"},
    "added columns": {"edit": with_notes},
    "a note without a heading": {"edit": lambda table: [*table[:2], [*table[2], "odd"]], "cut": 2},
    "added lines": {"edit": with_sums, "cut": 2},
}


@pytest.mark.parametrize("style", STYLES)
def test_rows_are_read_and_added_and_no_byte_changes(style):
    (path := Path("saved.csv")).write_bytes(content := saved(**STYLES[style]))
    assert read(path) == ROWS
    assert write(path, [NEW]).startswith(content)
    assert read(path) == [*ROWS, NEW]


@pytest.mark.filterwarnings("ignore:.*is kept as")
@pytest.mark.parametrize("style", STYLES)
def test_a_file_of_format_1_is_upgraded_with_all_that_its_user_added(style):
    def in_format_1(table):
        header, *lines = (line[:-8] for line in table)
        return STYLES[style].get("edit", list)([header, *(["1", *line[1:]] for line in lines)])

    (path := Path("saved.csv")).write_bytes(
        content := saved(**STYLES[style] | {"edit": in_format_1})
    )
    upgraded = write(path, [NEW])
    assert read(path) == [*ROWS, NEW]
    assert Path("saved.csv.bak").read_bytes() == content
    encoding = STYLES[style].get("encoding", "utf-8")
    assert set(re.findall(r"\w+", content.decode(encoding))) - {"1"} <= set(
        re.findall(r"\w+", upgraded.decode(encoding))
    )


@pytest.mark.parametrize("style", ["UTF-16", "moved columns", "added columns", "German"])
def test_a_row_that_is_torn_after_that_is_never_misread(style):
    (path := Path("saved.csv")).write_bytes(content := saved(**STYLES[style]))
    whole = write(path, [NEW])
    for size in range(len(content), len(whole), 3):
        path.write_bytes(whole[:size])
        try:
            kept = read(path)
        except SatcoreError:
            assert style == "moved columns"  # the line lacks the version that would mark it as ours
            continue
        assert write(path, [NEW][len(kept) - 2 :]).startswith(content)
        assert read(path) == [*ROWS, NEW]


def test_a_new_row_is_in_the_style_of_the_file():
    (path := Path("saved.csv")).write_bytes(saved(spelled(GERMAN), delimiter=";"))
    line = write(path, [ROW]).splitlines(keepends=True)[-1]
    assert (
        line
        == b"3;/set/a.cnf;SAT;1,5;;;;;;;;;2026-01-01T00:00:00Z;;1.0.0;;;10,0;;;;satcore;;;;\r\n"
    )


def test_a_code_page_is_trusted_only_for_a_file_that_exists():
    name = os.path.abspath("é.cnf")
    edit = spelled({ROWS[0].instance: name})
    (path := Path("saved.csv")).write_bytes(saved(lambda t: with_notes(edit(t)), "cp1252"))
    with pytest.raises(SatcoreError, match="not UTF-8"):
        read(path)
    Path(name).touch()
    assert write(path, [NEW]).splitlines()[-1].isascii()
    assert [row.instance for row in read(path)] == [name, ROWS[1].instance, NEW.instance]


@pytest.mark.parametrize(
    ("others", "value"),
    [([], 5.0), (["0.5"], 5000.0), (["1,234,567"], 5000.0), (["0,5"], 5.0), (["1.234.567"], 5.0)],
)
def test_other_cells_tell_a_decimal_comma_from_grouping(others, value):
    assert number_in("5,000", decimal_mark_of(["5,000", "7", *others])) == value


def test_digits_grouped_by_points_imply_a_decimal_comma():
    assert decimal_mark_of(["18.542.592", "5.000", "7"]) == ","


@pytest.mark.parametrize("cell", ["", ".", "nan", "1e999", "1,2,3", "01. Mai", "E5"])
def test_a_number_is_not_guessed(cell):
    assert number_in(cell, ".") is number_in(cell, ",") is None


def test_a_memory_limit_may_have_been_rounded_for_show():
    content = write(Path("a.csv"), [replace(ROW, memory_limit=500 * 2**20)])
    Path("a.csv").write_bytes(content.replace(b"524288000", b"5.24E+08"))
    with Ledger("a.csv") as ledger:
        assert earlier_rows(ledger, [], Terms(10.0, 500 * 2**20)) == {}
        with pytest.raises(SatcoreError, match="other options"):
            earlier_rows(ledger, [], Terms(10.0, 502 * 2**20))


def run_of(name, outcomes, folder="/set", **changes):
    """Each outcome is a status and its seconds. Instance n has the same content in every run."""
    rows = [
        replace(ROW, instance=f"{folder}/{n}.cnf", sha256=f"f{n}", status=status, seconds=seconds)
        for n, (status, seconds) in enumerate(outcomes)
    ]
    return write(Path(name), [replace(row, **changes) for row in rows])


def report(capsys, *words):
    code = main(["batch", "--report", *words])
    output, errors = capsys.readouterr()
    return code, [" ".join(line.split()) for line in output.splitlines()], errors


def test_a_report_compares_runs_and_writes_only_the_plot(capsys):
    pytest.importorskip("matplotlib")
    torn = run_of("a.csv", [("SAT", 1.0), ("UNSAT", 2.0), ("TIMEOUT", 10.0)]) + b"3,/set/3"
    Path("a.csv").write_bytes(torn)
    run_of("$b$.csv", [("SAT", 4.0), ("ERROR", None), ("SAT", 3.0)], "/moved", options="seed=1")
    assert report(capsys, "a.csv", "$b$.csv", "--plot", "both.svg") == (
        0,
        [
            "run solved SAT UNSAT alone PAR-2 mean MB version and options",
            "a.csv 2 1 1 1 7.67 5.01 - 1.0.0",
            "$b$.csv 2 2 0 1 9.00 7.49 - 1.0.0 seed=1",
            "virtual best 3 2.00 2.88",
            "3 instances, at a limit of 10 s",
        ],
        "",
    )
    assert {"a.csv", "$b$.csv"} <= set(ElementTree.parse("both.svg").getroot().itertext())
    assert Path("a.csv").read_bytes() == torn


@pytest.mark.filterwarnings("always::RuntimeWarning")
def test_runs_are_compared_on_equal_terms(capsys):
    run_of("a.csv", [("SAT", 1.0), ("UNSAT", 8.0), ("SAT", 1.0)])
    run_of("b.csv", [("SAT", 3.0), ("TIMEOUT", 5.0)], time_limit=5.0)
    code, lines, errors = report(capsys, "a.csv", "b.csv")
    assert code == 0
    assert lines[1:3] == ["a.csv 1 1 0 0 5.50 4.69 - 1.0.0", "b.csv 1 1 0 0 6.50 6.63 - 1.0.0"]
    assert "left out 1 instance of a.csv" in errors
    assert "scored at 5 s" in errors


@pytest.mark.parametrize(("status", "text"), [("UNSAT", "SAT in a.csv, UNSAT in b"), ("WRONG", "")])
def test_a_wrong_or_contradictory_answer_exits_3(capsys, status, text):
    run_of("a.csv", [("SAT", 1.0)])
    run_of("b.csv", [(status, 1.0)])
    code, _, errors = report(capsys, "a.csv", "b.csv")
    assert code == 3
    assert "WRONG ANSWER on /set/0.cnf" in errors
    assert text in errors


def test_the_last_query_in_a_row_of_1_1_contradicts_no_earlier_model(capsys):
    run_of("a.csv", [("SAT", 1.0)])
    run_of("b.csv", [("UNSAT", 1.0)], satcore="1.1.0", check_seconds=0.1)
    assert report(capsys, "a.csv", "b.csv")[0] == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [("no.csv", "No such"), ("empty.csv", "no rows"), ("f.cnf", "not the CSV"), ("b.csv", "every")],
)
def test_what_cannot_be_compared_is_an_error(capsys, name, message):
    run_of("a.csv", [("SAT", 1.0)])
    run_of("b.csv", [("SAT", 1.0)], sha256="changed")
    run_of("empty.csv", [])
    Path("f.cnf").write_text("p cnf 0 0\n")
    code, lines, errors = report(capsys, "a.csv", name)
    assert (code, lines, message in errors) == (1, [], True)
    assert not os.path.exists("no.csv")


@pytest.mark.parametrize("flags", ["--time 5", "--seed 1", "--jobs 2", "a.svg --plot a.svg"])
def test_a_report_takes_no_flag_of_solving(capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        report(capsys, "a.csv", *flags.split())
