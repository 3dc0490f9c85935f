"""Breaks symmetries before the first clause is loaded. Only then can a proof justify it.

Specialists normally get a share of the search's ticks, but there has been no search yet. So an attempt
gets a fixed allowance here, and more only while it makes progress.
"""

from satcore._core.state cimport Context

cdef int open_with_symmetry(Context context) except -1 nogil
