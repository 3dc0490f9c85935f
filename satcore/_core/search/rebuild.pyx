from libc.stdint cimport int8_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memmove

from satcore._core.proof cimport trace_deletion
from satcore._core.state cimport (
    DETACHED, FIRST_CLAUSE, GARBAGE, HEADER_WORDS, LEARNED, NONE, REMOVED, UNTRACED, Clause, Literal,
    Reference, literals_of, variable_of
)

# Uses from this folder: attach, backtrack, clauses, compact, propagate

cdef enum:
    PAYBACK = 16  # a clean-up waits until other work has cost this many times as much


cdef int simplify_clause(Context context, Reference reference) except -1 nogil:
    cdef int8_t[::1] values = context.trail.values
    cdef uint8_t[::1] flags = context.flags
    cdef Clause* clause = context.arena.at(reference)
    cdef Literal* literals = literals_of(clause)
    cdef uint32_t index, gathered = 0
    cdef bint assigned = False, satisfied = False
    for index in range(clause.size):
        assigned |= values[literals[index]] != 0
        satisfied |= values[literals[index]] > 0
    if clause.flags & LEARNED:
        for index in range(clause.size):
            gathered |= flags[variable_of(literals[index])]
    if satisfied or gathered & REMOVED:
        drop_clause(context, reference)
    elif assigned:
        context.clause.size = 0
        for index in range(clause.size):
            if not values[literals[index]]:
                context.clause.push(literals[index])
        if context.clause.size > 1:
            return replace_clause(
                context, reference, context.clause.data(), <uint32_t>context.clause.size
            )
        if context.clause.size:
            derive_unit(context, context.clause.items[0])
        else:
            refute(context)
        drop_clause(context, reference)
    return 0


cdef int tidy(Context context, bint split_binaries) except -1 nogil:
    """Slides the clauses together. The units that it finds are assigned, and not yet tidied."""
    cdef Reference following, reference = FIRST_CLAUSE, kept = FIRST_CLAUSE
    cdef Clause* clause
    cdef uint32_t words
    assert context.intake.stage == DETACHED
    context.trail.head = context.trail.tidied = context.trail.size
    context.counters.ticks += context.arena.end() // 4
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        following = context.arena.after(reference)
        if not clause.flags & GARBAGE:
            simplify_clause(context, reference)
        if clause.flags & GARBAGE:
            if not clause.flags & UNTRACED and not context.inconsistent:
                trace_deletion(context, literals_of(clause), clause.size)
        elif clause.size == 2 and split_binaries:
            context.intake.pairs.push(literals_of(clause)[0])
            context.intake.pairs.push(literals_of(clause)[1])
            context.arena.irredundant -= 1
        else:
            words = HEADER_WORDS + clause.size
            if kept != reference:
                memmove(context.arena.at(kept), clause, words * sizeof(uint32_t))
            kept += words
        reference = following
    context.arena.words.size = kept
    context.arena.first_garbage = NONE
    context.arena.disposable = 0
    return 0


cdef int rebuild(Context context) except -1 nogil:
    """Makes a detached formula ready for search. Returns false if it is refuted, or on a stop."""
    if context.inconsistent:
        return False
    tidy(context, True)
    if context.inconsistent:
        return False
    compact_variables(context)
    cdef bint attached = attach(context)
    context.schedule.ticks_at_rebuild = context.counters.ticks
    return attached and propagate_root(context)


cdef int clean_up(Context context) except -1 nogil:
    """Rebuilds the formula if there are new units, and the search has done enough to justify the cost."""
    cdef uint64_t cost = context.formula_words() + context.removed.words.size // PAYBACK
    if context.trail.root_size() == context.trail.tidied:
        return 0
    if context.counters.ticks - context.schedule.ticks_at_rebuild < PAYBACK * cost:
        return 0
    if return_to_root(context):
        detach(context)
        rebuild(context)
    return 0
