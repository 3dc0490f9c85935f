"""Drops the learned clauses that are least likely to be used again.

Glue is from Audemard and Simon (IJCAI 2009), and tiers from Oh (SAT 2015). Setting the tiers by use,
the intervals and the fractions follow Kissat's.
"""

from satcore._core.state cimport Context

cdef void start_reductions(Context context) noexcept nogil
cdef int trim_between_queries(Context context) except -1 nogil
cdef int reduce(Context context) except -1 nogil
cdef int drop_most_learned(Context context) except -1 nogil
cdef int collect_reasons(Context context) except -1 nogil


cdef inline bint reduce_due(Context context) noexcept nogil:
    return context.counters.conflicts >= context.schedule.next_reduce


cdef inline bint reasons_pile_up(Context context) noexcept nogil:
    """Whether the reasons that constraints have left in the arena should be collected.

    Collecting them returns to the root, so it preferably waits for a restart.
    """
    cdef size_t allowance = 1 << (18 if context.trail.level <= context.query.assumptions.size else 22)
    return context.arena.disposable > allowance and (
        context.arena.disposable > allowance + context.formula_words() // 2
    )
