from libc.stdint cimport int8_t, uint32_t

from satcore._core.portable cimport prefetch
from satcore._core.proof cimport trace_binary_deletion, trace_units
from satcore._core.state cimport (
    ATTACHED, DETACHED, FILLING, FIRST_CLAUSE, SIZING, Clause, Literal, Reference, WatchList, literals_of
)

# Uses from this folder: clauses

cdef enum:
    ATTACH_STRIDE = 4096  # words between two checks of the limits
    LOOKAHEAD = 16  # words, for prefetching
    PAGE_WORDS = 1 << 19  # in a huge page


cdef int detach(Context context) except -1 nogil:
    """Only at the root. Satisfied binary clauses are dropped on the way."""
    cdef int8_t[::1] values = context.trail.values
    cdef WatchList* watchers
    cdef Literal literal
    cdef Literal pair[2]
    cdef size_t index
    assert not context.trail.level
    if context.intake.stage == DETACHED:
        return 0
    assert context.intake.stage == ATTACHED
    trace_units(context)
    for literal in range(2 * context.variables):
        watchers = &context.watches.lists[literal]
        for index in range(watchers.start, watchers.middle):
            pair[0], pair[1] = literal, context.watches.pool[index]
            if pair[0] > pair[1]:
                continue
            if values[pair[0]] > 0 or values[pair[1]] > 0:
                trace_binary_deletion(context, pair[0], pair[1])
                note_removal(context, pair, 2)
            else:
                context.arena.add(pair, 2, 0)
    context.counters.ticks += context.watches.binaries + context.variables
    context.watches.clear(2 * context.variables)
    context.analysis.forget_recent()
    context.intake.stage = DETACHED
    return 0


cdef void pass_binaries(Context context, size_t start, size_t end) noexcept nogil:
    """Counts or fills in a stretch of `pairs`. Lists fill downwards, so it is read from the back."""
    cdef WatchList[::1] lists = context.watches.lists
    cdef uint32_t[::1] pool = context.watches.pool
    cdef uint32_t[::1] pairs = context.intake.pairs.items
    cdef size_t index, last = context.intake.pairs.size - 1
    cdef WatchList* watchers
    if context.intake.stage == SIZING:
        for index in range(start, end):
            lists[pairs[index]].middle += 1
        return
    for index in range(start, end):
        if index + 2 * LOOKAHEAD <= last:
            prefetch(&lists[pairs[last - index - 2 * LOOKAHEAD]])
            prefetch(&pool[lists[pairs[last - index - LOOKAHEAD]].start])
        watchers = &lists[pairs[last - index]]
        watchers.start -= 1
        pool[watchers.start] = pairs[(last - index) ^ 1]


cdef Reference pass_clauses(Context context, Reference reference, size_t end) noexcept nogil:
    """Counts or fills in the watches of a stretch of the arena, and returns where it ended."""
    cdef WatchList[::1] lists = context.watches.lists
    cdef uint32_t[::1] pool = context.watches.pool
    cdef bint sizing = context.intake.stage == SIZING
    cdef WatchList* watchers
    cdef Clause* clause
    cdef Reference ahead = reference
    cdef uint32_t index
    while reference < end:
        while ahead < min(<size_t>reference + 6 * LOOKAHEAD, <size_t>context.arena.end()):
            for index in range(2 + sizing):
                prefetch(&lists[literals_of(context.arena.at(ahead))[index]])
            ahead = context.arena.after(ahead)
        clause = context.arena.at(reference)
        assert clause.size > 2
        if sizing:
            # Counting a third literal leaves space for watches to move without moving lists.
            for index in range(3):
                lists[literals_of(clause)[index]].limit += 2
        else:
            clause.searched = 2
            for index in range(2):
                watchers = &lists[literals_of(clause)[index]]
                pool[watchers.end] = literals_of(clause)[1 - index]
                pool[watchers.end + 1] = reference
                watchers.end += 2
        reference = context.arena.after(reference)
    return reference


cdef bint finish_pass(Context context) noexcept nogil:
    """Goes on through the binary clauses and then the arena. Returns false if it was stopped."""
    cdef size_t pairs = context.intake.pairs.size
    cdef size_t start, end = pairs + context.arena.end() - FIRST_CLAUSE
    while context.intake.cursor < end:
        start = context.intake.cursor
        if start < pairs:
            context.intake.cursor = min(start + ATTACH_STRIDE, pairs)
            pass_binaries(context, start, context.intake.cursor)
        else:
            start += FIRST_CLAUSE - pairs
            context.intake.cursor += pass_clauses(
                context, <Reference>start, min(start + ATTACH_STRIDE, <size_t>context.arena.end())
            ) - start
        context.counters.ticks += min(end, <size_t>ATTACH_STRIDE) // 2
        if end > 16 * ATTACH_STRIDE and context.stopping():
            return False
    context.intake.cursor = 0
    return True


cdef bint touch_pool(Context context) noexcept nogil:
    """Filling would have the system clear all its pages at once, too long a wait. False on a stop."""
    cdef size_t page
    for page in range(1, context.watches.used // PAGE_WORDS):
        context.watches.pool[page * PAGE_WORDS] = 0
        context.limits.poll(context.counters.ticks)
        if context.stopping():
            return False
    return True


cdef int attach(Context context) except -1 nogil:
    """Watches `pairs` and the arena, which must hold no garbage and no binary clause.

    Returns false if it was stopped, and then nothing else may touch the formula before it.
    """
    if context.intake.stage == DETACHED:
        context.watches.clear(2 * context.variables)
        context.intake.stage = SIZING
    if context.intake.stage == SIZING and finish_pass(context):
        context.watches.lay_out(2 * context.variables)
        context.intake.stage = FILLING
    if (
        context.intake.stage == FILLING
        and (context.intake.cursor or touch_pool(context))
        and finish_pass(context)
    ):
        context.watches.binaries = context.intake.pairs.size // 2
        context.intake.pairs.release()
        context.intake.stage = ATTACHED
    return context.intake.stage == ATTACHED
