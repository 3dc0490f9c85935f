"""Swaps learned clauses with the engines of other threads, as a portfolio solver does.

The idea is ManySAT's (Hamadi, Jabbour and Sais, JSAT 2009). `search/share.pxd` picks the clauses.
"""

from satcore._core.state cimport Context, Pool

cdef enum:
    OVERDUE_WORDS = 2000

cdef int join_pool(Context context, Pool pool) except -1
cdef int leave_pool(Context context) except -1
cdef int swap_with_pool(Context context) except -1 nogil
cdef int import_shared(Context context) except -1 nogil


cdef inline bint swap_due(Context context) noexcept nogil:
    return context.counters.ticks >= context.exchange.next_swap


cdef inline bint import_due(Context context) noexcept nogil:
    return context.exchange.enabled and context.exchange.inbox.size


cdef inline bint import_overdue(Context context) noexcept nogil:
    """Whether to import without waiting for a restart, which in stable mode may be far off."""
    return import_due(context) and context.exchange.inbox.size > OVERDUE_WORDS
