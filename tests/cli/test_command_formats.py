"""Solving and checking the formats other than DIMACS, by command, in a batch and in the library."""

import io
import json
import random
import signal
import subprocess
from pathlib import Path

import pytest

import satcore
from satcore._batch.ledger import Ledger
from satcore._cli.main import main
from support.formulas import random_ksat
from support.marks import needs_signals
from support.problems import random_problem
from support.processes import started

OPB = "* #variable= 3 #constraint= 2\n+2 x1 -1 x2 +1 x3 = 2 ;\n+1 x2 +1 x3 >= 2 ;\n"
ICNF = "p inccnf\n1 2 0\na -1 0\n-2 3 0\na -1 -3 0\na 1 -2 3 0\n"
REFUTED = "p inccnf\n1 2 0\na -1 -2 0\n-1 0\na 1 0\n"
WCNF = "h 1 2 0\n4 -1 0\n3 -2 0\n2 -2 3 0\n"
MINIMUM = "min: +4 x1 -3 x2 +1 ~x3 ;\n+1 x1 +1 x2 >= 1 ;\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command on a text, which has no telling name, and gives its code and its output."""
    monkeypatch.chdir(tmp_path)

    def run(content, *words):
        Path("input").write_text(content)
        code = main([*words, "input"])
        printed = capsys.readouterr()
        return code, printed.out + printed.err

    return run


@pytest.fixture
def check(run):
    def check(content, output):
        Path("output").write_text(output)
        return run(content, "check", "--model", "output")

    return check


@pytest.mark.parametrize("format", ["knf", "cnf+", "opb"])
def test_answers_agree_with_brute_force_and_pass_the_check(format, run, check):
    for seed in range(12):
        problem = random_problem(random.Random(seed), format)
        models = problem.models()
        for flags in [["-q"], ["--json"], ["--json", "--all"]]:
            code, output = run(problem.text, *flags)
            assert code == (10 if models else 20), seed
            assert check(problem.text, output)[0] == (0 if models else 1), seed
        assert sorted(json.loads(output)["models"]) == models, seed


def test_opb_is_answered_with_names(run):
    assert run(OPB, "-q") == (10, "s SATISFIABLE\nv x1 x2 x3\n")
    assert run(OPB, "-q", "--assume", "-1") == (20, "s UNSATISFIABLE\nc core: -1 0\n")
    many = "* #variable= 70000 #constraint= 1\n+1 x70000 = 1 ;\n"
    lines = run(many, "-q", "--no-phase")[1].splitlines()[1:]
    assert all(line.startswith("v ") and len(line) < 120 for line in lines)
    names = [name for line in lines for name in line.split()[1:]]
    assert [name.lstrip("-") for name in names] == [f"x{number}" for number in range(1, 70001)]
    assert (names[0], names[-1]) in [("x1", "x70000"), ("-x1", "x70000")]
    assert len(run(many, "-q", "--limit", "2")[1].splitlines()) == 3


def test_a_projection_header_projects(run):
    code, output = run("p pcnf 3 1 1\nvp 2 0\n1 2 3 0\n", "-q", "--all")
    assert (code, sorted(output.splitlines())) == (10, ["s SATISFIABLE", "v -2 0", "v 2 0"])


def test_each_query_is_answered_in_turn(run, check):
    lines = ["s SATISFIABLE", "v -1 2 0", "s UNSATISFIABLE", "c core: -1 -3 0"]
    lines += ["s SATISFIABLE", "v 1 -2 3 0"]
    code, output = run(ICNF, "-q")
    assert (code, output.splitlines()) == (10, lines)
    assert run(REFUTED, "-q")[0] == 20
    assert run(ICNF + "a -1 -2 0\n", "-q")[0] == 10
    assert json.loads(run(ICNF + "a -1 -2 0\n", "--json")[1])["status"] == "SAT"
    assert run(ICNF, "-q", "-n", "--assume", "-2")[1].count("s UNSATISFIABLE") == 2
    assert run("p inccnf\n-1 0\n", "-q") == (10, "s SATISFIABLE\nv -1 0\n")

    printed = run(ICNF, "--json")[1]
    assert json.loads(printed)["answers"] == [
        {"status": "SAT", "core": None, "model": [-1, 2]},
        {"status": "UNSAT", "core": [-1, -3], "model": None},
        {"status": "SAT", "core": None, "model": [1, -2, 3]},
    ]
    assert json.loads(run(REFUTED, "--json", "-n")[1])["status"] == "UNSAT"
    for answer in (output, printed):
        assert (
            "2 models in all; 1 refutation not checked\ns MODEL VERIFIED" in check(ICNF, answer)[1]
        )


def test_the_library_answers_queries_as_a_fresh_solver_would():
    rng, lines, expected, clauses = random.Random(0), ["p inccnf"], [], []
    for _ in range(40):
        clauses += (added := random_ksat(rng, 20, 2))
        query = random_ksat(rng, 20, 1)[0]
        lines += [" ".join(map(str, [*clause, 0])) for clause in [*added, ["a", *query]]]
        expected.append(satcore.solve(clauses, assumptions=query).status)
    assert [each.status for each in satcore.solve_each(io.StringIO("\n".join(lines)))] == expected
    assert len(set(expected)) == 2
    assert [list(each.model) for each in satcore.solve_each([[-1]])] == [[-1]]


def test_a_limit_ends_the_series(run, check, hard):
    clauses = "".join(" ".join(map(str, [*clause, "0\n"])) for clause in hard)
    content = f"p inccnf\na 1 0\n{clauses}a 0\na 0\n"
    code, output = run(content, "-q", "--conflicts", "10")
    assert (code, output) == (10, "s SATISFIABLE\nv 1 0\ns UNKNOWN\n")
    assert check(content, output)[0] == 0
    answer = json.loads(run(ICNF, "--json", "--time", "0")[1])
    assert (answer["status"], answer["stopped_by"]) == ("UNKNOWN", "time_limit")
    results = satcore.solve_each(io.StringIO(content), conflict_limit=10)
    assert [result.stopped_by for result in results] == [None, "conflict_limit"]


def test_a_series_that_is_given_up_leaves_no_file_open(run, check, hard, monkeypatch):
    opened = []

    def recording(*arguments, **keywords):
        opened.append(open(*arguments, **keywords))  # noqa: SIM115
        return opened[-1]

    monkeypatch.setattr("satcore._formats.streams.open", recording, raising=False)
    clauses = "".join(" ".join(map(str, [*clause, "0\n"])) for clause in hard)
    content = f"p inccnf\n{clauses}a 0\na 0\n"
    assert run(content, "--conflicts", "10")[0] == 0
    assert check(content, "s UNKNOWN\nv no number\ns UNKNOWN\n")[0] == 1
    results = satcore.solve_each("input", conflict_limit=10)
    assert [result.stopped_by for result in results] == ["conflict_limit"]
    assert [file.name for file in opened if file.closed] == ["input", "input", "output", "input"]


@needs_signals
def test_queries_can_be_asked_through_a_pipe_until_a_signal():
    with started("-", "-q", "-n", stdin=subprocess.PIPE) as process:
        for text, answer in [("p inccnf\n1 0\na 1 0\n", "s SATISFIABLE"), ("a -1 0\n", "s UNSAT")]:
            process.stdin.write(text)
            process.stdin.flush()
            assert process.stdout.readline().startswith(answer)
        process.send_signal(signal.SIGTERM)
        assert process.stdout.read() == "c core: -1 0\ns UNKNOWN\n"


def test_what_does_not_go_together_is_refused(run):
    code, output = run(ICNF, "-q", "--all")
    assert code == 1
    assert "input: line 3: this iCNF file has queries" in output
    assert main(["input", "-q", "a.drat"]) == 1
    Path("other").write_text(OPB)
    for second in ("other", "new.knf.xz"):
        with pytest.raises(SystemExit, match="2"):
            main(["input", second])


@pytest.mark.parametrize(
    ("content", "output", "message"),
    [
        (WCNF, "o 9\no 3\ns OPTIMUM FOUND\nv 011\n", "every hard clause and costs 3;"),
        (WCNF, "o 5\ns SATISFIABLE\nv 01\nv 0\n", "costs 5;"),
        (WCNF, "o 9\nv 110\no 4\nv 100\ns UNKNOWN\n", "costs 4;"),
        (WCNF, "s OPTIMUM FOUND\nv -1 2\nv 3\no 3\n", "costs 3;"),
        (WCNF, "v 1 -2 3\nv 0\n", "costs 4;"),
        (WCNF, '{"model": [1, 2, 3], "cost": 7}', "costs 7;"),
        (MINIMUM, "o -3\ns OPTIMUM FOUND\nv -x1 x2\nv x3\n", "every constraint and costs -3;"),
        (MINIMUM.replace("min", "max"), "o 5\nv x1 ~x2 -x3\n", "costs 5;"),
        (OPB, "x1 x2 x3", "every constraint\n"),
        ("p cnf 10 1\n10 0\n", "o 7\nv 10\n", "every clause\n"),
    ],
)
def test_outputs_that_are_verified(content, output, message, check):
    code, said = check(content, output)
    assert code == 0
    assert message in said


@pytest.mark.parametrize(
    ("content", "output", "message"),
    [
        (WCNF, "o 2\nv 011\n", "costs 3, but the solver claims 2"),
        (WCNF, "o 4\nv 011\n", "costs 3, but the solver claims 4"),
        (WCNF, "o 4\nv 100\no 3\n", "costs 4, but the solver claims 3"),
        (WCNF, '{"model": [1, 2, 3], "cost": "7"}', "claims '7'"),
        (WCNF, "o 0\nv 001\n", "clause 1 has no true literal"),
        (WCNF, "o 3\nv 01\n", "variable 3, which has no value"),
        (WCNF, "o 3.5\nv 011\n", "line 1 of the model: expected a cost"),
        (WCNF, "s UNSATISFIABLE\n", "gave no model"),
        (MINIMUM, "o 3\nv -x1 x2 x3\n", "costs -3, but the solver claims 3"),
        (OPB, "v -x1 x2 x3\n", "sum 1 is 0, but must be exactly 2"),
        (OPB, "v x1 y2\n", "found 'y2'"),
        ("p knf 3 1\nk 2 1 2 3 0\n", "v 1 -2 -3 0\n", "must be at least 2"),
        (ICNF, "s SATISFIABLE\nv 1 2 0\n", "query 1: the model lacks the assumption -1"),
        (ICNF, "s SAT\nv -1 2 0\ns SAT\nv -1 2 -3 0\n", "query 2: clause 2 has no true literal"),
        (ICNF, "s SATISFIABLE\nv -1 2 0\n", "query 2 has no answer"),
        (ICNF, "s UNSATISFIABLE\n" * 3, "no model for any query"),
        (ICNF, "s SAT\nv -1 2 0\n" + "s UNSAT\n" * 3, "an answer too many"),
        (ICNF, '{"answers": [3]}', "must be a list of objects"),
    ],
)
def test_outputs_that_are_rejected(content, output, message, check):
    code, said = check(content, output)
    assert code == 1
    assert message in said


@pytest.mark.parametrize(
    ("output", "code", "verdict"),
    [
        ("o 7\ns SATISFIABLE\nv 111\n", 0, "VERIFIED"),
        ("o 7\ns OPTIMUM FOUND\nv 111\n", 0, "MODEL VERIFIED"),
        ('{"status": "SAT", "model": [1, 2, 3], "cost": 7, "optimal": true}', 0, "MODEL VERIFIED"),
        ("s UNSATISFIABLE\nv 111\n", 1, "NOT VERIFIED"),
    ],
)
def test_the_verdict_says_what_was_checked(check, output, code, verdict):
    found, said = check(WCNF, output)
    assert (found, said.splitlines()[-1]) == (code, f"s {verdict}")


def test_check_model_heeds_only_what_is_hard():
    assert satcore.check_model(io.StringIO(WCNF), [1, 2, -3])
    assert not satcore.check_model(io.StringIO(MINIMUM), [-1, -2, 3])


def test_a_batch_finds_and_checks_them(run):
    files = {"a.opb": OPB, "b.icnf": ICNF, "c.icnf": REFUTED, "d.knf": "p knf 1 1\nk 2 1 0\n"}
    for name, content in files.items():
        Path(name).write_text(content)
    assert main(["batch", ".", "--csv", "rows.csv", "--jobs", "2"]) == 0
    with Ledger("rows.csv") as ledger:
        rows = [row for _, row in sorted(ledger.rows.items(), key=lambda each: each[1].instance)]
    found = [(row.status, row.check, row.check_seconds is not None) for row in rows]
    assert found == [("SAT", "verified", True)] * 2 + [("UNSAT", "", False)] * 2
