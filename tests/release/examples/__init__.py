"""An object of each public kind that can be pickled: how it is made, and what it must hold.

A stored pickle has the name of the function that checks it. A check must hold for the pickles of
every release that has one of that name, so new content gets a new example.
"""

from release.examples import explain, logic, planning, solvers, values  # noqa: F401
from release.examples.registry import EXAMPLES

# Last: once Dask is imported, a pickled error takes its traceback along.
from release.examples import cluster  # isort: skip # noqa: F401

__all__ = ["EXAMPLES"]
