"""Answers the queries of an incremental file in turn, on one session."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing

from satcore._base.limits import Limits
from satcore._formats.reading import Reading
from satcore._solver.result import Result
from satcore._solver.session import Session


def answers(
    session: Session,
    reading: Reading,
    read_on: Callable[[], bool],
    assumptions: Sequence[int],
    limits: Limits,
    conflicts: int | None,
) -> Iterator[Result]:
    """Once the session has read up to the first query. A source with none is asked once.

    `read_on` reads up to the next, unless a limit comes first. The limits hold for all the queries
    together, and the result that one of them stops is the last.
    """
    with limits, closing(reading):
        while True:
            left = (
                None if conflicts is None else max(0, conflicts - int(session.stats()["conflicts"]))
            )
            literals = [*assumptions, *(reading.query or ())]
            result = session.search(literals, limits, left)
            yield result
            if result.stopped_by is not None or reading.query is None:
                return
            if not read_on():
                yield session.stopped(limits.stopped_by)
                return
            if reading.query is None:
                return
