"""Bounded variable addition: where each of m literals occurs with each of n clause bodies, a new
variable turns those m·n clauses into m + n. It can be quantified away, so no model is lost.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int factor(Context context, uint64_t end) except -1 nogil
cdef int factor_pairs(Context context, uint64_t end) except -1 nogil
