"""Conflict analysis as the textbooks have it, with no minimization."""

from libc.stdint cimport uint32_t

from satcore._core.proof cimport trace_clause
from satcore._core.search cimport backtrack, raise_highest, store_clause
from satcore._core.state cimport (
    LARGEST_GLUE, LEARNED, NO_REASON, NONE, SEEN, Assignment, Clause, Context, Literal, Reason, Reference,
    binary_reason, cause_of, clause_reason, is_binary, literals_of, negation, ticks_to_read, variable_of
)

# Uses from this folder: events, textbook

cdef enum:
    USE = 16  # what one use adds to a clause's activity, which these searches keep in `glue`


cdef inline uint32_t level_in_learned(Context context, uint32_t index) noexcept nogil:
    """The highest level in the clause for index 0, the second highest for 1."""
    if index >= context.analysis.size:
        return 0
    return context.trail.level_of(context.analysis.clause[index])


cdef inline Reason learned_reason(Context context, Reference reference) noexcept nogil:
    if context.analysis.size == 1:
        return NO_REASON
    return clause_reason(reference) if reference else binary_reason(context.analysis.clause[1])


cdef inline bint add_to_resolvent(Context context, Literal literal) noexcept nogil:
    """Adds a false literal to the resolvent. Returns whether it is a new one of the current level."""
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.mark or not assignment.level:
        return False
    assignment.mark = SEEN
    context.analysis.seen[context.analysis.seen_count] = literal
    context.analysis.seen_count += 1
    if assignment.level == context.trail.level:
        return True
    context.analysis.clause[context.analysis.size] = literal
    context.analysis.size += 1
    return False


cdef inline uint32_t meet_clause(Context context, Reference reference, uint32_t first) noexcept nogil:
    cdef Clause* clause = context.arena.at(reference)
    cdef uint32_t index, count = 0
    clause.glue = min(clause.glue + USE, LARGEST_GLUE)
    context.counters.ticks += ticks_to_read(clause)
    for index in range(first, clause.size):
        count += add_to_resolvent(context, literals_of(clause)[index])
    return count


cdef int resolve_conflict(Context context, Textbook textbook, bint to_first_uip) except -1 nogil:
    """Walks back through the current level: to its first UIP, or as far as there are reasons.

    Leaves the clause in `analysis`, its two highest literals first. Returns how many steps it took.
    """
    cdef uint32_t index, position = context.trail.size, steps = 0
    cdef Assignment* assignment
    context.analysis.size = 0
    cdef uint32_t unresolved = meet_clause(context, context.trail.conflict, 0)
    while unresolved:
        position -= 1
        assignment = &context.trail.assignments[variable_of(context.trail.literals[position])]
        if not assignment.mark:
            continue
        unresolved -= 1
        if assignment.reason == NO_REASON or to_first_uip and not unresolved:
            context.analysis.clause[context.analysis.size] = negation(context.trail.literals[position])
            context.analysis.size += 1
            break
        steps += 1
        if is_binary(assignment.reason):
            unresolved += add_to_resolvent(context, cause_of(assignment.reason))
        else:
            unresolved += meet_clause(context, cause_of(assignment.reason), 1)
    textbook.bump(context, &context.analysis.seen[0], context.analysis.seen_count)
    for index in range(context.analysis.seen_count):
        context.trail.assignments[variable_of(context.analysis.seen[index])].mark = 0
    context.analysis.seen_count = 0
    if context.analysis.size > 1:
        raise_highest(context, &context.analysis.clause[0], context.analysis.size)
    return steps


cdef int keep_learned(Context context, Textbook textbook) except -1 nogil:
    """Returns its reference, which for a short clause is 0."""
    cdef Literal* literals = &context.analysis.clause[0]
    cdef uint32_t size = context.analysis.size
    cdef Reference reference = 0
    context.counters.learned += 1
    context.counters.learned_literals += size
    textbook.recorder.note(context, LEARNING, NONE, context.trail.level, literals, size)
    trace_clause(context, literals, size)
    if size > 1:
        reference = store_clause(context, literals, size, LEARNED)
    if size > 2:
        context.arena.at(reference).glue = USE
    return reference


cdef int assert_learned(Context context, Textbook textbook, Reference reference) except -1 nogil:
    """Jumps to the second highest level in the clause, where it is unit."""
    cdef uint32_t level = level_in_learned(context, 1)
    backtrack(context, level)
    textbook.recorder.note(context, BACKJUMP, NONE, level, NULL, 0)
    context.trail.assign(context.analysis.clause[0], level, learned_reason(context, reference))
    return 0
