"""Gives satcore its names in `pysat.solvers.Solver`, which has no hook for a back end."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

NAME = "satcore"
NAME_WITH_COUNTS = "satcore-card"
# PySAT passes these on only to the back ends on a list of its own.
_RESERVED_METHODS = """activate_atmost connect_propagator disconnect_propagator enable_propagator
    disable_propagator propagator_active observe ignore reset_observed is_decision"""


def register_back_end(back_end: type) -> None:
    try:
        from pysat import solvers  # type: ignore[import-untyped]
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("register() needs PySAT: pip install python-sat") from error
    if hasattr(solvers.SolverNames, NAME):
        return
    solvers.Solver.new = _making(back_end, solvers.Solver.new)
    for name in _RESERVED_METHODS.split():
        if hasattr(solvers.Solver, name):  # an old PySAT has no propagators
            setattr(solvers.Solver, name, _passing_on(back_end, getattr(solvers.Solver, name)))
    # LSUPlus and Hitman ask for these back ends by name, for their counts and their fixed phases.
    for able in ("gluecard4", "cadical300"):
        if aliases := getattr(solvers.SolverNames, able, ()):
            setattr(solvers.SolverNames, able, (NAME, NAME_WITH_COUNTS, *aliases))
    setattr(solvers.SolverNames, NAME, (NAME, NAME_WITH_COUNTS))


def _making(back_end: type, built_in: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(built_in)
    def new(self: Any, name: str = "m22", *arguments: Any, **keywords: Any) -> None:
        if self.solver or name.lower() not in (NAME, NAME_WITH_COUNTS):
            built_in(self, name, *arguments, **keywords)
            return
        if name.lower() == NAME_WITH_COUNTS:
            keywords["native_card"] = True
        self.solver = back_end(*arguments, **keywords)

    return new


def _passing_on(back_end: type, built_in: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(built_in)
    def method(self: Any, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(self.solver, back_end):
            return getattr(self.solver, built_in.__name__)(*arguments, **keywords)
        return built_in(self, *arguments, **keywords)

    return method
