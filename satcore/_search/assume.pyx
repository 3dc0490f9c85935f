from libc.stdint cimport uint32_t

from satcore._state.analysis cimport SEEN
from satcore._state.types cimport (
    NO_REASON, NONE, Assignment, Clause, Literal, Variable, cause_of, is_binary, literals_of, variable_of
)


cdef inline uint32_t visit(Context context, Literal literal, uint32_t count) noexcept nogil:
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.mark or not assignment.level:
        return count
    assignment.mark = SEEN
    context.analysis.seen[count] = variable_of(literal)
    return count + 1


cdef int blame_all(Context context, Stack core) except -1 nogil:
    cdef Literal[::1] assumptions = context.query.assumptions.items
    cdef uint32_t index
    core.size = 0
    for index in range(context.query.assumptions.size):
        if not context.marks[assumptions[index]]:
            context.marks[assumptions[index]] = 1
            core.push(index)
    for index in range(context.query.assumptions.size):
        context.marks[assumptions[index]] = 0
    return 0


cdef int find_core(Context context, Stack core) except -1 nogil:
    """Fills `core` with the indices of the failed assumption and of its causes, in rising order."""
    if context.query.failed == NONE:
        return blame_all(context, core)
    cdef Variable[::1] seen = context.analysis.seen
    cdef uint32_t at, index = 0
    cdef uint32_t count = visit(context, context.query.assumptions.items[context.query.failed], 0)
    cdef Assignment* assignment
    cdef Clause* clause
    context.ranking.size = 0
    while index < count:
        assignment = &context.trail.assignments[seen[index]]
        index += 1
        if assignment.reason == NO_REASON:
            context.ranking.push(assignment.level - 1, 0)
        elif is_binary(assignment.reason):
            count = visit(context, cause_of(assignment.reason), count)
        else:
            clause = context.arena.at(cause_of(assignment.reason))
            for at in range(1, clause.size):
                count = visit(context, literals_of(clause)[at], count)
    for index in range(count):
        context.trail.assignments[seen[index]].mark = 0
    context.ranking.sort()
    core.size = 0
    for index in range(context.ranking.size):
        core.push(context.ranking.rank(index))
    return core.push(context.query.failed)
