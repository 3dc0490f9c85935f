"""Turns what the user asks into the context's query, keeping the levels that still apply."""

from satcore._core.state cimport Context, Literal, Stack

cdef void presume_easy(Context context) noexcept nogil
cdef int set_assumptions(Context context, Stack assumptions) except -1 nogil
cdef int assume_also(Context context, Literal literal) except -1 nogil
cdef int set_projection(Context context, Stack variables) except -1 nogil
cdef int set_priorities(Context context, Stack variables) except -1 nogil
cdef int prefer_phases(Context context, Stack literals) except -1 nogil
cdef int suggest_phases(Context context, Stack literals) except -1 nogil
cdef int propagate_assumptions(Context context) except -1 nogil


cdef inline bint in_stream(Context context) noexcept nogil:
    """Whether so many queries have come that many more are likely."""
    return context.counters.solves > max(2, 16 / context.limits.speedup)
