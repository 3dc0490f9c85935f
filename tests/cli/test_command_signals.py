"""`satcore solve` under signals, closed pipes and full disks."""

import json
import os
import re
import select
import signal
import subprocess
import sys
import time

import pytest

from satcore._solver.model import BLOCK_VARIABLES
from support.marks import needs_full_disk, needs_signals, needs_timers, not_on_windows

PATIENCE = 30  # seconds
UNSAT = [[1, 2], [1, -2], [-1, 2], [-1, -2]]

either_signal = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=repr)


@pytest.fixture
def start(monkeypatch):
    """Starts the command with pipes on all sides, and leaves no process behind."""
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    processes = []

    def popen(*arguments):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        words = [sys.executable, "-m", "satcore", *map(str, arguments)]
        processes.append(subprocess.Popen(words, bufsize=0, **pipes))
        return processes[-1]

    yield popen
    for process in processes:
        with process:
            process.kill()


def stop(process, *numbers):
    """The rest of its output and its errors. Standard input stays open, so no end of file helps."""
    for number in numbers:
        process.send_signal(number)
    output = process.stdout.read().decode()
    assert -process.wait(PATIENCE) in numbers
    return output, process.stderr.read().decode()


def wait_until_printing_blocks(process):
    assert select.select([process.stdout], [], [], PATIENCE)[0]
    time.sleep(0.2)


def wait_until_reading(process):
    """The write is larger than the pipe, so it only ends once the command reads."""
    process.stdin.write(b"p cnf 2 999999\n" + b"1 2 0\n" * 50_000)


def wait_until_searching(process):
    while b"conflicts" not in (line := process.stdout.readline()):
        assert line


@either_signal
@needs_signals
def test_a_signal_during_reading(start, number):
    process = start()
    wait_until_reading(process)
    output, errors = stop(process, number)
    assert "\ns UNKNOWN\nc stopped by: interrupt\nc 0 conflicts" in output
    assert errors == ""


@needs_signals
def test_a_signal_leaves_json_whole(start):
    process = start("--json")
    wait_until_reading(process)
    report = json.loads(stop(process, signal.SIGTERM)[0])
    assert (report["status"], report["stopped_by"]) == ("UNKNOWN", "interrupt")


@either_signal
@pytest.mark.parametrize("flag", ["--threads=1", "--threads=2", "--all"])
@needs_signals
def test_a_signal_during_the_search(start, dimacs, hard, number, flag):
    process = start(dimacs(hard), "-s", flag)
    wait_until_searching(process)
    output, errors = stop(process, number)
    assert re.findall("^[^c].*", output, re.M) == ["s UNKNOWN"]
    assert re.search(r"^c conflicts: [1-9]", output, re.M)
    assert errors == ""


@needs_signals
def test_both_signals_at_once(start, dimacs, hard):
    process = start(dimacs(hard))
    wait_until_searching(process)
    assert stop(process, signal.SIGINT, signal.SIGTERM)[1] == ""


CTRL_C_IN_THE_SEARCH = """
import _thread, signal, sys
from satcore._cli import main, reports

def press_ctrl_c(*_):
    reports.CompetitionReport.progress = lambda *_: None
    # Thread.start would wait on a lock, which an interrupt can leave broken.
    _thread.start_new_thread(signal.raise_signal, (signal.SIGINT,))

reports.CompetitionReport.progress = press_ctrl_c
sys.exit(main.script())
"""


def test_ctrl_c_ends_it_as_the_shell_expects(dimacs, hard):
    """The process raises the signal itself, which works on Windows too."""
    words = [sys.executable, "-c", CTRL_C_IN_THE_SEARCH, dimacs(hard)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == (0xC000013A if sys.platform == "win32" else -signal.SIGINT)
    assert "\ns UNKNOWN\nc stopped by: interrupt\n" in done.stdout


PRINTERS = pytest.mark.parametrize(
    "arguments", [([[10**9]],), ([range(1, 60)], "--all")], ids=["one model", "all models"]
)


@either_signal
@PRINTERS
@needs_signals
def test_a_signal_during_printing_tears_no_line(start, dimacs, arguments, number):
    process = start(dimacs(arguments[0]), *arguments[1:])
    wait_until_printing_blocks(process)
    output, errors = stop(process, number)
    lines = output.splitlines()
    assert all(re.fullmatch(r"c .*|s SATISFIABLE|v( -?\d+)+", line) for line in lines)
    assert "c stopped by: interrupt" in lines
    assert errors.startswith("satcore: warning: stopped by interrupt")
    ends = sum(line.endswith(" 0") for line in lines if line[0] == "v")
    assert f"c models: at least {ends}" in lines if "--all" in arguments else ends == 0


@PRINTERS
@pytest.mark.parametrize("unbuffered", ["", "1"])
@needs_signals
def test_a_signal_during_printing_leaves_json_whole(
    start, dimacs, arguments, unbuffered, monkeypatch
):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    process = start(dimacs(arguments[0]), "--json", *arguments[1:])
    wait_until_printing_blocks(process)
    report = json.loads(stop(process, signal.SIGINT)[0])
    assert (report["status"], report["stopped_by"]) == ("SAT", "interrupt")
    if "--all" in arguments:
        assert list(map(len, report["models"])) == [59] * report["at_least"]
    else:
        assert len(report["model"]) % BLOCK_VARIABLES == 0


@needs_signals
def test_a_second_signal_ends_it_when_nobody_reads(start, dimacs):
    process = start(dimacs([[10**9]]))
    wait_until_printing_blocks(process)
    while process.poll() is None:
        process.terminate()
        time.sleep(0.1)
    assert process.returncode == -signal.SIGTERM


@needs_timers
def test_the_time_limit_covers_a_silent_pipe(start):
    process = start("-q", "-t", 0.2)
    assert process.wait(PATIENCE) == 0
    assert process.stdout.read() == b"s UNKNOWN\n"


@PRINTERS
def test_a_closed_pipe_ends_it_quietly(start, dimacs, arguments):
    process = start(dimacs(arguments[0]), *arguments[1:])
    process.stdout.close()
    assert process.wait(PATIENCE) == (1 if sys.platform == "win32" else -signal.SIGPIPE)
    assert process.stderr.read() == b""


@not_on_windows("FIFOs")
def test_a_closed_pipe_during_a_proof_is_an_error(start, dimacs, hard, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    process = start(dimacs(hard), tmp_path / "pipe", "-q")
    with (tmp_path / "pipe").open("rb") as pipe:
        assert pipe.read(1)
    assert (process.wait(PATIENCE), process.stdout.read()) == (1, b"")
    assert re.fullmatch(rb"satcore: error: .*write the proof: Broken pipe\n", process.stderr.read())


@needs_full_disk
@pytest.mark.parametrize("flag", ["--threads=1", "--threads=2"])
def test_a_full_disk_during_a_proof_is_an_error(command, dimacs, hard, flag):
    for clauses in (UNSAT, hard):
        done = command(dimacs(clauses), "/dev/full", "-q", flag)
        assert (done.returncode, done.stdout) == (1, "")
        assert re.fullmatch("satcore: error: .*cannot write the proof: No space.*\n", done.stderr)


@needs_full_disk
def test_a_full_disk_loses_the_answer_loudly_and_a_warning_harmlessly(command):
    with open("/dev/full", "w") as full:
        done = command(input="p cnf 1 1\n1 0\n", stdout=full)
        assert (done.returncode, done.stderr) == (1, "satcore: error: No space left on device\n")
        done = command("-q", input="p cnf 1 0\n1 0\n", stderr=full)
        assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\nv 1 0\n")


@pytest.mark.parametrize(
    ("descriptor", "words", "cause"),
    [(0, [], "input is closed"), (1, [], "output is closed"), (1, ["check", "a", "b"], "No such")],
)
@not_on_windows("preexec_fn")
def test_a_closed_standard_stream_is_one_line(command, tmp_path, descriptor, words, cause):
    done = command(*words, cwd=tmp_path, preexec_fn=lambda: os.close(descriptor))
    assert done.returncode == 1
    assert re.fullmatch(f"satcore: error: .*{cause}.*\n", done.stderr)


@not_on_windows("pseudo-terminals")
def test_it_does_not_wait_for_a_terminal_unasked(command):
    controller, terminal = os.openpty()
    with open(controller), open(terminal) as stdin:
        done = command(stdin=stdin)
    assert done.returncode == 2
    assert "give a file" in done.stderr
