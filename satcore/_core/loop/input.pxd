"""Looks after the input that is kept for the specialists: it prunes it, and hands it to a copy."""

from satcore._core.state cimport Context

cdef int hand_over_input(Context origin, Context copy, bint with_scopes) except -1
