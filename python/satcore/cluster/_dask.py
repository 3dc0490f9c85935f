"""What satcore needs of Dask beyond tasks: the import, the connection, the roll, cancellation."""

from __future__ import annotations

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from satcore import SatcoreError

CONNECT_SECONDS = 10  # at most; Dask would try a mistyped address for half a minute
WATCH_SECONDS = 0.02


def import_distributed() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise SatcoreError("a cluster needs Dask: pip install 'satcore[cluster]'") from error
    return distributed


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client for the command line, which says in its own words what goes wrong."""
    distributed = import_distributed()
    from dask import config
    from dask.utils import parse_timedelta

    if not address.strip():
        raise SatcoreError("the scheduler's address is empty")
    seconds = min(CONNECT_SECONDS, parse_timedelta(config.get("distributed.comm.timeouts.connect")))
    level = logging.root.manager.disable
    logging.disable()
    try:
        try:
            asyncio.run(_knock(distributed, address, seconds))
            client = distributed.Client(address, timeout=seconds, set_as_default=False)
        except Exception as error:  # its type depends on what answers at the address
            silent = isinstance(error, TimeoutError)
            cause = f"no answer in {seconds:g} s" if silent else str(error) or type(error).__name__
            raise SatcoreError(f"cannot reach a Dask scheduler at {address}: {cause}") from error
        try:
            yield client
        finally:
            client.close()
    finally:
        logging.disable(level)


async def _knock(distributed: Any, address: str, seconds: float) -> None:
    """A client would wait for ever on a port that stays silent, and long on a malformed address."""
    security = distributed.Security().get_connection_args("client")
    async with (
        asyncio.timeout(seconds),
        distributed.rpc(address, timeout=2 * seconds, connection_args=security) as server,
    ):
        kind = (await server.identity())["type"]
    if "Worker" in kind or "Nanny" in kind:
        raise SatcoreError("that is a worker")


def workers_of(client: Any) -> dict[str, dict[str, Any]]:
    """What the scheduler knows of each worker now, by address.

    `Client.scheduler_info` can answer from a cache that lists few workers or none: when its request
    fails and, before distributed 2026.7, whenever the client's own refresh comes in between.
    """
    workers: dict[str, Any] = client.sync(client.scheduler.identity, n_workers=-1)["workers"]
    return workers


@contextmanager
def when_unwanted(stop: Callable[[], None]) -> Iterator[None]:
    """Inside a task: calls `stop`, again and again, once nobody waits for the task's result.

    Dask cannot stop a running task, but the worker marks it when its client cancels it or vanishes.
    """
    worker = import_distributed().get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(WATCH_SECONDS):
            if task.state != "executing" or worker.status.name in ("closing", "closed", "failed"):
                stop()

    watcher = threading.Thread(target=watch, name="satcore-watch", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
