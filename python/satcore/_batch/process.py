"""Runs commands in processes of their own, under limits, and measures them.

| | Linux and macOS | Windows |
|---|---|---|
| Peak memory | yes | unknown |
| At the time limit | SIGINT, then SIGKILL | terminated, after a grace |
| Ends with the caller | the process group | the command alone |
"""

import contextlib
import enum
import json
import math
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from satcore._base.errors import SatcoreError

_SUPERVISOR = [sys.executable, "-P", str(Path(__file__).with_name("supervisor.py"))]


def start_apart(command: list[str], *, output: int) -> subprocess.Popen[bytes]:
    """Out of the reach of the terminal's Ctrl-C. It learns of the caller's end from its input."""
    new_group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # Windows has no sessions
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        start_new_session=True,
        creationflags=new_group,
    )


class Ending(enum.Enum):
    EXITED = "exited"
    TIME_LIMIT = "time limit"
    MEMORY_LIMIT = "memory limit"


@dataclass(frozen=True)
class Measurement:
    ending: Ending
    exit_code: int  # minus the signal's number if a signal ended the command
    seconds: float  # wall clock, from just before the start to the end
    cpu_seconds: float  # with those of its children
    peak_bytes: int | None  # resident; None where the system does not tell
    errors: str  # the end of what it wrote to standard error

    @property
    def last_error(self) -> str:
        return self.errors.rpartition("\n")[2]


class CannotRun(SatcoreError):
    """The command could not be started and watched to its end, or the runner was closed."""


class Runner:
    """Runs commands for any number of threads. Closing it ends those that are still running."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._supervisors: set[subprocess.Popen[bytes]] = set()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for supervisor in self._supervisors:
                assert supervisor.stdin
                supervisor.stdin.close()

    def run(
        self,
        command: Sequence[str],
        *,
        stdout: str | os.PathLike[str] = os.devnull,
        time_limit: float = math.inf,
        cpu_limit: float = math.inf,
        memory_limit: float = math.inf,
    ) -> Measurement:
        """Runs `command`, with no shell and no input, and writes its output to `stdout`.

        The limits are wall-clock seconds, processor seconds and resident bytes, children included.
        """
        settings = [str(time_limit), str(cpu_limit), str(memory_limit), os.fspath(stdout)]
        # The last line is the supervisor's report, or else the reason why it failed.
        report = self._supervise([*settings, *command]).strip().rpartition("\n")[2]
        if not report.startswith("{"):
            raise CannotRun(f"cannot run {command[0]}: {report or 'its supervisor was killed'}")
        fields = json.loads(report)
        if fields["ending"] == "cancelled":
            raise CannotRun(f"{command[0]} was cancelled")
        return Measurement(Ending(fields.pop("ending")), **fields)

    def _supervise(self, arguments: list[str]) -> str:
        with self._lock:
            if self._closed:
                return "it was cancelled"
            supervisor = start_apart(_SUPERVISOR + arguments, output=subprocess.PIPE)
            self._supervisors.add(supervisor)
        with supervisor:
            try:
                assert supervisor.stdout
                return supervisor.stdout.read().decode(errors="replace")
            finally:
                with self._lock:
                    self._supervisors.remove(supervisor)
                if sys.platform != "win32":
                    # The supervisor is not reaped yet, so its number still names its group.
                    with contextlib.suppress(ProcessLookupError, PermissionError):
                        os.killpg(supervisor.pid, signal.SIGKILL)
