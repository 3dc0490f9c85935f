"""Conflict analysis as the textbooks have it, with no minimization."""

from libc.stdint cimport uint32_t

from satcore._classic.textbook cimport Textbook
from satcore._state.context cimport Context
from satcore._state.types cimport NO_REASON, Reason, Reference, binary_reason, clause_reason

cdef int resolve_conflict(Context context, Textbook textbook, bint to_first_uip) except -1 nogil
cdef int keep_learned(Context context, Textbook textbook) except -1 nogil
cdef int assert_learned(Context context, Textbook textbook, Reference reference) except -1 nogil


cdef inline uint32_t level_in_learned(Context context, uint32_t index) noexcept nogil:
    """The highest level in the clause for index 0, the second highest for 1."""
    if index >= context.analysis.size:
        return 0
    return context.trail.level_of(context.analysis.clause[index])


cdef inline Reason learned_reason(Context context, Reference reference) noexcept nogil:
    if context.analysis.size == 1:
        return NO_REASON
    return clause_reason(reference) if reference else binary_reason(context.analysis.clause[1])
