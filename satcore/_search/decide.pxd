"""Picks the next decision: assumptions first, then the user's order, then the mode's heuristic."""

from satcore._state.context cimport Context
from satcore._state.types cimport Literal, Variable

cdef Variable most_active(Context context) noexcept nogil
cdef Literal preferred_literal(Context context, Variable variable) noexcept nogil
cdef bint decide(Context context) noexcept nogil
