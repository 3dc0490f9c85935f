"""A fast, incremental SAT solver whose answers can be checked.

>>> import satcore
>>> list(satcore.solve([[1, -2], [2]]).model)
[1, 2]
"""

__version__ = "1.0.0"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore._checking import Verdict, check_model, check_proof
    from satcore._cnf import CNF, read_dimacs
    from satcore._errors import DimacsError, DimacsWarning, SatcoreError
    from satcore._model import Model
    from satcore._oneshot import models, solve, unsat_subset
    from satcore._options import Options
    from satcore._result import Result, Status
    from satcore._simplification import simplify
    from satcore._solver import Solver

__all__ = [
    "CNF",
    "DimacsError",
    "DimacsWarning",
    "Model",
    "Options",
    "Result",
    "SatcoreError",
    "Solver",
    "Status",
    "Verdict",
    "check_model",
    "check_proof",
    "models",
    "read_dimacs",
    "simplify",
    "solve",
    "unsat_subset",
]

# Each name is imported when it is first used, which keeps `import satcore` light.
_HOMES = {
    "_checking": ("Verdict", "check_model", "check_proof"),
    "_cnf": ("CNF", "read_dimacs"),
    "_errors": ("DimacsError", "DimacsWarning", "SatcoreError"),
    "_model": ("Model",),
    "_oneshot": ("models", "solve", "unsat_subset"),
    "_options": ("Options",),
    "_result": ("Result", "Status"),
    "_simplification": ("simplify",),
    "_solver": ("Solver",),
}
_SUBMODULES = ("cluster", "compat", "explain", "logic", "planning")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name in _SUBMODULES:
            return import_module(f"satcore.{name}")
        for home, names in _HOMES.items():
            if name in names:
                value = globals()[name] = getattr(import_module(f"satcore.{home}"), name)
                return value
        raise AttributeError(f"module 'satcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


del TYPE_CHECKING
