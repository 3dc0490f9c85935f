from libc.stdint cimport uint32_t

from satcore._core.state cimport NO_REASON, NONE, Assignment, Literal, is_binary

# Uses from this folder: constraint, seen

cdef enum:
    CORE_LAZY_EFFORT = 1 << 24  # that may go into the reasons for one core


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
    """Fills `core` with the indices of the failed assumption and of its causes, in rising order.

    Where the causes are too costly to trace, all assumptions count as causes.
    """
    if context.query.failed == NONE:
        return blame_all(context, core)
    cdef uint32_t index = 0
    cdef size_t limit = lazy_effort(context) + CORE_LAZY_EFFORT
    cdef Assignment* assignment
    context.analysis.ranking.size = 0
    mark_seen(context, context.query.assumptions.items[context.query.failed])
    while index < context.analysis.seen_count:
        assignment = &context.trail.assignments[context.analysis.seen[index]]
        index += 1
        if assignment.reason == NO_REASON:
            context.analysis.ranking.push(assignment.level - 1, 0)
            continue
        if not is_binary(assignment.reason):
            if is_too_costly(context, assignment, limit):
                clear_seen(context, 0)
                return blame_all(context, core)
            require_clause(context, assignment)
        see_reason(context, assignment.reason)
    clear_seen(context, 0)
    context.analysis.ranking.sort()
    core.size = 0
    for index in range(context.analysis.ranking.size):
        core.push(context.analysis.ranking.rank(index))
    return core.push(context.query.failed)
