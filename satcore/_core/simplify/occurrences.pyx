from satcore._core.search cimport derive_unit, drop_clause, replace_clause
from satcore._core.state cimport FIRST_CLAUSE, GARBAGE, LEARNED, Clause, WatchList, literals_of, negation

cdef enum:
    SPARE_WORDS = 2  # for each list to grow by before it has to move


cdef int list_occurrences(Context context, uint32_t largest_size) except -1 nogil:
    """Lists the clauses up to a size. Returns false if it was stopped."""
    cdef Reference reference
    cdef Literal literal
    cdef Clause* clause
    cdef uint32_t index
    cdef int filling
    context.watches.clear(2 * context.variables)
    for literal in range(2 * context.variables):
        context.watches.lists[literal].limit = SPARE_WORDS
    context.watches.used = 1  # no longer clear, even if it stops before the lists are laid out
    for filling in range(2):
        reference = FIRST_CLAUSE
        while reference < context.arena.end():
            clause = context.arena.at(reference)
            if not clause.flags & (LEARNED | GARBAGE) and clause.size <= largest_size:
                for index in range(clause.size):
                    if filling:
                        context.watches.append(literals_of(clause)[index], reference)
                    else:
                        context.watches.lists[literals_of(clause)[index]].limit += 1
                context.counters.ticks += 1 + filling
                if context.stopping():
                    return False
            reference = context.arena.after(reference)
        if not filling:
            context.watches.lay_out(2 * context.variables)
    return True


cdef int add_occurrences(Context context, Reference reference) except -1 nogil:
    cdef Clause* clause = context.arena.at(reference)
    cdef uint32_t index
    for index in range(clause.size):
        context.watches.append(literals_of(clause)[index], reference)
    context.counters.ticks += clause.size
    return 0


cdef uint32_t flush_occurrences(Context context, Literal literal) noexcept nogil:
    """Takes the garbage off a list, and returns its length."""
    cdef uint32_t[::1] pool = context.watches.pool
    cdef WatchList* occurrences = &context.watches.lists[literal]
    cdef uint32_t read, write = occurrences.middle
    for read in range(occurrences.middle, occurrences.end):
        pool[write] = pool[read]
        write += not context.arena.at(pool[read]).flags & GARBAGE
    context.counters.ticks += 1 + occurrences.end - occurrences.middle
    occurrences.end = write
    return write - occurrences.middle


cdef int remove_false(Context context, Reference reference, Literal falsified) except -1 nogil:
    cdef Clause* clause = context.arena.at(reference)
    cdef uint32_t index
    context.clause.size = 0
    context.counters.ticks += clause.size // 4
    for index in range(clause.size):
        if literals_of(clause)[index] != falsified:
            context.clause.push(literals_of(clause)[index])
    if context.clause.size > 1:
        return replace_clause(context, reference, context.clause.data(), clause.size - 1)
    derive_unit(context, context.clause.items[0])
    drop_clause(context, reference)
    return 0


cdef int propagate_occurrences(Context context, uint64_t end) except -1 nogil:
    """Leaves no assigned literal in a listed clause. Returns false if the technique must end."""
    cdef Literal literal
    cdef uint32_t index
    while context.trail.head < context.trail.size:
        if context.out_of_ticks(end):
            return False
        literal = context.trail.literals[context.trail.head]
        context.trail.head += 1
        for index in range(flush_occurrences(context, literal)):
            drop_clause(context, occurrence(context, literal, index))
        for index in range(flush_occurrences(context, negation(literal))):
            remove_false(context, occurrence(context, negation(literal), index), negation(literal))
        context.watches.empty(literal)
        context.watches.empty(negation(literal))
    return not context.inconsistent
