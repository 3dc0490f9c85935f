"""The path by which pickles of release 1.0.0 name `Stats`."""

from satcore._solver.result import Stats

__all__ = ["Stats"]
