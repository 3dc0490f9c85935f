"""The files that the release stored open whole."""

import csv
import pickle

import pytest

import satcore
from release import RECORDED, commands
from release.commands import BATCH
from release.examples import EXAMPLES

PICKLES = sorted(path.stem for path in RECORDED.glob("pickles/*"))
FORMAT_1 = RECORDED.with_name("format-1")


def path_of(name):
    return RECORDED / "pickles" / f"{name}.pickle"


def test_every_example_is_stored():
    assert sorted(EXAMPLES) == PICKLES


@pytest.mark.parametrize("name", PICKLES)
def test_a_pickle_opens_whole_and_can_be_stored_again(name):
    _, check = EXAMPLES[name]
    stored = path_of(name).read_bytes()
    check(pickle.loads(stored))
    check(pickle.loads(pickle.dumps(pickle.loads(stored))))


@pytest.mark.parametrize("name", PICKLES)
def test_a_pickle_opens_as_the_first_act_of_a_process(name, python):
    script = """
        import pickle, sys
        sys.path.append(sys.argv[1])
        with open(sys.argv[2], "rb") as file:
            loaded = pickle.load(file)
        from release.examples import EXAMPLES
        EXAMPLES[sys.argv[3]][1](loaded)
        print("whole")
    """
    assert python(script, RECORDED.parents[1], path_of(name), name) == "whole\n"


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


@pytest.fixture
def rows(tmp_path):
    path = commands.with_inputs(tmp_path.resolve()) / "rows.csv"
    path.write_bytes(commands.as_if_written_in((RECORDED / "batch.csv").read_bytes(), path.parent))
    return path


def read(rows):
    with rows.open(newline="") as file:
        return list(csv.DictReader(file))


def test_a_finished_batch_is_summed_up_and_not_run_again(rows):
    before = rows.read_bytes()
    done = commands.run(BATCH, rows.parent)
    assert (done.returncode, rows.read_bytes()) == (0, before)
    solved = [float(row["seconds"]) for row in read(rows) if row["status"] in ("SAT", "UNSAT")]
    assert {
        "solved: 2 of 4 (1 SAT, 1 UNSAT)",
        "unsolved: 1 TIMEOUT, 1 ERROR",
        "verified: 1 models, 1 proofs",
        f"PAR-2: {(sum(solved) + 2 * 4) / 4:.2f} s, at a limit of 2 s",
    } <= set(done.stdout.splitlines())


def test_a_batch_resumes_and_keeps_its_rows(rows):
    earlier = read(rows)
    assert commands.run(f"{BATCH} three.cnf", rows.parent).returncode == 0
    *kept, new = read(rows)
    upgraded = [row | {"batch_format": new["batch_format"]} for row in earlier]
    assert [{column: row[column] for column in earlier[0]} for row in kept] == upgraded
    assert read(rows.with_name("rows.csv.bak")) == earlier
    assert (new["instance"], new["options"]) == (str(rows.parent / "three.cnf"), kept[0]["options"])


def test_a_batch_knows_its_options_and_its_instances(rows):
    assert "other options" in commands.run(f"{BATCH} --seed 8", rows.parent).stderr
    # With no time to go by, it compares the content.
    rows.write_text(rows.read_text().replace("Z,node1,", "?,node1,"))
    assert commands.run(BATCH, rows.parent).returncode == 0
    (rows.parent / "one.cnf").write_text("p cnf 0 0\n")
    assert "has changed" in commands.run(BATCH, rows.parent).stderr


def test_a_wrong_answer_in_an_earlier_run_exits_with_3(rows):
    rows.write_text(rows.read_text().replace(",SAT,", ",WRONG,"))
    assert commands.run(BATCH, rows.parent).returncode == 3
