"""The textbook's CDCL: first-UIP learning, restarts at a growing interval, and reduction by activity.

It is from Eén and Sörensson (SAT 2003).
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.search cimport backtrack, collect_garbage, is_reason
from satcore._core.state cimport FIRST_CLAUSE, GARBAGE, LEARNED, NONE, Clause, Context, Reference, literals_of

# Uses from this folder: events, resolve, textbook

cdef double FIRST_RESTART = 100
cdef double RESTART_GROWTH = 1.05
cdef double FEWEST_LEARNED = 2000  # without `max_learned`: this many, or a third of the input
cdef double LEARNED_GROWTH = 1.02  # and this much more after each reduction


cdef int learn_first_uip(Context context, Textbook textbook) except -1 nogil:
    resolve_conflict(context, textbook, True)
    return assert_learned(context, textbook, keep_learned(context, textbook))


cdef int drop_less_active_half(Context context, Textbook textbook) except -1 nogil:
    """Activity fades by half at each reduction. Reasons stay, and so do binary clauses."""
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    cdef size_t index
    context.arena.candidates.size = 0
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if clause.flags & (LEARNED | GARBAGE) == LEARNED and not is_reason(context, reference):
            context.arena.candidates.push(
                <uint32_t>clause.glue << 16 | 0xFFFF - min(clause.size, 0xFFFFU), reference
            )
            clause.glue //= 2
        reference = context.arena.after(reference)
    context.arena.candidates.sort()
    for index in range((context.arena.candidates.size + 1) // 2):
        clause = context.arena.at(context.arena.candidates.item(index))
        textbook.recorder.note(context, FORGETTING, NONE, 0, literals_of(clause), clause.size)
        context.arena.discard(context.arena.candidates.item(index))
        context.counters.reduced += 1
    context.counters.reductions += 1
    context.counters.ticks += context.arena.end() // 16
    return collect_garbage(context)


cdef int restart_and_reduce(Context context, Textbook textbook) except -1 nogil:
    """Restarts and reduces, if either is due."""
    if not textbook.restart_limit:
        textbook.restart_limit = context.settings.restart_after
        if context.settings.restart_after == NONE:
            textbook.restart_limit = FIRST_RESTART
        textbook.next_restart = <uint64_t>textbook.restart_limit
        textbook.learned_limit = context.settings.max_learned
        if context.settings.max_learned == NONE:
            textbook.learned_limit = max(
                FEWEST_LEARNED, (context.arena.irredundant + context.watches.binaries) / 3.0
            )
    if context.counters.conflicts >= textbook.next_restart:
        textbook.restart_limit = max(textbook.restart_limit * RESTART_GROWTH, textbook.restart_limit + 1)
        textbook.next_restart = context.counters.conflicts + <uint64_t>textbook.restart_limit
        context.counters.restarts += 1
        backtrack(context, 0)
        textbook.recorder.note(context, RESTART, NONE, 0, NULL, 0)
    if context.arena.learned > textbook.learned_limit:
        drop_less_active_half(context, textbook)
        if context.settings.max_learned == NONE:
            textbook.learned_limit *= LEARNED_GROWTH
    return 0
