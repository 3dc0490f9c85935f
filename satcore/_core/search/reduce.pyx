from libc.math cimport log10, sqrt
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.portable cimport seconds
from satcore._core.state cimport (
    FIRST_CLAUSE, GARBAGE, JUST_USED, LEARNED, TRACKED_GLUES, Average, Clause, Mode, Reference,
    update_average
)

# Uses from this folder: backtrack, collect, rebuild

cdef double TIER1_SHARE = 0.5  # of all uses in analysis
cdef double TIER2_SHARE = 0.9
cdef double FIRST_FRACTION = 0.5  # of the candidates, that are dropped
cdef double LAST_FRACTION = 0.9
cdef double QUERY_WINDOW = 50
cdef double KEPT_PER_CLAUSE = 0.33
cdef double KEPT_PER_CONFLICT = 30  # of an average query


cdef void start_reductions(Context context) noexcept nogil:
    cdef int mode
    for mode in range(2):
        context.schedule.modes[mode].tier1 = 2
        context.schedule.modes[mode].tier2 = 6
    context.schedule.next_reduce = context.settings.reduce_interval


cdef uint32_t glue_covering(Mode* mode, double uses) noexcept nogil:
    cdef uint32_t glue = 0
    while glue < TRACKED_GLUES - 1 and mode.uses[glue] < uses:
        uses -= mode.uses[glue]
        glue += 1
    return max(glue, 1U)


cdef void update_tiers(Mode* mode) noexcept nogil:
    cdef uint64_t uses = 0
    cdef int glue
    for glue in range(TRACKED_GLUES):
        uses += mode.uses[glue]
    if uses:
        mode.tier1 = glue_covering(mode, TIER1_SHARE * uses)
        mode.tier2 = glue_covering(mode, TIER2_SHARE * uses)


cdef int rank_candidates(Context context, bint protecting) except -1 nogil:
    """Ages the learned clauses, and ranks those that their tier no longer protects, worst first."""
    cdef Mode* mode = context.mode()
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    cdef uint32_t used, size
    cdef bint protected
    context.arena.candidates.size = 0
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if clause.flags & (LEARNED | GARBAGE) == LEARNED:
            used = clause.used
            clause.used -= used > 0
            size = min(clause.size, 0xFFFFU)
            protected = clause.glue <= mode.tier1 and used > 0
            protected |= clause.glue <= mode.tier2 and used >= JUST_USED - 1
            if not protecting:  # by the time since their last use, then by size
                context.arena.candidates.push(used << 16 | 0xFFFF - size, reference)
            elif not protected:  # by glue, then by size
                context.arena.candidates.push(~(<uint32_t>clause.glue << 16 | size), reference)
        reference = context.arena.after(reference)
    context.arena.candidates.sort()
    return 0


cdef int drop_worst(Context context, double fraction) except -1 nogil:
    cdef size_t index, dropped = <size_t>(fraction * context.arena.candidates.size)
    for index in range(dropped):
        context.arena.discard(context.arena.candidates.item(index))
    context.counters.reduced += dropped
    return collect_garbage(context)


cdef int trim_between_queries(Context context) except -1 nogil:
    """Many easy queries learn more than they ever use again, and each pays to propagate it all.

    So the clauses that are kept follow the size of the formula and the difficulty of its queries.
    """
    cdef Average* conflicts = &context.schedule.query_conflicts
    update_average(conflicts, context.counters.conflicts - context.schedule.conflicts_at_query, QUERY_WINDOW)
    context.schedule.conflicts_at_query = context.counters.conflicts
    cdef double kept = (context.arena.irredundant + context.watches.binaries) * KEPT_PER_CLAUSE
    if context.arena.learned > kept + KEPT_PER_CONFLICT * (1 + conflicts.value):
        if return_to_root(context):
            rank_candidates(context, False)
            drop_worst(context, 0.5)
    return 0


cdef int reduce(Context context) except -1 nogil:
    """Works at the root, so that no clause has to be spared for being a reason."""
    cdef double start = seconds()
    context.counters.reductions += 1
    context.schedule.next_reduce = context.counters.conflicts + <uint64_t>(
        context.settings.reduce_interval * sqrt(context.counters.reductions)
    )
    if not return_to_root(context):
        return 0
    update_tiers(context.mode())
    rank_candidates(context, True)
    drop_worst(
        context,
        LAST_FRACTION - (LAST_FRACTION - FIRST_FRACTION) / log10(context.counters.reductions + 9),
    )
    clean_up(context)
    context.counters.reduce_seconds += seconds() - start
    return 0


cdef int drop_most_learned(Context context) except -1 nogil:
    """For want of memory, which it gives back."""
    if return_to_root(context):
        rank_candidates(context, False)
        drop_worst(context, LAST_FRACTION)
        context.arena.words.trim()
    return 0


cdef int collect_reasons(Context context) except -1 nogil:
    return return_to_root(context) and collect_garbage(context)
