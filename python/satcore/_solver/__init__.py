"""The solver. A `Session` owns the engine, and each kind of question is a function on one."""

# Pickles of release 1.0.0 name these two by this path.
from satcore._solver.solver import Scope, Solver

__all__ = ["Scope", "Solver"]
