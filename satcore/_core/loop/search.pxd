"""The main loop: propagate, analyze, or else do whatever is due."""

from satcore._core.state cimport Context

cdef void start_schedule(Context context) noexcept nogil
cdef int search(Context context) except -1 nogil
cdef bint simplify_due(Context context) noexcept nogil
