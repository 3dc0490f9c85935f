"""For each literal of a detached formula, the irredundant clauses that hold it.

The lists borrow the pool of the watches. They may name garbage, which readers skip.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Literal, Reference

cdef int list_occurrences(Context context, uint32_t largest_size) except -1 nogil
cdef int add_occurrences(Context context, Reference reference) except -1 nogil
cdef uint32_t flush_occurrences(Context context, Literal literal) noexcept nogil
cdef int propagate_occurrences(Context context, uint64_t end) except -1 nogil


cdef inline uint32_t count_occurrences(Context context, Literal literal) noexcept nogil:
    return context.watches.lists[literal].end - context.watches.lists[literal].middle


cdef inline Reference occurrence(Context context, Literal literal, uint32_t index) noexcept nogil:
    return context.watches.pool[context.watches.lists[literal].middle + index]
