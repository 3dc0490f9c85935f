"""A question that a limit has stopped raises an error, so that it never passes for answered."""

from satcore._base.checks import seconds_until
from satcore._base.errors import SatcoreError, TimeLimitError
from satcore._solver.result import Result
from satcore._solver.session import Session


def unanswered(stopped_by: str | None, wanted: str) -> SatcoreError:
    if stopped_by == "time_limit":
        return TimeLimitError(f"the time ran out before {wanted} was found")
    return SatcoreError(f"the solver was interrupted before {wanted} was found")


def decide(session: Session, assumptions: list[int], deadline: float, wanted: str) -> Result:
    """One search of several, which ends in yes or no."""
    result = session.search(assumptions, seconds_until(deadline))
    if result.stopped_by is not None:
        raise unanswered(result.stopped_by, wanted)
    return result
