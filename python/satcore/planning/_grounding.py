"""Instantiates action schemas, for the facts that can be reached if nothing is ever deleted.

Facts leave a queue one at a time. Each is matched with every precondition of its predicate, and
the other preconditions are joined with the facts that left before. So an instance is found when
the last fact that it needs arrives, and no other instance is ever looked at.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from operator import attrgetter
from typing import TypeAlias

from satcore._base.wording import counted
from satcore.planning._clock import Clock
from satcore.planning._errors import PddlError
from satcore.planning._problem import Action, Cost, Fact, LazyProblem, Problem, total

# A predicate and its terms. A term is an object or, if it starts with "?", a parameter.
Atom: TypeAlias = tuple[str, ...]
Binding: TypeAlias = dict[str, str]
# The preconditions still to be joined, each with the positions whose terms are known by then.
Join: TypeAlias = list[tuple[Atom, tuple[int, ...]]]


@dataclass(frozen=True)
class Schema:
    name: str
    parameters: dict[str, frozenset[str]]  # the objects that each may stand for
    requires: list[Atom]
    forbids: list[Atom]
    adds: list[Atom]
    deletes: list[Atom]
    costs: tuple[Atom | Cost, ...] = (1,)  # numbers and functions, to be added up


class LiftedProblem(LazyProblem):
    """`values` are those of the functions, or None if the files say nothing of costs."""

    _values: dict[Atom, Cost] | None = None  # for a pickle of 1.0.0

    def __init__(
        self,
        initial: list[Atom],
        goal: list[Atom],
        forbids: list[Atom],
        schemas: list[Schema],
        values: dict[Atom, Cost] | None,
    ) -> None:
        super().__init__(initial, goal, (), forbids=forbids)
        self._source: tuple[list[Atom], list[Schema]] | None = initial, schemas
        self._values = values

    def make_actions(self, clock: Clock) -> tuple[Action, ...]:
        # A pickle of 1.0.0 has no source if it was grounded, even if that gave no action.
        if self._source is None:
            return ()
        return Grounder(*self._source, self._values or {}, clock).actions()


def has_costs(problem: Problem) -> bool:
    """Whether it comes from files that speak of costs."""
    return isinstance(problem, LiftedProblem) and problem._values is not None


class Grounder:
    def __init__(
        self, initial: list[Atom], schemas: list[Schema], values: dict[Atom, Cost], clock: Clock
    ) -> None:
        self._schemas = schemas
        self._values = values
        self._clock = clock
        self._reached = {fact: fact for fact in clock.each(initial)}
        self._queue = deque(self._reached)
        # Schemas may share a name, so each has its own set of the instances that were tried.
        self._tried: dict[int, set[Atom]] = defaultdict(set)
        self._actions: list[Action] = []
        self._unpriced: list[tuple[Atom, Atom]] = []  # actions, each with a value that it lacks
        deleted = {atom[0] for schema in clock.each(schemas) for atom in schema.deletes}
        self._permanent = {fact for fact in clock.each(initial) if fact[0] not in deleted}
        self._triggers: dict[str, list[tuple[Schema, Atom, Join]]] = defaultdict(list)
        # For a predicate and some of its positions, the facts by their terms at those positions.
        self._indexes: dict[str, dict[tuple[int, ...], dict[Atom, list[Atom]]]] = defaultdict(dict)
        for schema in schemas:
            for atom in schema.requires:
                clock.check()
                join = _join_order(atom, schema.requires, clock)
                self._triggers[atom[0]].append((schema, atom, join))
                for other, known in join:
                    self._indexes[other[0]][known] = {}

    def actions(self) -> tuple[Action, ...]:
        for schema in self._schemas:
            if not schema.requires:
                self._instantiate(schema, {})
        while self._queue:
            self._clock.check()
            fact = self._queue.popleft()
            for known, index in self._indexes[fact[0]].items():
                index.setdefault(tuple([fact[position] for position in known]), []).append(fact)
            for schema, atom, join in self._triggers[fact[0]]:
                for binding in self._matches(schema, _unify(schema, atom, fact, {}), join):
                    self._instantiate(schema, binding)
        if self._unpriced:
            action, function = (" ".join(atom) for atom in min(self._unpriced))
            raise PddlError(
                f"the cost of {counted(len(self._unpriced), 'action')} is undefined: ({action}) "
                f"needs ({function}), to which the initial state gives no value. Give it one or, "
                "if the action is not meant to apply, rule it out by a precondition"
            )
        return tuple(self._clock.sorted(self._actions, attrgetter("name")))

    def _matches(self, schema: Schema, start: Binding | None, join: Join) -> Iterator[Binding]:
        waiting = [(start, 0)]
        while waiting:
            self._clock.check()
            binding, joined = waiting.pop()
            if binding is None:
                continue
            if joined == len(join):
                yield binding
                continue
            atom, known = join[joined]
            key = tuple([binding.get(atom[position], atom[position]) for position in known])
            for fact in self._indexes[atom[0]][known].get(key, ()):
                self._clock.check()
                waiting.append((_unify(schema, atom, fact, binding), joined + 1))

    def _instantiate(self, schema: Schema, partial: Binding) -> None:
        """A parameter that no precondition mentions takes every object of its type."""
        choices = [
            [partial[parameter]] if parameter in partial else objects
            for parameter, objects in schema.parameters.items()
        ]
        tried = self._tried[id(schema)]
        for arguments in product(*choices):
            self._clock.check()
            if (name := (schema.name, *arguments)) in tried:
                continue
            tried.add(name)
            binding = dict(zip(schema.parameters, arguments, strict=True))
            forbids = self._facts(schema.forbids, binding)
            if not self._permanent.isdisjoint(forbids):
                continue
            if (cost := self._cost(schema, name, binding)) is None:
                continue
            for atom in schema.adds:
                if (fact := _substitute(atom, binding)) not in self._reached:
                    self._reached[fact] = fact
                    self._queue.append(fact)
            parts = (schema.requires, schema.adds, schema.deletes)
            requires, adds, deletes = (self._facts(atoms, binding) for atoms in parts)
            self._actions.append(Action(name, requires, adds, deletes, forbids, cost=cost))

    def _cost(self, schema: Schema, name: Atom, binding: Binding) -> Cost | None:
        """None if a function has no value."""
        amounts = []
        for term in schema.costs:
            if not isinstance(term, tuple):
                amounts.append(term)
            elif (function := _substitute(term, binding)) in self._values:
                amounts.append(self._values[function])
            else:
                self._unpriced.append((name, function))
                return None
        return amounts[0] if len(amounts) == 1 else total(amounts)

    def _facts(self, atoms: list[Atom], binding: Binding) -> list[Fact]:
        """Actions share one tuple for each reached fact, which saves most of their memory."""
        facts = (_substitute(atom, binding) for atom in atoms)
        return [self._reached.get(fact, fact) for fact in facts]


def _substitute(atom: Atom, binding: Binding) -> Atom:
    return tuple(map(binding.get, atom, atom))


def _unify(schema: Schema, atom: Atom, fact: Atom, binding: Binding) -> Binding | None:
    binding = dict(binding)
    for term, value in zip(atom, fact, strict=True):
        if term not in schema.parameters:
            if term != value:
                return None
        elif binding.setdefault(term, value) != value or value not in schema.parameters[term]:
            return None
    return binding


def _join_order(first: Atom, atoms: list[Atom], clock: Clock) -> Join:
    """Pure tests come first, then atoms that share a parameter with those before them."""
    bound = set(first)

    def is_open(term: str) -> bool:
        return term.startswith("?") and term not in bound

    def cost(atom: Atom) -> tuple[bool, bool, int]:
        opened = sum(map(is_open, atom))
        return opened > 0, opened == len(atom) - 1, opened

    join = []
    remaining = [atom for atom in atoms if atom != first]
    while remaining:
        clock.check()
        tests = [atom for atom in remaining if not any(map(is_open, atom))]
        for atom in tests or [min(remaining, key=cost)]:
            join.append((atom, tuple(i for i in range(1, len(atom)) if not is_open(atom[i]))))
            bound.update(atom)
        joined = {atom for atom, _ in join}
        remaining = [atom for atom in remaining if atom not in joined]
    return join
