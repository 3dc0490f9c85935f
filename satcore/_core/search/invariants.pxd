"""Checks of the whole state, which the checked build makes around each step that rewrites it."""

from satcore._core.state cimport Context

cdef int check_watches(Context context) except -1 nogil
cdef int check_satisfied(Context context) except -1 nogil
