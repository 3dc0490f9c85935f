"""The CSV file of a batch: what is written reads back, and what is not ours stays as it is."""

import csv
import errno
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satcore import SatcoreError
from satcore._batch.cells import from_cell, to_cell
from satcore._batch.ledger import HEADER, Ledger
from satcore._batch.resume import earlier_rows
from satcore._batch.rows import Row
from satcore._batch.solvers import Run, Terms

# Never regenerate it: it stands for the files that users already have.
FORMAT_1 = Path(__file__).with_name("batch-format-1.csv")
ROW = Row(
    instance="/set/a.cnf",
    status="SAT",
    seconds=1.5,
    started="2026-01-01T00:00:00Z",
    satcore="1.0.0",
    options="",
    memory_limit=None,
    time_limit=10.0,
)


def write(path, rows):
    with Ledger(str(path)) as ledger:
        ledger.prepare()
        for row in rows:
            ledger.append(row)
    return path.read_bytes()


def read(path):
    with Ledger(str(path)) as ledger:
        return list(ledger.rows.values())


texts = st.text() | st.text("%0Aa25'=+-@ \t\r\n\",;|:é")
if sys.platform != "win32":
    texts |= st.binary().map(os.fsdecode)


@settings(derandomize=True, max_examples=500, deadline=None)
@given(texts)
def test_any_text_is_one_harmless_line_that_reads_back(text):
    cell = to_cell(text)
    assert from_cell(cell) == text
    assert cell.isprintable()
    for separator in ",;|:\t ":
        for piece in cell.split(separator):
            assert not piece.lstrip(' "').startswith(("=", "+", "-", "@"))


def test_ordinary_names_are_written_as_they_are():
    for name in ["/sets/é 100%.cnf", r"C:\sets\uf-50+1.cnf", "seed=3 plain=true", 'a,"b"']:
        assert to_cell(name) == name


def test_rows_read_back_here_and_with_the_csv_module(tmp_path):
    names = ["=1+1", "+a", "-a", "@a", "'a", 'a,"b"', "a\nb\r", "%0A"]
    rows = [replace(ROW, instance=name, detail=name) for name in names]
    content = write(tmp_path / "a.csv", rows)
    assert read(tmp_path / "a.csv") == rows
    theirs = csv.DictReader(content.decode().splitlines())
    assert [from_cell(row["instance"]) for row in theirs] == names


@pytest.mark.filterwarnings("ignore:.*has rows by satcore")
def test_a_file_of_format_1_opens_and_is_upgraded_once(tmp_path):
    path = shutil.copy(FORMAT_1, tmp_path / "old.csv")
    terms = Terms(2.0, 500 * 2**20, check_proofs=True, options={"walk": False, "seed": 7})
    names = ['/sets/a,"b"\nc.cnf', "/sets/bad.cnf", "/sets/hard.cnf", "/sets/unsat.cnf"]
    with Ledger(str(path)) as ledger:
        rows = list(earlier_rows(ledger, list(map(Run, names)), terms).values())
    assert [row.instance for row in rows] == names
    assert [row.status for row in rows] == ["SAT", "ERROR", "TIMEOUT", "UNSAT"]
    assert [row.check for row in rows] == ["verified", "", "", "verified"]
    assert "'p cnf x'" in rows[1].detail
    assert path.read_bytes() == FORMAT_1.read_bytes()
    with pytest.warns(RuntimeWarning, match="is kept as"):
        upgraded = write(path, [ROW])
    assert upgraded.startswith(HEADER)
    assert [row["batch_format"] for row in csv.DictReader(upgraded.decode().splitlines())] == [
        "3"
    ] * 5
    assert write(path, [ROW]).startswith(upgraded)
    assert read(path) == [*rows, ROW, ROW]
    assert (tmp_path / "old.csv.bak").read_bytes() == FORMAT_1.read_bytes()


def test_an_upgrade_that_fails_loses_nothing(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "full")

    path = shutil.copy(FORMAT_1, tmp_path / "old.csv")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="full"):
        write(path, [ROW])
    assert path.read_bytes() == FORMAT_1.read_bytes()
    assert set(os.listdir(tmp_path)) <= {"old.csv", "old.csv.lock"}


@pytest.mark.parametrize("padding", [b"", b"\0\0\0"])
def test_a_file_cut_at_any_byte_keeps_its_whole_rows(tmp_path, monkeypatch, padding):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    rows = [replace(ROW, instance=name) for name in ['é,"\n', "b"]]
    path = tmp_path / "a.csv"
    whole = write(path, rows)
    for size in range(len(HEADER) if padding else 0, len(whole)):
        path.write_bytes(whole[:size] + padding)
        kept = read(path)
        lacks_only_its_end = size >= len(HEADER) and whole[size] == ord("\n")
        assert kept == rows[: max(whole[:size].count(b"\n") - 1, 0) + lacks_only_its_end]
        assert write(path, rows[len(kept) :]) == whole


def test_a_file_that_an_editor_has_saved_still_opens(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(b"\xef\xbb\xbf" + write(path, [ROW]).replace(b"\n", b"\r\n") + b"\r\n")
    write(path, [ROW])
    assert read(path) == [ROW, ROW]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda ours: b"name,time\na,1", "not the CSV file of a batch"),
        (lambda ours: b"p cnf 1 1\n1 0\n", "not the CSV file of a batch"),
        (lambda ours: b"\xff\0" * 999, "not the CSV file of a batch"),
        (lambda ours: ours.replace(b"time_limit", b"limit"), "lack time_limit"),
        (lambda ours: ours.replace(b"time_limit", b"time_limit,host"), "repeat host"),
        (lambda ours: ours.replace(b"\n3,", b",more\n4,"), "version 4.*newer satcore"),
        (lambda ours: ours.replace(b"SAT", b"MAYBE"), "line 2 is damaged"),
        (lambda ours: ours.replace(b"1.5", b"nan"), "line 2 is damaged"),
        (lambda ours: ours.replace(b"1.5", b""), "line 2 is damaged"),
        (lambda ours: ours.replace(b"a.cnf", b"\xff"), "line 2 is damaged"),
        (lambda ours: ours + b"3,short\n", "line 3 is damaged"),
        (lambda ours: ours + b'"a note\n' + ours, "quotes in line 3"),
        (lambda ours: ours.replace(b"1.5", b"1500"), "line 2 .* within its time_limit"),
        (lambda ours: ours.replace(b"\n3,", b"\n,"), "line 2 .* batch_format"),
        (lambda ours: ours + ours.replace(b"1.5", b'"1,5"'), "mixes decimal marks"),
        (lambda ours: b"PK\3\4" + ours[:9], "save it as CSV"),
    ],
)
def test_anything_else_is_refused_and_left_alone(tmp_path, change, message):
    path = tmp_path / "a.csv"
    content = change(write(path, [ROW]))
    path.write_bytes(content)
    with pytest.raises(SatcoreError, match=message):
        write(path, [ROW])
    assert path.read_bytes() == content


def test_a_folder_is_no_ledger(tmp_path):
    with pytest.raises(SatcoreError, match="not a regular file"):
        Ledger(str(tmp_path))


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be replaced")
def test_rows_do_not_vanish_into_a_replaced_file(tmp_path):
    with Ledger(str(tmp_path / "a.csv")) as ledger:
        ledger.prepare()
        os.replace(shutil.copy(tmp_path / "a.csv", tmp_path / "saved"), tmp_path / "a.csv")
        with pytest.raises(SatcoreError, match="was replaced"):
            ledger.append(ROW)


def test_rows_of_another_release_are_kept_with_a_warning(tmp_path):
    old, run = replace(ROW, satcore="0.9"), Run(ROW.instance)
    write(tmp_path / "a.csv", [old])
    with Ledger(str(tmp_path / "a.csv")) as ledger, pytest.warns(RuntimeWarning, match=r"0\.9"):
        assert earlier_rows(ledger, [run], Terms(10.0)) == {run: old}
