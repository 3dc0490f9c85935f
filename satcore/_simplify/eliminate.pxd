"""Bounded variable elimination: replaces a variable's clauses by their resolvents, if those are few.

What is left is exactly the formula with that variable quantified away, so learned clauses stay true.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int eliminate(Context context, uint64_t end) except -1 with gil
