"""What a search returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, Union

from satcore._base.errors import SatcoreError
from satcore._formats.objective import Objective
from satcore._solver.model import Model, whole

if TYPE_CHECKING:
    from satcore._core.engine import Snapshot
    from satcore._solver.counters import CounterNames
else:
    CounterNames = object


class Status(Enum):
    """True for SAT and false for UNSAT. For UNKNOWN `bool()` raises."""

    SAT = "SAT"
    """There is a model."""
    UNSAT = "UNSAT"
    """There is no model."""
    UNKNOWN = "UNKNOWN"
    """A limit or an interrupt came before the answer."""

    def __bool__(self) -> bool:
        if self is Status.UNKNOWN:
            raise SatcoreError("Status.UNKNOWN is neither true nor false; compare it with `is`")
        return self is Status.SAT


# As the engine numbers its answers, and its reasons to stop.
UNKNOWN, SATISFIABLE, UNSATISFIABLE = 0, 10, 20
STATUSES = {SATISFIABLE: Status.SAT, UNSATISFIABLE: Status.UNSAT, UNKNOWN: Status.UNKNOWN}
STOPS = (
    None,
    "time_limit",
    "conflict_limit",
    "propagation_limit",
    "interrupt",
    "on_progress",
    "on_solution",
    "memory_limit",
)

# The counters that a short report shows.
MAIN_COUNTERS = ("conflicts", "decisions", "propagations")
# The counters that do not add up over time.
GAUGES = ("variables", "clauses", "learned_clauses", "fixed")
# The counters that describe one engine, rather than work that several can add up.
SIZES = (*GAUGES, "solves", "seconds")


class Outcome(NamedTuple):
    """How a search ended. The engine gives a plain tuple of these, and a pickle holds one."""

    answer: int
    found: Any  # a model's truths, or a core
    num_vars: int
    stop: int  # an index of STOPS
    counters: Snapshot | dict[str, float]  # the engine's become a dictionary only if they are read


# Of an optimization: the costs after the first, whether they are proved, and the broken soft
# clauses, or else the objective from which to work them out.
Details: TypeAlias = tuple[tuple[int, ...], bool, Objective | tuple[int, ...] | None]


class Stats(Mapping[str, float], CounterNames):
    """Counters over the solver's whole life, as `stats["conflicts"]` or `stats.conflicts`."""

    __slots__ = ("_values",)

    def __init__(self, counters: Snapshot | dict[str, Any]) -> None:
        self._values: dict[str, float] = (
            counters if isinstance(counters, dict) else counters.as_dict()
        )

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"there is no counter {name!r}")
        return self._values[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[type[Stats], tuple[dict[str, float]]]:
        return Stats, (self._values,)

    def __repr__(self) -> str:
        return f"Stats({ {name: value for name, value in self.items() if value} })"


class Result:
    """One answer. It stays valid whatever the solver does next.

    It is true for SAT and false for UNSAT. For UNKNOWN `bool()` raises, so that a time-out is
    never read as "no".
    """

    __slots__ = (
        "_answer",
        "_bound",
        "_cost",
        "_counters",
        "_details",
        "_found",
        "_num_vars",
        "_stop",
    )
    _answer: int

    def __init__(
        self,
        outcome: tuple[Any, ...],
        cost: int | None = None,
        bound: int | None = None,
        details: Details = ((), True, None),
    ) -> None:
        self._answer, self._found, self._num_vars, self._stop, self._counters = outcome
        self._cost, self._bound, self._details = cost, bound, details

    @property
    def status(self) -> Status:
        """SAT, UNSAT, or UNKNOWN if the search was stopped."""
        return STATUSES[self._answer]

    # `Any` stands for None here: a type checker cannot learn from `if result:` that there is a
    # model, and would reject every use of it. Jedi reads it only as a `Union`.

    @property
    def model(self) -> Union[Model, Any]:  # noqa: UP007
        """For SAT, a satisfying assignment. Otherwise None."""
        return Model(self._found, self._num_vars) if self._answer == SATISFIABLE else None

    @property
    def core(self) -> Union[tuple[int, ...], Any]:  # noqa: UP007
        """For UNSAT, assumptions that fail together, or () if the clauses do. Otherwise None."""
        return self._found if self._answer == UNSATISFIABLE else None

    @property
    def stopped_by(self) -> str | None:
        """For UNKNOWN or an unfinished optimization: the limit, the callback or "interrupt"."""
        return STOPS[self._stop] if self._answer == UNKNOWN or self._cost is not None else None

    @property
    def cost(self) -> Union[int, Any]:  # noqa: UP007
        """In an optimization, the value of the model. Otherwise None."""
        return self._cost

    @property
    def costs(self) -> Union[tuple[int, ...], Any]:  # noqa: UP007
        """In an optimization, `cost` and then the value of each objective of `then`."""
        return None if self._cost is None else (self._cost, *self._details[0])

    @property
    def broken(self) -> Union[tuple[int, ...], Any]:  # noqa: UP007
        """In an optimization, the indices of the soft clauses that the model breaks."""
        later, is_proved, broken = self._details
        if isinstance(broken, Objective):
            broken = broken.broken(self.model.value)
            self._details = later, is_proved, broken
        return broken

    @property
    def bound(self) -> Union[int, Any]:  # noqa: UP007
        """In an optimization, a value that no model improves on. Otherwise, or for UNSAT, None."""
        return self._bound

    @property
    def optimal(self) -> bool:
        """Whether an optimization has proved that no model is better."""
        return self._cost is not None and self._cost == self._bound and self._details[1]

    @property
    def stats(self) -> Stats:
        """The solver's counters at the end of the search."""
        return Stats(self._counters)

    def __bool__(self) -> bool:
        if self._answer == UNKNOWN:
            raise SatcoreError(
                f"the result is unknown (stopped by {self.stopped_by}), so it is neither true "
                "nor false; look at its status"
            )
        return self._answer == SATISFIABLE

    def __reduce__(self) -> tuple[type[Result], tuple[Any, ...]]:
        details = (*self._details[:2], self.broken)
        bounds = () if self._bound is None else (self._cost, self._bound, details)
        found = whole(self._found) if self._answer == SATISFIABLE else self._found
        outcome = self._answer, found, self._num_vars, self._stop, dict(self.stats)
        return Result, (outcome, *bounds)

    def __repr__(self) -> str:
        detail = {SATISFIABLE: "model", UNSATISFIABLE: "core", UNKNOWN: "stopped_by"}
        name = detail[self._answer]
        bounds = "" if self._bound is None else f"cost={self._cost}, bound={self._bound}, "
        return f"Result({self.status.name}, {bounds}{name}={getattr(self, name)!r})"


# The user's callbacks. Each stops the search by returning true.
Progress: TypeAlias = Callable[[Stats], object]
OnSolution: TypeAlias = Callable[[Result], object]


def counters_of(stats: Stats) -> dict[str, float]:
    """As `dict(stats)`, without a Python call for each counter."""
    return stats._values.copy()


def with_stats(result: Result, stats: Stats) -> Result:
    outcome = Outcome(result._answer, result._found, result._num_vars, result._stop, dict(stats))
    return Result(outcome, result._cost, result._bound, result._details)


def rated(
    model: Model,
    costs: tuple[int, ...],
    bound: int | None,
    objective: Objective,
    stats: Stats,
    stopped_by: str | None = None,
    is_proved: bool = True,
) -> Result:
    """An optimization's result. `is_proved` speaks of the costs after the first."""
    outcome = Outcome(
        SATISFIABLE, model._truths, len(model), STOPS.index(stopped_by), stats._values
    )
    return Result(outcome, costs[0], bound, (costs[1:], is_proved, objective))


def add_work(
    totals: dict[str, float], counters: Mapping[str, float], left_out: tuple[str, ...] = SIZES
) -> None:
    """Adds another engine's counters to the totals. One that ran in turn leaves out only GAUGES."""
    for name, count in counters.items():
        if name not in left_out:
            totals[name] = totals.get(name, 0) + count


def summary(stats: Stats, seconds: float) -> str:
    counts = ", ".join(f"{stats[name]} {name}" for name in MAIN_COUNTERS)
    return f"{counts} in {seconds:.2f} seconds"
