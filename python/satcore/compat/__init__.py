"""Drop-in replacements for other solvers' Python interfaces, and a back end for CPMpy."""

from satcore.compat import cpmpy, pycosat, pysat

__all__ = ["cpmpy", "pycosat", "pysat"]
