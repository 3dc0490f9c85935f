"""The files that a release stored open whole."""

import csv
import pickle
from pathlib import Path

import pytest

import satcore
from release import BATCH, HERE, OTHER_BATCHES, RECORDS, commands
from release.examples import EXAMPLES

PICKLES = [
    pytest.param(path, id=f"{path.parts[-3]}-{path.stem}")
    for path in sorted(HERE.glob("*/pickles/*"))
]
FORMAT_1 = HERE / "format-1"


@pytest.mark.parametrize("path", PICKLES)
def test_a_pickle_opens_whole_and_can_be_stored_again(path):
    _, check = EXAMPLES[path.stem]
    stored = path.read_bytes()
    check(pickle.loads(stored))
    check(pickle.loads(pickle.dumps(pickle.loads(stored))))


@pytest.mark.parametrize("path", PICKLES)
def test_a_pickle_opens_as_the_first_act_of_a_process(path, python):
    script = """
        import pickle, sys
        sys.path.append(sys.argv[1])
        with open(sys.argv[2], "rb") as file:
            loaded = pickle.load(file)
        from release.examples import EXAMPLES
        EXAMPLES[sys.argv[3]][1](loaded)
        print("whole")
    """
    assert python(script, HERE.parent, path, path.stem) == "whole\n"


def test_a_solver_of_format_1():
    """It was stopped after 1,100 conflicts, when it had eliminated variables."""
    solver = pickle.loads((FORMAT_1 / "solver.pickle").read_bytes())
    clauses = satcore.read_dimacs(FORMAT_1 / "solver.cnf")
    assert (solver.num_vars, solver.options.seed) == (185, 7)
    assert solver.solve(conflict_limit=0).stats.learned_clauses > 100
    model = solver.solve().model
    assert satcore.check_model(clauses, model)
    assert not any(solver.solve([-x for x in clause]) for clause in clauses)
    assert len(list(solver.models(project=range(171, 178)))) == 64  # an XOR
    assert model[177:180] == [-178, 179, -180]  # by phases and a priority
    for implied in ({181, 182}, {181}):
        assert {v for v in (181, 182) if not solver.solve([-v])} == implied
        solver.pop()
    assert solver.solve([-181, -182])


def test_a_cnf_of_format_1():
    EXAMPLES["cnf"][1](pickle.loads((FORMAT_1 / "cnf.pickle").read_bytes()))


def stored_batch(version, folder):
    """Its file, among its inputs, and the command that wrote it."""
    rows = commands.with_inputs(version, folder.resolve()) / "rows.csv"
    rows.write_bytes(
        commands.as_if_written_in((HERE / version / "batch.csv").read_bytes(), rows.parent)
    )
    return rows, OTHER_BATCHES.get(version, BATCH)


def read(rows):
    with rows.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("version", RECORDS)
def test_a_finished_batch_is_summed_up_and_not_run_again(version, tmp_path):
    rows, line = stored_batch(version, tmp_path)
    before, statuses = rows.read_bytes(), [row["status"] for row in read(rows)]
    done = commands.run(line, rows.parent)
    assert (done.returncode, rows.read_bytes()) == (0, before)
    sat, unsat = statuses.count("SAT"), statuses.count("UNSAT")
    assert f"solved: {sat + unsat} of {len(statuses)} ({sat} SAT, {unsat} UNSAT)" in done.stdout


@pytest.mark.parametrize("version", RECORDS)
def test_a_batch_resumes_and_keeps_its_rows(version, tmp_path):
    rows, line = stored_batch(version, tmp_path)
    earlier, added = read(rows), rows.with_name("added.cnf")
    added.write_text("p cnf 2 1\n1 2 0\n")
    assert commands.run(f"{line} added.cnf", rows.parent).returncode == 0
    *kept, new = read(rows)
    upgraded = [row | {"batch_format": new["batch_format"]} for row in earlier]
    assert [{column: row[column] for column in earlier[0]} for row in kept] == upgraded
    assert upgraded == earlier or read(rows.with_name("rows.csv.bak")) == earlier
    assert (new["instance"], new["options"]) == (str(added), kept[0]["options"])


@pytest.mark.parametrize("version", RECORDS)
def test_a_batch_can_be_reported_on(version, tmp_path):
    rows, _ = stored_batch(version, tmp_path)
    statuses = [row["status"] for row in read(rows)]
    sat, unsat = statuses.count("SAT"), statuses.count("UNSAT")
    done = commands.run("batch --report rows.csv", rows.parent)
    assert (
        done.stdout.splitlines()[1].split()[:4] == f"rows.csv {sat + unsat} {sat} {unsat}".split()
    )


@pytest.mark.parametrize("version", RECORDS)
def test_a_batch_knows_its_options_and_its_instances(version, tmp_path):
    rows, line = stored_batch(version, tmp_path)
    assert "other options" in commands.run(f"{line} --seed 8", rows.parent).stderr
    # With no time to go by, it compares the content.
    rows.write_text(rows.read_text().replace("Z,node1,", "?,node1,"))
    assert commands.run(line, rows.parent).returncode == 0
    Path(read(rows)[0]["instance"]).write_text("p cnf 0 0\n")
    assert "has changed" in commands.run(line, rows.parent).stderr


@pytest.mark.parametrize("version", RECORDS)
def test_a_wrong_answer_in_an_earlier_run_exits_with_3(version, tmp_path):
    rows, line = stored_batch(version, tmp_path)
    rows.write_text(rows.read_text().replace(",SAT,", ",WRONG,"))
    assert commands.run(line, rows.parent).returncode == 3


@pytest.mark.parametrize(
    ("version", "summary"),
    [
        ("1.0.0", {"unsolved: 1 TIMEOUT, 1 ERROR", "verified: 1 models, 1 proofs"}),
        ("1.1.0", {"costs: 2 optimal, 0 not proved optimal"}),
    ],
)
def test_a_batch_keeps_its_checks_and_costs(version, summary, tmp_path):
    rows, line = stored_batch(version, tmp_path)
    assert summary <= set(commands.run(line, rows.parent).stdout.splitlines())
