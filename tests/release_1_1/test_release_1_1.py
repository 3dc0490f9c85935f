"""A program that is written against 1.1.0 keeps working, and its stored files open whole."""

import csv
import json
import pickle

import pytest

import satcore
from release import MENDED, commands, interface
from release.test_release_commands import without_comments
from release.test_release_interface import breaks
from release_1_1 import BATCH, RECORDED, with_inputs
from release_1_1.examples import EXAMPLES

RECORD = json.loads((RECORDED / "interface.json").read_text())


@pytest.fixture
def folder(tmp_path):
    return with_inputs(tmp_path.resolve())


def test_every_name_and_counter_is_there():
    assert set(RECORD["names"]) - set(interface.public_names()) == set()
    assert set(RECORD["counters"]) - set(satcore.solve([]).stats) == set()


def test_every_function_and_method_takes_the_same_calls():
    found = {}
    for name, recorded in RECORD["signatures"].items():
        owner, _, method = name.partition(":")
        value = interface.resolve(owner)
        found[name] = breaks(recorded, getattr(value, method) if method else value)
    assert {name: faults for name, faults in found.items() if faults} == {}


@pytest.mark.parametrize("name", RECORD["options"])
def test_a_new_option_keeps_its_default_and_its_values(name):
    recorded = RECORD["options"][name]
    assert getattr(satcore.Options(), name) == recorded["default"]
    for value in recorded["choices"]:
        assert getattr(satcore.Solver(**{name: value}).options, name) == value


@pytest.mark.parametrize("command", RECORD["flags"])
def test_the_help_lists_every_flag(command, folder):
    assert RECORD["flags"][command].items() <= commands.listed_flags(command, folder).items()


@pytest.mark.parametrize("line", [line for line in RECORD["runs"] if line not in MENDED])
def test_a_command_says_what_it_said(line, folder):
    recorded, done = RECORD["runs"][line], commands.run(line, folder)
    assert done.returncode == recorded["exit"], done.stderr
    if "--json" in line:
        answer = json.loads(done.stdout) | {"stats": {}}
        assert {key: answer[key] for key in recorded["stdout"]} == recorded["stdout"]
    else:
        assert without_comments(done.stdout.splitlines()) == without_comments(recorded["stdout"])


def test_every_example_is_stored():
    assert set(EXAMPLES) == {path.stem for path in RECORDED.glob("pickles/*")}


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_pickle_opens_whole_and_can_be_stored_again(name):
    _, check = EXAMPLES[name]
    stored = (RECORDED / "pickles" / f"{name}.pickle").read_bytes()
    check(pickle.loads(stored))
    check(pickle.loads(pickle.dumps(pickle.loads(stored))))


def test_a_batch_keeps_its_costs_and_resumes(folder):
    rows = folder / "rows.csv"
    stored = commands.as_if_written_in((RECORDED / "batch.csv").read_bytes(), folder)
    rows.write_bytes(stored)
    done = commands.run(f"{BATCH} sum.cnfp", folder)
    assert done.returncode == 0
    summary = {"solved: 5 of 5 (4 SAT, 1 UNSAT)", "costs: 2 optimal, 0 not proved optimal"}
    assert summary <= set(done.stdout.splitlines())
    assert rows.read_bytes().startswith(stored)
    with rows.open(newline="") as file:
        assert sorted(row["cost"] for row in csv.DictReader(file)) == ["", "", "", "3", "5"]


def test_a_stored_batch_can_be_reported_on(folder):
    (folder / "old.csv").write_bytes((RECORDED / "batch.csv").read_bytes())
    done = commands.run("batch --report old.csv", folder)
    assert done.returncode == 0
    assert done.stdout.splitlines()[1].split()[:4] == ["old.csv", "4", "3", "1"]
