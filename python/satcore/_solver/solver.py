"""The incremental solver."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, Unpack

from satcore._base.checks import (
    checked_count,
    checked_literals,
    checked_variables,
    is_file,
)
from satcore._base.errors import SatcoreError
from satcore._base.limits import Limits, unanswered
from satcore._base.types import Event, Goal, Literals, PathOrFile, Source, Weights
from satcore._formats import stored
from satcore._formats.cnf import CNF
from satcore._formats.constraints import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    checked_weight,
    sum_record,
    xor_record,
)
from satcore._formats.reading import Reading
from satcore._solver.backbone import backbone
from satcore._solver.callbacks import Callbacks
from satcore._solver.cores import minimal_core
from satcore._solver.counting import Question, any_count, marginals, uniform_sample
from satcore._solver.enumeration import Enumerator
from satcore._solver.estimation import estimate_count
from satcore._solver.model import Model
from satcore._solver.optimum import later_objectives, objective_of
from satcore._solver.options import Options, checked_options, choose_proof_format, known_options
from satcore._solver.propagator import Propagator
from satcore._solver.ranking import best, optimize_in_order
from satcore._solver.result import OnSolution, Progress, Result
from satcore._solver.sampling import Sampler
from satcore._solver.session import Session, SoftClause

if TYPE_CHECKING:
    from satcore._base.option_keywords import OptionKeywords


class Solver:
    """An incremental solver: add clauses, ask, and add more. No variable needs declaring.

    `proof` is a path or an open file for the proof. The other keywords are `Options`.
    """

    def __init__(
        self,
        source: Source = (),
        *,
        proof: PathOrFile | None = None,
        **options: Unpack[OptionKeywords],
    ) -> None:
        if proof is not None:
            choose_proof_format(options, proof)
        session = Session(checked_options(**options), proving=proof is not None)
        # The only attribute. Its name must never be one that a subclass has, or has pickled.
        self._satcore_session = session
        if type(source) is list or type(source) is tuple:
            session.engine.add_clauses(source)
        elif not session.read(Reading(source), limits := Limits()):
            raise unanswered(limits.stopped_by, "the end of the formula")
        if proof is not None:
            session.start_proof(proof, source)

    @property
    def options(self) -> Options:
        """The value of every option."""
        return self._satcore_session.options

    @property
    def num_vars(self) -> int:
        """The largest variable that has been used or declared."""
        return self._satcore_session.engine.num_vars

    def new_var(self) -> int:
        """A variable that is not in use yet."""
        variable = self._satcore_session.engine.num_vars + 1
        self._satcore_session.engine.declare(variable)
        return variable

    def add_clause(self, literals: Literals) -> None:
        """Require that at least one of the literals is true."""
        self._satcore_session.engine.add_clause(literals)

    def add_clauses(self, clauses: Source) -> None:
        """Add all of them or, on an error, none."""
        if type(clauses) is not list and (is_file(clauses) or isinstance(clauses, CNF)):
            self._satcore_session.add_formula(Reading(clauses).whole())
        else:
            self._satcore_session.engine.add_clauses(clauses)

    def add_at_most(
        self,
        literals: Literals,
        k: SupportsIndex,
        *,
        weights: Weights | None = None,
        when: Literals = (),
    ) -> None:
        """Require that at most `k` of the literals are true or, with `weights`, weigh at most `k`.

        Weights are integers of either sign, and a mapping from literals to weights gives both. The
        constraint is in force only when all the literals of `when` are true.
        """
        self._satcore_session.add_constraints(sum_record(AT_MOST, literals, k, weights, when))

    def add_at_least(
        self,
        literals: Literals,
        k: SupportsIndex,
        *,
        weights: Weights | None = None,
        when: Literals = (),
    ) -> None:
        """Require that at least `k` of the literals are true. See `add_at_most`."""
        self._satcore_session.add_constraints(sum_record(AT_LEAST, literals, k, weights, when))

    def add_exactly(
        self,
        literals: Literals,
        k: SupportsIndex,
        *,
        weights: Weights | None = None,
        when: Literals = (),
    ) -> None:
        """Require that exactly `k` of the literals are true. See `add_at_most`."""
        self._satcore_session.add_constraints(sum_record(EXACTLY, literals, k, weights, when))

    def add_xor(self, literals: Literals, parity: bool = True) -> None:
        """Require that the number of true literals is odd or, with `parity=False`, even."""
        self._satcore_session.add_constraints(xor_record(literals, parity))

    def add_soft(self, literals: Literals, weight: SupportsIndex = 1) -> None:
        """Add a clause that `minimize` and `maximize` may break, at a price. `solve` ignores it."""
        session, clause = self._satcore_session, checked_literals(literals)
        soft = SoftClause(session.engine.depth, checked_weight("weight", weight), clause)
        session.engine.declare(max(map(abs, clause), default=0))
        session.soft.append(soft)

    def connect(self, propagator: Propagator, variables: Literals) -> None:
        """Let a `Propagator` observe these variables, and take part in every search."""
        self._satcore_session.connect(Callbacks(propagator), checked_variables(variables))

    def disconnect(self) -> None:
        """Remove the propagator, and with it every clause that came from it."""
        self._satcore_session.disconnect()

    def solve(
        self,
        assumptions: Literals = (),
        *,
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Result:
        """Search for a model in which the assumptions are true.

        The limits count from this call. Setting the event `stop` ends it too. `on_progress(stats)`
        is called some tens of times a second, and may return true to stop. `progress` shows a line.
        """
        conflicts = (
            None if conflict_limit is None else checked_count("conflict_limit", conflict_limit)
        )
        if time_limit is None and stop is None and on_progress is None and progress is False:
            return self._satcore_session.search(assumptions, None, conflicts)
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return self._satcore_session.search(assumptions, limits, conflicts)

    def minimize(
        self,
        objective: Goal = (),
        *,
        then: Iterable[Goal] = (),
        assumptions: Literals = (),
        time_limit: float | None = None,
        on_solution: OnSolution | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Result:
        """Find a model of least cost: its true literals' weights, and its broken soft clauses'.

        The objective maps literals to weights, or lists literals of weight 1. `on_solution(result)`
        sees each better model, and may return true to stop. A limit gives the best model so far.
        Each objective of `then` only breaks the ties of those before it.
        """
        limits = Limits(time_limit, stop, on_progress, progress)
        return _optimize(
            self._satcore_session, False, objective, then, assumptions, limits, on_solution
        )

    def maximize(
        self,
        objective: Goal = (),
        *,
        then: Iterable[Goal] = (),
        assumptions: Literals = (),
        time_limit: float | None = None,
        on_solution: OnSolution | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Result:
        """As `minimize`, for the greatest objective less the weight of the broken soft clauses."""
        limits = Limits(time_limit, stop, on_progress, progress)
        return _optimize(
            self._satcore_session, True, objective, then, assumptions, limits, on_solution
        )

    def best(
        self,
        objective: Goal = (),
        *,
        project: Literals | None = None,
        assumptions: Literals = (),
        limit: int | None = None,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Iterator[Result]:
        """A result for each model, the cheapest first. The cost is that of `minimize`.

        With `project`, it gives the cheapest model for each assignment of those variables. If the
        time runs out, a `TimeoutError` follows the results so far.
        """
        session, limits = self._satcore_session, Limits(time_limit, stop, on_progress, progress)
        shown = None if project is None else checked_variables(project)
        goal = objective_of(session, objective, False)
        return best(session, goal, shown, checked_literals(assumptions), limit, limits)

    def interrupt(self) -> None:
        """Stop the running call, from any thread. For one that may not have begun, use `stop`."""
        self._satcore_session.interrupt()

    def models(
        self,
        *,
        project: Literals | None = None,
        assumptions: Literals = (),
        limit: int | None = None,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Iterator[Model]:
        """Every model, or one for each assignment of the variables in `project` that has one.

        If the time runs out, a `TimeoutError` follows the models found so far.
        """
        limits = Limits(time_limit, stop, on_progress, progress)
        return Enumerator(self._satcore_session, project, assumptions, limit).all_or_error(limits)

    def sample(
        self,
        n: int,
        *,
        uniform: bool = False,
        project: Literals | None = None,
        assumptions: Literals = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Iterator[Model]:
        """`n` distinct random models, or all if there are fewer. The keywords are as for `models`.

        They are well spread. With `uniform`, each is exactly as likely, which takes a `count`. The
        option `seed` fixes them.
        """
        limits = Limits(time_limit, stop, on_progress, progress)
        if uniform:
            return uniform_sample(Question(self._satcore_session, project, assumptions, limits), n)
        return Sampler(self._satcore_session, project, assumptions, n).all_or_error(limits)

    def count(
        self,
        *,
        project: Literals | None = None,
        weights: Mapping[int, Any] | None = None,
        assumptions: Literals = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> Any:
        """The number of models that `models` would list, as an exact `int`.

        `weights` maps literals to numbers, and a model then counts as the product of its literals'.
        That gives a `Fraction` if they are all exact, and else a `float`. What is compiled is kept
        for later questions. If the time runs out, it raises a `TimeoutError`.
        """
        with Limits(time_limit, stop, on_progress, progress) as limits:
            question = Question(self._satcore_session, project, assumptions, limits)
            return any_count(question, weights, once=False)

    def marginals(
        self,
        *,
        project: Literals | None = None,
        assumptions: Literals = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> dict[int, int]:
        """For each variable, or each of `project`, the count with that variable true."""
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return marginals(Question(self._satcore_session, project, assumptions, limits))

    def estimate_count(
        self,
        *,
        tolerance: float = 0.8,
        confidence: float = 0.8,
        project: Literals | None = None,
        assumptions: Literals = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> int:
        """The count within a factor of 1 + `tolerance`, with probability `confidence`."""
        with Limits(time_limit, stop, on_progress, progress) as limits:
            question = Question(self._satcore_session, project, assumptions, limits)
            found, doublings, _ = estimate_count(question, tolerance, confidence)
            return found << doublings

    def propagate(self, assumptions: Literals = ()) -> list[int] | None:
        """The literals that unit propagation implies, those of the root and the assumptions too.

        None if it meets a conflict.
        """
        return self._satcore_session.engine.propagate(assumptions)

    def minimal_core(
        self,
        assumptions: Literals,
        *,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> tuple[int, ...]:
        """Assumptions that fail together, and none of which can be dropped.

        If the time runs out, it raises a `TimeoutError`.
        """
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return minimal_core(self._satcore_session, checked_literals(assumptions), limits)

    def backbone(
        self,
        assumptions: Literals = (),
        *,
        variables: Literals | None = None,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: Progress | None = None,
        progress: bool = False,
    ) -> list[int] | None:
        """The literals that are true in every model of the assumptions, or None if there is none.

        With `variables`, only theirs. If the time runs out, it raises a `TimeoutError`.
        """
        chosen = None if variables is None else checked_variables(variables)
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return backbone(self._satcore_session, checked_literals(assumptions), chosen, limits)

    def push(self) -> None:
        """Open a scope. `pop` withdraws the clauses that are added from here on."""
        self._satcore_session.engine.push()

    def pop(self) -> None:
        """Close the innermost scope, and withdraw what was added in it."""
        self._satcore_session.pop()

    def scope(self) -> Scope:
        """A context manager that pushes, and pops on the way out."""
        return Scope(self)

    def set_phases(self, literals: Literals) -> None:
        """Prefer these literals to their negations, from now on."""
        self._satcore_session.prefer(checked_literals(literals))

    def prioritize(self, variables: Literals) -> None:
        """Decide these variables before all others, in this order. It replaces an earlier list."""
        self._satcore_session.prioritize(checked_variables(variables))

    def copy(self) -> Self:
        """An independent solver with the same clauses, learned ones too. It writes no proof."""
        twin = object.__new__(type(self))
        facts, arrays = self._satcore_session.export()
        twin._satcore_session = Session.restored(arrays, **facts)
        stored.set_extras(twin, stored.extras_of(self, twin))
        return twin

    def close(self) -> None:
        """Free the memory, and close a proof that was given as a path."""
        self._satcore_session.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> stored.State:
        facts, arrays = self._satcore_session.export()
        return stored.dump("Solver", facts, arrays), stored.extras_of(self, Solver())

    def __setstate__(self, state: stored.State) -> None:
        with stored.load("Solver", state, self) as (facts, arrays):
            stored.check_learned(arrays[1])
            facts["options"] = known_options(facts["options"])
            self._satcore_session = Session.restored(arrays, **facts)

    def __repr__(self) -> str:
        return f"<Solver of {self.num_vars} variables>"


class Scope:
    """What `Solver.scope` returns. It can be entered more than once."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._depths: list[int] = []

    def __enter__(self) -> Solver:
        depth = session_of(self._solver).engine.depth
        self._solver.push()
        self._depths.append(depth)
        return self._solver

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        depth = self._depths.pop()
        try:
            while session_of(self._solver).engine.depth > depth:
                self._solver.pop()
        except SatcoreError:
            # These two can end the solver, and its refusal to pop must not hide them.
            if not isinstance(error, MemoryError | OSError):
                raise


def _optimize(
    session: Session,
    maximizing: bool,
    goal: Goal,
    then: Iterable[Goal],
    assumptions: Literals,
    limits: Limits,
    on_solution: OnSolution | None,
) -> Result:
    objectives = [objective_of(session, goal, maximizing), *later_objectives(then, maximizing)]
    with limits:
        return optimize_in_order(
            session, objectives, checked_literals(assumptions), limits, on_solution
        )


def session_of(solver: Solver) -> Session:
    """For an application that needs more than the public methods."""
    return solver._satcore_session
