"""SAT sweeping: asks a small solver whether a variable is fixed, or equivalent to another, given only
the clauses around it.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int sweep(Context context, uint64_t end) except -1 with gil
