"""Replaces each literal by one representative of its cycle in the graph of binary clauses."""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context
from satcore._state.types cimport Literal, Reference

cdef int rewrite_clause(
    Context context, Reference reference, Literal[::1] representatives
) except -1 nogil
cdef int substitute(Context context, uint64_t end) except -1 with gil
