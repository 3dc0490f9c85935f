"""Moves what a conflict involved towards the next decision, and keeps its clauses alive.

Stable mode uses VSIDS (Moskewicz and others, DAC 2001), and focused mode move-to-front (Biere and
Fröhlich, SAT 2015). Bumping the reason side is from Liang, Ganesh, Poupart and Czarnecki (SAT 2016).
The limits on it follow Kissat's.
"""

from libc.stdint cimport uint32_t

from satcore._core.state cimport (
    JUST_USED, TRACKED_GLUES, Assignment, Clause, Context, Level, Link, Reason, Variable, back_off,
    has_clause, is_binary, literals_of, skipping, variable_of
)

# Uses from this folder: seen

cdef enum:
    BUSIEST_RATE = 10  # with more decisions per conflict than this, the reason side only misleads
    LARGEST_GROWTH = 10  # the reason side may add at most this many times the variables seen


cdef inline void bump_clause(Context context, Clause* clause) noexcept nogil:
    """Marks a learned clause as used, and lowers its glue if it now spans fewer levels."""
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef Level[::1] levels = context.trail.levels
    cdef uint32_t index, level, stamp, spanned = 0
    cdef uint32_t assumed = <uint32_t>context.query.assumptions.size
    clause.used = JUST_USED
    if clause.glue > 1:
        # A stamp that wraps around can only misjudge one glue.
        context.analysis.stamp += 1
        stamp = context.analysis.stamp
        for index in range(clause.size):
            level = assignments[variable_of(literals_of(clause)[index])].level
            spanned += (levels[level].stamp != stamp) & (level > assumed)
            levels[level].stamp = stamp
            if spanned > clause.glue:
                break
        else:
            clause.glue = spanned - 1 if spanned else 0
    context.mode().uses[min(clause.glue, TRACKED_GLUES - 1)] += 1


cdef void add_reason_side(Context context) noexcept nogil:
    """Counts the reasons of the learned clause's literals as seen too."""
    if context.mode().decision_rate.value >= BUSIEST_RATE:
        return
    if skipping(&context.schedule.reason_bumping):
        return
    cdef uint32_t index, before = context.analysis.seen_count
    cdef size_t limit = LARGEST_GROWTH * <size_t>before
    cdef Reason reason
    for index in range(1, context.analysis.size):
        reason = context.trail.assignments[variable_of(context.analysis.clause[index])].reason
        if is_binary(reason) or has_clause(reason):
            see_reason(context, reason)
        if context.analysis.seen_count > limit:
            break
    back_off(&context.schedule.reason_bumping, context.analysis.seen_count > limit)
    if context.analysis.seen_count > limit:
        clear_seen(context, before)
    context.counters.bumped_reasons += context.analysis.seen_count - before


cdef int bump_variables(Context context) except -1 nogil:
    """All of them are still assigned, so the backtrack that follows mends the queue's cursor."""
    cdef Variable[::1] seen = context.analysis.seen
    cdef Link[::1] links = context.queue.links
    cdef uint32_t index, count = context.analysis.seen_count
    if context.schedule.stable:
        for index in range(count):
            context.heap.bump(seen[index])
        context.heap.decay(context.variables)
        return 0
    # Moving them in their old order keeps that order among them.
    context.analysis.ranking.size = 0
    for index in range(count):
        context.analysis.ranking.push(links[seen[index]].stamp, seen[index])
    context.analysis.ranking.sort()
    for index in range(count):
        context.queue.move_to_front(context.analysis.ranking.item(index))
    return 0
