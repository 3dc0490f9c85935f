"""The search of `satcore solve` on a file with an objective."""

from __future__ import annotations

from satcore._cli.reports import Report
from satcore._formats.objective import Objective
from satcore._solver.optimization import Optimization
from satcore._solver.result import Result
from satcore._solver.session import Session


class OptimumSearch:
    """It reads the bounds only when the engine calls back, and not for each better model."""

    def __init__(
        self,
        session: Session,
        objective: Objective,
        assumptions: list[int],
        conflicts: int | None,
        report: Report,
    ) -> None:
        self._session = session
        self._conflicts, self._report = conflicts, report
        self._optimization = Optimization(session, objective, assumptions)

    def run(self, deadline: float) -> str | None:
        """Returns what has stopped it, if anything has."""
        if self._conflicts == 0:
            return "conflict_limit"
        with self._session.held():
            stopped_by = self._optimization.run(deadline, None, self._visit).stopped_by
        return "conflict_limit" if stopped_by == "on_progress" else stopped_by

    def result(self, stopped_by: str | None) -> Result:
        """What is known now, also after a signal has ended `run`."""
        return self._optimization.result(stopped_by)

    def _visit(self) -> bool:
        stats = self._session.stats()
        self._report.bounds(*self._optimization.bounds())
        self._report.progress(stats)
        return self._conflicts is not None and stats["conflicts"] >= self._conflicts
