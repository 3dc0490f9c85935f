"""A fast, incremental SAT solver whose answers can be checked.

>>> import satcore
>>> list(satcore.solve([[1, -2], [2]]).model)
[1, 2]
"""

# Each name is imported when it is first used, which keeps `import satcore` light. Editors and type
# checkers read __init__.pyi instead.

from sys import meta_path as _meta_path

__version__ = "1.1.0"

_HOMES = {
    "CNF": "_api.cnf",
    "DimacsError": "_values.errors",
    "DimacsWarning": "_values.errors",
    "Model": "_values.model",
    "Options": "_values.options",
    "Propagator": "_values.propagator",
    "Result": "_values.result",
    "SatcoreError": "_values.errors",
    "Solver": "_api.solver",
    "Status": "_values.result",
    "Verdict": "_checking",
    "check_model": "_checking",
    "check_proof": "_checking",
    "maximize": "_api.optimize",
    "minimize": "_api.optimize",
    "models": "_api.oneshot",
    "read_dimacs": "_api.cnf",
    "sample": "_api.oneshot",
    "simplify": "_api.simplification",
    "solve": "_api.oneshot",
    "solve_each": "_api.oneshot",
    "unsat_subset": "_api.oneshot",
}
__all__ = list(_HOMES)

# Users get instances of these without naming them, but pickles need a name that will last.
_HOMES |= {
    "Scope": "_api.solver",
    "Simplification": "_api.simplification",
    "Stats": "_values.result",
    "TimeLimitError": "_values.errors",
}

_APPLICATIONS = ("cluster", "compat", "explain", "logic", "planning")


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name in _APPLICATIONS:
        return import_module(f"satcore.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'satcore' has no attribute {name!r}")
    from satcore._values.naming import publish

    value = getattr(import_module(f"satcore.{_HOMES[name]}"), name)
    publish("satcore", [value])
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, *_APPLICATIONS, "__version__"]


class _FormerModules:
    """An import hook for the modules that pickles of 1.0.0 name, and that have no file.

    Each is an empty module that looks its names up in `satcore`.
    """

    NAMES = (
        "satcore._cnf",
        "satcore._model",
        "satcore._oneshot",
        "satcore._result",
        "satcore._simplification",
        "satcore._solver",
    )

    def find_spec(self, name: str, path: object, target: object = None) -> object:
        if name not in self.NAMES:
            return None
        from importlib.machinery import ModuleSpec

        return ModuleSpec(name, self)

    def create_module(self, spec: object) -> None:
        """None asks for an ordinary module."""

    def exec_module(self, module: object) -> None:
        module.__getattr__ = __getattr__


_meta_path.append(_FormerModules())
