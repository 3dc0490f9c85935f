"""A batch of several solvers and seeds, its limits, and how it resumes."""

import gzip
import os
import shlex
import shutil
import signal
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from test_batch_command import SATISFIABLE, UNSATISFIABLE, batch, here  # noqa: F401
from test_batch_faults import limited, needs_limits
from test_batch_sheets import report

from satcore import CNF
from satcore._batch.ledger import read_rows
from support.marks import SLOWNESS, needs_signals
from support.processes import ENDLESS, eventually, started

# It solves the two formulas of these tests, and copies its arguments to a file.
HONEST = f"""
print(*sys.argv[1:], file=open('calls', 'a'))
is_satisfiable = open(sys.argv[-1]).read() == {SATISFIABLE!r}
print('s SATISFIABLE\\nv -1 2 0' if is_satisfiable else 's UNSATISFIABLE')
"""


def peer(code, words="", name="peer"):
    Path(f"{name}.py").write_text(f"import os, subprocess, sys, time\n{code}")
    return "--solver", f"{name}={shlex.quote(sys.executable)} -S {name}.py {words}"


def table():
    """Every row of the file, so that one which is repeated shows."""
    found = read_rows("rows.csv")
    return sorted((Path(row.instance).name, row.solver, row.seed, row.status) for row in found)


def test_each_solver_meets_each_instance_with_each_seed(capsys):
    Path("set/b.cnf.gz").write_bytes(gzip.compress(UNSATISFIABLE.encode()))
    words = ["--solver", "satcore", *peer(HONEST, "--seed={seed} {file}"), "--seeds", "4", "7"]
    for _ in range(2):
        assert batch("set", *words, "-j2", "-q") == 0
        assert "4 runs, at a limit of 5000 s" in capsys.readouterr().out
    assert table() == [
        (name, solver, seed, status)
        for name, status in [("a.cnf", "SAT"), ("b.cnf.gz", "UNSAT")]
        for solver in ("peer", "satcore")
        for seed in (4, 7)
    ]
    seeds = sorted(line.split()[0] for line in Path("calls").read_text().splitlines())
    assert seeds == ["--seed=4"] * 2 + ["--seed=7"] * 2
    assert {row.check for row in read_rows("rows.csv") if row.status == "SAT"} == {"verified"}


def test_a_solver_can_join_later_but_not_change_its_command(capsys):
    assert batch("set") == batch("set", "--solver", "satcore", *peer(HONEST)) == 0
    assert [row[1] for row in table()] == ["peer", "satcore"]
    assert batch("set", *peer(HONEST, "--fast")) == 1
    assert "made with other options" in capsys.readouterr().err


def test_satcore_races_itself_with_other_flags():
    ENDLESS.write("set/a.cnf")
    short, long = "short=satcore --conflicts 10", "satcore --conflicts=200"
    assert batch("set", "--solver", short, "--solver", long) == 0
    conflicts = {row.solver: row.conflicts for row in read_rows("rows.csv")}
    assert 10 <= conflicts["short"] < 200 <= conflicts[long]


@pytest.mark.parametrize(
    ("lie", "message"),
    [
        ("print('s UNSATISFIABLE')", "SAT in satcore, UNSAT in peer"),
        ("print('s SATISFIABLE\\nv 1 2 0')", "in peer: the model is rejected"),
    ],
)
def test_a_solver_that_is_wrong_is_named(lie, message, capsys):
    assert batch("set", "--solver", "satcore", *peer(lie)) == 3
    assert message in capsys.readouterr().err


def test_an_answer_without_a_model_is_marked_as_unchecked():
    assert batch("set", *peer("print('s SATISFIABLE')")) == 0
    [row] = read_rows("rows.csv")
    assert (row.status, row.check, "no model" in row.detail) == ("SAT", "", True)


@pytest.mark.parametrize(
    ("proof", "code", "check"), [("1 0\n0\n", 0, "verified"), ("", 3, "rejected")]
)
def test_the_proof_of_another_solver_is_checked(proof, code, check):
    Path("set/a.cnf").write_text(UNSATISFIABLE)
    proving = f"open(sys.argv[2], 'w').write({proof!r}); print('s UNSATISFIABLE')"
    assert batch("set", *peer(proving, "{file} {proof}"), "--check-proofs") == code
    assert [row.check for row in read_rows("rows.csv")] == [check]


def test_counts_are_kept_and_compared(capsys):
    counter = peer("print('s SATISFIABLE\\nc s type mc\\nc s exact arb int 2')")
    assert batch("set", "--solver", "ours=satcore count", *counter) == 3
    assert "1 models in ours, 2 models in peer" in capsys.readouterr().err


def test_a_name_is_never_read_by_a_shell():
    os.rename("set/a.cnf", "set/a b;$(touch x) {seed}.cnf")
    assert batch("set", *peer(HONEST, "{file}")) == 0
    assert [row[3] for row in table()] == ["SAT"]
    assert not os.path.exists("x")


def test_processor_time_counts_children_and_not_sleep():
    busy = peer("subprocess.run([sys.executable, '-S', '-c', 'while True: pass'])", name="busy")
    idle = peer(f"time.sleep({0.6 * SLOWNESS})\n{HONEST}", name="idle")
    assert batch("set", *busy, *idle, "--cpu-time", str(limit := 0.4 * SLOWNESS), "-j2") == 0
    busy, idle = sorted(read_rows("rows.csv"), key=lambda row: row.solver)
    assert (busy.status, busy.cpu_seconds >= limit) == ("TIMEOUT", True)
    assert (idle.status, idle.cpu_seconds < limit < idle.seconds) == ("SAT", True)


def test_a_set_that_has_moved_is_not_solved_again():
    shutil.copy("set/a.cnf", "set/copy.cnf")
    assert batch("set", *peer(HONEST)) == 0
    os.rename("set", "moved")
    os.rename("moved/a.cnf", "moved/renamed.cnf")
    Path("moved/b.cnf").write_text(UNSATISFIABLE)
    assert batch("moved", *peer(HONEST)) == 0
    assert [row[0] for row in table()] == ["a.cnf", "b.cnf", "copy.cnf"]


def test_a_longer_limit_runs_only_what_timed_out(capsys):
    Path("set/b.cnf").write_text(UNSATISFIABLE)
    slow = peer(f"if 'b.cnf' in sys.argv[1] and not os.path.exists('go'): time.sleep(99)\n{HONEST}")
    assert batch("set", *slow, "--time", str(0.5 * SLOWNESS)) == 0
    Path("go").touch()
    assert batch("set", *slow, "--time", "90") == batch("set", *slow, "--time", "90") == 0
    assert [row[3] for row in table()] == ["SAT", "TIMEOUT", "UNSAT"]
    capsys.readouterr()
    _, lines, errors = report(capsys, "rows.csv")
    assert (lines[1][:10], lines[-1], errors) == (
        "peer 2 1 1",
        "2 instances, at a limit of 90 s",
        "",
    )


@pytest.mark.parametrize(
    ("form", "start"),
    [
        ("text", "x_y a_b 1 0 1"),
        ("markdown", r"x\_y | a\_b | 1 |"),
        ("latex", r"x\_y & a\_b & 1"),
    ],
)
def test_tables_by_folder_keep_names_as_text(form, start, capsys):
    Path("set/x_y").mkdir()
    Path("set/x_y/b.cnf").write_text(UNSATISFIABLE)
    assert batch("set", *peer(HONEST, name="a_b")) == 0
    capsys.readouterr()
    code, lines, _ = report(capsys, "rows.csv", "--by-folder", "--table", form)
    assert code == 0
    assert any(start in line for line in lines), lines


def test_a_scatter_plot_names_its_two_solvers(capsys):
    pytest.importorskip("matplotlib")
    assert batch("set", "--solver", "satcore", *peer(HONEST), *peer(HONEST, name="third")) == 0
    assert report(capsys, "rows.csv", "--scatter", "a.svg")[0] == 1
    assert report(capsys, "rows.csv", "--scatter=a.svg", "--solver=third", "--solver=peer")[0] == 0
    texts = set(ElementTree.parse("a.svg").getroot().itertext())
    assert {"third, seconds", "peer, seconds", "SAT"} <= texts


@pytest.mark.parametrize(
    "words",
    [
        ["--solver", "a=no-such-program"],
        ["--solver", "a="],
        ["--solver", "a='open"],
        ["--solver", "a=satcore", "--solver", "a=satcore --plain"],
        ["--seeds", "1", "--seed", "2"],
        ["--scatter", "a.svg"],
    ],
)
def test_bad_usage_exits_2(words):
    with pytest.raises(SystemExit, match="2"):
        batch("set", *words)


def two_solvers_on(count):
    """The flags, and the rows that they must lead to."""
    os.remove("set/a.cnf")
    for number in range(count):
        Path(f"set/{number}.cnf").write_text(f"c {number}\n{UNSATISFIABLE}")
    solvers = "peer", "satcore"
    expected = [(f"{n}.cnf", solver, None, "UNSAT") for n in range(count) for solver in solvers]
    return ["--solver", "satcore", *peer(HONEST), "-j2"], expected


@needs_signals
def test_no_row_is_lost_or_repeated_under_kill_9():
    words, expected = two_solvers_on(5)
    for kept in (1, 4, 7):
        with started("batch", "set", "-o", "rows.csv", *words) as process:
            assert eventually(
                lambda kept=kept: (
                    Path("rows.csv").exists() and Path("rows.csv").read_text().count("\n") > kept
                )
            )
            process.send_signal(signal.SIGKILL)
        assert len(table()) >= kept
    assert batch("set", *words) == 0
    assert table() == expected


@needs_limits
def test_no_row_is_lost_or_repeated_when_the_file_cannot_grow():
    words, expected = two_solvers_on(3)
    CNF([[1], [-1]]).write("first.cnf")
    assert batch("first.cnf", *words) == 0
    Path("rows.csv").write_bytes(before := Path("rows.csv").read_bytes() + b"\n" * 8000)
    assert limited("RLIMIT_FSIZE", len(before) + 1000, *words)[0] == 1
    assert 2 < len(table()) < 2 + len(expected)
    assert batch("set", *words) == 0
    assert table()[:-2] == expected
