"""One engine, with all that Python keeps beside it: options, proof, preferences and threads."""

from __future__ import annotations

import functools
import time
from operator import attrgetter

from satcore._engine.engine import Configuration, Engine
from satcore._pack.pack import checked_literals
from satcore._values.checks import FOREVER, checked_variables, require_callable
from satcore._values.errors import SatcoreError
from satcore._values.option_list import changed, checked_options, engine_settings, why_no_proof
from satcore._values.result import GAUGES, STOPS, UNKNOWN, Result, Stats, add_work, counters_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any, TypeAlias, TypeVar

    from _typeshed import ReadableBuffer

    from satcore._engine.engine import Question
    from satcore._formats.proof_file import ProofFile
    from satcore._formats.sources import Reading
    from satcore._session.callbacks import Listener
    from satcore._session.optimization import Optimization
    from satcore._session.portfolio import Portfolio
    from satcore._values.aliases import Literals, PathOrFile, Progress, Visitor
    from satcore._values.model import Truths
    from satcore._values.objective import Objective
    from satcore._values.propagator import Propagator
    from satcore._values.result import Outcome

    Call = TypeVar("Call", bound=Callable[..., object])
    # It takes the seconds, visitor and conflicts, and gives the answer and a model's truths.
    Step: TypeAlias = Callable[[float, Visitor | None, int | None], tuple[int, Truths]]


def _configure(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], Configuration]:
    """The value of every option, and the same in the engine's form."""
    try:
        return _cached_configuration(**keywords)
    except TypeError:
        pass  # the cache refuses a value that has no hash, but does not say which
    return _cached_configuration.__wrapped__(**keywords)


@functools.lru_cache(maxsize=64, typed=True)
def _cached_configuration(**keywords: Any) -> tuple[dict[str, Any], Configuration]:
    """Checking the options takes longer than a small formula does, hence the cache."""
    options = checked_options(keywords)
    return options, Configuration(engine_settings(options), SatcoreError)


def _of_engine(name: str) -> Any:
    """A property that is read without a Python call."""
    return property(attrgetter(f"_engine.{name}"))


class Hold:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __enter__(self) -> None:
        self._engine.hold()

    def __exit__(self, *exception: object) -> None:
        self._engine.let_go()


class Session:
    """Limits reach it checked. The engine checks literals as it packs them."""

    num_vars: int = _of_engine("num_vars")
    depth: int = _of_engine("depth")  # the number of open scopes
    revision: int = _of_engine("revision")  # grows with each change to the formula
    stop: int = _of_engine("stop")  # why the last search gave up, as an index of STOPS

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options, configuration = _configure(options)
        self.priorities: list[int] = []
        self.phases: dict[int, int] = {}  # the preferred literal, by variable
        self.soft: list[tuple[int, int, list[int]]] = []  # each clause's depth, weight and literals
        self.interrupts = 0  # how often `interrupt` has been called
        self._engine = engine = Engine(configuration)
        self._proof: ProofFile | None = None
        self._fork: Session | None = None
        self._origin: Session | None = None  # of a fork
        self._one_shot = False
        self._proof_expected = False
        self._callbacks: Listener | None = None
        self._backbone: tuple[Question, int] | None = None  # it keeps models of that revision
        self._helpers_work: dict[str, float] = {}
        # A method around one of these would cost as much as the call itself.
        self.add_clause = engine.add_clause
        self.add_clauses = engine.add_clauses
        self.propagate = engine.propagate
        self.bare_search = engine.solve  # `search` without threads, the proof's guard or a Result

    @property
    def proving(self) -> bool:
        return self._proof is not None

    def close(self) -> None:
        self._engine.close()
        self._callbacks = None
        self._backbone = None
        if self._proof is not None:
            self._proof.close()
            self._proof = None

    # Building the formula

    def declare(self, num_vars: int) -> None:
        self._engine.declare(num_vars)

    def add_constraints(self, records: array[int]) -> None:
        """Takes checked records of sums and XORs, all or none."""
        if not self._proof_expected and self._keeps_xors:
            self._engine.add_constraints(records)
            return
        from satcore._values.constraints import largest_variable, split_xors
        from satcore._values.xor import xor_clauses

        self.require_support(records)
        xors, sums = split_xors(records)
        self._engine.add_trusted(xor_clauses(xors, self._engine.new_hidden))
        self._engine.declare(largest_variable(records))
        if sums:
            self._engine.add_constraints(sums)

    def add_soft(self, literals: list[int], weight: int) -> None:
        self.declare(max(map(abs, literals), default=0))
        self.soft.append((self.depth, weight, literals))

    def require_support(self, records: array[int]) -> None:
        if self._proof_expected or self.options["algorithm"] != "cdcl":
            from satcore._session.support import require_support

            require_support(records, self.options, self._proof_expected, self._one_shot)

    @property
    def _keeps_xors(self) -> bool:
        options = self.options
        return bool(options["parity"] and not options["plain"] and options["algorithm"] == "cdcl")

    def read(self, reading: Reading, deadline: float = FOREVER) -> bool:
        """Fills a new session, a block at a time. Returns false if the deadline comes first."""
        for block in reading.blocks():
            self._engine.add_clauses(block)
            if deadline != FOREVER and time.monotonic() >= deadline:
                return False
        self.finish_reading(reading)
        return True

    def finish_reading(self, reading: Reading) -> None:
        """Takes what a source has beside its clauses."""
        self._engine.declare(reading.num_vars)
        if reading.constraints:
            self.add_constraints(reading.constraints)

    def connect(self, propagator: Propagator, variables: list[int]) -> None:
        from satcore._session.callbacks import Callbacks

        self.listen(Callbacks(propagator), variables, lasting=False)

    def listen(self, callbacks: Listener, variables: list[int], *, lasting: bool) -> None:
        """With `lasting`, its clauses outlive `disconnect`, and it has no level of its own."""
        import weakref

        if self._callbacks is not None:
            raise SatcoreError("a propagator is connected already: disconnect() it first")
        self.require_propagator_support()
        self._engine.connect(weakref.ref(callbacks), variables, lasting)
        self._callbacks = callbacks

    def require_propagator_support(self) -> None:
        from satcore._session.support import require_propagator_support

        require_propagator_support(self.options, self._proof_expected)

    def disconnect(self) -> None:
        if self._callbacks is None:
            raise SatcoreError("disconnect() without a connect(): there is no propagator")
        self._engine.disconnect()
        self._callbacks = None

    @property
    def has_propagator(self) -> bool:
        return self._callbacks is not None

    def push(self) -> None:
        self._engine.push()

    def pop(self) -> None:
        self._engine.pop()
        while self.soft and self.soft[-1][0] > self.depth:
            self.soft.pop()

    # Preparing a search

    def expect_proof(self, *, one_shot: bool) -> None:
        """Before anything is added. The proof itself starts only once the input has been read."""
        self._proof_expected, self._one_shot = True, one_shot

    def start_proof(self, target: PathOrFile, source: object) -> None:
        """`source` is what the formula came from, which the proof must not overwrite."""
        from satcore._formats.proof_file import ProofFile

        if refusal := why_no_proof(self.options):
            raise ValueError(refusal)
        self._proof = ProofFile(target, source, self.options["binary"])
        self._engine.start_proof(self._proof, self._proof.binary)

    def make_one_shot(self) -> None:
        """Promises that the next search is the last, which lets it discard models."""
        self._engine.promise_one_shot()
        self._one_shot = True

    def prioritize(self, variables: list[int]) -> None:
        self._engine.prioritize(variables)
        self.priorities = variables

    def prefer(self, literals: list[int]) -> None:
        """Adds to the preferred phases. A variable's last literal counts."""
        self._engine.prefer(literals)
        self.phases.update((abs(literal), literal) for literal in literals)

    def start_warm(self, warm: bool) -> None:
        """Whether a new clause undoes only the decisions that it contradicts."""
        self._engine.start_warm(warm)

    def suggest(self, literals: Literals) -> None:
        """Sets saved phases, which the search may overwrite."""
        self._engine.suggest(literals)

    def visitor(self, on_progress: Progress) -> Visitor:
        require_callable("on_progress", on_progress)
        return lambda: on_progress(self.stats())

    # Searching

    def search(
        self,
        assumptions: Literals,
        seconds: float = FOREVER,
        visitor: Visitor | None = None,
        conflicts: int | None = None,
        propagations: int | None = None,
    ) -> Result:
        alone = self.options["threads"] == 1 and not self._helpers_work
        solve = self.bare_search if alone else self._search_with_helpers
        if self._proof is None:
            return Result(solve(assumptions, seconds, visitor, conflicts, propagations))
        with self._proof.guard(self._engine.interrupt):
            return Result(solve(assumptions, seconds, visitor, conflicts, propagations))

    def stopped(self, by: str) -> Result:
        """The result of a call that a limit has ended outside the engine."""
        return Result((UNKNOWN, None, self.num_vars, STOPS.index(by), dict(self.stats())))

    def load(self, seconds: float, visitor: Visitor | None = None) -> bool:
        """Has the engine take in what was added. Returns false if that is stopped."""
        return self._guarded(self._engine.load)(seconds, visitor)

    def start_enumeration(self, assumptions: Literals, projection: Literals) -> Step:
        """Each step gives the next model."""
        enumeration = self._engine.start_enumeration(assumptions, projection)
        return functools.partial(self._guarded(self._engine.next_model), enumeration)

    def start_sampling(self, variables: list[int]) -> Callable[[list[int]], Step]:
        """For any assumptions, a step that draws a model with random values of these variables."""
        sample = self._engine.new_question("satcore._loop.sample", "Sample")
        self._engine.set_literals(sample, variables)
        return functools.partial(functools.partial, self._guarded(self._engine.draw), sample)

    def find_backbone(
        self, assumptions: list[int], candidates: list[int], seconds: float
    ) -> tuple[int, list[int], list[int]]:
        """The answer, the candidates that the assumptions imply, and those that a stop left open.

        With threads, a limit on conflicts stops it where a race would pay: at the last open one.
        """
        conflicts = None
        if self.options["threads"] > 1:
            from satcore._session.portfolio import head_start_of

            conflicts = head_start_of(self.options)
        if self._backbone is None or self._backbone[1] != self.revision:
            question = self._engine.new_question("satcore._loop.backbone", "Backbone")
            self._backbone = question, self.revision
        question = self._backbone[0]
        self._engine.set_literals(question, candidates)
        return self._guarded(self._engine.find_backbone)(question, assumptions, seconds, conflicts)

    def _guarded(self, call: Call) -> Call:
        """A call of the engine in which Ctrl-C cannot tear the proof."""
        return call if self._proof is None else self._proof.guard(self._engine.interrupt)(call)

    def settle(self) -> bool:
        """Takes in and propagates what was added. Returns false if that refutes the formula."""
        return self._engine.settle()

    def is_fixed(self, literal: int) -> bool:
        return self._engine.is_fixed(literal)

    def look_ahead(self, assumptions: Literals) -> int | None:
        """A variable to split on; 0 if none is left; None if the assumptions fail at once."""
        return self._engine.split(assumptions)

    def record(self, most_events: int, decisions: Literals) -> tuple[Result, list[int]]:
        """Runs a textbook search that starts with these decisions, and gives its events too."""
        self._engine.record(most_events, decisions)
        return self.search(()), self._engine.recording()

    def held(self) -> Hold:
        """Makes a `with` block one call: no other thread gets in, and one interrupt ends it all."""
        return Hold(self._engine)

    def interrupt(self) -> None:
        self.interrupts += 1
        self._engine.interrupt()
        if (fork := self._fork) is not None:
            fork.interrupt()

    def variables(self) -> list[int]:
        """The user's variables that have occurred, in order. To keep to a limit, `load` first."""
        return self._engine.variables()

    def stats(self) -> Stats:
        """With the work that other threads and forks have done in earlier calls."""
        counters = self._engine.counters().as_dict()
        add_work(counters, self._helpers_work, GAUGES)
        if self._origin is not None:
            add_work(counters, counters_of(self._origin.stats()), GAUGES)
        return Stats(counters)

    # Optimizing

    def require_optimizer(self) -> None:
        from satcore._session.support import require_optimizer_support

        require_optimizer_support(self.options, self._proof_expected, self.has_propagator)

    def start_optimization(self, objective: Objective) -> Optimization:
        """The last use of a session that has no scope. It must be held, and made one-shot."""
        from satcore._session.optimization import Optimization

        portfolio = self._portfolio() if self.options["threads"] > 1 else None
        return Optimization(self._engine, objective, self.stats, portfolio)

    def fork(self) -> Session:
        """A copy in which the scopes hold for good. It counts on, and shares interrupts."""
        from array import array

        facts, arrays = self.export()
        guards, facts["guards"], facts["soft"] = facts["guards"], [], []
        fork = Session.restored(arrays, **facts)
        fork._engine.add_trusted(array("i", [word for guard in guards for word in (guard, 0)]))
        self._fork, fork._origin = fork, self
        return fork

    def join(self, fork: Session) -> None:
        """Takes over the count of the fork's work, and frees it."""
        self._fork = fork._origin = None
        add_work(self._helpers_work, counters_of(fork.stats()), GAUGES)
        fork.close()

    # Threads

    def _portfolio(self) -> Portfolio:
        from satcore._session.portfolio import Portfolio

        return Portfolio(
            self._engine, self.options, self._new_helper, self._helpers_work, proving=self.proving
        )

    def _search_with_helpers(
        self,
        assumptions: Literals,
        seconds: float,
        visitor: Visitor | None,
        conflicts: int | None,
        propagations: int | None,
    ) -> Outcome:
        """In threads, if there are several. The counters include the work of other engines."""
        literals = checked_literals(assumptions)
        solve = self.bare_search if self.options["threads"] == 1 else self._portfolio().solve
        with self.held():
            outcome = solve(literals, seconds, visitor, conflicts, propagations)
            return (*outcome[:4], counters_of(self.stats()))

    def _new_helper(self, options: dict[str, Any]) -> Engine:
        """An engine that is set up as this one is, but has no clauses yet."""
        helper = Engine(_configure(options)[1])
        helper.declare(self.num_vars)
        helper.prioritize(self.priorities)
        helper.prefer(self.phases.values())
        if self._one_shot:
            helper.promise_one_shot()
        if self.proving:
            helper.join_proof(self._engine)
        return helper

    # Copying

    def export(self, *, with_removed: bool = True) -> tuple[dict[str, Any], list[bytes]]:
        """The facts and arrays of the stored form. Those are clauses, learned ones, and records.

        `with_removed` keeps the clauses of the variables that simplification has removed.
        """
        if self._callbacks is not None:
            raise SatcoreError("a solver with a propagator cannot be copied: disconnect() it first")
        arrays, hidden, guards = self._engine.export(with_removed)
        facts = {
            "options": changed(self.options),
            "num_vars": self.num_vars,
            "hidden": hidden,
            "guards": guards,
            "priorities": self.priorities,
            "phases": list(self.phases.values()),
            "soft": list(self.soft),
        }
        return facts, arrays

    @staticmethod
    def restored(
        arrays: Sequence[ReadableBuffer],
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
        session = Session(options)
        session.declare(num_vars)
        session._engine.restore(arrays, hidden, guards)
        session.prioritize(checked_variables(priorities))
        session.prefer(checked_literals(phases))
        if soft not in ((), []):
            from satcore._values.objective import checked_soft

            session.soft = checked_soft(soft, session.depth, num_vars)
        return session
