"""The incremental solver for formulas."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, Unpack

from satcore._questions.enumeration import Enumerator
from satcore._values.checks import deadline_after, seconds_until
from satcore._values.constraints import checked_weight
from satcore._values.errors import SatcoreError
from satcore._values.result import Stats
from satcore.logic._arguments import (
    Formulas,
    checked_formulas,
    checked_names,
    checked_phases,
)
from satcore.logic._formula import Condition, Formula, as_formula
from satcore.logic._goal import Goal, Terms
from satcore.logic._model import Model
from satcore.logic._problem import Problem
from satcore.logic._propagator import Propagator
from satcore.logic._question import Question
from satcore.logic._result import Result

if TYPE_CHECKING:
    from satcore._values.options import OptionKeywords, Options


class Solver:
    """Add formulas, ask, and add more. The keywords are `satcore.Options`.

    An assumption is any formula. A question that is stopped before it has an answer raises
    `UndecidedError`, apart from those that return a `Result`.
    """

    def __init__(self, *formulas: Formulas, **options: Unpack[OptionKeywords]) -> None:
        if TYPE_CHECKING:
            Options(**options)  # Jedi cannot read Unpack, but follows this call
        # The only attribute. Its name must never be one that a subclass has, or has pickled.
        self._satcore_problem = Problem(options)
        self.add(checked_formulas(formulas))

    @property
    def options(self) -> Options:
        """The value of every option."""
        from satcore._values.options import Options

        return Options(**self._satcore_problem.options)

    def add(self, *formulas: Formulas) -> None:
        """Require all of them or, on an error, none."""
        checked = checked_formulas(formulas)  # a generator may ask, and so replace the encoding
        self._satcore_problem.encoding.add(checked)

    def add_soft(self, formula: Condition, weight: SupportsIndex = 1) -> None:
        """Add a formula that `minimize` and `maximize` may break, at a price. Others ignore it."""
        checked = as_formula(formula), checked_weight("weight", weight)
        self._satcore_problem.encoding.add_soft(*checked)

    def solve(
        self,
        assumptions: Formulas = (),
        *,
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        on_progress: Callable[[Stats], object] | None = None,
    ) -> Result:
        """Search for a model in which the assumptions, which are any formulas, hold too."""
        question = Question(self._satcore_problem, assumptions, time_limit)
        return question.solve(conflict_limit, on_progress)

    def minimize(
        self,
        objective: Terms = (),
        *,
        assumptions: Formulas = (),
        time_limit: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
        on_progress: Callable[[Stats], object] | None = None,
    ) -> Result:
        """Find a model of least cost: the objective, plus the weight of the broken soft formulas.

        The objective is a sum, or whatever `Sum` takes. `on_solution(result)` sees each better
        model, and may return true to stop. A limit gives the best model so far.
        """
        problem = self._satcore_problem
        return _optimize(
            problem, False, objective, assumptions, time_limit, on_solution, on_progress
        )

    def maximize(
        self,
        objective: Terms = (),
        *,
        assumptions: Formulas = (),
        time_limit: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
        on_progress: Callable[[Stats], object] | None = None,
    ) -> Result:
        """As `minimize`, for the greatest objective less the weight that is broken."""
        problem = self._satcore_problem
        return _optimize(
            problem, True, objective, assumptions, time_limit, on_solution, on_progress
        )

    def models(
        self,
        *,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        limit: int | None = None,
        time_limit: float | None = None,
    ) -> Iterator[Model]:
        """Each model once, over all names or over the names or variables in `project`.

        If the time runs out before the last one, it raises `UndecidedError`.
        """
        names = None if project is None else checked_names("project", project)
        question = Question(self._satcore_problem, assumptions, time_limit)
        return question.models(Enumerator, names, limit)

    def sample(
        self,
        n: int,
        *,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        time_limit: float | None = None,
    ) -> Iterator[Model]:
        """`n` distinct random models, or all if there are fewer. The keywords are as for `models`.

        They are well spread, but not uniform. The option `seed` fixes them.
        """
        from satcore._questions.sampling import Sampler

        names = None if project is None else checked_names("project", project)
        return Question(self._satcore_problem, assumptions, time_limit).models(Sampler, names, n)

    def propagate(self, assumptions: Formulas = ()) -> Model | None:
        """The values that follow without a search, or None if that meets a conflict."""
        return Question(self._satcore_problem, assumptions, None).propagate()

    def minimal_core(
        self, assumptions: Formulas, *, time_limit: float | None = None
    ) -> tuple[Formula, ...]:
        """Assumptions that fail together, and none of which can be dropped."""
        return Question(self._satcore_problem, assumptions, time_limit).minimal_core()

    def backbone(
        self,
        assumptions: Formulas = (),
        *,
        variables: Iterable[Hashable] | None = None,
        time_limit: float | None = None,
    ) -> Model | None:
        """The values that every model of the assumptions has, or None if there is no model.

        With `variables`, only those of these names or variables.
        """
        names = None if variables is None else checked_names("variables", variables)
        return Question(self._satcore_problem, assumptions, time_limit).backbone(names)

    def set_phases(self, literals: Formulas | Mapping[Any, bool]) -> None:
        """Prefer these values from now on: variables and their negations, or a model."""
        self._satcore_problem.set_phases(checked_phases(literals))

    def prioritize(self, variables: Iterable[Hashable]) -> None:
        """Decide these names or variables first, in this order. It replaces an earlier list."""
        self._satcore_problem.prioritize(checked_names("prioritize", variables))

    def connect(self, propagator: Propagator, variables: Iterable[Hashable]) -> None:
        """Let a `Propagator` observe these names or variables, and take part in every search."""
        self._satcore_problem.connect(propagator, checked_names("connect", variables))

    def disconnect(self) -> None:
        """Remove the propagator, and with it every clause that came from it."""
        self._satcore_problem.disconnect()

    def push(self) -> None:
        """Open a scope. `pop` withdraws the formulas that are added from here on."""
        self._satcore_problem.encoding.push()

    def pop(self) -> None:
        """Close the innermost scope, and withdraw what was added in it."""
        self._satcore_problem.encoding.pop()

    @contextmanager
    def scope(self) -> Iterator[Solver]:
        """A context manager that pushes, and pops on the way out."""
        depth = len(self._satcore_problem.encoding.scopes)
        self.push()
        try:
            yield self
        finally:
            while len(self._satcore_problem.encoding.scopes) > depth:
                self.pop()

    def interrupt(self) -> None:
        """Stop the running search, from any thread."""
        self._satcore_problem.encoding.solver.interrupt()

    def copy(self) -> Self:
        """An independent solver with the same formulas and scopes, and what has been learned."""
        from satcore._formats.stored import extras_of, set_extras

        twin = object.__new__(type(self))
        twin._satcore_problem = self._satcore_problem.copy()
        set_extras(twin, extras_of(self, twin))
        return twin

    def close(self) -> None:
        """Free the memory. Results stay valid."""
        self._satcore_problem.encoding.solver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> tuple[int, dict[str, Any], dict[str, Any]]:
        from satcore._formats.stored import extras_of

        return *self._satcore_problem.stored(), extras_of(self, Solver())

    def __setstate__(self, state: tuple[int, dict[str, Any], dict[str, Any]]) -> None:
        from satcore._formats.stored import set_extras

        try:
            self._satcore_problem = Problem.restored(state[0], state[1])
            set_extras(self, state[2])
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise SatcoreError(f"the stored logic.Solver is damaged: {error}") from error

    def __repr__(self) -> str:
        return f"<logic.Solver of {len(self._satcore_problem.encoding.variables)} names>"


def _optimize(
    problem: Problem,
    maximizing: bool,
    objective: Terms,
    assumptions: Formulas,
    time_limit: float | None,
    on_solution: Callable[[Result], object] | None,
    on_progress: Callable[[Stats], object] | None,
) -> Result:
    deadline = deadline_after(time_limit)
    goal = Goal(objective, problem.encoding.soft, maximizing=maximizing)
    question = Question(problem, assumptions, seconds_until(deadline), goal.formulas)
    return question.optimize(goal, on_solution, on_progress)
