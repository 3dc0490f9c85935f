"""A fast, incremental SAT solver whose answers can be checked.

>>> import satcore
>>> list(satcore.solve([[1, -2], [2]]).model)
[1, 2]
"""

import typing as _typing

from satcore._base.errors import DimacsError, DimacsWarning, SatcoreError, TimeLimitError
from satcore._base.naming import publish as _publish
from satcore._checking.models import check_model
from satcore._checking.proofs import check_proof
from satcore._checking.verdict import Verdict
from satcore._formats.cnf import CNF
from satcore._formats.reading import read_dimacs
from satcore._solver.model import Model
from satcore._solver.oneshot import (
    count,
    estimate_count,
    maximize,
    minimize,
    models,
    sample,
    solve,
    solve_each,
    unsat_subset,
)
from satcore._solver.options import Options
from satcore._solver.propagator import Propagator
from satcore._solver.result import Result, Stats, Status
from satcore._solver.simplification import Simplification, simplify
from satcore._solver.solver import Scope, Solver

__version__ = "1.2.0"

__all__ = [
    "CNF",
    "DimacsError",
    "DimacsWarning",
    "Model",
    "Options",
    "Propagator",
    "Result",
    "SatcoreError",
    "Solver",
    "Stats",
    "Status",
    "TimeLimitError",
    "Verdict",
    "check_model",
    "check_proof",
    "count",
    "estimate_count",
    "maximize",
    "minimize",
    "models",
    "read_dimacs",
    "sample",
    "simplify",
    "solve",
    "solve_each",
    "unsat_subset",
]

# Users get a Scope or a Simplification without naming it, but a pickle needs a name that lasts.
_publish(__name__, [*map(globals().get, __all__), Scope, Simplification])

if _typing.TYPE_CHECKING:
    # `cluster` is left to an import of its own, or mypy would read all of Dask for every program.
    from satcore import compat as compat
    from satcore import explain as explain
    from satcore import logic as logic
    from satcore import planning as planning
else:

    def __getattr__(name: str) -> object:
        """Loads an application when it is first named, as in `satcore.logic.Var`."""
        match name:
            case "cluster":
                import satcore.cluster
            case "compat":
                import satcore.compat
            case "explain":
                import satcore.explain
            case "logic":
                import satcore.logic
            case "planning":
                import satcore.planning
            case _:
                raise AttributeError(f"module 'satcore' has no attribute {name!r}")
        return getattr(satcore, name)

    def __dir__() -> list[str]:
        return [*__all__, "cluster", "compat", "explain", "logic", "planning", "__version__"]
