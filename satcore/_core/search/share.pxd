"""Offers the best of what an engine learns to the other threads."""

from libc.stdint cimport uint32_t

from satcore._core.state cimport Context, Literal

cdef int post_clause(Context context, Literal* literals, uint32_t size, uint32_t glue) except -1 nogil


cdef inline int share(Context context, Literal* literals, uint32_t size, uint32_t glue) except -1 nogil:
    return post_clause(context, literals, size, glue) if context.exchange.enabled else 0
