"""Walks back through the implication graph: `analysis.seen` lists each variable met, once."""

from libc.stdint cimport uint32_t

from satcore._core.state cimport (
    SEEN, Assignment, Clause, Context, Literal, Reason, cause_of, is_binary, literals_of, ticks_to_read,
    variable_of
)


cdef inline void mark_seen(Context context, Literal literal) noexcept nogil:
    """Literals of the root are left out."""
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.level and not assignment.mark & SEEN:
        assignment.mark |= SEEN
        context.analysis.seen[context.analysis.seen_count] = variable_of(literal)
        context.analysis.seen_count += 1


cdef inline void see_clause(Context context, Clause* clause, uint32_t first) noexcept nogil:
    cdef uint32_t index
    context.counters.ticks += ticks_to_read(clause)
    for index in range(first, clause.size):
        mark_seen(context, literals_of(clause)[index])


cdef inline void see_reason(Context context, Reason reason) noexcept nogil:
    """The false literals of a reason, which must not be missing or lazy."""
    if is_binary(reason):
        mark_seen(context, cause_of(reason))
    else:
        see_clause(context, context.arena.at(cause_of(reason)), 1)


cdef inline void clear_seen(Context context, uint32_t kept) noexcept nogil:
    """Forgets all but the first `kept`."""
    cdef uint32_t index
    for index in range(kept, context.analysis.seen_count):
        context.trail.assignments[context.analysis.seen[index]].mark &= ~SEEN
    context.analysis.seen_count = kept
