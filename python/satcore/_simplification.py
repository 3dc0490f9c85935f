"""The path by which pickles of release 1.0.0 name `Simplification`."""

from satcore._solver.simplification import Simplification

__all__ = ["Simplification"]
