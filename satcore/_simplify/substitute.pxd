"""Replaces each literal by one representative of its cycle in the graph of binary clauses."""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int substitute(Context context, uint64_t end) except -1 with gil
