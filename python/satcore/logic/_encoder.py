"""Keeps a numbered solver in step with named formulas, and translates its answers back.

The definitions of old assumptions and the variables of closed scopes stay in the numbered solver,
and slow every search. Keeping them is right at first, since they may be needed again and clauses
have been learned about them. Once this garbage has cost as much time as encoding the formulas in
force would, the solver is rebuilt. So the cost of a query does not grow with those before it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import satcore
from satcore import SatcoreError, Stats
from satcore._base.checks import require_callable
from satcore._base.limits import Limits
from satcore._internal import (
    GAUGES,
    Constraint,
    changed,
    checked_options,
    checked_weight,
    counters_of,
    optimize,
    records_of,
    session_of,
)
from satcore.logic._arguments import Formulas, checked_formulas, checked_names, checked_phases
from satcore.logic._formula import Formula, Var, node, unpack
from satcore.logic._lowering import Lowering
from satcore.logic._model import Tables, Variables, by_name
from satcore.logic._objective import SoftClauses
from satcore.logic._propagator import Propagator, Translator
from satcore.logic._result import Result
from satcore.logic._tables import truncate, with_own_tables
from satcore.logic._tseitin import Tseitin

OnProgress: TypeAlias = Callable[[Stats], object]
OnSolution: TypeAlias = Callable[[Result], object]

# The costs of a rebuild. The unit is what one node or edge of garbage adds to a search: 30 ns.
START_COST = 20_000
ENCODING_COST = 60  # for each node or edge
CONFLICT_COST = 1000  # of learning a clause again
# A query with a time limit may rebuild only if it has this many seconds for each node or edge.
SECONDS_TO_SPARE = 1e-4
SEED_STEP = 2**32  # large, so that a rebuilt solver's seed is not one that the user tries next


class Mark(NamedTuple):
    """The sizes of the tables at some moment, to which they can be cut back."""

    lowering: tuple[int, int]
    tseitin: tuple[int, ...]
    formulas: int
    soft: int
    variables: int
    queried_size: int


class Encoder:
    """With `native`, sums and XORs go to the core as constraints. Otherwise they become gates."""

    def __init__(self, native: bool = True, /, **options: Any) -> None:
        self.options = checked_options(**options)  # which refuses a proof
        self.solver = satcore.Solver(**changed(self.options))
        self.formulas: list[Formula] = []  # those in force, in the order that they came in
        self.variables: Variables = {}  # of their names
        self.soft: list[tuple[Formula, int]] = []  # with weights; only an optimization encodes them
        self.scopes: list[Mark] = []
        self._native = native and self.options.algorithm == "cdcl"  # others take only clauses
        self._lowering = Lowering(native=self._native)
        self._tseitin = Tseitin(self._lowering.circuit, native=self._native)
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

    def add(self, formulas: list[Formula]) -> None:
        """Adds all of them or, after an error, none."""
        with self._transaction():
            self.formulas += formulas
            wires, inputs = self._lowering.lower(formulas)
            self._tseitin.require(wires)
            self.variables.update(self._new_variables(inputs))

    def push(self) -> None:
        self.solver.push()
        self.scopes.append(self._mark())

    def pop(self) -> None:
        self.solver.pop()
        self._rewind(self.scopes.pop())

    def require_idle(self) -> None:
        """Raises if the solver is closed or searching. Call it before any table is changed."""
        session_of(self.solver).engine.declare(0)

    def _variable(self, name: Hashable) -> int:
        """A name keeps its variable, whether or not a formula in force has it."""
        return self._tseitin.literal(self._lowering.input(name))

    def _new_variables(self, inputs: dict[Hashable, int]) -> Variables:
        literal, known = self._tseitin.literal, self.variables
        return {name: literal(wire) for name, wire in inputs.items() if name not in known}

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        """Hands the solver what the block encodes. After an error or Ctrl-C, it has all or none."""
        self.require_idle()
        session, mark, new = session_of(self.solver), self._mark(), None
        revision = session.engine.revision
        try:
            yield
            new = self._tseitin.take()
            self._write(*new)
        except BaseException:
            if new is None or session.engine.revision == revision:
                self._rewind(mark)
                raise
            try:
                self._write(*new)  # the solver has a part, which cannot be taken back
            except BaseException:
                self.solver.close()
                raise
            raise

    def _write(self, clauses: list[list[int]], constraints: list[Constraint]) -> None:
        session = session_of(self.solver)
        if self._tseitin.num_vars > session.engine.num_vars:
            session.engine.declare(self._tseitin.num_vars)
        if clauses:
            self.solver.add_clauses(clauses)
        if constraints:
            session.add_constraints(records_of(constraints))

    def _mark(self) -> Mark:
        sizes = len(self.formulas), len(self.soft), len(self.variables), self._queried_size
        return Mark(self._lowering.mark(), self._tseitin.mark(), *sizes)

    def _rewind(self, mark: Mark) -> None:
        self._lowering.rewind(mark.lowering)
        self._tseitin.rewind(mark.tseitin)
        del self.formulas[mark.formulas :], self.soft[mark.soft :]
        truncate(self.variables, mark.variables)
        self._queried_size = mark.queried_size

    # Steering the search

    def set_phases(self, phases: dict[Hashable, bool]) -> None:
        self.require_idle()
        literals = [self._variable(name) * (1 if value else -1) for name, value in phases.items()]
        self.solver.set_phases(literals)
        self._phases.update(phases)

    def prioritize(self, names: list[Hashable]) -> None:
        self.require_idle()
        self.solver.prioritize(list(map(self._variable, names)))
        self._priorities = names

    def connect(self, propagator: Propagator, names: list[Hashable]) -> None:
        self.require_idle()
        observed = {name: self._variable(name) for name in names}
        translator = Translator(propagator, observed, self.variables)
        self.solver.connect(translator, list(observed.values()))
        self._has_propagator, self._observed = True, observed

    def disconnect(self) -> None:
        self.solver.disconnect()
        self._has_propagator, self._observed = False, {}

    # Queries

    def assume(self, assumptions: Formulas, limits: Limits) -> tuple[dict[int, Formula], Tables]:
        """The assumptions by their literals, and the names that a model under them has."""
        formulas = checked_formulas([assumptions])
        literals, tables = self._define(formulas, limits.seconds())
        return dict(zip(literals, formulas, strict=True)), tables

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
            session_of(self.solver).make_one_shot()
        result = self.solver.solve(
            list(assumed), conflict_limit=conflict_limit, **self.keywords(limits)
        )
        return self._named(result, assumed, tables)

    def optimize(
        self,
        soft: SoftClauses,
        assumptions: Formulas,
        limits: Limits,
        on_solution: OnSolution | None,
    ) -> Result:
        """The soft clauses count in this call only, which `satcore.Solver` cannot express."""
        if on_solution is not None:
            require_callable("on_solution", on_solution)
        formulas = checked_formulas([assumptions])
        literals, tables = self._define(formulas + soft.formulas, limits.seconds())
        assumed = dict(zip(literals, formulas, strict=False))

        def named(result: satcore.Result) -> Result:
            cost, bound = soft.value(result.cost), soft.value(result.bound)
            return self._named(result, assumed, tables, cost, bound)

        def named_stats(stats: Stats) -> Stats:
            counters: dict[str, Any] = counters_of(self._total_stats(stats))
            return Stats(
                counters | {key: soft.value(counters.get(key)) for key in ("cost", "bound")}
            )

        result = optimize(
            session_of(self.solver),
            soft.objective(literals[len(formulas) :]),
            list(assumed),
            Limits(**limits.passed_on(named_stats)),
            None if on_solution is None else lambda better: on_solution(named(better)),
        )
        return named(result)

    def keywords(self, limits: Limits) -> dict[str, Any]:
        """For a call of the numbered solver."""
        return limits.passed_on(self._total_stats)

    def _define(self, formulas: list[Formula], seconds: float) -> tuple[list[int], Tables]:
        """A literal for each formula. Every query starts here, and it may replace `solver`."""
        lowering, tseitin = self._lowering, self._tseitin
        lowered, defined = lowering.mark(), tseitin.size
        with self._transaction():
            wires, inputs = lowering.lower(formulas)
            literals = list(map(tseitin.literal, wires))
            variables = self._new_variables(inputs)
            size_with_query = lowering.size
            lowering.rewind(lowered)
        self._queried_size += tseitin.size - defined
        unused_variables = tseitin.num_vars - tseitin.num_gates - len(self.variables)
        unused_definitions = self._queried_size - (size_with_query - lowering.size)
        self._garbage_cost += max(0, unused_variables + unused_definitions)
        revision = session_of(self.solver).engine.revision
        # While the revision stays, an enumeration may be under way, which a rebuild would lose.
        if revision != self._queried_revision and self._rebuild_is_due(seconds):
            self._rebuild()
            return self._define(formulas, seconds=0)  # with no time to spare for another rebuild
        self._queried_revision = revision
        return literals, (self.variables, self._observed, variables)

    def _named(
        self,
        result: satcore.Result,
        assumed: dict[int, Formula],
        tables: Tables,
        cost: int | None = None,
        bound: int | None = None,
    ) -> Result:
        model, core, stats = result.model, result.core, self._total_stats(result.stats)
        model = None if model is None else by_name(model, *tables)
        core = None if core is None else tuple(assumed[literal] for literal in core)
        return Result(result.status, model, core, result.stopped_by, stats, cost, bound)

    def _total_stats(self, stats: Stats) -> Stats:
        if not self._earlier_stats:
            return stats
        counters = counters_of(stats)
        for name, count in self._earlier_stats.items():
            counters[name] += count
        return Stats(counters)

    # Rebuilding, copying and storing

    def _rebuild_is_due(self, seconds: float) -> bool:
        cost = START_COST + ENCODING_COST * self._lowering.size
        return (
            self._garbage_cost > cost
            and not self._has_propagator  # it need not give a clause a second time
            and seconds > SECONDS_TO_SPARE * self._lowering.size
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
        return session_of(self.solver).stats()

    def copy(self) -> Encoder:
        """The formulas are shared, so the tables that go by a node's `id` stay right."""
        twin = with_own_tables(self, solver=self.solver.copy(), _earlier_stats={})
        circuit = with_own_tables(self._lowering.circuit)
        twin._lowering = with_own_tables(self._lowering, circuit=circuit)
        twin._tseitin = with_own_tables(self._tseitin, circuit=circuit)
        return twin

    def export(self) -> dict[str, Any]:
        """What a pickle holds: formulas and no clauses, so that the encoding is free to change."""
        self.require_idle()
        if self._has_propagator:
            raise SatcoreError("a solver with a propagator cannot be copied: disconnect() it first")
        phases = (Var(name) if value else ~Var(name) for name, value in self._phases.items())
        return {
            "options": changed(self.options),
            "formulas": _bundle(self.formulas),
            "scopes": [mark.formulas for mark in self.scopes],
            "soft": _bundle(formula for formula, _ in self.soft),
            "soft_weights": [weight for _, weight in self.soft],
            "soft_scopes": [mark.soft for mark in self.scopes],
            "phases": _bundle(phases),
            "priorities": _bundle(map(Var, self._priorities)),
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


def _bundle(formulas: Iterable[Formula]) -> Formula:
    """As the operands of one node, so that a pickle has their shared parts once."""
    return node("and", tuple(formulas))


def _cut(items: list[Any], starts: list[int]) -> list[list[Any]]:
    """The items outside all scopes, and then those of each scope."""
    ranges = list(pairwise([0, *starts, len(items)]))
    if any(start > end for start, end in ranges):
        raise ValueError("its scopes do not fit its formulas")
    return [items[start:end] for start, end in ranges]
