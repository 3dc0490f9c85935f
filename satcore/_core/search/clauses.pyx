from libc.string cimport memcpy

from satcore._core.proof cimport trace_clause, trace_deletion
from satcore._core.state cimport (
    ATTACHED, BINARY_CONFLICT, CHECKED_FOR_SUBSUMPTION, LEARNED, NO_REASON, Assignment, Clause,
    clause_reason, literals_of
)

# Uses from this folder: share


cdef int refute(Context context) except -1 nogil:
    """Derives the empty clause."""
    if not context.inconsistent:
        context.inconsistent = True
        trace_clause(context, NULL, 0)
    return 0


cdef int derive_unit(Context context, Literal unit) except -1 nogil:
    """Assigns a literal that follows by propagation. Only at the root; it is not propagated."""
    assert not context.trail.level
    if context.trail.values[unit] > 0 or context.inconsistent:
        return 0
    trace_clause(context, &unit, 1)
    if context.trail.values[unit] < 0:
        return refute(context)
    context.trail.assign(unit, 0, NO_REASON)
    return share(context, &unit, 1, 0)


cdef int store_clause(Context context, Literal* literals, uint32_t size, uint8_t flags) except -1 nogil:
    """Puts a clause that the proof already has in the formula, watched unless that is detached.

    Returns its reference, or BINARY_CONFLICT for a watched binary clause, which has none. Binary
    clauses are never dropped as learned ones are.
    """
    cdef bint attached = context.intake.stage == ATTACHED
    assert size >= 2
    if size == 2 and attached:
        context.counters.ticks += context.watches.cost_of_edit(literals[0], literals[1])
        context.watches.add_binary(literals[0], literals[1])
        return BINARY_CONFLICT
    cdef Reference reference = context.arena.add(literals, size, flags if size > 2 else 0)
    if attached:
        watch_clause(context, reference)
    return reference


cdef int derive_clause(Context context, Literal* literals, uint32_t size, uint8_t flags) except -1 nogil:
    trace_clause(context, literals, size)
    return store_clause(context, literals, size, flags)


cdef int derive_binary(Context context, Literal first, Literal second) except -1 nogil:
    cdef Literal pair[2]
    pair[0], pair[1] = first, second
    cdef Reference reference = derive_clause(context, pair, 2, 0)
    share(context, pair, 2, 1)
    return reference


cdef int watch_clause(Context context, Reference reference) except -1 nogil:
    cdef Literal* literals = literals_of(context.arena.at(reference))
    context.watches.watch(literals[0], literals[1], reference)
    return context.watches.watch(literals[1], literals[0], reference)


cdef void unwatch_clause(Context context, Reference reference) noexcept nogil:
    cdef Literal* literals = literals_of(context.arena.at(reference))
    context.counters.ticks += context.watches.cost_of_edit(literals[0], literals[1])
    context.watches.unwatch(literals[0], reference)
    context.watches.unwatch(literals[1], reference)


cdef void drop_clause(Context context, Reference reference) noexcept nogil:
    cdef Clause* clause = context.arena.at(reference)
    if context.intake.stage == ATTACHED:
        unwatch_clause(context, reference)
    if not clause.flags & LEARNED:
        note_removal(context, literals_of(clause), clause.size)
    context.arena.discard(reference)


cdef int replace_clause(
    Context context, Reference reference, Literal* literals, uint32_t size
) except -1 nogil:
    """Strengthens a clause to two or more literals. Returns what `store_clause` would."""
    cdef Clause* clause = context.arena.at(reference)
    cdef bint attached = context.intake.stage == ATTACHED
    if size == 2 and attached:
        drop_clause(context, reference)
        return derive_clause(context, literals, 2, 0)
    trace_clause(context, literals, size)
    trace_deletion(context, literals_of(clause), clause.size)
    if not clause.flags & LEARNED:
        note_removal(context, literals_of(clause), clause.size)
    if attached:
        unwatch_clause(context, reference)
    memcpy(literals_of(clause), literals, size * sizeof(Literal))
    context.arena.shrink(reference, size)
    clause.flags &= ~CHECKED_FOR_SUBSUMPTION
    if size == 2:
        context.arena.make_irredundant(reference)
    if attached:
        watch_clause(context, reference)
    return reference


cdef void raise_highest(Context context, Literal* literals, uint32_t size) noexcept nogil:
    """Moves the two literals of the highest levels to the front."""
    cdef uint32_t front, index, best
    for front in range(2):
        best = front
        for index in range(front + 1, size):
            if context.trail.level_of(literals[index]) > context.trail.level_of(literals[best]):
                best = index
        literals[front], literals[best] = literals[best], literals[front]


cdef bint is_reason(Context context, Reference reference) noexcept nogil:
    """Whether analysis may still read the clause."""
    cdef Literal first = literals_of(context.arena.at(reference))[0]
    cdef Assignment* assignment = &context.trail.assignments[variable_of(first)]
    return (
        context.trail.values[first] > 0
        and assignment.level > 0
        and assignment.reason == clause_reason(reference)
    )
