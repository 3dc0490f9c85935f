"""When each simplification runs, and for how long.

Search comes first, and pays for the rest: each technique earns a share of the search's ticks, and
runs once it has saved up for a pass over the formula. The share doubles while a technique yields
more than it costs, and halves while it does not.
"""

from satcore._state.context cimport Context

cdef int simplify(Context context) except -1 nogil


cdef inline bint simplify_due(Context context) noexcept nogil:
    return context.counters.conflicts >= context.schedule.next_simplify
