"""Runs jobs in threads, with a scratch folder. Neither outlives the caller, however it ends."""

from __future__ import annotations

import queue
import subprocess
import sys
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from satcore._batch.process import Runner, start_apart

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

TICK_SECONDS = 0.5

# It waits for its input to close. A dying solver may yet create a file, hence the second try.
_JANITOR = """
import os, shutil, sys, time
os.read(0, 1)
for pause in (0, 1):
    if os.path.exists(sys.argv[1]):
        time.sleep(pause)
        shutil.rmtree(sys.argv[1], ignore_errors=True)
"""


def run_jobs(
    job: Callable[[Runner, Item], Outcome], items: Iterable[Item], at_once: int
) -> Generator[Outcome | None, None, None]:
    """Yields outcomes as they come, and None twice a second meanwhile. Closing it ends the jobs."""
    runner, pool = Runner(), ThreadPoolExecutor(at_once)
    ended: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
    left = 0
    try:
        for item in items:
            pool.submit(job, runner, item).add_done_callback(ended.put)
            left += 1
        while left:
            try:
                future = ended.get(timeout=TICK_SECONDS)
            except queue.Empty:
                yield None
            else:
                left -= 1
                yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        runner.close()
        pool.shutdown()


@contextmanager
def scratch_folder() -> Iterator[str]:
    """Another process removes it, since a killed batch would leave gigabytes of proofs behind."""
    folder = tempfile.mkdtemp(prefix="satcore-batch-")
    janitor = [sys.executable, "-I", "-S", "-c", _JANITOR, folder]
    with start_apart(janitor, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        yield folder
