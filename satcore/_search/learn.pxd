"""Adds the clause that analysis has derived, jumps back, and asserts its first literal."""

from libc.stdint cimport uint32_t

from satcore._state.context cimport Context

cdef int learn_clause(Context context, uint32_t glue) except -1 nogil
