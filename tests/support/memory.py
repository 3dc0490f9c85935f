"""For tests that measure the memory of a process, or cap it."""

import os
import subprocess
import sys
import textwrap

import pytest

MEGABYTE = 1 << 20


def can_cap():
    if sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""):
        return False
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if soft == resource.RLIM_INFINITY:  # QEMU accepts a cap, and ignores it
        resource.setrlimit(resource.RLIMIT_AS, (1 << 60, hard))
    capped, _ = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
    return capped != resource.RLIM_INFINITY


measures_memory = pytest.mark.skipif(
    not can_cap(), reason="needs Linux's cap on memory, which QEMU and AddressSanitizer defeat"
)

PRELUDE = """
    import os, random, resource, sys, satcore

    def size(field):
        with open("/proc/self/statm") as file:
            return int(file.read().split()[field]) * resource.getpagesize()

    def cap(extra):
        limit = resource.RLIM_INFINITY if extra is None else size(0) + extra
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
"""


def capped_command(extra, *arguments, setup=""):
    """The exit code, output and errors of a command that may take `extra` bytes after its start."""
    script = f"""
    from satcore._cli import main, solve
    {setup}
    cap({extra})
    sys.exit(main.main(sys.argv[1:]))
    """
    words = [sys.executable, "-c", textwrap.dedent(PRELUDE + script), *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout, done.stderr
