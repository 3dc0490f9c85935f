"""Runs jobs in threads, with a scratch folder. Neither outlives the caller, however it ends."""

import os
import queue
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from satcore._base.errors import SatcoreError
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
            try:
                pool.submit(job, runner, item).add_done_callback(ended.put)
            except RuntimeError as error:
                raise SatcoreError(f"cannot run {at_once} jobs at once: {error}") from None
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
    with ExitStack() as stack:
        try:
            # Left to itself, tempfile would pass over a TMPDIR that fails, and fill another disk.
            folder = tempfile.mkdtemp(prefix="satcore-batch-", dir=os.environ.get("TMPDIR") or None)
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            janitor = [sys.executable, "-I", "-S", "-c", _JANITOR, folder]
            stack.enter_context(start_apart(janitor, output=subprocess.DEVNULL))
        except OSError as error:
            raise SatcoreError(f"cannot set up a temporary folder (TMPDIR): {error}") from None
        yield os.path.abspath(folder)
