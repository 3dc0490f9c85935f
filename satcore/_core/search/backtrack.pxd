"""Undoing the trail down to a level. Literals of lower levels stay, and are propagated again.

Phase saving is from Pipatsrisawat and Darwiche (SAT 2007). Chronological backtracking is from Nadel and
Ryvchin (SAT 2018), and Möhle and Biere (SAT 2019).
"""

from libc.stdint cimport uint32_t

from satcore._core.state cimport Context

cdef void backtrack(Context context, uint32_t level) noexcept nogil
cdef void undo_probes(Context context, uint32_t level) noexcept nogil
cdef int return_to_root(Context context) except -1 nogil
