"""One hard formula on many machines: cube and conquer, on Dask's `distributed`."""

from satcore.cluster._coordinator import solve

__all__ = ["solve"]
