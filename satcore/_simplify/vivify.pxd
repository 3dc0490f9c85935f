"""Shortens a clause by assuming its literals false, one by one, and propagating the others.

Clauses are tried in an order that lets each reuse the first decisions of the one before.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int vivify(Context context, uint64_t end) except -1 with gil
