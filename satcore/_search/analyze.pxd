"""Conflict analysis: resolves the conflict with reasons, up to the first unique implication point.

The literal that a clause implied is its first, for as long as the clause is a reason.
"""

from satcore._state.context cimport Context

cdef int analyze(Context context) except -1 nogil
