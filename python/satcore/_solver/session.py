"""The owner of an engine, and of all that Python keeps beside it: options, proof and preferences.

What needs none of that is asked of `session.engine` itself. The engine
checks literals as it packs them.
"""

from __future__ import annotations

import random
import weakref
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple, TypeVar

from satcore._base.checks import FOREVER, checked_literals, checked_variables
from satcore._base.errors import SatcoreError
from satcore._base.limits import Limits, unanswered
from satcore._base.types import Buffer, Literals, PathOrFile
from satcore._core.engine import Engine
from satcore._formats.constraints import Constraint, largest_variable, records_of, split_xors
from satcore._formats.objective import checked_soft
from satcore._formats.packed import PackedFormula
from satcore._formats.proof_file import ProofFile
from satcore._formats.reading import Reading
from satcore._formats.xor import LONGEST_LINK, xor_clauses
from satcore._solver import portfolio
from satcore._solver.callbacks import Listener
from satcore._solver.options import (
    DEFAULTS,
    Options,
    changed,
    checked_options,
    configuration_of,
    why_no_proof,
)
from satcore._solver.result import (
    GAUGES,
    STOPS,
    UNKNOWN,
    Outcome,
    Result,
    Stats,
    add_work,
    counters_of,
)

DEFAULT_CONFIGURATION = configuration_of(DEFAULTS)  # even looking it up takes a while
Call = TypeVar("Call", bound=Callable[..., object])


class SoftClause(NamedTuple):
    depth: int  # the number of scopes that were open
    weight: int
    literals: list[int]


class Session:
    def __init__(self, options: Options, *, proving: bool = False) -> None:
        """With `proving`, `start_proof` follows once the input has been read."""
        if proving and (refusal := why_no_proof(options.algorithm)):
            raise ValueError(refusal)
        self.engine = Engine(
            DEFAULT_CONFIGURATION if options is DEFAULTS else configuration_of(options)
        )
        self.options = options
        self.proving = proving
        self.one_shot = False
        self.priorities: list[int] = []
        self.phases: dict[int, int] = {}  # the preferred literal, by variable
        self.soft: list[SoftClause] = []
        self.listener: Listener | None = None  # it stands for the propagator
        self.interrupts = 0  # how often `interrupt` has been called
        self.others_work: dict[str, float] = {}  # the counters of threads and forks that are done
        self.backbone_cache: tuple[Any, int] | None = None  # and the revision that it is good for
        self.compiled: Any = None  # for counting
        self._draws = 0
        self._proof: ProofFile | None = None
        self._helpers: list[Session] = []
        self._origin: Session | None = None  # of a helper

    def close(self) -> None:
        self.engine.close()
        self.listener = self.backbone_cache = self.compiled = None
        if self._proof is not None:
            proof, self._proof = self._proof, None
            proof.close()

    # Building the formula

    def read(self, reading: Reading, limits: Limits) -> bool:
        """Fills a new session, a block at a time. Returns false if a limit comes first."""
        for block in reading.blocks():
            self.engine.add_clauses(block)
            if not self.engine.has_memory_for(0):
                limits.stopped_by = "memory_limit"
            if limits.reached():
                return False
        self.engine.declare(reading.num_vars)
        self.add_constraints(reading.records)
        return True

    def add_formula(self, formula: PackedFormula) -> None:
        """All of it or, on a refusal, none."""
        self.require_support(formula.records)
        self.engine.add_clauses(formula.words)
        self.engine.declare(formula.num_vars)
        self.add_constraints(formula.records)

    def add_constraints(self, records: array[int]) -> None:
        """Takes checked records of sums and XORs, all or none."""
        if not records:
            return
        options = self.options
        if (
            not self.proving
            and options.parity
            and not options.plain
            and options.algorithm == "cdcl"
        ):
            self.engine.add_constraints(records)
            return
        self.require_support(records)
        xors, sums = split_xors(records)
        self.engine.add_trusted(xor_clauses(xors, self.engine.new_hidden))
        self.engine.declare(largest_variable(records))
        if sums:
            self.engine.add_constraints(sums)

    def add_records_of(self, constraints: list[Constraint]) -> None:
        self.add_constraints(records_of(constraints))

    def require_support(self, records: array[int]) -> None:
        """Refuses the sums and XORs that do not go with the proof or the algorithm."""
        if not self.proving and self.options.algorithm == "cdcl":
            return
        xors, sums = split_xors(records)
        if sums and self.proving:
            raise SatcoreError("a proof covers clauses and XORs, but not counts or sums")
        if sums:
            self.require_cdcl("a count or a sum")
        # A long XOR needs new variables, which a proof cannot name while clauses may follow.
        is_long = any(len(xor.literals) > LONGEST_LINK for xor in xors)
        if is_long and self.proving and not self.one_shot:
            raise SatcoreError(
                f"a Solver with a proof takes XORs of at most {LONGEST_LINK} literals; "
                "cut longer ones with new_var(), or use satcore.solve()"
            )

    def require_cdcl(self, feature: str) -> None:
        if (algorithm := self.options.algorithm) != "cdcl":
            raise SatcoreError(f"{feature} needs the algorithm cdcl, not {algorithm}")

    def pop(self) -> None:
        self.engine.pop()
        while self.soft and self.soft[-1].depth > self.engine.depth:
            self.soft.pop()

    def connect(self, listener: Listener, variables: list[int], *, lasting: bool = False) -> None:
        """With `lasting`, its clauses outlive `disconnect`, and it has no level of its own."""
        if self.listener is not None:
            raise SatcoreError("a propagator is connected already: disconnect() it first")
        self.require_propagator_support()
        self.engine.connect(weakref.ref(listener), variables, lasting)
        self.listener = listener

    def require_propagator_support(self) -> None:
        if self.proving:
            raise SatcoreError("a proof cannot cover what a propagator says")
        self.require_cdcl("a propagator")
        if self.options.threads > 1:
            raise SatcoreError("a propagator follows one search, so it needs threads=1")

    def disconnect(self) -> None:
        if self.listener is None:
            raise SatcoreError("disconnect() without a connect(): there is no propagator")
        self.engine.disconnect()
        self.listener = None

    # Preparing a search

    def start_proof(self, target: PathOrFile, source: object) -> None:
        """`source` is what the formula came from, which the proof must not overwrite."""
        self._proof = ProofFile(target, source, self.options.binary)
        self.engine.start_proof(self._proof, self._proof.binary)

    def make_one_shot(self) -> None:
        """Promises that the next search is the last, which lets it discard models."""
        self.engine.promise_one_shot()
        self.one_shot = True

    def prioritize(self, variables: list[int]) -> None:
        self.engine.prioritize(variables)
        self.priorities = variables

    def prefer(self, literals: list[int]) -> None:
        """Adds to the preferred phases. A variable's last literal counts."""
        self.engine.prefer(literals)
        self.phases.update((abs(literal), literal) for literal in literals)

    # Searching

    def search(
        self,
        assumptions: Literals,
        limits: Limits | None = None,
        conflicts: int | None = None,
        propagations: int | None = None,
    ) -> Result:
        if limits is None:
            seconds, visitor = FOREVER, None
        else:
            seconds, visitor = limits.seconds(), limits.visitor(self.stats)
        if self.options.threads == 1 and not self.others_work and self._proof is None:
            return Result(self.engine.solve(assumptions, seconds, visitor, conflicts, propagations))
        literals = checked_literals(assumptions)
        with self.held():
            solve = self.guarded(portfolio.solve)
            outcome = solve(self, literals, seconds, visitor, conflicts, propagations)
            if self.one_shot and self._proof is not None:
                self._proof.close()  # an answer waits until all of its proof is written
            return Result(outcome._replace(counters=counters_of(self.stats())))

    def decide(self, assumptions: list[int], limits: Limits, wanted: str) -> Result:
        """One search of several, which ends in yes or no. `wanted` is what they are for."""
        result = self.search(assumptions, limits)
        if result.stopped_by is not None:
            raise unanswered(result.stopped_by, wanted)
        return result

    def stopped(self, by: str | None) -> Result:
        """The result of a call that a limit has ended outside the engine."""
        counters = counters_of(self.stats())
        return Result(Outcome(UNKNOWN, None, self.engine.num_vars, STOPS.index(by), counters))

    @property
    def stopped_by(self) -> str | None:
        """Why the engine's last run gave up."""
        return STOPS[self.engine.stop]

    def load(self, limits: Limits) -> bool:
        """Has the engine take in what was added. Returns false if that is stopped."""
        return self.guarded(self.engine.load)(limits.seconds(), limits.visitor(self.stats))

    def guarded(self, call: Call) -> Call:
        """A call of the engine in which Ctrl-C cannot tear the proof."""
        return call if self._proof is None else self._proof.guard(self.engine.interrupt)(call)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Makes a `with` block one call: no other thread gets in, and one interrupt ends it all."""
        self.engine.hold()
        try:
            yield
        finally:
            self.engine.let_go()

    def interrupt(self) -> None:
        self.interrupts += 1
        self.engine.interrupt()
        for helper in self._helpers.copy():
            helper.interrupt()

    def new_chance(self) -> random.Random:
        """The seed fixes it, and each call gives another."""
        self._draws += 1
        return random.Random(self.options.seed << 64 | self._draws)

    def stats(self) -> Stats:
        """With the work that other threads and forks have done in earlier calls."""
        counters = self.engine.counters().as_dict()
        add_work(counters, self.others_work, GAUGES)
        if self._origin is not None:
            add_work(counters, counters_of(self._origin.stats()), GAUGES)
        return Stats(counters)

    # Copying

    def fork(self, interrupts: int) -> AbstractContextManager[Session]:
        """A helper that is a copy, in which the scopes hold for good."""
        facts, arrays = self.export()
        guards, facts["guards"], facts["soft"] = facts["guards"], [], []
        fork = Session.restored(arrays, **facts)
        fork.engine.adopt_input(self.engine)
        fork.engine.add_trusted(array("i", [word for guard in guards for word in (guard, 0)]))
        return self.helped_by(fork, interrupts)

    @contextmanager
    def helped_by(self, helper: Session, interrupts: int) -> Iterator[Session]:
        """It counts on, and gets every interrupt since their number was `interrupts`."""
        helper.engine.share_allowance(self.engine)
        helper._origin = self
        self._helpers.append(helper)
        try:
            if self.interrupts != interrupts:
                helper.interrupt()
            yield helper
        finally:
            self._helpers.remove(helper)
            helper._origin = None
            add_work(self.others_work, counters_of(helper.stats()), GAUGES)
            helper.close()

    def export(self, *, with_removed: bool = True) -> tuple[dict[str, Any], list[bytes]]:
        """The facts and arrays of the stored form. Those are clauses, learned ones, and records.

        `with_removed` keeps the clauses of the variables that simplification has removed.
        """
        if self.listener is not None:
            raise SatcoreError("a solver with a propagator cannot be copied: disconnect() it first")
        arrays, hidden, guards = self.engine.export(with_removed)
        facts = {
            "options": changed(self.options),
            "num_vars": self.engine.num_vars,
            "hidden": hidden,
            "guards": guards,
            "priorities": self.priorities,
            "phases": list(self.phases.values()),
            "soft": list(self.soft),
        }
        return facts, arrays

    @staticmethod
    def restored(
        arrays: Sequence[Buffer],
        *,
        options: dict[str, Any],
        num_vars: int,
        hidden: int,
        guards: list[int],
        priorities: list[int],
        phases: list[int],
        soft: Sequence[tuple[int, int, list[int]]] = (),
    ) -> Session:
        """A new session from what `export` gave. It writes no proof."""
        session = Session(checked_options(**options))
        session.engine.declare(num_vars)
        session.engine.restore(arrays, hidden, guards)
        session.prioritize(checked_variables(priorities))
        session.prefer(checked_literals(phases))
        session.soft = [*map(SoftClause._make, checked_soft(soft, session.engine.depth, num_vars))]
        return session
