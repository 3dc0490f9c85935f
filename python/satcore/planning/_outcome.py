"""What the planner reports."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Union, overload

from satcore import SatcoreError, Status
from satcore.planning._problem import Action, Cost, total


class Plan(Sequence[Action]):
    """The actions in order. `steps` groups those that may be carried out in any order."""

    def __init__(self, steps: Iterable[Iterable[Action]]) -> None:
        self.steps = tuple(map(tuple, steps))
        self._actions = tuple(action for step in self.steps for action in step)

    @property
    def cost(self) -> Cost:
        """The sum of the actions' costs. The planner ignores them, so a cheaper plan may exist."""
        return total([action.cost for action in self._actions])

    def __len__(self) -> int:
        return len(self._actions)

    @overload
    def __getitem__(self, index: int) -> Action: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Action]: ...
    def __getitem__(self, index: int | slice) -> Action | Sequence[Action]:
        return self._actions[index]

    def __eq__(self, other: object) -> bool:
        return self.steps == other.steps if isinstance(other, Plan) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.steps)

    def __str__(self) -> str:
        return "\n".join(map(str, self._actions))

    def __repr__(self) -> str:
        return f"<Plan of {len(self)} actions in {len(self.steps)} steps>"


@dataclass(frozen=True)
class Result:
    """True if there is a plan, and false if it is proved that none exists.

    If a limit came first `bool()` raises, so that "none found" is never read as "none exists".
    """

    status: Status
    lower_bound: int  # no plan has fewer actions
    plan: Union[Plan, Any] = None  # noqa: UP007
    reason: str | None = None  # for UNSAT, how it was proved
    stopped_by: str | None = None  # for UNKNOWN: the limit, "interrupt" or "on_progress"

    def __bool__(self) -> bool:
        if self.status is Status.UNKNOWN:
            raise SatcoreError(
                f"no plan was found so far (stopped by {self.stopped_by}), so the result is "
                "neither true nor false; look at its status"
            )
        return self.status is Status.SAT


@dataclass(frozen=True)
class Progress:
    """The state of a search. `facts` and `actions` count those that can matter to the goal."""

    seconds: float
    facts: int
    actions: int
    horizon: int  # the steps that are being tried
    lower_bound: int
    conflicts: int
