"""When each simplification runs, and for how long.

Search comes first, and pays for the rest: each technique earns a share of the search's ticks, and
runs once it has saved up for a pass over the formula. The share doubles while a technique yields
more than it costs, and halves while it does not.
"""

from satcore._state.context cimport Context

cdef enum:
    # Where conflicts are slow to come, as in a huge formula, ticks start a round instead.
    FIRST_TICKS = 10000000

cdef int simplify(Context context) except -1 nogil


cdef inline bint simplify_due(Context context) noexcept nogil:
    return not context.settings.plain and (
        context.counters.conflicts >= context.schedule.next_simplify
        or context.counters.search_ticks >= (
            context.schedule.next_simplify_ticks + FIRST_TICKS + 3 * context.formula_words()
        )
    )
