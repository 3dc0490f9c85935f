from libc.stdint cimport uint32_t

from satcore._core.state cimport (
    ATTACHED, FIRST_CLAUSE, GARBAGE, LEARNED, REMOVED, Clause, Literal, Reference, Variable, WatchList,
    literals_of, positive
)


cdef bint clause_contains(Clause* clause, Literal literal) noexcept nogil:
    cdef uint32_t index
    for index in range(clause.size):
        if literals_of(clause)[index] == literal:
            return True
    return False


cdef int check_watches(Context context) except -1 nogil:
    """Every live clause is watched by its first two literals, and every count is right."""
    cdef size_t index, binaries = 0, watches = 0, irredundant = 0, learned = 0
    cdef Reference reference = FIRST_CLAUSE
    cdef WatchList* watchers
    cdef Variable variable
    cdef Literal literal
    cdef Clause* clause
    if context.inconsistent or context.intake.stage != ATTACHED:
        return 0
    for variable in range(1, context.variables):
        assert context.names.places.items[context.names.slots.items[variable]] == positive(variable)
        assert not context.flags[variable] & REMOVED
        assert not context.trail.assignments[variable].mark
    for literal in range(2 * context.variables):
        watchers = &context.watches.lists[literal]
        assert watchers.start <= watchers.middle <= watchers.end <= watchers.limit
        assert not context.marks[literal]
        binaries += watchers.middle - watchers.start
        for index in range(watchers.middle, watchers.end, 2):
            clause = context.arena.at(context.watches.pool[index + 1])
            assert not clause.flags & GARBAGE
            assert literal in (literals_of(clause)[0], literals_of(clause)[1])
            assert clause_contains(clause, context.watches.pool[index])
            watches += 1
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if not clause.flags & GARBAGE:
            assert 2 <= clause.searched < clause.size
            learned += clause.flags & LEARNED != 0
            irredundant += clause.flags & LEARNED == 0
        reference = context.arena.after(reference)
    assert binaries == 2 * context.watches.binaries
    assert irredundant == context.arena.irredundant and learned == context.arena.learned
    assert watches == 2 * (irredundant + learned)
    return 0


cdef int check_satisfied(Context context) except -1 nogil:
    """The trail satisfies every clause, the learned ones too."""
    cdef Reference reference = FIRST_CLAUSE
    cdef WatchList* watchers
    cdef Literal literal
    cdef Clause* clause
    cdef size_t index
    cdef bint satisfied
    for literal in range(2 * context.variables):
        watchers = &context.watches.lists[literal]
        if context.trail.values[literal] <= 0:
            for index in range(watchers.start, watchers.middle):
                assert context.trail.values[context.watches.pool[index]] > 0
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        satisfied = clause.flags & GARBAGE
        for index in range(clause.size):
            satisfied |= context.trail.values[literals_of(clause)[index]] > 0
        assert satisfied
        reference = context.arena.after(reference)
    return 0
