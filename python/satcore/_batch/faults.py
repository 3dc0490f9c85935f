"""Tells a fault of the machine from a result. A row is stored for good, so a fault gets none."""

import errno
import os
import re
import signal

from satcore._base.errors import STATUS_CONTROL_C_EXIT, SatcoreError
from satcore._batch.process import CannotRun, Ending, Measurement

# A shutdown, a job scheduler or a lack of memory sends these. They say nothing about the instance.
OUTSIDE_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGKILL", "SIGXCPU", "SIGXFSZ", "Ctrl-Break")
# The command's message for a failed system call ends in the system's words for the cause.
SYSTEM_ERRORS = tuple(f": {os.strerror(number)}" for number in errno.errorcode)
NO_SPACE = tuple(map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)))
# What Python itself says of a failed system call, a thread, or an installation that cannot load.
PYTHON_ERRORS = re.compile(
    r"\[(Errno|WinError) \d+\]|can't start new thread|No module named|failed to map segment"
)
NO_FAULTS = ("satcore: warning: ", "satcore: error: the instance: line ")


class Fault(SatcoreError):
    """The machine failed, or the run was ended from outside."""


# The last two are how Python says that it has no thread left, or no memory.
FAULTS = (Fault, CannotRun, OSError, RuntimeError, MemoryError)


def no_row(name: str, cause: object) -> Fault:
    return Fault(f"{name} gets no row: {str(cause) or 'out of memory'}")


def signal_name(exit_code: int) -> str:
    """Of the signal that ended a process, or the empty string."""
    if exit_code == STATUS_CONTROL_C_EXIT:
        return "Ctrl-Break"
    return next((each.name for each in signal.Signals if each == -exit_code), "")


def raise_for_fault(run: Measurement, formula: str) -> None:
    """Raises `Fault` if the machine is to blame for how a command on this formula ended."""
    name = signal_name(run.exit_code)
    if run.ending is Ending.EXITED and name in OUTSIDE_SIGNALS:
        hint = "; if the system ran out of memory, give --memory" if name == "SIGKILL" else ""
        raise Fault(f"its process got {name}{hint}")
    for line in reversed(run.errors.replace(formula, "the instance").splitlines()):
        is_fault = line.endswith(SYSTEM_ERRORS) or PYTHON_ERRORS.search(line)
        # A warning is no failure, and a message about a line may quote anything from the file.
        if is_fault and not line.startswith(NO_FAULTS):
            where = ", in the temporary folder" if line.endswith(NO_SPACE) else ""
            raise Fault(line.removeprefix("satcore: error: ") + where)
