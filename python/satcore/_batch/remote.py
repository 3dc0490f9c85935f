"""A batch on a cluster: each file travels to a worker, and its row travels back."""

import math
import pickle
import tempfile
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from satcore._batch.attempt import attempt, begin_row
from satcore._batch.faults import FAULTS, Fault, no_row
from satcore._batch.local import Events
from satcore._batch.process import Runner
from satcore._batch.rows import Row
from satcore._batch.solvers import Run, Terms
from satcore._formats.names import ARCHIVE_SUFFIXES, FORMULA_SUFFIXES
from satcore.cluster._crew import Crew
from satcore.cluster._dask import connect, import_distributed, when_unwanted

MOST_TRIES = 3  # an instance that outlives this many workers is probably what kills them


@dataclass(frozen=True)
class RemoteAttempt:
    """Runs on a worker, in its own scratch folder, which Dask clears after a crash."""

    terms: Terms

    def __call__(self, arguments: bytes) -> Row | Fault:
        run, row, content = pickle.loads(arguments)
        home = import_distributed().get_worker().local_directory
        # The suffixes tell the format of a file without a header.
        suffixes = Path(row.instance.lower()).suffixes[-2:]
        known = "".join(each for each in suffixes if each in FORMULA_SUFFIXES + ARCHIVE_SUFFIXES)
        try:
            with (
                tempfile.TemporaryDirectory(prefix="satcore-", dir=home) as scratch,
                Runner() as runner,
                when_unwanted(runner.close),
            ):
                formula = Path(scratch, f"instance{known}").absolute()
                formula.write_bytes(content)
                del content
                return attempt(runner, run, row, str(formula), self.terms, str(formula.parent))
        except FAULTS as error:
            return Fault(str(error))


@contextmanager
def solve_there(
    runs: list[Run], terms: Terms, at_once: int | None, address: str
) -> Iterator[Events]:
    """On the workers of a Dask scheduler; on all of their threads, unless `at_once` says less."""
    with connect(address) as client, Crew[Run](client) as crew:
        crew.assemble(math.inf)
        yield _events(runs, terms, at_once or math.inf, crew)


def _events(runs: list[Run], terms: Terms, at_once: float, crew: Crew[Run]) -> Events:
    """A file is read when a thread is free for it, so the scheduler holds only those under way."""
    waiting = deque(runs)
    failed_on = defaultdict[Run, list[str]](list)  # the host of each try that failed
    crew.install(RemoteAttempt(terms))
    while waiting or crew.tasks:
        hosts = set(map(_host_of, crew.threads))
        for worker in _free_threads(crew):
            # A host whose disk is full is always free, and must not use up an instance's tries.
            host = _host_of(worker)
            fit = (n for n in waiting if host not in failed_on[n] or hosts <= set(failed_on[n]))
            if len(crew.tasks) < at_once and (run := next(fit, None)):
                waiting.remove(run)
                try:
                    row = begin_row(run, terms)
                    crew.submit(worker, run, (run, row, Path(run.instance).read_bytes()))
                except FAULTS as error:
                    yield no_row(run.instance, error)
        for task in crew.collect():
            if isinstance(task.result, Row):
                yield task.label, task.result
                continue
            failed_on[task.label].append(_host_of(task.worker))
            if len(failed_on[task.label]) < MOST_TRIES:
                waiting.append(task.label)
            else:
                cause = f"last on {task.worker}: {task.result or 'the worker was lost'}"
                yield no_row(task.label.instance, f"it failed {MOST_TRIES} times, {cause}")
        yield None


def _free_threads(crew: Crew[Run]) -> list[str]:
    """The worker of each, with the least busy first."""
    load = Counter(task.worker for task in crew.tasks)
    free = [
        (busy, worker)
        for worker, threads in crew.threads.items()
        for busy in range(load[worker], threads)
    ]
    return [worker for _, worker in sorted(free)]


def _host_of(worker: str) -> str:
    return worker.rpartition(":")[0]
