"""Drop-in replacements for other solvers' Python interfaces. Neither needs the original."""

from satcore.compat import pycosat, pysat

__all__ = ["pycosat", "pysat"]
