"""The functions that answer one query, and keep no solver."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from satcore import CNF, SatcoreError
from satcore._base.limits import Limits
from satcore._base.types import Event
from satcore._core.formula import Encoding, as_formula
from satcore.logic._arguments import Formulas
from satcore.logic._encoder import Encoder, OnProgress, OnSolution
from satcore.logic._formula import Formula, Terms
from satcore.logic._model import Counterexample, Model
from satcore.logic._result import Result
from satcore.logic._solver import Solver
from satcore.logic._words import BitVec

if TYPE_CHECKING:
    from satcore._base.option_keywords import OptionKeywords


def solve(
    formula: Formulas,
    *,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Decide a formula, or several together. The other keywords are `satcore.Options`."""
    encoder = Encoder(**options)
    with encoder.solver, Limits(time_limit, stop, on_progress, progress) as limits:
        encoder.add(formula)
        return encoder.solve(assumptions, limits, conflict_limit, one_shot=True)


def models(
    formula: Formulas,
    *,
    project: Iterable[Hashable] | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Iterator[Model]:
    """Each model once, over all names or over the names or variables in `project`."""
    limits = Limits(time_limit)
    solver = Solver(formula, **options)
    return solver.models(
        project=project,
        limit=limit,
        time_limit=limits.seconds(),
        stop=stop,
        on_progress=on_progress,
        progress=progress,
    )


def count(
    formula: Formulas,
    *,
    project: Iterable[Hashable] | None = None,
    weights: Mapping[Any, Any] | None = None,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Any:
    """As `Solver.count`."""
    with (
        Limits(time_limit, stop, on_progress, progress) as limits,
        Solver(formula, **options) as solver,
    ):
        keywords = limits.passed_on(lambda stats: stats)
        return solver.count(project=project, weights=weights, assumptions=assumptions, **keywords)


def estimate_count(
    formula: Formulas,
    *,
    tolerance: float = 0.8,
    confidence: float = 0.8,
    project: Iterable[Hashable] | None = None,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> int:
    """As `Solver.estimate_count`."""
    with (
        Limits(time_limit, stop, on_progress, progress) as limits,
        Solver(formula, **options) as solver,
    ):
        keywords = limits.passed_on(lambda stats: stats)
        keywords.update(project=project, assumptions=assumptions)
        return solver.estimate_count(tolerance=tolerance, confidence=confidence, **keywords)


def minimize(
    formula: Formulas,
    objective: Terms,
    *,
    then: Iterable[Terms] = (),
    assumptions: Formulas = (),
    time_limit: float | None = None,
    on_solution: OnSolution | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """The model of a formula, or of several together, in which the objective is least."""
    encoder = Encoder(**options)
    with encoder.solver, Limits(time_limit, stop, on_progress, progress) as limits:
        encoder.add(formula)
        return encoder.optimize((objective, then), False, assumptions, limits, on_solution)


def maximize(
    formula: Formulas,
    objective: Terms,
    *,
    then: Iterable[Terms] = (),
    assumptions: Formulas = (),
    time_limit: float | None = None,
    on_solution: OnSolution | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """As `minimize`, for the greatest objective."""
    encoder = Encoder(**options)
    with encoder.solver, Limits(time_limit, stop, on_progress, progress) as limits:
        encoder.add(formula)
        return encoder.optimize((objective, then), True, assumptions, limits, on_solution)


def counterexample(
    first: Formula | BitVec,
    second: Formula | BitVec,
    *,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Model | None:
    """An input on which the formulas, or the words, differ, or None if they are equivalent.

    If a limit comes first, it raises `UndecidedError`.
    """
    if isinstance(first, BitVec) and isinstance(second, BitVec):
        differ = first != second
    else:
        differ = as_formula(first) ^ as_formula(second)
    # The simplifiers match the gates of the two sides, and cannot see into a native sum or XOR.
    encoder = Encoder(False, **options)
    with encoder.solver, Limits(time_limit, stop, on_progress, progress) as limits:
        encoder.add([differ])
        result = encoder.solve(assumptions, limits, conflict_limit, one_shot=True)
    if result and not differ.evaluate(result.model):
        raise SatcoreError("internal error: the formulas agree on the counterexample")
    return Counterexample(result.model) if result else None


def to_cnf(formula: Formula) -> tuple[CNF, dict[Any, int]]:
    """Clauses with exactly one model for each of the formula's, and the variable of each name.

    The names take the numbers from 1 up, in order of first appearance.
    """
    encoding = Encoding(False, SatcoreError)
    variables = {name: encoding.variable(name) for name in as_formula(formula).names()}
    encoding.add((formula,), None)
    cnf = CNF(memoryview(encoding.clauses()).cast("i"))
    while cnf.num_vars < encoding.num_vars:
        cnf.new_var()
    return cnf, variables
