"""For tests that start, watch and kill processes."""

import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from itertools import dropwhile

import psutil

from bench.cluster import van_der_waerden
from satcore import CNF

SATCORE = [sys.executable, "-P", "-m", "satcore"]
# No test waits for the answer to this one: it takes hours.
ENDLESS = CNF(van_der_waerden(178, 5, 5))


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return value


def ctrl_c_once_busy():
    """Starts a thread that sends it. By the wall clock, it could come before the work begins."""
    due = time.process_time() + 0.1

    def send():
        eventually(lambda: time.process_time() > due)
        signal.raise_signal(signal.SIGINT)

    (sender := threading.Thread(target=send)).start()
    return sender


@contextmanager
def started(*words, **settings):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*SATCORE, *map(str, words)], **pipes | settings) as process:
        try:
            yield process
        finally:
            process.kill()


def solver_under(pid, name=""):
    """The descendant that solves a file whose path ends in `name`, if there is one."""
    for process in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            # An emulator puts words of its own first. So does the supervisor, which is told by -S.
            words = list(dropwhile(lambda word: word not in ("-P", "-S"), process.cmdline()))
            if words[:4] == [*SATCORE[1:], "solve"] and words[4].endswith(name):
                return process
    return None


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
