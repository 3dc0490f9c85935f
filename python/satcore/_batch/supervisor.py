"""A script that runs one command, enforces its limits, and prints how it went, as JSON.

    python -P supervisor.py SECONDS CPU_SECONDS BYTES STDOUT COMMAND...

It stands between the caller and the command for three reasons:

- Linux counts the memory that a process had before `exec` towards its peak, so a command started
  by a large caller seems as large as the caller. Started from here, the floor is a few megabytes.
- Its standard input is a pipe from the caller, which closes however the caller ends. That ends the
  command too.
- Its clock is read the moment that the command ends, whatever the caller's threads are doing.

It imports nothing from satcore, to stay small.
"""

import contextlib
import ctypes
import json
import math
import os
import signal
import subprocess
import sys
import threading
import time

import psutil

# Solvers print their statistics when interrupted. This is the time they get for it. On Windows they
# stop by their own clock, which starts late by as long as they take to load.
GRACE_SECONDS = 5.0 if sys.platform == "win32" else 1.0
# A process touches some tens of megabytes of new memory in this time, at most.
MEMORY_CHECK_SECONDS = 0.01
CPU_CHECK_SECONDS = 0.05
FAMILY_CHECK_SECONDS = 0.25  # finding its children takes a pass over all processes
KEPT_ERROR_BYTES = 4096
PR_SET_PDEATHSIG = 1  # from <linux/prctl.h>


class Supervision:
    """The main thread blocks until the command ends; two others may end it early."""

    def __init__(self, command: list[str], stdout: str) -> None:
        self.ending, self.errors = "exited", b""
        with open(stdout, "wb") as output:
            self.started = time.perf_counter()
            self.child = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,  # a file could not hold the news that the disk is full
                preexec_fn=None if sys.platform == "win32" else prepare_child,
            )
        self.process = psutil.Process(self.child.pid)
        self.family, self.listed_at, self.cpu_seconds = [self.process], self.started, 0.0

    def finish(self, time_limit: float, cpu_limit: float, memory_limit: float) -> dict[str, object]:
        """The fields of a `Measurement`."""
        threading.Thread(target=self.watch_caller).start()
        threading.Thread(
            target=self.watch_limits, args=(time_limit, cpu_limit, memory_limit)
        ).start()
        reader = threading.Thread(target=self.read_errors)
        reader.start()
        exit_code, peak, cpu_seconds = self.wait()
        seconds = time.perf_counter() - self.started
        reader.join(GRACE_SECONDS)  # a process that the command left behind may hold the pipe open
        return {
            # A peak between two checks is over the limit all the same.
            "ending": "memory limit" if peak > memory_limit else self.ending,
            "exit_code": exit_code,
            "seconds": seconds,
            "cpu_seconds": max(cpu_seconds, self.cpu_seconds),
            "peak_bytes": peak or None,
            "errors": self.errors.decode(errors="replace").strip(),
        }

    def wait(self) -> tuple[int, int, float]:
        """The exit code, the peak resident bytes and the processor time; on Windows, the first."""
        if sys.platform == "win32":
            return self.child.wait(), 0, 0
        _, status, usage = os.wait4(self.child.pid, 0)
        unit = 1 if sys.platform == "darwin" else 1024
        return (
            os.waitstatus_to_exitcode(status),
            usage.ru_maxrss * unit,
            usage.ru_utime + usage.ru_stime,
        )

    def read_errors(self) -> None:
        assert self.child.stderr
        while block := os.read(self.child.stderr.fileno(), KEPT_ERROR_BYTES):
            self.errors = (self.errors + block)[-KEPT_ERROR_BYTES:]

    def watch_caller(self) -> None:
        os.read(sys.stdin.fileno(), 1)
        self.kill("cancelled")

    def watch_limits(self, time_limit: float, cpu_limit: float, memory_limit: float) -> None:
        step = CPU_CHECK_SECONDS if cpu_limit < math.inf or sys.platform == "win32" else 1.0
        step = MEMORY_CHECK_SECONDS if memory_limit < math.inf else step
        while self.cpu_seconds <= cpu_limit:
            if (left := self.started + time_limit - time.perf_counter()) <= 0:
                break
            time.sleep(min(left, step))
            if self.measure() > memory_limit:
                self.kill("memory limit")
                return
        self.ending = "time limit"
        for process in self.family if sys.platform != "win32" else ():  # which has no SIGINT
            with contextlib.suppress(psutil.Error):
                process.send_signal(signal.SIGINT)
        time.sleep(GRACE_SECONDS)
        self.kill("time limit")

    def measure(self) -> int:
        """Notes the processor time of the command and its children, and returns their memory."""
        resident, seconds = 0, 0.0
        with contextlib.suppress(psutil.Error):
            if (
                time.perf_counter() > self.listed_at + FAMILY_CHECK_SECONDS
                or sys.platform == "win32"
            ):
                self.family = [self.process, *self.process.children(recursive=True)]
                self.listed_at = time.perf_counter()
        for process in self.family:
            with contextlib.suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:4])  # with the children that it has waited for
                resident += process.memory_info().rss
        self.cpu_seconds = max(self.cpu_seconds, seconds)
        return resident

    def kill(self, ending: str) -> None:
        self.ending = ending
        # Not child.kill: it may reap the child, and the resource usage would be lost.
        for process in reversed(self.family):
            with contextlib.suppress(psutil.Error):
                process.kill()


def prepare_child() -> None:
    """Runs in the child, before `exec`."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
    if sys.platform == "linux":  # in case this script is itself killed
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def main() -> None:
    limits, (stdout, *command) = map(float, sys.argv[1:4]), sys.argv[4:]
    try:
        report = Supervision(command, stdout).finish(*limits)
        print(json.dumps(report), flush=True)
    except (OSError, RuntimeError) as error:  # the second is a thread that cannot start
        print(error, flush=True)
    finally:
        if sys.platform == "win32":
            os._exit(0)
        # The end of this script's process group, and so of whatever the command has left running.
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main()
