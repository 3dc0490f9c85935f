"""Undoing the trail down to a level. Literals of lower levels stay, and are propagated again."""

from libc.stdint cimport uint32_t

from satcore._state.context cimport Context

cdef void backtrack(Context context, uint32_t level) noexcept nogil
cdef void undo_probes(Context context, uint32_t level) noexcept nogil
cdef int return_to_root(Context context) except -1 nogil
