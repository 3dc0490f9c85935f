"""What the tests need of the system: marks that skip a test, and an allowance for emulation."""

import os
import sys

import pytest

# The factor for a time limit within which a test expects something to happen.
SLOWNESS = float(os.environ.get("SATCORE_SLOWNESS", "1"))
UNDER_QEMU = sys.executable.endswith("emulated")  # the script that cross.sh writes


def not_on_windows(lacking):
    return pytest.mark.skipif(sys.platform == "win32", reason=f"Windows has no {lacking}")


def not_under_wine(reason):
    return pytest.mark.skipif("WINEPREFIX" in os.environ, reason=f"under Wine, {reason}")


def not_under_qemu(reason):
    return pytest.mark.skipif(UNDER_QEMU, reason=f"under QEMU, {reason}")


needs_signals = not_on_windows("signals to send to another process")
needs_timers = not_on_windows("interval timers")
needs_full_disk = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's /dev/full")
needs_links = not_on_windows("symbolic links without a privilege")
needs_command_lines = not_under_wine("psutil cannot read a process's command line")
