"""A script that runs one command, enforces its limits, and prints one line about how it went.

    python -I -S supervisor.py SECONDS BYTES STDOUT STDERR COMMAND...

It stands between the caller and the command for three reasons:

- Linux counts the memory that a process had before `exec` towards its peak, so a command started
  by a large caller seems as large as the caller. Started from here, the floor is a few megabytes.
- Its standard input is a pipe from the caller, which closes however the caller ends. That ends the
  command too.
- Its clock is read the moment that the command ends, whatever the caller's threads are doing.

It imports nothing from satcore, to stay small.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
import time

# Solvers print their statistics when interrupted. This is the time they get for it. On Windows they
# stop by their own clock, which starts late by as long as they take to load.
GRACE_SECONDS = 5.0 if sys.platform == "win32" else 1.0
# A process touches some tens of megabytes of new memory in this time, at most.
MEMORY_CHECK_SECONDS = 0.01
PR_SET_PDEATHSIG = 1  # from <linux/prctl.h>

if sys.platform == "win32":

    def start(command: list[str], stdout: int, stderr: int) -> subprocess.Popen[bytes]:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)

    def wait(child: subprocess.Popen[bytes]) -> tuple[int, int]:
        return child.wait(), 0

    def stop(child: subprocess.Popen[bytes], *, gently: bool = False) -> None:
        """No signal can ask it to stop, so a command has to keep to its time by itself."""
        if not gently:
            child.kill()

    def leave() -> None:
        os._exit(0)

else:

    def start(command: list[str], stdout: int, stderr: int) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, preexec_fn=prepare
        )

    def prepare() -> None:
        """Runs in the child, before `exec`."""
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
        if sys.platform == "linux":
            prctl(PR_SET_PDEATHSIG, signal.SIGKILL)  # in case this script is itself killed

    def wait(child: subprocess.Popen[bytes]) -> tuple[int, int]:
        """The exit code, and the peak resident memory in bytes."""
        _, status, usage = os.wait4(child.pid, 0)
        unit = 1 if sys.platform == "darwin" else 1024
        return os.waitstatus_to_exitcode(status), usage.ru_maxrss * unit

    def stop(child: subprocess.Popen[bytes], *, gently: bool = False) -> None:
        # Not child.send_signal: it may reap the child, and the resource usage would be lost.
        try:
            os.kill(child.pid, signal.SIGINT if gently else signal.SIGKILL)
        except ProcessLookupError:
            return

    def leave() -> None:
        """Ends this script's process group, and so whatever the command has left running."""
        os.killpg(os.getpid(), signal.SIGKILL)


if sys.platform == "linux":
    import ctypes

    prctl = ctypes.CDLL(None).prctl


def resident_bytes(pid: int) -> int:
    """Zero where the system has no /proc, or when the process is gone."""
    try:
        with open(f"/proc/{pid}/status", "rb") as status:
            return sum(int(line.split()[1]) * 1024 for line in status if line.startswith(b"VmRSS"))
    except OSError:
        return 0


class Supervision:
    """The main thread blocks until the command ends; two others may end it early."""

    def __init__(self, command: list[str], stdout: int, stderr: int) -> None:
        self.started = time.perf_counter()
        self.child = start(command, stdout, stderr)
        self.ending = "exited"

    def watch_caller(self) -> None:
        os.read(sys.stdin.fileno(), 1)
        self.ending = "cancelled"
        stop(self.child)

    def watch_limits(self, time_limit: float, memory_limit: float) -> None:
        # An hour at a time, since the time limit may be infinite.
        step = MEMORY_CHECK_SECONDS if memory_limit < float("inf") else 3600.0
        while (left := self.started + time_limit - time.perf_counter()) > 0:
            time.sleep(min(left, step))
            if resident_bytes(self.child.pid) > memory_limit:
                self.ending = "memory limit"
                stop(self.child)
                return
        self.ending = "time limit"
        stop(self.child, gently=True)
        time.sleep(GRACE_SECONDS)
        stop(self.child)

    def finish(self, time_limit: float, memory_limit: float) -> str:
        threading.Thread(target=self.watch_caller).start()
        threading.Thread(target=self.watch_limits, args=(time_limit, memory_limit)).start()
        exit_code, peak = wait(self.child)
        seconds = time.perf_counter() - self.started
        # A peak between two checks, or on a system without them, is over the limit all the same.
        ending = "memory limit" if peak > memory_limit else self.ending
        return f"{ending}\t{exit_code}\t{seconds}\t{peak}"


def main() -> None:
    time_limit, memory_limit, stdout_path, stderr_path, *command = sys.argv[1:]
    try:
        with open(stdout_path, "wb") as stdout, open(stderr_path, "wb") as stderr:
            supervision = Supervision(command, stdout.fileno(), stderr.fileno())
    except OSError as error:
        report = f"error\t{error}"
    else:
        report = supervision.finish(float(time_limit), float(memory_limit))
    try:
        os.write(sys.stdout.fileno(), report.encode(errors="backslashreplace"))
    finally:
        leave()


if __name__ == "__main__":
    main()
