"""The workers of one job: who is there, whether they run this satcore, and their tasks.

Each worker holds its own copy of the job's service, a callable that tasks pass their arguments to.
That copy is the result of a Dask task, so it lives just as long as the client wants it, and
whatever it keeps warm is freed with it. Tasks are tied to a worker, since Dask's own placement
would move them away from the warm solver or leave a new worker idle.

Tasks name only functions of the standard library. So the scheduler needs no satcore, and a worker
with the wrong one can still say so.
"""

from __future__ import annotations

import operator
import pickle
import pkgutil
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

import satcore
from satcore import SatcoreError
from satcore.cluster._dask import import_distributed, workers_of

Label = TypeVar("Label")

ROLL_CALL_SECONDS = 0.25  # and a millisecond more for each worker, to spare the scheduler
POLL_SECONDS = 0.004
COLLECT_SECONDS = 0.02  # the longest that a caller waits for its turn
GREETING_SECONDS = 3.0  # a worker that is busy for longer is checked when it is free
PATIENCE_SECONDS = 5.0  # with no worker, before a warning


@dataclass(eq=False)
class Task(Generic[Label]):
    worker: str
    label: Label
    result: Any = None  # stays None if the task is lost with its worker


class Crew(Generic[Label]):
    """No method waits for the network, so the caller's limits and Ctrl-C always get their turn."""

    def __init__(self, client: Any) -> None:
        distributed = import_distributed()
        if not isinstance(client, distributed.Client):
            raise TypeError(f"expected a distributed.Client, not {type(client).__name__}")
        if client.asynchronous:
            raise TypeError("expected a blocking distributed.Client, not an asynchronous one")
        self.threads: dict[str, int] = {}  # of each worker that can be given tasks
        self.tasks: dict[Task[Label], Any] = {}  # those under way, with their futures
        self._client = client
        self._shipment: Any = None
        self._require_scheduler()
        self._finished = distributed.as_completed(
            loop=client.loop, with_results=True, raise_errors=False
        )
        self._lost_errors = (distributed.KilledWorker, distributed.CancelledError)
        self._by_key: dict[str, Task[Label]] = {}
        self._present: dict[str, int] | None = None  # replaced whole by the roll call
        self._greetings: dict[str, Any] = {}  # by worker; None once it has answered
        self._services: dict[str, Any] = {}
        self._alone_since = time.monotonic()
        self._closed = threading.Event()
        threading.Thread(target=self._call_the_roll, name="satcore-roll", daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.dismiss()

    def dismiss(self) -> None:
        """Cancels every task, and lets the workers drop the service."""
        if self._closed.is_set():
            return
        self._closed.set()
        held = [*self._greetings.values(), *self._services.values(), self._shipment]
        self._drop(*self.tasks.values(), *held)

    def assemble(self, deadline: float) -> None:
        """Checks the workers that are there from the start."""
        deadline = min(deadline, time.monotonic() + GREETING_SECONDS)
        while time.monotonic() < deadline and (
            self._present is None or not self._present.keys() <= self.threads.keys()
        ):
            self.collect()

    def install(self, service: Callable[..., object]) -> None:
        """The scheduler keeps the one copy that is sent, so no worker's death can lose it."""
        self._shipment = self._submit("shipment", None, bytes, pickle.dumps(service))

    def submit(self, worker: str, label: Label, arguments: object) -> None:
        """Has the worker call its service with the pickled arguments."""
        if worker not in self._services:
            self._services[worker] = self._submit("service", worker, pickle.loads, self._shipment)
        service, task = self._services[worker], Task(worker, label)
        future = self._submit("task", worker, operator.call, service, pickle.dumps(arguments))
        self.tasks[task], self._by_key[future.key] = future, task
        self._finished.add(future)

    def cancel(self, task: Task[Label]) -> None:
        future = self.tasks.pop(task)
        del self._by_key[future.key]
        self._drop(future)

    def collect(self) -> list[Task[Label]]:
        """Waits a moment, and returns the tasks that have ended or are lost."""
        deadline = time.monotonic() + COLLECT_SECONDS
        while not self._finished.has_ready() and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        self._require_scheduler()
        ended = []
        for future, result in self._finished.next_batch(block=False):
            if future.status == "error":
                result = result[1]  # of the type, the exception and the traceback
            if task := self._by_key.pop(future.key, None):
                del self.tasks[task]
                ended.append(task)
                task.result = self._unwrap(task.worker, result)
            for worker in [name for name, sent in self._greetings.items() if sent is future]:
                self._admit(worker, result)
        return ended + self._follow_the_roll()

    def _unwrap(self, worker: str, result: object) -> object:
        if isinstance(result, self._lost_errors):
            self._services.pop(worker, None)  # it may have failed in the same way
            return None
        if isinstance(result, BaseException):
            cause = f"{type(result).__name__}: {result}".removesuffix(": ")
            raise SatcoreError(f"the worker {worker} failed: {cause}") from result
        return result

    def _admit(self, worker: str, version: object) -> None:
        self._greetings[worker] = None
        if isinstance(version, self._lost_errors):
            del self._greetings[worker]
        elif version == satcore.__version__:
            self.threads[worker] = (self._present or {}).get(worker, 1)
        else:
            has = f"satcore {version}" if isinstance(version, str) else f"no satcore ({version})"
            message = f"the worker {worker} has {has}, and it needs satcore {satcore.__version__}"
            if self._shipment is None or not self.threads:
                raise SatcoreError(message)
            # A latecomer should not cost the work that the others have done.
            warnings.warn(f"{message}; it is left out", RuntimeWarning, stacklevel=1)

    def _follow_the_roll(self) -> list[Task[Label]]:
        """Greets new workers, and returns the tasks of those that have left."""
        present = self._present or {}
        for worker in present.keys() - self._greetings.keys():
            greeting = self._submit("version", worker, pkgutil.resolve_name, "satcore:__version__")
            self._greetings[worker] = greeting
            self._finished.add(greeting)
        lost = []
        for worker in self._greetings.keys() - present.keys():
            self.threads.pop(worker, None)
            for task in [task for task in self.tasks if task.worker == worker]:
                self.cancel(task)
                lost.append(task)
            self._drop(self._greetings.pop(worker), self._services.pop(worker, None))
        if self.threads or self._shipment is None:
            self._alone_since = time.monotonic()
        elif time.monotonic() - self._alone_since > PATIENCE_SECONDS:
            self._alone_since = float("inf")
            warnings.warn("no worker is free; waiting for one", RuntimeWarning, stacklevel=1)
        return lost

    def _call_the_roll(self) -> None:
        """A worker that is retiring, or paused for lack of memory, counts as absent."""
        while not self._closed.is_set():
            with suppress(Exception):  # `collect` tells of a lost scheduler
                workers = workers_of(self._client)
                self._present = {
                    address: worker["nthreads"]
                    for address, worker in workers.items()
                    if worker["status"] == "running"
                }
            self._closed.wait(ROLL_CALL_SECONDS + len(self._present or ()) / 1000)

    def _submit(self, kind: str, worker: str | None, function: object, *arguments: object) -> Any:
        from dask import config

        self._require_scheduler()
        # Dask advises scattering large arguments, but scattered data dies with its worker.
        with config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
            return self._client.submit(
                function,
                *arguments,
                key=f"satcore-{kind}-{uuid.uuid4().hex}",
                workers=None if worker is None else [worker],
            )

    def _drop(self, *futures: Any) -> None:
        if self._client.status == "running":
            self._client.cancel([future for future in futures if future is not None])

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise SatcoreError("the connection to the Dask scheduler is closed or lost")
        if self._shipment is not None and self._shipment.status in ("cancelled", "error"):
            raise SatcoreError("the Dask scheduler has dropped the job; it may have been restarted")
