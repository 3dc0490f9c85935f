from libc.stdint cimport int8_t, uint32_t

from satcore._proof.drat cimport log_binary_deletion, log_units
from satcore._search.clauses cimport derive_unit, note_removal
from satcore._search.propagate cimport propagate_root
from satcore._state.types cimport Literal, WatchList, negation


cdef uint32_t reach(Context context, Literal start, uint32_t count) noexcept nogil:
    """Marks what `start` implies, and lists it after the `count` literals that are marked already.

    Returns the new count. It leaves off on meeting a literal whose negation is marked, which is
    then the entry after the last, so that the caller can tell.
    """
    cdef int8_t[::1] marks = context.marks
    cdef uint32_t[::1] pool = context.watches.pool
    cdef Literal[::1] reached = context.analysis.spare
    cdef uint32_t index, head = count
    cdef WatchList* implications
    cdef Literal implied
    reached[count] = start
    if marks[negation(start)]:
        return count
    marks[start] = 1
    count += 1
    while head < count:
        implications = &context.watches.lists[negation(reached[head])]
        head += 1
        context.counters.ticks += 2 + (implications.middle - implications.start) // 8
        for index in range(implications.start, implications.middle):
            implied = pool[index]
            if marks[implied] or context.trail.values[implied]:
                continue
            reached[count] = implied
            if marks[negation(implied)]:
                return count
            marks[implied] = 1
            count += 1
    reached[count] = reached[0]
    return count


cdef int reduce_literal(Context context, Literal source, bint backwards, uint64_t end) except -1 nogil:
    """Drops the source's implications that its earlier ones reach. Returns false if it fails."""
    cdef WatchList* implications = &context.watches.lists[negation(source)]
    cdef uint32_t step, index, count = 1, size = implications.middle - implications.start
    cdef bint failed = False
    cdef Literal pair[2]
    context.analysis.spare[0] = source
    context.marks[source] = 1
    context.clause.size = 0
    for step in range(size):
        pair[1] = context.watches.pool[implications.start + (size - 1 - step if backwards else step)]
        if context.trail.values[pair[1]]:
            continue
        if context.marks[pair[1]]:
            context.clause.push(pair[1])
            continue
        count = reach(context, pair[1], count)
        failed = context.analysis.spare[count] != source
        if failed:
            break
    for index in range(count):
        context.marks[context.analysis.spare[index]] = 0
    if failed:
        return False
    for index in range(context.clause.size):
        if context.out_of_ticks(end):
            break
        pair[0], pair[1] = negation(source), context.clause.items[index]
        context.watches.remove_binary(pair[0], pair[1])
        log_binary_deletion(context, pair[0], pair[1])
        note_removal(context, pair, 2)
        context.counters.ticks += 2 + context.watches.cost_of_edit(pair[0], pair[1])
        context.counters.transitive += 1
    return True


cdef int transitive(Context context, uint64_t end) except -1 nogil:
    cdef uint64_t before = context.counters.transitive + context.trail.size
    cdef WatchList* implications
    cdef Literal source
    cdef uint32_t _
    log_units(context)
    for _ in range(2 * context.variables):
        if context.out_of_ticks(end):
            break
        source = context.schedule.transitive_cursor % (2 * context.variables)
        context.schedule.transitive_cursor = source + 1
        implications = &context.watches.lists[negation(source)]
        if context.trail.values[source] or implications.middle - implications.start < 2:
            continue
        if not (reduce_literal(context, source, False, end) and reduce_literal(context, source, True, end)):
            derive_unit(context, negation(source))
            propagate_root(context)
            log_units(context)
    return <int>(context.counters.transitive + context.trail.size - before)
