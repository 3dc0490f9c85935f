"""Unit propagation in waves: gather, prefetch, visit. `propagate.pxd` explains why, and the invariant."""

from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.portable cimport prefetch, unlikely
from satcore._core.state cimport (
    BINARY_CONFLICT, Assignment, Clause, Literal, Reason, WatchList, binary_reason, clause_reason,
    literals_of, negation, ticks_to_read, variable_of
)

# Uses from this folder: clauses

cdef enum:
    WORDS_PER_TICK = 32  # two cache lines, which the processor fetches together
    WAVE = 32            # clauses in a wave; with more, most would be gathered in vain before a conflict

cdef struct Watch:
    Literal blocker
    Reference reference

cdef struct Visit:  # to a clause whose blocker is not true
    Literal falsified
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


cdef inline size_t sift_watches(
    int8_t[::1] values, uint32_t[::1] pool, WatchList* watchers, Literal falsified, Visit* visits
) noexcept nogil:
    """Takes the watches whose blocker is not true off a list, and returns how many visits they are.

    That test cannot be predicted, so it is made without a branch: each watch is written to both
    places, and counted in one.
    """
    cdef Watch* watch = <Watch*>&pool[watchers.middle]
    cdef Watch* end = <Watch*>&pool[watchers.end]
    cdef Watch* kept = watch
    cdef size_t count = 0, unblocked
    while watch != end:
        unblocked = values[watch.blocker] <= 0
        visits[count] = Visit(falsified, watch.reference)
        kept[0] = watch[0]
        count += unblocked
        kept += 1 - unblocked
        watch += 1
    watchers.end -= 2 * <uint32_t>count
    return count


cdef inline void put_watch(
    uint32_t[::1] pool, WatchList* watchers, Literal blocker, Reference reference
) noexcept nogil:
    """The list must have spare capacity."""
    cdef uint32_t end = watchers.end
    watchers.end = end + 2
    pool[end], pool[<size_t>end + 1] = blocker, reference


cdef inline void assign_implied(
    int8_t[::1] values, Assignment[::1] assignments, Literal[::1] trail, uint32_t position,
    Literal literal, uint32_t level, Reason reason
) noexcept nogil:
    values[literal], values[negation(literal)] = 1, -1
    assignments[variable_of(literal)] = Assignment(level, reason, position, 0)
    trail[position] = literal


cdef int propagate_without(Context context, Reference ignored) except -1 nogil:
    """Propagates as if one clause were not there. Each pass of the outer loop is one wave."""
    cdef int8_t[::1] values = context.trail.values
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef Literal[::1] trail = context.trail.literals
    cdef WatchList[::1] lists = context.watches.lists
    cdef uint32_t[::1] pool = context.watches.pool
    cdef uint32_t[::1] arena = context.arena.words.items
    cdef Visit* visits = <Visit*>context.watches.visits.data()
    cdef uint32_t index, level, head = context.trail.head, size = context.trail.size
    cdef Reference reference, conflict = NONE
    cdef Literal falsified, other, replacement
    cdef size_t at, count
    cdef uint64_t ticks = 0
    cdef WatchList* watchers
    cdef Literal* literals
    cdef Clause* clause

    while head < size and conflict == NONE:
        count = 0
        while head < size and count < WAVE and conflict == NONE:
            falsified = negation(trail[head])
            head += 1
            level = assignments[variable_of(falsified)].level
            watchers = &lists[falsified]
            ticks += 2 + (watchers.end - watchers.start) // WORDS_PER_TICK
            for at in range(watchers.start, watchers.middle):
                other = pool[at]
                if values[other] > 0:
                    continue
                if unlikely(values[other] < 0):
                    conflict = BINARY_CONFLICT
                    literals = literals_of(<Clause*>&arena[BINARY_CONFLICT])
                    literals[0], literals[1] = falsified, other
                    break
                assign_implied(values, assignments, trail, size, other, level, binary_reason(falsified))
                size += 1
                prefetch(&pool[lists[negation(other)].start])
            else:
                at = 2 * WAVE + watchers.end - watchers.middle
                if unlikely(at > <size_t>context.watches.visits.items.shape[0]):
                    context.watches.visits.reserve(at)
                    visits = <Visit*>context.watches.visits.data()
                count += sift_watches(values, pool, watchers, falsified, visits + count)

        ticks += count
        for at in range(count):
            prefetch(&arena[visits[at].reference])
        for at in range(count):
            falsified, reference = visits[at].falsified, visits[at].reference
            clause = <Clause*>&arena[reference]
            literals = literals_of(clause)
            other = literals[0] ^ literals[1] ^ falsified
            if values[other] > 0 or unlikely(conflict != NONE):
                put_watch(pool, &lists[falsified], other, reference)
                continue
            index = find_watch(values, clause)
            if index:
                replacement = literals[index]
                clause.searched = index
                literals[0], literals[1], literals[index] = other, replacement, falsified
                watchers = &lists[replacement]
                if unlikely(watchers.limit - watchers.end < 2):
                    context.watches.enlarge(replacement)
                    pool = context.watches.pool
                put_watch(pool, watchers, other, reference)
                ticks += 1
                continue
            put_watch(pool, &lists[falsified], other, reference)
            if unlikely(reference == ignored):
                continue
            if unlikely(values[other] < 0):
                conflict = reference
                continue
            literals[0], literals[1] = other, falsified
            level = assignments[variable_of(falsified)].level
            if unlikely(level != context.trail.level):
                level = highest_level(assignments, clause)
            assign_implied(values, assignments, trail, size, other, level, clause_reason(reference))
            size += 1
            ticks += ticks_to_read(clause)
            prefetch(&pool[lists[negation(other)].start])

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
