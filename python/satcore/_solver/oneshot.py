"""One question about one formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from satcore._base.checks import checked_count, checked_literals
from satcore._base.limits import Limits, unanswered
from satcore._base.types import Event, Goal, Literals, PathOrFile, Source
from satcore._formats.reading import Reading
from satcore._solver import estimation
from satcore._solver.cores import minimal_subset
from satcore._solver.counting import Question, any_count, uniform_sample
from satcore._solver.enumeration import Enumerator
from satcore._solver.model import Model
from satcore._solver.optimum import later_objectives, objective_of, optimize_last
from satcore._solver.options import Options, checked_options, choose_proof_format
from satcore._solver.queries import answers
from satcore._solver.ranking import optimize_in_order
from satcore._solver.result import OnSolution, Progress, Result
from satcore._solver.sampling import Sampler
from satcore._solver.session import Session

if TYPE_CHECKING:
    from satcore._base.option_keywords import OptionKeywords


def solve(
    source: Source,
    *,
    assumptions: Literals = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    proof: PathOrFile | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Decide a formula: clauses, a CNF, an array, a path or an open file.

    The time limit includes reading it. The other keywords are those of `Solver` and its `solve`.
    """
    if proof is not None:
        choose_proof_format(options, proof)
    session = Session(checked_options(**options), proving=proof is not None)
    session.make_one_shot()
    conflicts = checked_count("conflict_limit", conflict_limit)
    assumptions = checked_literals(assumptions)
    is_unlimited = time_limit is None and stop is None and on_progress is None and progress is False
    if is_unlimited and proof is None and type(source) is list:  # small formulas come in thousands
        session.engine.add_clauses(source)
        return session.search(assumptions, None, conflicts)
    with Limits(time_limit, stop, on_progress, progress) as limits:
        if type(source) is list:
            session.engine.add_clauses(source)
        elif not session.read(Reading(source), limits):
            return session.stopped(limits.stopped_by)
        if proof is None:
            return session.search(assumptions, limits, conflicts)
        with closing(session):
            session.start_proof(proof, source)
            return session.search(assumptions, limits, conflicts)


def solve_each(
    source: Source,
    *,
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Iterator[Result]:
    """A result for each query of an iCNF file, which is read only as far as they are asked for.

    The limits hold for all the queries together. After an unknown result there are no more.
    """
    session, reading = Session(checked_options(**options)), Reading(source, with_queries=True)
    limits = Limits(time_limit, stop, on_progress, progress)
    conflicts = checked_count("conflict_limit", conflict_limit)
    read_on = partial(session.read, reading, limits)
    if not read_on():
        return iter([session.stopped(limits.stopped_by)])
    return answers(session, reading, read_on, (), limits, conflicts)


def models(
    source: Source,
    *,
    project: Literals | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Iterator[Model]:
    """Every model, or one for each assignment of the variables in `project` that has one.

    Without `project`, a file's `c p show` and `c ind` lines name those variables. If the time
    runs out, reading included, a `TimeoutError` follows the models found so far.
    """
    session = Session(checked_options(**options))
    limits = Limits(time_limit, stop, on_progress, progress)
    shown = _read_for_models(session, source, project, limits)
    return Enumerator(session, shown, (), limit).all_or_error(limits)


def sample(
    source: Source,
    n: int,
    *,
    uniform: bool = False,
    project: Literals | None = None,
    assumptions: Literals = (),
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Iterator[Model]:
    """`n` distinct random models, or all if there are fewer. The keywords are as for `models`.

    They are well spread. With `uniform`, each is exactly as likely, which takes a `count`. The
    option `seed` fixes them.
    """
    session = Session(checked_options(**options))
    limits = Limits(time_limit, stop, on_progress, progress)
    shown = _read_for_models(session, source, project, limits)
    if uniform:
        return uniform_sample(Question(session, shown, assumptions, limits), n)
    return Sampler(session, shown, assumptions, n).all_or_error(limits)


def count(
    source: Source,
    *,
    project: Literals | None = None,
    weights: Mapping[int, Any] | None = None,
    assumptions: Literals = (),
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Any:
    """As `Solver.count`. Unless they are given, a file's own projection and weights apply."""
    session, reading = Session(checked_options(**options)), Reading(source, purpose="a count")
    with Limits(time_limit, stop, on_progress, progress) as limits:
        question = _read_for_counting(session, reading, project, assumptions, limits)
        return any_count(
            question, reading.weights() or None if weights is None else weights, once=True
        )


def estimate_count(
    source: Source,
    *,
    tolerance: float = 0.8,
    confidence: float = 0.8,
    project: Literals | None = None,
    assumptions: Literals = (),
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> int:
    """As `Solver.estimate_count`. A file projects as for `count`, and may have no weights."""
    session, reading = Session(checked_options(**options)), Reading(source, purpose="a count")
    with Limits(time_limit, stop, on_progress, progress) as limits:
        question = _read_for_counting(session, reading, project, assumptions, limits)
        if reading.projection.weights:
            raise ValueError("the file weighs its literals, and an estimate is without weights")
        found, doublings, _ = estimation.estimate_count(question, tolerance, confidence)
        return found << doublings


def unsat_subset(
    source: Source,
    *,
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
) -> list[int]:
    """The indices of clauses that are unsatisfiable together, and none of which can be dropped.

    If the time runs out, reading included, it raises a `TimeoutError`.
    """
    with Limits(time_limit, stop, on_progress, progress) as limits:
        return minimal_subset(Reading(source, purpose="unsat_subset()").as_clauses(limits), limits)


def minimize(
    source: Source,
    objective: Goal = (),
    *,
    then: Iterable[Goal] = (),
    assumptions: Literals = (),
    time_limit: float | None = None,
    on_solution: OnSolution | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """As `Solver.minimize`. The objective and soft clauses of a WCNF or OPB file count too.

    The time limit includes reading. If there is no model, the core is all the assumptions.
    """
    chosen = checked_options(**options)
    with Limits(time_limit, stop, on_progress, progress) as limits:
        return _optimize(chosen, source, objective, then, False, assumptions, limits, on_solution)


def maximize(
    source: Source,
    objective: Goal = (),
    *,
    then: Iterable[Goal] = (),
    assumptions: Literals = (),
    time_limit: float | None = None,
    on_solution: OnSolution | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """As `minimize`, for the greatest objective less the weight of the broken soft clauses."""
    chosen = checked_options(**options)
    with Limits(time_limit, stop, on_progress, progress) as limits:
        return _optimize(chosen, source, objective, then, True, assumptions, limits, on_solution)


def _read_for_counting(
    session: Session,
    reading: Reading,
    project: Literals | None,
    assumptions: Literals,
    limits: Limits,
) -> Question:
    if not session.read(reading, limits):
        raise unanswered(limits.stopped_by, "the count")
    shown = reading.projection.required() if project is None else project
    return Question(session, shown, assumptions, limits)


def _read_for_models(
    session: Session, source: Source, project: Literals | None, limits: Limits
) -> Literals | None:
    """Returns the projection. Past a limit the session is incomplete, but is asked nothing."""
    reading = Reading(source)
    session.read(reading, limits)
    return reading.projection.required() if project is None else project


def _optimize(
    options: Options,
    source: Source,
    goal: Goal,
    then: Iterable[Goal],
    maximizing: bool,
    assumptions: Literals,
    limits: Limits,
    on_solution: OnSolution | None,
) -> Result:
    session = Session(options)
    objective, literals = objective_of(session, goal, maximizing), checked_literals(assumptions)
    later = later_objectives(then, maximizing)
    reading = Reading(source, with_objective=True)
    if not session.read(reading, limits):
        return session.stopped(limits.stopped_by)
    if (given := reading.objective) is not None:
        if given.literals and given.maximizing != maximizing:
            verb = "maximize" if given.maximizing else "minimize"
            raise ValueError(f"this file asks to {verb} its objective, so call satcore.{verb}()")
        if given.scales and objective.literals:
            raise ValueError(
                "the weights of this file are too large to go with a further objective"
            )
        objective.scales = given.scales
        objective.literals += given.literals
        objective.weights += given.weights
        objective.soft_clauses, objective.soft_weights = given.soft_clauses, given.soft_weights
    if later:
        return optimize_in_order(session, [objective, *later], literals, limits, on_solution)
    return optimize_last(session, objective, literals, limits, on_solution)
