"""What may end one long call, and who watches it meanwhile."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Self, TypeAlias

from satcore._base.checks import FOREVER, checked_seconds, require_callable
from satcore._base.errors import StoppedError, TimeLimitError
from satcore._base.types import Event, Visitor

REPORT_SECONDS = 0.02
LINE_FORMAT = "satcore: {n_fmt} conflicts [{elapsed}, {rate_fmt}{postfix}]"
# The statistics that a line of progress shows, if the call has them.
SHOWN = ("variables", "clauses", "horizon", "cost", "bound")

Statistics: TypeAlias = Callable[[], Any]


class Limits:
    """Once a limit is reached it stays so. Leaving the `with` block ends the line of progress."""

    stopped_by: str | None = None
    _line: Any = None

    def __init__(
        self,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Callable[[Any], object] | None = None,
        progress: bool = False,
    ) -> None:
        now = time.monotonic()
        self.deadline = now + checked_seconds("time_limit", time_limit)
        if stop is not None and not hasattr(stop, "is_set"):
            raise TypeError(f"stop must be a threading.Event, not {type(stop).__name__}")
        if on_progress is not None:
            require_callable("on_progress", on_progress)
        if not isinstance(progress, bool):
            raise TypeError("progress must be True or False; a callback is on_progress")
        self._stop, self._on_progress, self._shows_line = stop, on_progress, progress
        self._has_audience = progress or on_progress is not None
        self._next_report = now + REPORT_SECONDS

    def seconds(self) -> float:
        """Those that are left."""
        deadline = self.deadline
        return deadline if deadline == FOREVER else max(0.0, deadline - time.monotonic())

    def reached(self) -> bool:
        """For a loop outside the engine."""
        if self.stopped_by is None:
            if self._stop is not None and self._stop.is_set():
                self.stopped_by = "interrupt"
            elif self.deadline != FOREVER and time.monotonic() >= self.deadline:
                self.stopped_by = "time_limit"
        return self.stopped_by is not None

    def visitor(self, statistics: Statistics) -> Visitor | None:
        """For the engine, which keeps the time itself."""
        if self._stop is None and not self._has_audience:
            return None
        return partial(self.visit, statistics)

    def visit(self, statistics: Statistics, at_start: bool) -> str | None:
        """Returns why the call must stop, if it must. Searches can start far more often than a
        report is due.
        """
        if self.stopped_by is None and self._stop is not None and self._stop.is_set():
            self.stopped_by = "interrupt"
        is_due = self._has_audience and (not at_start or time.monotonic() >= self._next_report)
        if is_due and self.stopped_by is None:
            self.report(statistics())
        return self.stopped_by

    def report(self, statistics: Any) -> bool:
        """Returns whether `on_progress` wants the call to stop."""
        if self._shows_line:
            self._show(statistics if isinstance(statistics, Mapping) else vars(statistics))
        if self._on_progress is not None and self._on_progress(statistics):
            self.stopped_by = "on_progress"
        self._next_report = time.monotonic() + REPORT_SECONDS
        return self.stopped_by == "on_progress"

    def passed_on(self, translate: Callable[[Any], Any]) -> dict[str, Any]:
        """The keywords for a call that does this one's work, in other terms."""
        keywords = {"time_limit": self.seconds(), "stop": self._stop}
        if self._has_audience:
            return keywords | {"on_progress": lambda stats: self.report(translate(stats))}
        return keywords

    def _show(self, statistics: Mapping[str, Any]) -> None:
        if self._line is None:
            from tqdm.auto import tqdm  # it looks for a notebook's optional widgets, slowly

            self._conflicts_before = statistics["conflicts"]
            self._line = tqdm(bar_format=LINE_FORMAT, unit="", unit_scale=True)
        shown = {name: str(statistics[name]) for name in SHOWN if statistics.get(name) is not None}
        self._line.set_postfix(shown, refresh=False)
        self._line.update(statistics["conflicts"] - self._conflicts_before - self._line.n)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._line is not None:
            self._line.close()


def unanswered(stopped_by: str | None, wanted: str) -> Exception:
    """For a call that has no result for "unknown", so that it never passes for answered."""
    if stopped_by == "time_limit":
        return TimeLimitError(f"the time ran out before {wanted} was found")
    if stopped_by == "memory_limit":
        return MemoryError(f"the solver reached its memory_limit before {wanted} was found")
    return StoppedError(f"the solver was interrupted before {wanted} was found")
