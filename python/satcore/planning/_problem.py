"""STRIPS problems as the user states them, and what it means to carry out a plan."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from math import inf
from numbers import Integral, Real
from typing import Any, TypeAlias

from satcore.planning._clock import Clock, no_full_collections

Fact: TypeAlias = Hashable
Facts: TypeAlias = Iterable[Fact]
Cost: TypeAlias = int | float

NO_FACTS: frozenset[Fact] = frozenset()  # shared, since even an empty set takes 200 bytes


@dataclass(frozen=True, init=False)
class Action:
    """It applies where every fact of `requires` holds and none of `forbids`.

    The facts of `deletes` then cease to hold, and after that those of `adds` hold. A fact is any
    hashable value. A name that is a tuple, such as `("move", "a", "b")`, prints as `(move a b)`.
    The `cost` counts towards that of a plan, and does not steer the search.
    """

    __slots__ = ("adds", "cost", "deletes", "forbids", "name", "requires")
    name: Hashable
    requires: frozenset[Fact]
    adds: frozenset[Fact]
    deletes: frozenset[Fact]
    forbids: frozenset[Fact]
    cost: Cost

    def __init__(
        self,
        name: Hashable,
        requires: Facts = (),
        adds: Facts = (),
        deletes: Facts = (),
        forbids: Facts = (),
        *,
        cost: Cost = 1,
    ) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "requires", _fact_set("requires", requires))
        object.__setattr__(self, "adds", _fact_set("adds", adds))
        object.__setattr__(self, "deletes", _fact_set("deletes", deletes))
        object.__setattr__(self, "forbids", _fact_set("forbids", forbids))
        object.__setattr__(self, "cost", _checked_cost(cost))

    def __getstate__(self) -> list[Any]:
        return [getattr(self, field.name) for field in fields(self)]

    def __setstate__(self, state: list[Any]) -> None:
        if len(state) < len(fields(self)):  # a pickle of 1.0.0 has no cost
            state = [*state[:5], 1, *state[5:]]
        for field, value in zip(fields(self), state, strict=True):
            object.__setattr__(self, field.name, value)

    def __str__(self) -> str:
        return _text(self.name)

    def __repr__(self) -> str:
        return f"<Action {self}>"


class Problem:
    """From the state `initial`, reach a state with every fact of `goal` and none of `forbids`."""

    def __init__(
        self, initial: Facts, goal: Facts, actions: Iterable[Action], *, forbids: Facts = ()
    ) -> None:
        self.initial = _fact_set("initial", initial)
        self.goal = _fact_set("goal", goal)
        self.forbids = _fact_set("forbids", forbids)
        if isinstance(actions, Mapping):
            raise TypeError("actions takes a list, not a mapping: pass its keys() or its values()")
        self._actions = tuple(actions)
        for action in self._actions:
            if not isinstance(action, Action):
                raise TypeError(f"expected an Action, not {type(action).__name__}")

    @property
    def actions(self) -> tuple[Action, ...]:
        """For a problem from PDDL these are the reachable ones, grounded on first use."""
        return ground(self, Clock())

    def replay(self, plan: Iterable[Action]) -> frozenset[Fact]:
        """The state after the actions. Raises ValueError, with the reason, if they are no plan."""
        state = set(self.initial)
        for number, action in enumerate(plan, 1):
            _require(state, action.requires, action.forbids, f"action {number}, {action},")
            state -= action.deletes
            state |= action.adds
        _require(state, self.goal, self.forbids, "the goal")
        return frozenset(state)

    def __repr__(self) -> str:
        return f"<Problem of {len(self.initial)} initial facts and {len(self.goal)} goal facts>"


class LazyProblem(Problem):
    """Makes its actions when they are first needed, so that a time limit covers that too."""

    def make_actions(self, clock: Clock) -> tuple[Action, ...]:
        raise NotImplementedError


def ground(problem: Problem, clock: Clock) -> tuple[Action, ...]:
    if isinstance(problem, LazyProblem) and not problem._actions:
        with no_full_collections():
            problem._actions = problem.make_actions(clock)
    return problem._actions


def total(costs: list[Cost]) -> Cost:
    """Adds them as they are written, so that 0.1 and 0.2 make 0.3."""
    if all(isinstance(cost, int) for cost in costs):
        return sum(costs)
    exact = sum(Fraction(repr(cost)) for cost in costs)
    return int(exact) if exact.denominator == 1 else float(exact)


def _checked_cost(cost: object) -> Cost:
    if type(cost) is int and cost >= 0:
        return cost
    if isinstance(cost, bool) or not isinstance(cost, Real):
        raise TypeError(f"cost must be an int or a float, not {type(cost).__name__}")
    if not 0 <= float(cost) < inf:
        raise ValueError(f"cost must be finite and at least 0, not {cost}")
    return int(cost) if isinstance(cost, Integral) else float(cost)


def _fact_set(role: str, facts: Facts) -> frozenset[Fact]:
    """A string or a tuple is refused, since it may as well be one fact as several."""
    if isinstance(facts, str | bytes) or (isinstance(facts, tuple) and facts):
        raise TypeError(f"{role} takes a list or a set of facts; for one fact write [{facts!r}]")
    # The grounder passes lists by the million, and the test for a Mapping is slow.
    if type(facts) is not list and isinstance(facts, Mapping):
        raise TypeError(
            f"{role} takes facts, and a mapping could stand for its keys or for truth values: "
            "pass list(mapping), or list the facts that are true"
        )
    return frozenset(facts) or NO_FACTS


def _require(state: set[Fact], true: frozenset[Fact], false: frozenset[Fact], who: str) -> None:
    if missing := true - state:
        raise ValueError(f"{who} requires {min(map(_text, missing))}, which does not hold")
    if present := false & state:
        raise ValueError(f"{who} forbids {min(map(_text, present))}, which holds")


def _text(name: Hashable) -> str:
    return f"({' '.join(map(str, name)) if isinstance(name, tuple) else name})"
