"""Breaks symmetries before anything else is done, which is when a proof can justify it.

No search has paid for that yet. So a look gets a fixed allowance, and more only while it is promising.
"""

from satcore._core.state cimport Context

cdef int open_with_symmetry(Context context) except -1 nogil
