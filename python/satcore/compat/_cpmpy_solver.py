"""satcore behind CPMpy's `SolverInterface`, whose documentation explains the methods."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Any, Self

from cpmpy import SolverLookup
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.utils import flatlist, is_int
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables

import satcore
from satcore.compat._cpmpy_encoding import GLOBALS, Encoding

NAME = "satcore"


class CPM_satcore(SolverInterface):  # type: ignore[misc]
    """The other keywords, here and in `solve` and `solveAll`, are `satcore.Options`."""

    supported_global_constraints = GLOBALS

    def __init__(self, cpm_model: Any = None, subsolver: None = None, **options: Any) -> None:
        if subsolver is not None:
            raise NotSupportedError(f"satcore has no subsolver {subsolver!r}")
        super().__init__(name=NAME)
        self._encoding = Encoding(self._csemap)
        self._solver, self._options = satcore.Solver(**options), options
        self._posted: satcore.CNF | None = satcore.CNF()  # None once the user may have added more
        self._hints: list[int] = []
        self._goal: tuple[dict[int, int], int, int] | None = None  # weights, constant and sign
        self._core: list[Any] | None = None
        if cpm_model is not None:
            self.add(cpm_model.constraints)
            if cpm_model.objective_ is not None:
                self.objective(cpm_model.objective_, cpm_model.objective_is_min)

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def version() -> str:
        return satcore.__version__

    @property
    def native_model(self) -> satcore.Solver:
        solver = self._ready({})
        self._posted = None
        return solver

    def solver_var(self, cpm_var: Any) -> Any:
        """A literal or, for an integer variable, the list of those that encode it."""
        if is_int(cpm_var):
            return cpm_var
        literals = [literal for _, literal in self._encoding.terms(cpm_var)[0]]
        return literals[0] if cpm_var.is_bool() else literals

    def transform(self, cpm_expr: Any) -> list[Any]:
        return self._encoding.linear(cpm_expr)

    def add(self, cpm_expr: Any) -> Self:
        get_variables(cpm_expr, collect=self.user_vars)
        for constraint in self.transform(cpm_expr):
            if isinstance(constraint, DirectConstraint):
                constraint.callSolver(self, self.native_model)
            else:
                self._encoding.post(constraint)
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        get_variables(expr, collect=self.user_vars)
        weights, constant = ({}, int(expr)) if is_int(expr) else self._encoding.objective(expr)
        sign = 1 if minimize else -1
        self._goal = {each: sign * weight for each, weight in weights.items()}, constant, sign

    def has_objective(self) -> bool:
        return self._goal is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        hints = zip(flatlist(cpm_vars), flatlist(vals), strict=True)
        self._hints = [each for hint in hints for each in self._encoding.literals_for(*hint)]

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """With an objective, `display` is shown for each better solution."""
        start, values = _start(time_limit), self._values()
        assumed = {self._encoding.literal(each): each for each in _listed(assumptions)}
        solver = self._ready(options)

        def show(result: satcore.Result) -> None:
            self._assign(values, result.model, result.cost)
            self.print_display(display)

        if self._goal is None:
            result = solver.solve(list(assumed), time_limit=time_limit)
        else:
            result = solver.minimize(
                self._goal[0],
                assumptions=list(assumed),
                time_limit=time_limit,
                on_solution=None if display is None else show,
            )
        self._assign(values, result.model, result.cost)
        self._core = None if result.core is None else [assumed[each] for each in result.core]
        if result.model is None:
            self._end(ExitStatus.UNKNOWN if result.stopped_by else ExitStatus.UNSATISFIABLE, start)
        else:
            self._end(ExitStatus.OPTIMAL if result.optimal else ExitStatus.FEASIBLE, start)
        return result.model is not None

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """With an objective, it gives the optimal solutions. The solver stays as it was."""
        start, values, assumptions = _start(time_limit), self._values(), _listed(assumptions)
        if self._goal is not None:
            self.solve(time_limit, assumptions, **options)
            if self.cpm_status.exitstatus is not ExitStatus.OPTIMAL:
                return 0
        literals = list(map(self._encoding.literal, assumptions))
        shown = {abs(each) for terms, _ in values.values() for _, each in terms}
        solver, found, cost = self._ready(options), 0, None
        left = None if time_limit is None else max(0, start + time_limit - time.monotonic())
        self.cpm_status.exitstatus = ExitStatus.UNKNOWN
        with solver.scope():
            if self._goal is not None:
                weights, constant, sign = self._goal
                solver.add_at_most(weights, cost := sign * (self.objective_value_ - constant))
            self._assign(values, None, None)
            try:
                for model in solver.models(
                    project=shown, assumptions=literals, limit=solution_limit, time_limit=left
                ):
                    found += 1
                    self._assign(values, model, cost)
                    self.print_display(display)
                is_whole = found != solution_limit
            except satcore.TimeLimitError:
                is_whole = False
        if found:
            self._end(ExitStatus.OPTIMAL if is_whole else ExitStatus.FEASIBLE, start)
        else:
            self._end(ExitStatus.UNSATISFIABLE if is_whole else ExitStatus.UNKNOWN, start)
        return found

    def get_core(self) -> list[Any]:
        if self._core is None:
            raise satcore.SatcoreError("there is a core only after solve() has found no solution")
        return list(self._core)

    def _values(self) -> dict[Any, tuple[list[tuple[int, int]], int]]:
        """How to read each of the user's variables."""
        return {variable: self._encoding.terms(variable) for variable in self.user_vars}

    def _ready(self, options: dict[str, Any]) -> satcore.Solver:
        """Options are fixed when a solver is made, so other ones take a new solver."""
        if (wanted := self._options | options) != self._options:
            if self._posted is None:
                raise NotSupportedError("options cannot change once native_model has been used")
            self._solver, self._options = satcore.Solver(self._posted, **wanted), wanted
        pending = self._encoding.take()
        self._solver.add_clauses(pending)
        if self._posted is not None:
            self._posted.add_clauses(pending)
        self._solver.set_phases(self._hints)
        return self._solver

    def _assign(
        self, values: dict[Any, Any], model: satcore.Model | None, cost: int | None
    ) -> None:
        for variable, (terms, constant) in values.items():
            if model is None:
                variable._value = None
                continue
            value = constant + sum(weight for weight, literal in terms if model.value(literal))
            variable._value = bool(value) if variable.is_bool() else value
        goal = self._goal
        self.objective_value_: Any = (
            None if cost is None or goal is None else goal[1] + goal[2] * cost
        )

    def _end(self, status: Any, start: float) -> None:
        self.cpm_status = SolverStatus(NAME)
        self.cpm_status.exitstatus = status
        self.cpm_status.runtime = self.cpm_status.solve_time = time.monotonic() - start


def _start(time_limit: float | None) -> float:
    if time_limit is not None and time_limit <= 0:
        raise ValueError("the time limit must be positive")
    return time.monotonic()


def _listed(assumptions: Iterable[Any] | None) -> list[Any]:
    return [] if assumptions is None else list(assumptions)


def add_to_lookup() -> None:
    """CPMpy has no registry: its list of solvers is what a method returns."""
    if NAME not in dict(solvers := SolverLookup.base_solvers()):
        SolverLookup.base_solvers = classmethod(lambda _: [*solvers, (NAME, CPM_satcore)])
