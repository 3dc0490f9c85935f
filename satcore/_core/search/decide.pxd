"""Picks the next decision: assumptions first, then the user's order, then the mode's heuristic.

The bursts of random decisions follow Kissat's.
"""

from libc.stdint cimport uint32_t

from satcore._core.state cimport Context, Literal, Variable

cdef Variable most_active(Context context) noexcept nogil
cdef Literal preferred_literal(Context context, Variable variable) noexcept nogil
cdef bint assume_next(Context context) noexcept nogil
cdef Variable next_in_order(Context context, uint32_t* cursor) noexcept nogil
cdef bint decide(Context context) noexcept nogil
