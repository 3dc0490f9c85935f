"""Adding, changing and dropping single clauses, with the proof kept in step.

The deletion of a clause in the arena is traced when it is collected, not when it is discarded.
"""

from libc.stdint cimport uint8_t, uint32_t

from satcore._core.state cimport TO_ELIMINATE, Context, Literal, Reference, variable_of

cdef int refute(Context context) except -1 nogil
cdef int derive_unit(Context context, Literal unit) except -1 nogil
cdef int store_clause(Context context, Literal* literals, uint32_t size, uint8_t flags) except -1 nogil
cdef int derive_clause(Context context, Literal* literals, uint32_t size, uint8_t flags) except -1 nogil
cdef int derive_binary(Context context, Literal first, Literal second) except -1 nogil
cdef void raise_highest(Context context, Literal* literals, uint32_t size) noexcept nogil
cdef bint is_reason(Context context, Reference reference) noexcept nogil
cdef int watch_clause(Context context, Reference reference) except -1 nogil
cdef void unwatch_clause(Context context, Reference reference) noexcept nogil
cdef void drop_clause(Context context, Reference reference) noexcept nogil
cdef int replace_clause(
    Context context, Reference reference, Literal* literals, uint32_t size
) except -1 nogil


cdef inline void note_removal(Context context, Literal* literals, uint32_t size) noexcept nogil:
    """A variable that loses a clause may have become cheap to eliminate."""
    cdef uint32_t index
    for index in range(size):
        context.flags[variable_of(literals[index])] |= TO_ELIMINATE
