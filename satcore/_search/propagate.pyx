from libc.stdint cimport int8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memmove

from satcore._search.clauses cimport refute
from satcore._state.arena cimport BINARY_CONFLICT
from satcore._state.portable cimport likely, prefetch, unlikely
from satcore._state.types cimport (
    Assignment, Clause, Literal, WatchList, binary_reason, clause_reason, literals_of,
    negation, variable_of
)

cdef enum:
    WORDS_PER_TICK = 32  # two cache lines, which the processor fetches together
    BATCH = 128

cdef struct Watch:
    Literal blocker
    Reference reference


cdef inline uint32_t highest_level(Assignment[::1] assignments, Clause* clause) noexcept nogil:
    """Among the false literals of a unit clause, which are all but the first."""
    cdef uint32_t index, level = 0
    for index in range(1, clause.size):
        level = max(level, assignments[variable_of(literals_of(clause)[index])].level)
    return level


cdef inline uint32_t find_watch(int8_t[::1] values, Clause* clause) noexcept nogil:
    """The index of an unwatched literal that is not false, or 0. Goes on from the last search."""
    cdef Literal* literals = literals_of(clause)
    cdef uint32_t index, searched = clause.searched
    for index in range(searched, clause.size):
        if values[literals[index]] >= 0:
            return index
    for index in range(2, searched):
        if values[literals[index]] >= 0:
            return index
    return 0


cdef int propagate_without(Context context, Reference ignored) except -1 nogil:
    """Propagates as if one clause were not there."""
    cdef int8_t[::1] values = context.trail.values
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef Literal[::1] trail = context.trail.literals
    cdef WatchList[::1] lists = context.watches.lists
    cdef uint32_t[::1] pool = context.watches.pool
    cdef uint32_t[::1] arena = context.arena.words.items
    cdef uint32_t head = context.trail.head, size = context.trail.size
    cdef uint64_t ticks = 0
    cdef Reference reference, conflict = NONE
    cdef Literal falsified, other, replacement
    cdef WatchList* watchers
    cdef WatchList* moved_to
    cdef Clause* clause
    cdef Literal* literals
    cdef size_t read, write, end, batch_end, count, opened, at, blocked
    cdef Watch watch
    cdef Watch batch[BATCH + 1]
    cdef uint32_t index, level, implied_level
    cdef int8_t value

    while head < size and conflict == NONE:
        falsified = negation(trail[head])
        head += 1
        level = assignments[variable_of(falsified)].level
        watchers = &lists[falsified]
        write, end = watchers.middle, watchers.end
        ticks += 2 + (end - watchers.start) // WORDS_PER_TICK

        for read in range(watchers.start, write):
            other = pool[read]
            value = values[other]
            if value > 0:
                continue
            if unlikely(value < 0):
                conflict = BINARY_CONFLICT
                literals = literals_of(<Clause*>&arena[BINARY_CONFLICT])
                literals[0], literals[1] = falsified, other
                end = write
                break
            values[other], values[negation(other)] = 1, -1
            assignments[variable_of(other)] = Assignment(level, binary_reason(falsified), size, 0)
            trail[size] = other
            size += 1
            prefetch(&pool[lists[negation(other)].start])

        read = write
        while read < end:
            # Whether a blocker is true, or the other watch, cannot be predicted. So both tests
            # sort a batch of watches without a branch, and only what is left takes branches.
            batch_end, count = min(end, read + 2 * BATCH), 0
            while read < batch_end:
                watch = (<Watch*>&pool[read])[0]
                (<Watch*>&pool[write])[0] = watch
                batch[count] = watch
                blocked = values[watch.blocker] > 0
                write += 2 * blocked
                count += 1 - blocked
                read += 2
            ticks += count
            opened = 0
            for at in range(count):
                watch.reference = batch[at].reference
                literals = literals_of(<Clause*>&arena[watch.reference])
                watch.blocker = literals[0] ^ literals[1] ^ falsified
                (<Watch*>&pool[write])[0] = watch
                batch[opened] = watch
                blocked = values[watch.blocker] > 0
                write += 2 * blocked
                opened += 1 - blocked

            for at in range(opened):
                other, reference = batch[at].blocker, batch[at].reference
                clause = <Clause*>&arena[reference]
                literals = literals_of(clause)
                index = find_watch(values, clause)
                if index:
                    replacement = literals[index]
                    clause.searched = index
                    literals[0], literals[1], literals[index] = other, replacement, falsified
                    ticks += 1
                    moved_to = &lists[replacement]
                    if unlikely(moved_to.limit - moved_to.end < 2):
                        context.watches.enlarge(replacement)
                        pool = context.watches.pool
                    (<Watch*>&pool[moved_to.end])[0] = batch[at]
                    moved_to.end += 2
                    continue
                (<Watch*>&pool[write])[0] = batch[at]
                write += 2
                value = values[other]
                if likely(value == 0 and reference != ignored):
                    literals[0], literals[1] = other, falsified
                    implied_level = level
                    if unlikely(level != context.trail.level):
                        implied_level = highest_level(assignments, clause)
                    values[other], values[negation(other)] = 1, -1
                    assignments[variable_of(other)] = Assignment(
                        implied_level, clause_reason(reference), size, 0
                    )
                    trail[size] = other
                    size += 1
                    ticks += 1
                    prefetch(&pool[lists[negation(other)].start])
                elif value < 0 and reference != ignored:
                    conflict = reference
                    memcpy(&pool[write], &batch[at + 1], (opened - at - 1) * sizeof(Watch))
                    write += 2 * (opened - at - 1)
                    memmove(&pool[write], &pool[read], (end - read) * sizeof(uint32_t))
                    write += end - read
                    read = end
                    break
        watchers.end -= <uint32_t>(read - write)

    context.counters.propagations += head - context.trail.head
    context.counters.ticks += ticks
    context.trail.head = head
    context.trail.size = size
    context.trail.conflict = conflict
    return conflict == NONE


cdef int propagate_root(Context context) except -1 nogil:
    """Propagates at the root, where a conflict is final. Returns whether there was none."""
    assert not context.trail.level
    if not context.inconsistent and not propagate(context):
        refute(context)
    return not context.inconsistent
