"""Adds clauses while there are decisions on the trail, without a return to the root."""

from libc.stdint cimport int32_t, uint32_t

from satcore._core.proof cimport trace_clause
from satcore._core.state cimport (
    ATTACHED, BINARY_CONFLICT, NONE, Context, Literal, Reference, Stack, binary_reason, clause_reason,
    literals_of, negation
)

# Uses from this folder: backtrack, clauses

cdef enum Reading:
    READY
    ALWAYS_TRUE
    NEEDS_ROOT  # only there can a variable be given a place

cdef enum:
    LARGEST_WARM_BATCH = 1 << 16  # words; a larger one is loaded in the way that a limit can stop


cdef inline int read_clause(
    Context context, const int32_t* externals, size_t size, Stack clause
) except -1 nogil:
    """Fills `clause` with the engine's literals, but for repeats and those that are false for good."""
    cdef bint placed = True, tautology = False
    cdef Literal literal
    cdef size_t index
    clause.size = 0
    clause.reserve(size)
    for index in range(size):
        literal = context.names.place_of(externals[index])
        placed &= literal != NONE
        if literal != NONE and context.trail.values[literal] and not context.trail.level_of(literal):
            tautology |= context.trail.values[literal] > 0
        elif literal != NONE and not context.marks[literal]:
            tautology |= context.marks[negation(literal)]
            context.marks[literal] = 1
            clause.push(literal)
    for index in range(clause.size):
        context.marks[clause.items[index]] = 0
    return ALWAYS_TRUE if tautology else READY if placed else NEEDS_ROOT


cdef inline uint32_t watch_worth(Context context, Literal literal) noexcept nogil:
    return context.trail.level_of(literal) if context.trail.values[literal] < 0 else NONE


cdef inline void choose_watches(Context context, Literal* literals, uint32_t size) noexcept nogil:
    cdef uint32_t front, index
    for front in range(2):
        for index in range(front + 1, size):
            if watch_worth(context, literals[index]) > watch_worth(context, literals[front]):
                literals[front], literals[index] = literals[index], literals[front]


cdef inline int add_during_search(Context context, Literal* literals, uint32_t size) except -1 nogil:
    """Adds a clause of two or more literals, and assigns what it implies. False if it is a conflict."""
    choose_watches(context, literals, size)
    cdef Reference reference = store_clause(context, literals, size, 0)
    if context.trail.values[literals[0]] < 0:
        context.trail.conflict = reference
        literals_of(context.arena.at(BINARY_CONFLICT))[0] = literals[0]
        literals_of(context.arena.at(BINARY_CONFLICT))[1] = literals[1]
        return False
    if not context.trail.values[literals[0]] and context.trail.values[literals[1]] < 0:
        context.trail.assign(
            literals[0],
            context.trail.level_of(literals[1]),
            clause_reason(reference) if size > 2 else binary_reason(literals[1]),
        )
    return True


cdef inline void make_way(Context context, Literal* literals, uint32_t size) noexcept nogil:
    """Backtracks to where the clause would have implied a literal or, failing that, has two free."""
    choose_watches(context, literals, size)
    if context.trail.values[literals[1]] >= 0:
        return
    cdef uint32_t level = context.trail.level_of(literals[1])
    if context.trail.values[literals[0]] <= 0 or context.trail.level_of(literals[0]) > level:
        backtrack(context, level - (watch_worth(context, literals[0]) == level))


cdef inline int load_warmly(Context context, Stack pending) except -1 nogil:
    """Takes the intake's pending clauses, the last first, until one needs the root."""
    cdef size_t start, size
    cdef int reading
    if context.inconsistent or context.intake.stage != ATTACHED or context.intake.constraints_due:
        return 0
    if context.intake.scanned or context.intake.taken or pending.size > LARGEST_WARM_BATCH:
        return 0
    while pending.size and context.trail.level:
        start = pending.size - 1
        while start and pending.items[start - 1]:
            start -= 1
        size = pending.size - 1 - start
        reading = read_clause(context, <int32_t*>pending.data() + start, size, context.clause)
        if reading == NEEDS_ROOT or reading == READY and context.clause.size < 2:
            return 0
        if reading == READY:
            if context.clause.size < size or context.borrows_input:
                trace_clause(context, context.clause.data(), context.clause.size)
            make_way(context, context.clause.data(), <uint32_t>context.clause.size)
            add_during_search(context, context.clause.data(), <uint32_t>context.clause.size)
        context.counters.ticks += size
        pending.size = start
    return 0
