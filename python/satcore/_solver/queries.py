"""Answers the queries of an incremental file in turn, on one session."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence

from satcore._base.types import Visitor
from satcore._formats.reading import Reading
from satcore._solver.result import Result
from satcore._solver.session import Session


def answers(
    session: Session,
    reading: Reading,
    read_on: Callable[[], bool],
    assumptions: Sequence[int],
    deadline: float,
    visitor: Visitor | None,
    conflicts: int | None,
) -> Iterator[Result]:
    """Once the session has read up to the first query. A source with none is asked once.

    `read_on` reads up to the next, unless the time runs out. The limits hold for all the queries
    together, and the result that one of them stops is the last.
    """
    while True:
        left = None if conflicts is None else max(0, conflicts - int(session.stats()["conflicts"]))
        literals = [*assumptions, *(reading.query or ())]
        result = session.search(literals, deadline - time.monotonic(), visitor, left)
        yield result
        if result.stopped_by is not None or reading.query is None:
            return
        if not read_on():
            yield session.stopped("time_limit")
            return
        if reading.query is None:
            return
