"""Shortens the clause being learned.

A literal goes if the others imply it (recursive minimization). All the literals of one level give
way to that level's own unique implication point, if that brings in no other level (shrinking).

The first is from Sörensson and Biere (SAT 2009), the second from Fleury and Biere (SAT 2021).
"""

from libc.stdint cimport uint32_t

from satcore._core.state cimport (
    NONE, POISONED, REMOVABLE, SEEN, SHRINKABLE, Assignment, Clause, Context, Level, Literal, Reason,
    Variable, cause_of, has_clause, is_binary, literals_of, negation, ticks_to_read, variable_of
)

# Uses from this folder: constraint

cdef enum:
    DEEPEST = 400  # bounds the recursion to some tens of kilobytes of stack
    MINIMIZE_LAZY_EFFORT = 1 << 15  # that may go into reasons just to shorten one clause


cdef inline void record_verdict(Context context, Variable variable, uint32_t mark) noexcept nogil:
    cdef Assignment* assignment = &context.trail.assignments[variable]
    if not assignment.mark:
        context.analysis.judged[context.analysis.judged_count] = variable
        context.analysis.judged_count += 1
    assignment.mark |= mark


cdef inline bint is_implied(Context context, Literal literal, uint32_t depth) noexcept nogil:
    """Whether the literals of the clause imply that this one is false."""
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.mark & (SEEN | REMOVABLE) or not assignment.level:
        return True
    cdef Level* level = &context.trail.levels[assignment.level]
    # Every path back from here ends in this level's decision, unless it meets the clause first.
    if assignment.mark & POISONED or not level.count or assignment.position < level.earliest:
        return False
    if depth > DEEPEST:
        return False
    cdef bint result = reason_implied(context, assignment.reason, depth)
    record_verdict(context, variable_of(literal), REMOVABLE if result else POISONED)
    return result


cdef bint reason_implied(Context context, Reason reason, uint32_t depth) noexcept nogil:
    if is_binary(reason):
        return is_implied(context, cause_of(reason), depth + 1)
    if not has_clause(reason):  # explaining a lazy one here could move the clauses being read
        return False
    cdef Clause* clause = context.arena.at(cause_of(reason))
    cdef Literal* literals = literals_of(clause)
    cdef uint32_t index
    assert context.trail.values[literals[0]] > 0
    context.counters.ticks += ticks_to_read(clause)
    for index in range(1, clause.size):
        if not is_implied(context, literals[index], depth + 1):
            return False
    return True


cdef inline int is_removable(Context context, Literal literal, size_t limit) except -1 nogil:
    """Whether the clause's other literals imply this one of them. The first of a level never is."""
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.position <= context.trail.levels[assignment.level].earliest:
        return False
    if not is_binary(assignment.reason):
        if is_too_costly(context, assignment, limit):
            return False
        require_clause(context, assignment)
    return reason_implied(context, assignment.reason, 0)


cdef inline int open_literal(Context context, Literal literal, uint32_t level) noexcept nogil:
    """Returns how many more literals of the level are open, or -1 if shrinking must fail."""
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.level != level:
        return 0 if is_implied(context, literal, 1) else -1
    if assignment.mark & SHRINKABLE:
        return 0
    record_verdict(context, variable_of(literal), SHRINKABLE)
    return 1


cdef int shrink_level(
    Context context, Literal* block, uint32_t size, uint32_t level, size_t limit
) except -1 nogil:
    """The one literal that can stand for a level's block of literals, or NONE."""
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef Literal[::1] trail = context.trail.literals
    cdef uint32_t index, position = context.trail.levels[level].latest + 1
    cdef int opened, unresolved = size
    cdef Assignment* assignment
    cdef Clause* clause
    for index in range(size):
        assignments[variable_of(block[index])].mark |= SHRINKABLE
    while True:
        position -= 1
        assignment = &assignments[variable_of(trail[position])]
        if not assignment.mark & SHRINKABLE or assignment.level != level:
            continue
        unresolved -= 1
        if not unresolved:
            return negation(trail[position])
        if is_binary(assignment.reason):
            unresolved += open_literal(context, cause_of(assignment.reason), level)
            continue
        if is_too_costly(context, assignment, limit):
            return NONE
        require_clause(context, assignment)
        clause = context.arena.at(cause_of(assignment.reason))
        context.counters.ticks += ticks_to_read(clause)
        for index in range(1, clause.size):
            opened = open_literal(context, literals_of(clause)[index], level)
            if opened < 0:
                return NONE
            unresolved += opened


cdef void admit_implication_point(Context context, Literal literal) noexcept nogil:
    """Makes a level's implication point a literal of the clause."""
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    cdef Level* level = &context.trail.levels[assignment.level]
    level.earliest = min(level.earliest, assignment.position)
    if not assignment.mark & SEEN:
        assignment.mark |= SEEN
        context.analysis.seen[context.analysis.seen_count] = variable_of(literal)
        context.analysis.seen_count += 1


cdef int sort_by_level(Context context) except -1 nogil:
    """Copies the clause to `spare` without its first literal, the lowest level first."""
    cdef Level[::1] levels = context.trail.levels
    cdef uint32_t index, offset = 0
    cdef Literal literal
    cdef Level* level
    context.analysis.ranking.size = 0
    for index in range(context.analysis.level_count):
        context.analysis.ranking.push(context.analysis.levels[index], 0)
    context.analysis.ranking.sort()
    for index in range(context.analysis.level_count):
        context.analysis.levels[index] = context.analysis.ranking.rank(index)
        level = &levels[context.analysis.levels[index]]
        level.offset = offset
        offset += level.count
    for index in range(1, context.analysis.size):
        literal = context.analysis.clause[index]
        level = &levels[context.trail.level_of(literal)]
        context.analysis.spare[level.offset] = literal
        level.offset += 1
    return 0


cdef int minimize_clause(Context context) except -1 nogil:
    """Afterwards the literals are in order of falling level, so the first two are the watches."""
    sort_by_level(context)
    cdef Literal[::1] literals = context.analysis.spare
    cdef uint32_t rank, index, level, count, read = 0, write = 0
    cdef size_t limit = lazy_effort(context) + MINIMIZE_LAZY_EFFORT
    cdef Literal literal
    for rank in range(context.analysis.level_count):
        level = context.analysis.levels[rank]
        count = context.trail.levels[level].count
        literal = literals[read] if count == 1 else NONE
        if count > 1 and context.settings.shrink:
            literal = shrink_level(context, &literals[read], count, level, limit)
            if literal != NONE:
                admit_implication_point(context, literal)
                context.counters.shrunk_literals += count - 1
        if literal != NONE:
            literals[write] = literal
            write += 1
        else:
            for index in range(read, read + count):
                literal = literals[index]
                if context.settings.minimize and is_removable(context, literal, limit):
                    context.counters.minimized_literals += 1
                else:
                    literals[write] = literal
                    write += 1
        read += count
    for index in range(write):
        context.analysis.clause[write - index] = literals[index]
    context.analysis.size = write + 1
    return 0
