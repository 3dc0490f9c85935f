"""Adds the clause that analysis has derived, jumps back, and asserts its first literal.

Subsuming the last few learned clauses, and the limit on a jump, follow CaDiCaL and Kissat.
"""

from libc.stdint cimport int8_t, uint32_t

from satcore._core.proof cimport trace_clause
from satcore._core.state cimport (
    GARBAGE, JUST_USED, LARGEST_GLUE, LEARNED, NO_REASON, NONE, RECENT, Clause, Context, Literal, Reason,
    Reference, binary_reason, clause_reason, literals_of
)

# Uses from this folder: backtrack, clauses, share


cdef bint holds_all_marked(int8_t[::1] marks, Clause* clause, uint32_t marked) noexcept nogil:
    cdef uint32_t index, spare = clause.size - marked
    for index in range(clause.size):
        if not marks[literals_of(clause)[index]]:
            if not spare:
                return False
            spare -= 1
    return True


cdef void subsume_recent(Context context, Literal* literals, uint32_t size) noexcept nogil:
    """Drops those of the last few learned clauses that the new one subsumes."""
    cdef int8_t[::1] marks = context.marks
    cdef Reference reference
    cdef Clause* clause
    cdef uint32_t index
    for index in range(size):
        marks[literals[index]] = 1
    for index in range(RECENT):
        reference = context.analysis.recent[index]
        if reference == NONE:
            continue
        clause = context.arena.at(reference)
        if clause.flags & (GARBAGE | LEARNED) != LEARNED or clause.size <= size:
            continue
        if holds_all_marked(marks, clause, size):
            drop_clause(context, reference)
            context.counters.eagerly_subsumed += 1
    for index in range(size):
        marks[literals[index]] = 0


cdef int learn_clause(Context context, uint32_t glue) except -1 nogil:
    cdef Literal* literals = &context.analysis.clause[0]
    cdef uint32_t size = context.analysis.size
    cdef uint32_t level = context.trail.level_of(literals[1]) if size > 1 else 0
    cdef Reason reason = NO_REASON
    cdef Reference reference = NONE
    cdef Clause* clause

    # A long jump would throw away a trail that the search would mostly build again.
    if context.settings.chrono and context.trail.level - 1 - level > context.settings.chrono_levels:
        context.counters.chronological += 1
        backtrack(context, context.trail.level - 1)
    else:
        backtrack(context, level)

    trace_clause(context, literals, size)
    share(context, literals, size, glue)
    if size > 1:
        reference = store_clause(context, literals, size, LEARNED)
        reason = binary_reason(literals[1]) if size == 2 else clause_reason(reference)
        if context.settings.eager_subsume:
            subsume_recent(context, literals, size)
    if size > 2:
        clause = context.arena.at(reference)
        clause.glue = min(glue, <uint32_t>LARGEST_GLUE)
        clause.used = JUST_USED
        context.analysis.recent[context.counters.learned % RECENT] = reference
    context.trail.assign(literals[0], level, reason)
    context.counters.learned += 1
    context.counters.learned_literals += size
    return 0
