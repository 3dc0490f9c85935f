"""The answer of a search, by name."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Union

from satcore import Stats, Status
from satcore.logic._errors import UndecidedError
from satcore.logic._formula import Formula
from satcore.logic._model import Model


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Like `satcore.Result`, with a dictionary for the model and formulas for the core.

    It is true for SAT and false for UNSAT. For UNKNOWN `bool()` raises.
    """

    status: Status
    """SAT, UNSAT, or UNKNOWN if the search was stopped."""
    # `Any` stands for None, as in `satcore.Result`.
    model: Union[Model, Any]  # noqa: UP007
    """For SAT, a dictionary that gives the value of each name or `Var`. Otherwise None."""
    core: Union[tuple[Formula, ...], Any]  # noqa: UP007
    """For UNSAT, assumptions that fail together, or () if the formulas do. Otherwise None."""
    stopped_by: str | None
    """For UNKNOWN or an unfinished optimization: the limit, the callback or "interrupt"."""
    stats: Stats
    """The solver's counters at the end of the search."""
    cost: Union[int, Any] = None  # noqa: UP007
    """In an optimization, the value of the model. Otherwise None."""
    bound: Union[int, Any] = None  # noqa: UP007
    """In an optimization, a value that no model improves on. Otherwise, or for UNSAT, None."""
    broken: Union[tuple[Formula, ...], Any] = None  # noqa: UP007
    """In an optimization, the soft formulas that the model breaks."""
    _later_costs: tuple[int, ...] = ()
    _has_open_ties: bool = False

    @property
    def costs(self) -> Union[tuple[int, ...], Any]:  # noqa: UP007
        """In an optimization, `cost` and then the value of each objective of `then`."""
        return None if self.cost is None else (self.cost, *self._later_costs)

    @property
    def optimal(self) -> bool:
        """Whether an optimization has proved that no model is better."""
        return self.cost is not None and self.cost == self.bound and not self._has_open_ties

    def __setstate__(self, state: dict[str, Any]) -> None:
        """1.0.0 stored the model as a plain dictionary."""
        model = state["model"]
        vars(self).update(state, model=Model(model) if type(model) is dict else model)

    def __bool__(self) -> bool:
        if self.status is Status.UNKNOWN:
            raise UndecidedError(f"the answer is unknown: stopped by {self.stopped_by}")
        return self.status is Status.SAT

    def __repr__(self) -> str:
        names = ["status", "model", "core", "stopped_by"]
        names += [] if self.bound is None else ["cost", "bound"]
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__qualname__}({shown})"
