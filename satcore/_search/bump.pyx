from satcore._state.analysis cimport SEEN
from satcore._state.schedule cimport back_off, skipping
from satcore._state.types cimport NO_REASON, Link, Literal, Reason, Variable, cause_of, is_binary

cdef double DECAY = 0.95

cdef enum:
    BUSIEST_RATE = 10  # with more decisions per conflict than this, the reason side only misleads
    LARGEST_GROWTH = 10  # nor may it be more than this many times what was seen


cdef inline void see(Context context, Literal literal) noexcept nogil:
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.level and not assignment.mark & SEEN:
        assignment.mark |= SEEN
        context.analysis.seen[context.analysis.seen_count] = variable_of(literal)
        context.analysis.seen_count += 1


cdef void add_reason_side(Context context) noexcept nogil:
    """Counts the reasons of the learned clause's literals as seen too."""
    if context.mode().decision_rate.value >= BUSIEST_RATE:
        return
    if skipping(&context.schedule.reason_bumping):
        return
    cdef uint32_t index, at, before = context.analysis.seen_count
    cdef size_t limit = LARGEST_GROWTH * <size_t>before
    cdef Reason reason
    cdef Clause* clause
    for index in range(1, context.analysis.size):
        reason = context.trail.assignments[variable_of(context.analysis.clause[index])].reason
        if is_binary(reason):
            see(context, cause_of(reason))
        elif reason != NO_REASON:
            clause = context.arena.at(cause_of(reason))
            context.counters.ticks += 1
            for at in range(1, clause.size):
                see(context, literals_of(clause)[at])
        if context.analysis.seen_count > limit:
            break
    back_off(&context.schedule.reason_bumping, context.analysis.seen_count > limit)
    if context.analysis.seen_count > limit:
        for index in range(before, context.analysis.seen_count):
            context.trail.assignments[context.analysis.seen[index]].mark &= ~SEEN
        context.analysis.seen_count = before
    context.counters.bumped_reasons += context.analysis.seen_count - before


cdef int bump_variables(Context context) except -1 nogil:
    """All of them are still assigned, so the backtrack that follows mends the queue's cursor."""
    cdef Variable[::1] seen = context.analysis.seen
    cdef Link[::1] links = context.queue.links
    cdef uint32_t index, count = context.analysis.seen_count
    if context.schedule.stable:
        for index in range(count):
            context.heap.bump(seen[index])
        context.heap.decay(DECAY, context.variables)
        return 0
    # Moving them in their old order keeps that order among them.
    context.ranking.size = 0
    for index in range(count):
        context.ranking.push(links[seen[index]].stamp, seen[index])
    context.ranking.sort()
    for index in range(count):
        context.queue.move_to_front(context.ranking.item(index))
    return 0
