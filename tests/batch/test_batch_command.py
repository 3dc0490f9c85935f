"""`satcore batch`, as its users run it, stop it, and run it again."""

import gzip
import os
import signal
import sys
from pathlib import Path

import psutil
import pytest

from satcore import CNF, __version__
from satcore._batch import attempt, solvers
from satcore._batch.ledger import Ledger
from satcore._cli.main import main
from support.formulas import pigeonhole
from support.marks import UNDER_QEMU, needs_signals
from support.processes import ENDLESS, eventually, is_gone, solver_under, started

SATISFIABLE = "p cnf 2 2\n1 2 0\n-1 0\n"
UNSATISFIABLE = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, or any bytes in a name")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("set").mkdir()
    Path("set/a.cnf").write_text(SATISFIABLE)


def batch(*words):
    return main(["batch", "--csv", "rows.csv", *words])


def rows():
    with Ledger("rows.csv") as ledger:
        found = {os.path.relpath(row.instance, "set"): row for row in ledger.rows.values()}
        assert len(found) == len(ledger.rows)
    return found


def statuses():
    return {name: row.status for name, row in rows().items()}


def run_instead(monkeypatch, command, words):
    monkeypatch.setattr({"SOLVE": solvers, "CHECK": attempt}[command], "OWN_COMMAND", words)


def stand_in(monkeypatch, code, command="SOLVE"):
    run_instead(monkeypatch, command, [sys.executable, "-S", "-c", f"import os, sys\n{code}"])


def test_each_instance_gets_a_checked_row_and_a_bad_file_costs_one(capsys):
    Path("set/b.cnf.gz").write_bytes(gzip.compress(UNSATISFIABLE.encode()))
    Path("set/c.cnf").write_text("p cnf 1 1\n1 what 0\n")
    Path("set/d.cnf").write_text("p cnf 1 1\nx1 2 0\n")
    Path("argparse.py").write_text("raise SystemExit('a file of the user was imported')")
    assert batch("set", "--check-proofs", "--jobs", "2", "--time", "100") == 0
    a, b, c, d = (row for _, row in sorted(rows().items()))
    assert [row.status for row in (a, b, c, d)] == ["SAT", "UNSAT", "ERROR", "SAT"]
    assert [row.check for row in (a, b, c, d)] == ["verified", "verified", "", "verified"]
    assert c.detail.startswith("line 2")
    assert "header" in d.detail
    assert b.conflicts is not None
    output, errors = capsys.readouterr()
    assert "solved: 3 of 4 (2 SAT, 1 UNSAT)\nunsolved: 1 ERROR\n" in output
    assert "verified: 2 models, 1 proofs" in output
    assert f"PAR-2: {(a.seconds + b.seconds + d.seconds + 200) / 4:.2f} s" in output
    assert "c.cnf: ERROR: line 2" in errors


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        (["--time", "0.5"], "TIMEOUT"),
        (["--conflicts", "10"], "UNKNOWN"),
        pytest.param(["--memory", "12"], "MEMOUT", marks=linux),
    ],
)
def test_a_limit_is_a_row(flags, status):
    ENDLESS.write("set/a.cnf")
    assert batch("set", *flags) == 0
    assert statuses() == {"a.cnf": status}


def test_options_reach_the_solver():
    CNF(pigeonhole(9, 8)).write("set/a.cnf")
    Path("set/b.cnf").write_text("1 0\n")
    flags = ["--plain", "--no-walk", "--mode", "stable", "--conflicts", "3000", "--strict"]
    assert batch("set", *flags) == 0
    assert statuses() == {"a.cnf": "UNKNOWN", "b.cnf": "ERROR"}
    assert rows()["a.cnf"].options == "conflicts=3000 mode=stable plain=true strict=true walk=false"


@needs_signals
def test_a_crash_is_a_row(monkeypatch):
    stand_in(monkeypatch, "print('s SATISFIABLE', flush=True); os.abort()")
    assert batch("set") == 0
    remark = ": qemu: uncaught target signal 6 (Aborted) - core dumped" if UNDER_QEMU else ""
    assert [(row.status, row.detail) for row in rows().values()] == [("CRASH", f"SIGABRT{remark}")]


@pytest.mark.parametrize(
    ("queries", "status", "check"),
    [
        ("a 1 0\na -1 0\n", "SAT", "verified"),
        ("a -1 0\na 1 0\n", "SAT", "verified"),
        ("a -1 0\na -1 2 0\n", "UNSAT", ""),
        ("a 1 0\nHARD a 1 0\n", "SAT", "verified"),
        ("a -1 0\nHARD a 1 0\n", "UNKNOWN", ""),
    ],
)
def test_a_file_of_cubes_is_satisfiable_if_any_cube_is(queries, status, check, capsys):
    hard = "".join(f"{' '.join(map(str, clause))} 0\n" for clause in pigeonhole(12, 11))
    Path("a.icnf").write_text(f"p inccnf\n1 0\n{queries.replace('HARD ', hard)}")
    assert batch("a.icnf", "--plain", "--conflicts", "10") == 0
    [row] = rows().values()
    assert (row.status, row.check) == (status, check)
    has_unchecked_refutation = status == "SAT" and "a -1" in queries
    assert ("refuted query" in row.detail) == has_unchecked_refutation
    output, errors = capsys.readouterr()
    assert ("not checked:" in output, errors) == (has_unchecked_refutation, "")


def test_a_file_that_can_have_no_proof_is_solved_without_one():
    Path("set/a.cnf").write_text("p cnf what")
    Path("set/b.wcnf").write_text("h 1 0\n3 -1 0\n")
    Path("set/c.knf").write_text("p knf 2 2\nk 2 1 2 0\n-1 0\n")
    assert batch("set", "--check-proofs") == 0
    assert statuses() == {"a.cnf": "ERROR", "b.wcnf": "SAT", "c.knf": "UNSAT"}
    assert (rows()["c.knf"].check, "no proof" in rows()["c.knf"].detail) == ("", True)


def test_files_that_are_cut_short_need_relaxed():
    Path("set/a.cnf").write_text("p cnf 1 5\n1 0\n")
    Path("set/b.cnf").write_text("p cnf 1 5\n1 0\n-1 0\n")
    assert batch("set") == 0
    assert statuses() == {"a.cnf": "ERROR", "b.cnf": "ERROR"}
    assert batch("set", "--relaxed") == 1  # its rows would not fit with those
    os.remove("rows.csv")
    assert batch("set", "--relaxed", "--check-proofs") == 0
    assert statuses() == {"a.cnf": "SAT", "b.cnf": "UNSAT"}
    outcomes = {(row.check, row.options) for row in rows().values()}
    assert outcomes == {("verified", "check_proofs=true relaxed=true")}


def test_a_verdict_on_the_model_alone_counts(monkeypatch):
    stand_in(monkeypatch, "print('s MODEL VERIFIED')", "CHECK")
    assert batch("set") == 0
    assert rows()["a.cnf"].check == "verified"


def test_a_set_that_was_swapped_for_another_is_noticed(capsys):
    assert batch("set") == 0
    # As if both sets had been there long before the batch ran.
    Path("rows.csv").write_text(
        Path("rows.csv").read_text().replace(rows()["a.cnf"].started, "2999-01-01T00:00:00Z")
    )
    Path("set/a.cnf").write_text(UNSATISFIABLE)
    assert batch("set") == 1
    assert "has changed" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*has rows by satcore")
def test_rows_of_several_versions_are_summed_up_as_such(capsys):
    assert batch("set") == 0
    Path("rows.csv").write_text(Path("rows.csv").read_text().replace(f",{__version__},", ",0.9,"))
    Path("set/b.cnf").write_text(SATISFIABLE)
    assert batch("set") == 0
    assert f"mix satcore 0.9 and {__version__}" in capsys.readouterr().out


@pytest.mark.parametrize(
    "lie",
    [
        "print('s SATISFIABLE\\nv 1 2 0'); sys.exit(10)",
        "print('s SATISFIABLE\\nv what 0'); sys.exit(10)",
        "open(sys.argv[-1][8:], 'w').write('0\\n'); print('s UNSATISFIABLE'); sys.exit(20)",
    ],
)
def test_a_wrong_answer_is_loud_and_stays_so(monkeypatch, capsys, lie):
    stand_in(monkeypatch, lie)
    for _ in range(2):
        assert batch("set", "--check-proofs", "-q") == 3
        output, errors = capsys.readouterr()
        assert "solved: 0 of 1" in output
        assert "error: WRONG ANSWER on" in errors
    assert [(row.status, row.check) for row in rows().values()] == [("WRONG", "rejected")]


def test_proofs_are_in_the_strongest_format_unless_one_is_chosen():
    CNF(pigeonhole(15, 14)).write("pigeons.cnf")
    flags = ["pigeons.cnf", "--check-proofs", "--no-counting", "--conflicts", "2000"]
    assert batch(*flags) == 0
    assert [(row.status, row.check) for row in rows().values()] == [("UNSAT", "verified")]
    assert batch(*flags, "--proof-format", "drat") == 1  # its rows would not fit with those
    os.remove("rows.csv")
    assert batch(*flags, "--proof-format", "drat") == 0
    assert [row.status for row in rows().values()] == ["UNKNOWN"]


def test_a_check_that_fails_to_run_verifies_nothing(monkeypatch, capsys):
    stand_in(monkeypatch, "sys.exit(5)", "CHECK")
    assert batch("set") == 0
    assert rows()["a.cnf"].check == "unfinished"
    assert "verified: 0 models, 0 proofs; 1 checks did not finish" in capsys.readouterr().out


def test_a_rerun_solves_only_what_is_missing_or_torn(monkeypatch, capsys):
    Path("set/deep").mkdir()
    Path("set/deep/a.cnf").write_text(UNSATISFIABLE)
    batch("set", "--seed", "0")
    first = rows()["a.cnf"]
    Path("rows.csv").write_bytes(Path("rows.csv").read_bytes()[:-2])
    with monkeypatch.context() as elsewhere:
        elsewhere.chdir("set/deep")
        assert main(["batch", "..", "a.cnf", "-o", "../../rows.csv", "-j", "2"]) == 0
    assert "resuming: 1 of 2" in capsys.readouterr().out
    assert statuses() == {"a.cnf": "SAT", os.path.join("deep", "a.cnf"): "UNSAT"}
    assert rows()["a.cnf"] == first


@linux
def test_odd_names_round_trip(capsys):
    names = ['a,"b"\n\x1b[0m.cnf', "-v.cnf", "=1+1.cnf", "a;=1+1;.cnf", os.fsdecode(b"\xff.cnf")]
    os.remove("set/a.cnf")
    for name in names:
        Path("set", name).write_text(UNSATISFIABLE)
    os.symlink("set", "link")
    assert batch("set") == batch("link") == 0
    assert statuses() == dict.fromkeys(names, "UNSAT")
    assert "\x1b" not in capsys.readouterr().out


def test_a_rerun_that_does_not_fit_is_refused_and_touches_nothing(capsys):
    batch("set")
    content = Path("rows.csv").read_bytes() + b"3,torn"
    Path("rows.csv").write_bytes(content)
    Path("b.cnf").write_text(SATISFIABLE)
    for flags in (
        "--seed 1",
        "--time 9",
        "--memory 1G",
        "--conflicts 5",
        "--check-proofs",
    ):
        assert batch("b.cnf", *flags.split()) == 1
        assert "made with other options" in capsys.readouterr().err
    Path("set/a.cnf").write_text(SATISFIABLE.replace("-1", "-2"))
    assert batch("set", "b.cnf") == 1
    assert "a.cnf has changed since line 2" in capsys.readouterr().err
    assert Path("rows.csv").read_bytes() == content


@pytest.mark.parametrize(
    "flags",
    [
        "--jobs 0",
        "--time inf",
        "--memory lots",
        "--threads 0",
        "--plot notes.txt",
        "--csv a.svg --plot a.svg",
        "--check-proofs --algorithm dpll",
        "--report",
    ],
)
def test_bad_usage_exits_2(flags):
    with pytest.raises(SystemExit, match="2"):
        batch("set", *flags.split())
    assert os.listdir() == ["set"]


def test_what_would_fail_at_the_end_fails_at_the_start(monkeypatch, capsys):
    Path("set/empty.cnf").touch()
    assert batch("set", "--csv", "set/empty.cnf") == 1
    assert "one of the instances" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert batch("set", "--plot", "a.svg") == 1
    assert "satcore[plot]" in capsys.readouterr().err
    assert os.listdir() == ["set"]


def test_the_plot_can_be_drawn_afterwards():
    pytest.importorskip("matplotlib")
    assert batch("set", "--seed", "4") == batch("set", "--seed", "4", "--plot", "a.svg") == 0
    assert "seed=4" in Path("a.svg").read_text(encoding="utf-8")


def test_a_terminal_gets_a_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    batch("set")
    assert "1 solved" in capsys.readouterr().err


@needs_signals
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_batch_killed_half_way_leaves_nothing_and_resumes(how, capsys):
    ENDLESS.write("set/b.cnf")
    Path("set/c.cnf").write_text(UNSATISFIABLE)
    Path("scratch").mkdir()
    environment = os.environ | {"TMPDIR": os.path.abspath("scratch")}
    with started("batch", "set", "-o", "rows.csv", env=environment) as process:
        assert eventually(lambda: solver_under(process.pid, "b.cnf"))
        assert "SAT" in process.stdout.readline()
        assert batch("set") == 1
        assert "another batch is writing" in capsys.readouterr().err
        family = psutil.Process(process.pid).children(recursive=True)
        assert os.listdir("scratch")
        process.send_signal(signal.Signals[how])
        assert process.wait() == -signal.Signals[how]
        assert "Traceback" not in process.stderr.read()
    assert eventually(lambda: all(map(is_gone, family)))
    assert not os.listdir("scratch")
    assert statuses() == {"a.cnf": "SAT"}

    Path("set/b.cnf").write_text(UNSATISFIABLE)
    assert batch("set") == 0
    assert statuses() == {"a.cnf": "SAT", "b.cnf": "UNSAT", "c.cnf": "UNSAT"}


@needs_signals
def test_a_run_that_is_ended_from_outside_gets_no_row():
    ENDLESS.write("set/0.cnf")
    with started("batch", "set", "-o", "rows.csv") as process:
        eventually(lambda: solver_under(process.pid, "0.cnf")).terminate()
        _, errors = process.communicate()
    assert process.returncode == 1
    assert "0.cnf gets no row: its process got SIGTERM" in errors
    assert statuses() == {"a.cnf": "SAT"}
