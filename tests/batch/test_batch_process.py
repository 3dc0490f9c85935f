"""Running one command under limits: what is measured, and that nothing is left running."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from satcore import SatcoreError
from satcore._batch.process import CannotRun, Ending, Runner

MEGABYTE = 2**20
FOREVER = "import time; time.sleep(120)"

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource usage")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")


def python(code, *arguments):
    return [sys.executable, "-S", "-c", code, *map(str, arguments)]


def run(command, **settings):
    with Runner() as runner:
        return runner.run(command, **settings)


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "ZX"
    except OSError:
        return False


class Family:
    """A command that starts a child of its own, and tells who is who."""

    def __init__(self, folder, then=FOREVER):
        self.file = folder / "pids"
        code = (
            "import os, subprocess, sys\n"
            f"child = subprocess.Popen({python(FOREVER)!r})\n"
            "open(sys.argv[1], 'w').write(f'{os.getppid()} {os.getpid()} {child.pid}.')\n"
        )
        self.command = python(code + then, self.file)

    def wait_for_start(self):
        assert eventually(lambda: self.file.exists() and self.file.read_text().endswith("."))
        self.supervisor, self.pid, self.child = map(int, self.file.read_text()[:-1].split())

    def ends(self):
        return eventually(lambda: not any(map(is_running, (self.supervisor, self.pid, self.child))))


def test_output_exit_code_and_arguments_are_kept(tmp_path):
    awkward = "a b; $HOME 'c' \"d\" *"
    code = "import sys; print(sys.argv[1] + sys.stdin.read()); sys.stderr.write('e'); sys.exit(10)"
    measured = run(python(code, awkward), stdout=tmp_path / "out")
    assert (measured.ending, measured.exit_code) == (Ending.EXITED, 10)
    assert (tmp_path / "out").read_text() == awkward + "\n"
    assert measured.errors == "e"


def test_time_lies_between_the_commands_own_and_the_callers():
    started = time.perf_counter()
    measured = run(python("import time; time.sleep(0.2)"))
    assert 0.2 <= measured.seconds <= time.perf_counter() - started


def test_a_command_that_cannot_start_is_an_error(tmp_path):
    with pytest.raises(SatcoreError, match=r"cannot run .*absent"):
        run([str(tmp_path / "absent")])


@posix
def test_a_signal_shows_in_the_exit_code():
    measured = run(python("import os; os.kill(os.getpid(), 15)"))
    assert (measured.ending, measured.exit_code) == (Ending.EXITED, -15)


def test_time_limit():
    measured = run(python(FOREVER), time_limit=0.2)
    assert measured.ending is Ending.TIME_LIMIT
    assert 0.2 <= measured.seconds < 60


@posix
def test_at_the_time_limit_a_command_may_speak_but_not_stay(tmp_path):
    script = "trap 'echo statistics' INT; while :; do sleep 0.05; done"
    measured = run(["sh", "-c", script], stdout=tmp_path / "out", time_limit=0.5)
    assert (measured.ending, measured.exit_code) == (Ending.TIME_LIMIT, -signal.SIGKILL)
    assert (tmp_path / "out").read_text() == "statistics\n"


@posix
def test_peak_memory_is_the_commands_and_not_the_callers():
    ballast = b"x" * (200 * MEGABYTE)
    small = run(python("pass")).peak_bytes
    large = run(python(f"b'x' * {100 * MEGABYTE}")).peak_bytes
    assert small < 50 * MEGABYTE
    assert 100 * MEGABYTE < large < 150 * MEGABYTE < len(ballast)


@posix
@pytest.mark.parametrize(("size", "ending"), [(1, Ending.EXITED), (100, Ending.MEMORY_LIMIT)])
def test_memory_limit(size, ending):
    assert run(python(f"b'x' * {size * MEGABYTE}"), memory_limit=60 * MEGABYTE).ending is ending


def test_memory_limit_stops_the_command():
    command = python(f"held = b'x' * {100 * MEGABYTE}; {FOREVER}")
    measured = run(command, memory_limit=60 * MEGABYTE)
    assert (measured.ending, measured.seconds < 100) == (Ending.MEMORY_LIMIT, True)


def test_a_flood_of_errors_blocks_nothing_and_its_end_is_kept():
    measured = run(python("import sys; sys.exit('noise\\n' * 10**5 + 'last words')"))
    assert (measured.exit_code, measured.last_error) == (1, "last words")


def test_closing_cancels_running_and_later_commands(tmp_path):
    started = tmp_path / "started"
    command = python(f"import sys; open(sys.argv[1], 'w').close(); {FOREVER}", started)
    with ThreadPoolExecutor(1) as pool, Runner() as runner:
        future = pool.submit(runner.run, command)
        assert eventually(started.exists)
    with pytest.raises(CannotRun, match="cancelled"):
        future.result()
    with pytest.raises(CannotRun, match="cancelled"):
        runner.run(python("pass"))


@linux
def test_what_a_command_leaves_behind_is_ended(tmp_path):
    family = Family(tmp_path, then="pass")
    assert run(family.command).exit_code == 0
    family.wait_for_start()
    assert family.ends()


def start_caller(family):
    code = "import sys; from satcore._batch.process import Runner; Runner().run(sys.argv[1:])"
    command = [sys.executable, "-c", code, *family.command]
    caller = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    family.wait_for_start()
    assert is_running(family.pid)
    return caller


@linux
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_no_orphan_when_the_caller_is_killed(tmp_path, name):
    family = Family(tmp_path)
    with start_caller(family) as caller:
        caller.send_signal(getattr(signal, name))
    assert family.ends()


@linux
def test_no_orphan_when_the_supervisor_is_killed(tmp_path):
    family = Family(tmp_path)
    with ThreadPoolExecutor(1) as pool, Runner() as runner:
        future = pool.submit(runner.run, family.command)
        family.wait_for_start()
        os.kill(family.supervisor, signal.SIGKILL)
        with pytest.raises(SatcoreError, match="was killed"):
            future.result()
    assert family.ends()


@linux
def test_the_command_ends_when_caller_and_supervisor_are_killed_together(tmp_path):
    family = Family(tmp_path)
    with start_caller(family) as caller:
        caller.send_signal(signal.SIGSTOP)  # so that it cannot clean up in between
        os.waitid(os.P_PID, caller.pid, os.WSTOPPED)
        os.kill(family.supervisor, signal.SIGKILL)
        caller.kill()
    try:
        assert eventually(lambda: not is_running(family.pid))
    finally:
        os.kill(family.child, signal.SIGKILL)
