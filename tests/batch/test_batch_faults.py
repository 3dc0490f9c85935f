"""A fault of the machine gets no row, names its cause, and exits 1."""

import errno
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from test_batch_command import batch, here, rows, run_instead, stand_in, statuses  # noqa: F401

from satcore import CNF
from satcore._batch import process, remote
from satcore._batch.faults import Fault
from satcore._batch.solvers import Run, Terms
from satcore.cluster._crew import Task
from support.formulas import pigeonhole
from support.marks import needs_full_disk, needs_signals, not_on_windows, not_under_qemu
from support.processes import started

needs_limits = not_on_windows("limits on resources")


def limited(name, value, *words):
    """The exit code and the errors of a batch in a process with this limit."""
    import resource

    def limit():
        resource.setrlimit(getattr(resource, name), (value, value))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}  # or the limit may cut a .pyc file
    with started(
        "batch", "set", "-o", "rows.csv", *words, preexec_fn=limit, env=environment
    ) as command:
        _, errors = command.communicate()
    assert "Traceback" not in errors
    return command.returncode, errors


def before_the_command(monkeypatch, code, command="SOLVE"):
    """Runs the real command, in a process that has run this code first."""
    script = f"import os, sys\nfrom satcore._cli.main import main\n{code}\nsys.exit(main())"
    run_instead(monkeypatch, command, [sys.executable, "-c", script])


def fails_with(cause, capsys, *words):
    assert batch("set", *words) == 1
    assert cause in capsys.readouterr().err
    assert not rows()


@needs_limits
@pytest.mark.parametrize(
    ("clauses", "flags", "status"),
    [
        ([[n] for n in range(1, 5000)], [], "SAT"),
        (pigeonhole(8, 7), ["--check-proofs", "--plain"], "UNSAT"),
    ],
    ids=["model", "proof"],
)
def test_an_output_that_does_not_fit_is_tried_again_by_the_next_run(clauses, flags, status):
    CNF(clauses).write("set/0.cnf")
    code, errors = limited("RLIMIT_FSIZE", 8000, *flags)
    assert (code, statuses()) == (1, {"a.cnf": "SAT"})
    assert "0.cnf gets no row" in errors
    assert os.strerror(errno.EFBIG) in errors
    assert batch("set", *flags) == 0
    assert statuses() == {"a.cnf": "SAT", "0.cnf": status}


@needs_full_disk
@pytest.mark.parametrize("command", ["SOLVE", "CHECK"])
def test_a_full_disk(command, monkeypatch, capsys):
    before_the_command(monkeypatch, "os.dup2(os.open('/dev/full', os.O_WRONLY), 1)", command)
    fails_with(os.strerror(errno.ENOSPC), capsys)


@needs_limits
def test_a_csv_file_that_cannot_grow_keeps_whole_rows():
    assert batch("set") == 0
    before = Path("rows.csv").read_bytes() + b"\n" * 8000  # larger than the solver's output
    Path("rows.csv").write_bytes(before)
    CNF([[1]]).write("set/b.cnf")
    code, errors = limited("RLIMIT_FSIZE", len(before) + 50)
    assert (code, Path("rows.csv").read_bytes()) == (1, before)
    assert f"cannot write rows.csv: {os.strerror(errno.EFBIG)}" in errors


@needs_limits
@not_under_qemu("Python is started by a shell script, which needs more descriptors")
@pytest.mark.parametrize("descriptors", [6, 8, 10])
def test_too_few_file_descriptors(descriptors):
    code, errors = limited("RLIMIT_NOFILE", descriptors)
    assert (code, rows()) == (1, {})
    assert os.strerror(errno.EMFILE) in errors


def test_a_missing_temporary_folder_is_not_passed_over(monkeypatch, capsys):
    monkeypatch.setenv("TMPDIR", os.path.abspath("gone"))
    fails_with("TMPDIR", capsys)


@not_on_windows("way to remove an open file")
@pytest.mark.parametrize("command", ["SOLVE", "CHECK"])
def test_a_temporary_folder_that_vanishes(command, monkeypatch, capsys):
    os.mkdir("scratch")
    monkeypatch.setenv("TMPDIR", "scratch")
    before_the_command(monkeypatch, "import shutil; shutil.rmtree('scratch')", command)
    fails_with(os.strerror(errno.ENOENT), capsys)


NO_THREADS = """
import threading
def refuse(thread): raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
"""


def test_no_thread_for_the_solver(monkeypatch, capsys):
    CNF(pigeonhole(10, 9)).write("set/a.cnf")
    before_the_command(monkeypatch, NO_THREADS)
    fails_with("can't start new thread", capsys, "--threads", "2", "--plain")


def test_no_thread_for_the_supervisor(monkeypatch, capsys):
    *python, script = process._SUPERVISOR
    code = f"{NO_THREADS}\nimport runpy; runpy.run_path({script!r}, run_name='__main__')"
    monkeypatch.setattr(process, "_SUPERVISOR", [*python, "-c", code])
    fails_with("can't start new thread", capsys)


@pytest.mark.filterwarnings("ignore::tqdm.TqdmMonitorWarning")
@pytest.mark.parametrize(
    ("owner", "name", "error"),
    [
        (threading.Thread, "start", RuntimeError("can't start new thread")),
        (subprocess, "Popen", OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))),
    ],
)
def test_no_thread_or_process_for_the_batch(owner, name, error, monkeypatch, capsys):
    def refuse(*arguments, **settings):
        raise error

    monkeypatch.setattr(owner, name, refuse)
    fails_with(str(error), capsys)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file whose reading fails")
@pytest.mark.parametrize("reader", ["batch", "SOLVE", "CHECK"])
def test_an_input_error_in_reading_the_instance(reader, monkeypatch, capsys):
    damage = "os.remove('set/a.cnf'); os.symlink('/proc/self/mem', 'set/a.cnf')"
    if reader == "batch":
        exec(damage)
    else:
        before_the_command(monkeypatch, damage, reader)
    fails_with(os.strerror(errno.EIO), capsys)


@needs_signals
def test_a_file_that_cannot_be_opened_gets_no_row(capsys):
    os.symlink("unmounted/b.cnf", "set/b.cnf")
    os.mkfifo("set/c.cnf")
    assert batch("set") == 1
    assert statuses() == {"a.cnf": "SAT"}
    assert "no row: 2 instances" in capsys.readouterr().out


def test_a_file_that_changes_before_its_check_is_no_wrong_answer(monkeypatch, capsys):
    before_the_command(monkeypatch, "open('set/a.cnf', 'w').write('p cnf 1 1\\n1 0\\n')", "CHECK")
    fails_with("changed while it was solved", capsys)


@needs_signals
@pytest.mark.parametrize("command", ["SOLVE", "CHECK"])
def test_a_process_that_the_system_kills(command, monkeypatch, capsys):
    stand_in(monkeypatch, "os.kill(os.getpid(), 9)", command)
    fails_with("SIGKILL", capsys)


def test_a_file_that_quotes_a_fault_still_gets_its_row():
    Path("set/a.cnf").write_text("p cnf [Errno 28]\n")
    Path("set/No module named.cnf").write_text("p cnf what\n")
    assert batch("set") == 0
    assert list(statuses().values()) == ["ERROR", "ERROR"]


class TwoHosts:
    """A crew in which every task fails on the first host, and the second takes its time."""

    def __init__(self):
        self.threads = {"tcp://full:1": 1, "tcp://full:2": 1, "tcp://sound:1": 1}
        self.tasks, self.polls = [], 0

    def install(self, service):
        pass

    def submit(self, worker, run, arguments):
        self.tasks.append(Task(worker, run, Fault("full") if "full" in worker else arguments[1]))

    def collect(self):
        self.polls += 1
        ended = [task for task in self.tasks if "full" in task.worker or self.polls % 9 == 0]
        self.tasks = [task for task in self.tasks if task not in ended]
        return ended


def test_what_fails_on_one_host_of_a_cluster_goes_to_another():
    names = [f"{number}.cnf" for number in range(5)]
    for name in names:
        Path(name).touch()
    events = filter(None, remote._events(list(map(Run, names)), Terms(1.0), 9, TwoHosts()))
    assert sorted(row.instance for _, row in events) == names
