"""One question about one formula, or two."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from satcore._api.cnf import CNF
from satcore._values.checks import deadline_after, seconds_until
from satcore._values.errors import SatcoreError
from satcore._values.result import Stats
from satcore.logic._arguments import Formulas, checked_formulas
from satcore.logic._formula import Formula, as_formula
from satcore.logic._goal import Terms
from satcore.logic._lowering import Lowering
from satcore.logic._model import Counterexample, Model
from satcore.logic._problem import Problem
from satcore.logic._question import Question
from satcore.logic._result import Result
from satcore.logic._solver import Solver
from satcore.logic._tseitin import Tseitin

if TYPE_CHECKING:
    from satcore._values.options import OptionKeywords, Options


def solve(
    formula: Formulas,
    *,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    on_progress: Callable[[Stats], object] | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Decide a formula, or several together. The other keywords are `satcore.Options`."""
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    return _solve(Problem(options), formula, assumptions, time_limit, conflict_limit, on_progress)


def models(
    formula: Formulas,
    *,
    project: Iterable[Hashable] | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    **options: Unpack[OptionKeywords],
) -> Iterator[Model]:
    """Each model once, over all names or over the names or variables in `project`."""
    deadline = deadline_after(time_limit)
    solver = Solver(formula, **options)
    return solver.models(project=project, limit=limit, time_limit=seconds_until(deadline))


def minimize(
    formula: Formulas,
    objective: Terms,
    *,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    on_solution: Callable[[Result], object] | None = None,
    on_progress: Callable[[Stats], object] | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """The model of a formula, or of several together, in which the objective is least."""
    deadline = deadline_after(time_limit)
    with Solver(formula, **options) as solver:
        return solver.minimize(
            objective,
            assumptions=assumptions,
            time_limit=seconds_until(deadline),
            on_solution=on_solution,
            on_progress=on_progress,
        )


def maximize(
    formula: Formulas,
    objective: Terms,
    *,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    on_solution: Callable[[Result], object] | None = None,
    on_progress: Callable[[Stats], object] | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """As `minimize`, for the greatest objective."""
    deadline = deadline_after(time_limit)
    with Solver(formula, **options) as solver:
        return solver.maximize(
            objective,
            assumptions=assumptions,
            time_limit=seconds_until(deadline),
            on_solution=on_solution,
            on_progress=on_progress,
        )


def counterexample(
    first: Formula,
    second: Formula,
    *,
    assumptions: Formulas = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    on_progress: Callable[[Stats], object] | None = None,
    **options: Unpack[OptionKeywords],
) -> Model | None:
    """An input on which the formulas differ, or None if they are equivalent.

    If a limit comes first, it raises `UndecidedError`.
    """
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    differ = as_formula(first) ^ as_formula(second)
    # The simplifiers match the gates of the two sides, and cannot see into a whole sum or XOR.
    problem = Problem(options, whole=False)
    result = _solve(problem, differ, assumptions, time_limit, conflict_limit, on_progress)
    if result and not differ.evaluate(result.model):
        raise SatcoreError("internal error: the formulas agree on the counterexample")
    return Counterexample(result.model) if result else None


def to_cnf(formula: Formula) -> tuple[CNF, dict[Any, int]]:
    """Clauses with exactly one model for each of the formula's, and the variable of each name.

    The names take the numbers from 1 up, in order of first appearance.
    """
    lowering = Lowering(whole=False)
    tseitin = Tseitin(lowering.circuit, whole=False)
    names = as_formula(formula).names()
    variables = {name: tseitin.literal(lowering.input(name)) for name in names}
    tseitin.require(lowering.lower([formula])[0])
    cnf = CNF(tseitin.take()[0])
    while cnf.num_vars < tseitin.num_vars:
        cnf.new_var()
    return cnf, variables


def _solve(
    problem: Problem,
    formula: Formulas,
    assumptions: Formulas,
    time_limit: float | None,
    conflict_limit: int | None,
    on_progress: Callable[[Stats], object] | None,
) -> Result:
    deadline = deadline_after(time_limit)
    with problem.encoding.solver:
        problem.encoding.add(checked_formulas([formula]))
        question = Question(problem, assumptions, seconds_until(deadline))
        return question.solve_last(conflict_limit, on_progress)
