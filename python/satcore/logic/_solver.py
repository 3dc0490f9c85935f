"""The incremental solver for formulas."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeVar, Unpack

import satcore
from satcore import Options, SatcoreError
from satcore._base.limits import Limits
from satcore._base.types import Event
from satcore._core.formula import as_formula, checked_formulas
from satcore._internal import checked_weight, extras_of, known_options, set_extras
from satcore.logic._arguments import (
    Formulas,
    Projection,
    checked_names,
    checked_phases,
    numbered_weights,
)
from satcore.logic._encoder import Encoder, OnProgress, OnSolution
from satcore.logic._errors import undecided_if_stopped
from satcore.logic._formula import Condition, Formula, Terms
from satcore.logic._model import Model, PartialModel, by_name, known_values, select
from satcore.logic._propagator import Propagator
from satcore.logic._result import Result

if TYPE_CHECKING:
    from satcore._base.option_keywords import OptionKeywords

Item = TypeVar("Item")

STORED_VERSION = 2  # of what `Encoder.export` gives; any change to that needs a new version


class Solver:
    """Add formulas, ask, and add more. The keywords are `satcore.Options`.

    An assumption is any formula. A query that is stopped before it has an answer raises
    `UndecidedError`, apart from those that return a `Result`.
    """

    def __init__(self, *formulas: Formulas, **options: Unpack[OptionKeywords]) -> None:
        # The only attribute. Its name must never be one that a subclass has, or has pickled.
        self._satcore_encoder = Encoder(**options)
        self.add(checked_formulas(formulas))

    @property
    def options(self) -> Options:
        """The value of every option."""
        return self._satcore_encoder.options

    def add(self, *formulas: Formulas) -> None:
        """Require all of them or, on an error, none."""
        encoder = self._satcore_encoder
        encoder.encoding.add(formulas, encoder.session)

    def add_soft(self, formula: Condition, weight: SupportsIndex = 1) -> None:
        """Add a formula that `minimize` and `maximize` may break, at a price. Others ignore it."""
        checked = as_formula(formula), checked_weight("weight", weight)
        self._satcore_encoder.require_idle()
        self._satcore_encoder.soft.append(checked)

    def solve(
        self,
        assumptions: Formulas = (),
        *,
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Result:
        """Search for a model in which the assumptions, which are any formulas, hold too."""
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return self._satcore_encoder.solve(assumptions, limits, conflict_limit)

    def minimize(
        self,
        objective: Terms = (),
        *,
        then: Iterable[Terms] = (),
        assumptions: Formulas = (),
        time_limit: float | None = None,
        on_solution: OnSolution | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Result:
        """Find a model of least cost: the objective, plus the weight of the broken soft formulas.

        The objective is a sum, or whatever `Sum` takes. `on_solution(result)` sees each better
        model, and may return true to stop. A limit gives the best model so far. Each objective of
        `then` only breaks the ties of those before it.
        """
        encoder = self._satcore_encoder
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return encoder.optimize((objective, then), False, assumptions, limits, on_solution)

    def maximize(
        self,
        objective: Terms = (),
        *,
        then: Iterable[Terms] = (),
        assumptions: Formulas = (),
        time_limit: float | None = None,
        on_solution: OnSolution | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Result:
        """As `minimize`, for the greatest objective less the weight that is broken."""
        encoder = self._satcore_encoder
        with Limits(time_limit, stop, on_progress, progress) as limits:
            return encoder.optimize((objective, then), True, assumptions, limits, on_solution)

    def best(
        self,
        objective: Terms = (),
        *,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        limit: int | None = None,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Iterator[Result]:
        """A result for each model, the cheapest first. The cost is that of `minimize`.

        With `project`, it gives the cheapest model for each assignment of those names. If the time
        runs out before the last one, it raises `UndecidedError`.
        """
        encoder, limits = self._satcore_encoder, Limits(time_limit, stop, on_progress, progress)
        results = encoder.best(objective, Projection(project), assumptions, limit, limits)
        return _all_or_undecided(results, limits)

    def models(
        self,
        *,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        limit: int | None = None,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Iterator[Model]:
        """Each model once, over all names or over the names or variables in `project`.

        If the time runs out before the last one, it raises `UndecidedError`.
        """
        find = partial(satcore.Solver.models, limit=limit)
        limits = Limits(time_limit, stop, on_progress, progress)
        return _named_models(self._satcore_encoder, find, project, assumptions, limits)

    def sample(
        self,
        n: int,
        *,
        uniform: bool = False,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Iterator[Model]:
        """`n` distinct random models, or all if there are fewer. The keywords are as for `models`.

        They are well spread or, with `uniform`, equally likely. The option `seed` fixes them.
        """
        find = partial(satcore.Solver.sample, n=n, uniform=uniform)
        limits = Limits(time_limit, stop, on_progress, progress)
        return _named_models(self._satcore_encoder, find, project, assumptions, limits)

    def count(
        self,
        *,
        project: Iterable[Hashable] | None = None,
        weights: Mapping[Any, Any] | None = None,
        assumptions: Formulas = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Any:
        """The number of models that `models` would list.

        `weights` maps variables and their negations to numbers, as for `satcore.Solver.count`.
        """
        encoder, limits = self._satcore_encoder, Limits(time_limit, stop, on_progress, progress)
        variables, keywords = encoder.projected(project, assumptions, limits)
        with limits, undecided_if_stopped():
            return encoder.solver.count(weights=numbered_weights(weights, variables), **keywords)

    def marginals(
        self,
        *,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> dict[Any, int]:
        """For each name, or each of `project`, the count with that variable true."""
        encoder, limits = self._satcore_encoder, Limits(time_limit, stop, on_progress, progress)
        variables, keywords = encoder.projected(project, assumptions, limits)
        with limits, undecided_if_stopped():
            counts = encoder.solver.marginals(**keywords)
        return PartialModel({name: counts[variable] for name, variable in variables.items()})

    def estimate_count(
        self,
        *,
        tolerance: float = 0.8,
        confidence: float = 0.8,
        project: Iterable[Hashable] | None = None,
        assumptions: Formulas = (),
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> int:
        """The count within a factor of 1 + `tolerance`, with probability `confidence`."""
        encoder, limits = self._satcore_encoder, Limits(time_limit, stop, on_progress, progress)
        _, keywords = encoder.projected(project, assumptions, limits)
        with limits, undecided_if_stopped():
            return encoder.solver.estimate_count(
                tolerance=tolerance, confidence=confidence, **keywords
            )

    def propagate(self, assumptions: Formulas = ()) -> Model | None:
        """The values that follow without a search, or None if that meets a conflict."""
        assumed, tables = self._satcore_encoder.assume(assumptions, Limits())
        literals = self._satcore_encoder.solver.propagate(list(assumed))
        return None if literals is None else known_values(literals, select(tables))

    def minimal_core(
        self,
        assumptions: Formulas,
        *,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> tuple[Formula, ...]:
        """Assumptions that fail together, and none of which can be dropped."""
        encoder, limits = self._satcore_encoder, Limits(time_limit, stop, on_progress, progress)
        assumed, _ = encoder.assume(assumptions, limits)
        with limits, undecided_if_stopped():
            core = encoder.solver.minimal_core(list(assumed), **encoder.keywords(limits))
        return tuple(assumed[literal] for literal in core)

    def backbone(
        self,
        assumptions: Formulas = (),
        *,
        variables: Iterable[Hashable] | None = None,
        time_limit: float | None = None,
        stop: Event | None = None,
        on_progress: OnProgress | None = None,
        progress: bool = False,
    ) -> Model | None:
        """The values that every model of the assumptions has, or None if there is no model.

        With `variables`, only those of these names or variables.
        """
        encoder, limits = self._satcore_encoder, Limits(time_limit, stop, on_progress, progress)
        names = None if variables is None else checked_names("variables", variables)
        assumed, tables = encoder.assume(assumptions, limits)
        chosen = select(tables, names, "variables")
        with limits, undecided_if_stopped():
            literals = encoder.solver.backbone(
                list(assumed), variables=list(chosen.values()), **encoder.keywords(limits)
            )
        return None if literals is None else known_values(literals, chosen)

    def set_phases(self, literals: Formulas | Mapping[Any, bool]) -> None:
        """Prefer these values from now on: variables and their negations, or a model."""
        self._satcore_encoder.set_phases(checked_phases(literals))

    def prioritize(self, variables: Iterable[Hashable]) -> None:
        """Decide these names or variables first, in this order. It replaces an earlier list."""
        self._satcore_encoder.prioritize(checked_names("prioritize", variables))

    def connect(self, propagator: Propagator, variables: Iterable[Hashable]) -> None:
        """Let a `Propagator` observe these names or variables, and take part in every search."""
        self._satcore_encoder.connect(propagator, checked_names("connect", variables))

    def disconnect(self) -> None:
        """Remove the propagator, and with it every clause that came from it."""
        self._satcore_encoder.disconnect()

    def push(self) -> None:
        """Open a scope. `pop` withdraws the formulas that are added from here on."""
        self._satcore_encoder.push()

    def pop(self) -> None:
        """Close the innermost scope, and withdraw what was added in it."""
        self._satcore_encoder.pop()

    @contextmanager
    def scope(self) -> Iterator[Solver]:
        """A context manager that pushes, and pops on the way out."""
        depth = len(self._satcore_encoder.scopes)
        self.push()
        try:
            yield self
        finally:
            while len(self._satcore_encoder.scopes) > depth:
                self.pop()

    def interrupt(self) -> None:
        """Stop the running search, from any thread."""
        self._satcore_encoder.solver.interrupt()

    def copy(self) -> Self:
        """An independent solver with the same formulas and scopes, and what has been learned."""
        twin = object.__new__(type(self))
        twin._satcore_encoder = self._satcore_encoder.copy()
        set_extras(twin, extras_of(self, twin))
        return twin

    def close(self) -> None:
        """Free the memory. Results stay valid."""
        self._satcore_encoder.solver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> tuple[int, dict[str, Any], dict[str, Any]]:
        return STORED_VERSION, self._satcore_encoder.export(), extras_of(self, Solver())

    def __setstate__(self, state: tuple[int, dict[str, Any], dict[str, Any]]) -> None:
        try:
            if state[0] != STORED_VERSION:
                raise SatcoreError(
                    f"the stored logic.Solver has format version {state[0]}, and this satcore "
                    f"reads {STORED_VERSION}: it needs a newer satcore, unless it is damaged"
                )
            _, facts, extras = state
            self._satcore_encoder = Encoder(**known_options(facts["options"]))
            self._satcore_encoder.restore(facts)
            set_extras(self, extras)
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise SatcoreError(f"the stored logic.Solver is damaged: {error}") from error

    def __repr__(self) -> str:
        return f"<logic.Solver of {len(self._satcore_encoder.encoding.variables)} names>"


def _named_models(
    encoder: Encoder,
    find: Callable[..., Iterator[satcore.Model]],
    project: Iterable[Hashable] | None,
    assumptions: Formulas,
    limits: Limits,
) -> Iterator[Model]:
    """Checks the arguments at once, and searches only when a model is asked for."""
    variables, keywords = encoder.projected(project, assumptions, limits)
    models, kind = find(encoder.solver, **keywords), Model if project is None else PartialModel
    return _all_or_undecided((by_name(model, variables, kind=kind) for model in models), limits)


def _all_or_undecided(items: Iterator[Item], limits: Limits) -> Iterator[Item]:
    with limits, undecided_if_stopped():
        yield from items
