"""The main loop: propagate, analyze, or else do whatever is due."""

from satcore._core.state cimport Context, Module

cdef void start_schedule(Context context) noexcept nogil
cdef int search(Context context) except -1 nogil
cdef bint simplify_due(Context context) noexcept nogil
cdef int open_with_symmetry(Context context) except -1 nogil
cdef Module load_part(Context context, str path, str name)
