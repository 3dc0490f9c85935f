"""One hard formula on many machines: cube and conquer, on Dask's `distributed`."""

from satcore._base.naming import publish as _publish
from satcore.cluster._coordinator import solve

__all__ = ["solve"]

_publish(__name__, [solve])
