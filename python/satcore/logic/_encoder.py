"""Keeps a numbered solver in step with named formulas, and translates its answers back.

The definitions of old assumptions and the variables of closed scopes stay in the numbered solver,
and slow every search. Keeping them is right at first, since they may be needed again and clauses
have been learned about them. Once this garbage has cost as much time as encoding the formulas in
force would, the solver is rebuilt. So the cost of a query does not grow with those before it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from copy import copy
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import satcore
from satcore import SatcoreError, Stats
from satcore._base.checks import require_callable
from satcore._base.limits import Limits
from satcore._core.formula import Encoding, checked_formulas
from satcore._internal import (
    GAUGES,
    Objective,
    best,
    changed,
    checked_goals,
    checked_options,
    checked_weight,
    counters_of,
    optimize_in_order,
    session_of,
)
from satcore.logic._arguments import Formulas, Projection, checked_names, checked_phases
from satcore.logic._formula import Formula, Terms, Var, bundle, unpack
from satcore.logic._model import Tables, Variables, by_name, select
from satcore.logic._objective import SoftClauses
from satcore.logic._propagator import Propagator, Translator
from satcore.logic._result import Result

OnProgress: TypeAlias = Callable[[Stats], object]
OnSolution: TypeAlias = Callable[[Result], object]

# The costs of a rebuild. The unit is what one node or edge of garbage adds to a search: 30 ns.
START_COST = 20_000
ENCODING_COST = 10  # for each node or edge
CONFLICT_COST = 1000  # of learning a clause again
# A query with a time limit may rebuild only if it has this many seconds for each node or edge.
SECONDS_TO_SPARE = 2e-5
SEED_STEP = 2**32  # large, so that a rebuilt solver's seed is not one that the user tries next
OWN = ("solver", "soft", "scopes", "_phases")  # what a copy of an encoder does not share


class Mark(NamedTuple):
    """The sizes of the tables at some moment, to which they can be cut back."""

    encoding: dict[str, int]
    soft: int
    queried_size: int


class Encoder:
    """With `native`, sums and XORs go to the core as constraints. Otherwise they become gates."""

    def __init__(self, native: bool = True, /, **options: Any) -> None:
        self.options = checked_options(**options)  # which refuses a proof
        self.solver = satcore.Solver(**changed(self.options))
        self.session = session_of(self.solver)
        self.soft: list[tuple[Formula, int]] = []  # with weights; only an optimization encodes them
        self.scopes: list[Mark] = []
        self._native = native and self.options.algorithm == "cdcl"  # others take only clauses
        self.encoding = Encoding(self._native, SatcoreError)
        self._phases: dict[Hashable, bool] = {}
        self._priorities: list[Hashable] = []
        self._has_propagator = False
        self._observed: Variables = {}  # by the propagator
        self._queried_size = 0  # of the definitions that were made for queries
        self._queried_revision = 0  # the solver's, at the last query
        self._garbage_cost = 0  # since the last rebuild
        self._rebuilds = 0
        self._earlier_stats: dict[str, float] = {}  # of the solvers that rebuilds have replaced

    # Changing the formulas

    def add(self, *formulas: Formulas) -> None:
        self.encoding.add(formulas, self.session)

    def push(self) -> None:
        mark = Mark(self.encoding.mark(), len(self.soft), self._queried_size)
        self.solver.push()
        self.scopes.append(mark)

    def pop(self) -> None:
        self.solver.pop()
        mark = self.scopes.pop()
        self.encoding.rewind(mark.encoding)
        del self.soft[mark.soft :]
        self._queried_size = mark.queried_size

    def require_idle(self) -> None:
        """Raises if the solver is closed or searching. Call it before any table is changed."""
        self.session.engine.declare(0)

    # Steering the search

    def set_phases(self, phases: dict[Hashable, bool]) -> None:
        self.require_idle()
        literals = [
            self.encoding.variable(name) * (1 if value else -1) for name, value in phases.items()
        ]
        self.solver.set_phases(literals)
        self._phases.update(phases)

    def prioritize(self, names: list[Hashable]) -> None:
        self.require_idle()
        self.solver.prioritize(list(map(self.encoding.variable, names)))
        self._priorities = names

    def connect(self, propagator: Propagator, names: list[Hashable]) -> None:
        self.require_idle()
        observed = {name: self.encoding.variable(name) for name in names}
        translator = Translator(propagator, observed, self.encoding.variables)
        self.solver.connect(translator, list(observed.values()))
        self._has_propagator, self._observed = True, observed

    def disconnect(self) -> None:
        self.solver.disconnect()
        self._has_propagator, self._observed = False, {}

    # Queries

    def assume(
        self, assumptions: Formulas, limits: Limits, free: Iterable[Formula] = ()
    ) -> tuple[dict[int, Formula], Tables]:
        """The assumptions by their literals, and the names that a model under them has.

        Those include the variables of `free`.
        """
        formulas = checked_formulas([assumptions])
        literals, tables = self._define([*formulas, *free], limits.seconds())
        return dict(zip(literals, formulas, strict=False)), tables

    def projected(
        self, project: Iterable[Hashable] | None, assumptions: Formulas, limits: Limits
    ) -> tuple[Variables, dict[str, Any]]:
        """The names that tell models apart, and the keywords for the numbered solver's call."""
        projection = Projection(project)
        assumed, tables = self.assume(assumptions, limits, projection.free)
        variables = select(tables, projection.names, "project")
        keywords = {"project": list(variables.values()), "assumptions": list(assumed)}
        return variables, keywords | self.keywords(limits)

    def solve(
        self,
        assumptions: Formulas,
        limits: Limits,
        conflict_limit: int | None,
        *,
        one_shot: bool = False,
    ) -> Result:
        """`one_shot` promises that no query follows, so the search need not keep every model."""
        assumed, tables = self.assume(assumptions, limits)
        if one_shot:
            self.session.make_one_shot()
        result = self.solver.solve(
            list(assumed), conflict_limit=conflict_limit, **self.keywords(limits)
        )
        return self._named(result, assumed, tables)

    def optimize(
        self,
        goals: tuple[Terms, Iterable[Terms]],
        maximizing: bool,
        assumptions: Formulas,
        limits: Limits,
        on_solution: OnSolution | None,
    ) -> Result:
        """`goals` are the objective, and those that break its ties."""
        if on_solution is not None:
            require_callable("on_solution", on_solution)
        levels = [SoftClauses(goals[0], self.soft, maximizing)]
        levels += [SoftClauses(goal, [], maximizing) for goal in checked_goals(goals[1])]
        objectives, assumed, tables = self._objectives(levels, assumptions, limits)

        def named(result: satcore.Result) -> Result:
            return self._named(result, assumed, tables, levels[0])

        report = None if on_solution is None else lambda better: on_solution(named(better))
        inner = Limits(**self.keywords(limits))
        return named(optimize_in_order(self.session, objectives, list(assumed), inner, report))

    def best(
        self,
        goal: Terms,
        projection: Projection,
        assumptions: Formulas,
        limit: int | None,
        limits: Limits,
    ) -> Iterator[Result]:
        soft = SoftClauses(goal, self.soft, False)
        (objective,), assumed, tables = self._objectives(
            [soft], assumptions, limits, projection.free
        )
        shown = list(select(tables, projection.names, "project").values())
        inner = Limits(**self.keywords(limits))
        results = best(self.session, objective, shown, list(assumed), limit, inner)
        return (self._named(result, assumed, tables, soft) for result in results)

    def _objectives(
        self,
        levels: list[SoftClauses],
        assumptions: Formulas,
        limits: Limits,
        free: Iterable[Formula] = (),
    ) -> tuple[list[Objective], dict[int, Formula], Tables]:
        formulas = checked_formulas([assumptions])
        terms = [formula for level in levels for formula in level.formulas]
        literals, tables = self._define([*formulas, *terms, *free], limits.seconds())
        rest = iter(literals[len(formulas) :])
        assumed = dict(zip(literals, formulas, strict=False))
        return [level.objective(rest) for level in levels], assumed, tables

    def keywords(self, limits: Limits) -> dict[str, Any]:
        """For a call of the numbered solver."""
        return limits.passed_on(self._total_stats)

    def _define(self, formulas: list[Formula], seconds: float) -> tuple[list[int], Tables]:
        """A literal for each formula. Every query starts here, and it may replace `solver`."""
        self.require_idle()
        encoding, defined = self.encoding, self.encoding.defined_size
        literals, variables, size = encoding.define(formulas, self.session)
        self._queried_size += encoding.defined_size - defined
        unused_variables = encoding.num_vars - encoding.num_gates - len(encoding.variables)
        unused_definitions = self._queried_size - size
        self._garbage_cost += max(0, unused_variables + unused_definitions)
        revision = self.session.engine.revision
        # While the revision stays, an enumeration may be under way, which a rebuild would lose.
        if revision != self._queried_revision and self._rebuild_is_due(seconds):
            self._rebuild()
            return self._define(formulas, seconds=0)  # with no time to spare for another rebuild
        self._queried_revision = revision
        return literals, (encoding.variables, self._observed, variables)

    def _named(
        self,
        result: satcore.Result,
        assumed: dict[int, Formula],
        tables: Tables,
        soft: SoftClauses | None = None,
    ) -> Result:
        model, core, stats = result.model, result.core, self._total_stats(result.stats)
        model = None if model is None else by_name(model, *tables)
        core = None if core is None else tuple(assumed[literal] for literal in core)
        answer = result.status, model, core, result.stopped_by, stats, result.cost, result.bound
        if soft is None or model is None:
            return Result(*answer)
        is_open = result.cost == result.bound and not result.optimal
        return Result(*answer, soft.broken(result), result.costs[1:], is_open)

    def _total_stats(self, stats: Stats) -> Stats:
        if not self._earlier_stats:
            return stats
        counters = counters_of(stats)
        for name, count in self._earlier_stats.items():
            counters[name] += count
        return Stats(counters)

    # Rebuilding, copying and storing

    def _rebuild_is_due(self, seconds: float) -> bool:
        cost = START_COST + ENCODING_COST * self.encoding.size
        return (
            self._garbage_cost > cost
            and not self._has_propagator  # it need not give a clause a second time
            and seconds > SECONDS_TO_SPARE * self.encoding.size
            and self._garbage_cost > cost + CONFLICT_COST * self._stats().conflicts
        )

    def _rebuild(self) -> None:
        rebuilds = self._rebuilds + 1
        # With the same seed, the same samples would come again.
        seed = (self.options.seed + SEED_STEP * rebuilds) % 2**64
        fresh = Encoder(self._native, **changed(self.options) | {"seed": seed})
        fresh.restore(self.export())
        stats = self._total_stats(self._stats())
        fresh._earlier_stats = {name: n for name, n in stats.items() if n and name not in GAUGES}
        fresh.options, fresh._rebuilds = self.options, rebuilds
        self.require_idle()
        vars(self).update(vars(fresh))  # in one step, which Ctrl-C cannot cut in two

    def _stats(self) -> Stats:
        return self.session.stats()

    def copy(self) -> Encoder:
        twin = copy(self)
        vars(twin).update({name: copy(value) for name, value in vars(self).items() if name in OWN})
        twin.session, twin.encoding = session_of(twin.solver), self.encoding.copy()
        twin._earlier_stats = {}
        return twin

    def export(self) -> dict[str, Any]:
        """What a pickle holds: formulas and no clauses, so that the encoding is free to change."""
        self.require_idle()
        if self._has_propagator:
            raise SatcoreError("a solver with a propagator cannot be copied: disconnect() it first")
        phases = (Var(name) if value else ~Var(name) for name, value in self._phases.items())
        return {
            "options": changed(self.options),
            "formulas": bundle(self.encoding.formulas()),
            "scopes": [mark.encoding["formulas"] for mark in self.scopes],
            "soft": bundle(formula for formula, _ in self.soft),
            "soft_weights": [weight for _, weight in self.soft],
            "soft_scopes": [mark.soft for mark in self.scopes],
            "phases": bundle(phases),
            "priorities": bundle(map(Var, self._priorities)),
        }

    def restore(self, facts: dict[str, Any]) -> None:
        """Fills a new encoder with what `export` gave, apart from the options."""
        formulas, soft_formulas, phases, priorities = (
            list(unpack(facts[name])[2]) for name in ("formulas", "soft", "phases", "priorities")
        )
        weights = (checked_weight("a weight", weight) for weight in facts["soft_weights"])
        soft = list(zip(soft_formulas, weights, strict=True))
        levels = zip(_cut(formulas, facts["scopes"]), _cut(soft, facts["soft_scopes"]), strict=True)
        for depth, (hard_part, soft_part) in enumerate(levels):
            if depth:
                self.push()
            self.add(hard_part)
            self.soft += soft_part
        self.set_phases(checked_phases(phases))
        self.prioritize(checked_names("priorities", priorities))


def _cut(items: list[Any], starts: list[int]) -> list[list[Any]]:
    """The items outside all scopes, and then those of each scope."""
    ranges = list(pairwise([0, *starts, len(items)]))
    if any(start > end for start, end in ranges):
        raise ValueError("its scopes do not fit its formulas")
    return [items[start:end] for start, end in ranges]
