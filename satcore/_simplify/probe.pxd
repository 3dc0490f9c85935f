"""Failed literals: if deciding a literal leads to a conflict by propagation, it is false."""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int probe(Context context, uint64_t end) except -1 nogil
