"""GRASP: learns the clause of a conflict's causes, and lets it flip the decision at the same level.

If that *failure-driven assertion* fails too, the next clause holds nothing of this level. The
search then jumps to the highest level in that clause, where it is the conflict.

It is from Marques-Silva and Sakallah (ICCAD 1996).
"""

from libc.stdint cimport uint32_t

from satcore._core.proof cimport trace_binary_deletion
from satcore._core.search cimport backtrack, collect_garbage, drop_clause, is_reason, refute
from satcore._core.state cimport (
    BINARY_CONFLICT, FIRST_CLAUSE, GARBAGE, LEARNED, NONE, Clause, Context, Literal, Reason, Reference,
    binary_reason, literals_of, variable_of
)

# Uses from this folder: events, resolve, textbook

cdef enum:
    COLLECT_INTERVAL = 1024  # conflicts
    TRANSIENT_WORDS = 3

cdef struct Transient:  # a clause over `max_learned_size`
    Literal watches[2]
    Reference reference  # BINARY_CONFLICT for a binary clause, which is just those two


cdef inline Transient* transient_at(Textbook textbook, size_t index) noexcept nogil:
    return <Transient*>&textbook.transient.items[TRANSIENT_WORDS * index]


cdef bint is_needed(Context context, Transient* clause) noexcept nogil:
    """Whether it is a reason."""
    cdef uint32_t side
    cdef Literal literal
    cdef Reason reason
    if clause.reference != BINARY_CONFLICT:
        return is_reason(context, clause.reference)
    for side in range(2):
        literal = clause.watches[side]
        if context.trail.values[literal] > 0:
            reason = context.trail.assignments[variable_of(literal)].reason
            if reason == binary_reason(clause.watches[1 - side]):
                return True
    return False


cdef int forget_transient(Context context, Textbook textbook, Transient* transient) except -1 nogil:
    cdef Clause* clause = context.arena.at(transient.reference)
    context.counters.reduced += 1
    if transient.reference != BINARY_CONFLICT:
        textbook.recorder.note(context, FORGETTING, NONE, 0, literals_of(clause), clause.size)
        drop_clause(context, transient.reference)
        return 0
    textbook.recorder.note(context, FORGETTING, NONE, 0, transient.watches, 2)
    context.watches.remove_binary(transient.watches[0], transient.watches[1])
    return trace_binary_deletion(context, transient.watches[0], transient.watches[1])


cdef int forget_unneeded(Context context, Textbook textbook) except -1 nogil:
    cdef size_t index, kept = 0
    for index in range(textbook.transient.size // TRANSIENT_WORDS):
        if is_needed(context, transient_at(textbook, index)):
            transient_at(textbook, kept)[0] = transient_at(textbook, index)[0]
            kept += 1
        else:
            forget_transient(context, textbook, transient_at(textbook, index))
    textbook.transient.size = TRANSIENT_WORDS * kept
    return 0


cdef int note_transient(Textbook textbook, Literal* literals, Reference reference) except -1 nogil:
    textbook.transient.extend(literals, 2)
    return textbook.transient.push(reference)


cdef int collect_keeping_transients(Context context, Textbook textbook) except -1 nogil:
    """Collection moves the clauses, so the transient ones that are not binary are found again by size."""
    cdef Reference reference = FIRST_CLAUSE
    cdef size_t index, kept = 0
    cdef Clause* clause
    collect_garbage(context)
    for index in range(textbook.transient.size // TRANSIENT_WORDS):
        if transient_at(textbook, index).reference == BINARY_CONFLICT:
            transient_at(textbook, kept)[0] = transient_at(textbook, index)[0]
            kept += 1
    textbook.transient.size = TRANSIENT_WORDS * kept
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if clause.flags & (LEARNED | GARBAGE) == LEARNED:
            if clause.size > context.settings.max_learned_size:
                note_transient(textbook, literals_of(clause), reference)
        reference = context.arena.after(reference)
    return 0


cdef int diagnose(Context context, Textbook textbook) except -1 nogil:
    cdef Literal* literals = &context.analysis.clause[0]
    cdef Reference reference = NONE
    cdef uint32_t level
    while True:
        level = context.trail.level
        # A clause that was just learned needs no resolving if its one literal here is the decision.
        if resolve_conflict(context, textbook, False) or reference == NONE:
            if not context.analysis.size:
                return refute(context)
            reference = keep_learned(context, textbook)
            if context.analysis.size > max(context.settings.max_learned_size, 1U):
                note_transient(textbook, literals, reference)
        if context.analysis.size == 1 or level_in_learned(context, 0) == level:
            break
        backtrack(context, level_in_learned(context, 0))
        textbook.recorder.note(context, BACKJUMP, NONE, context.trail.level, NULL, 0)
        textbook.recorder.note(
            context, CONFLICT, NONE, context.trail.level, literals, context.analysis.size
        )
        context.trail.conflict = reference
        literals_of(context.arena.at(BINARY_CONFLICT))[0] = literals[0]
        literals_of(context.arena.at(BINARY_CONFLICT))[1] = literals[1]

    if context.analysis.size == 1 or level <= context.query.assumptions.size:
        assert_learned(context, textbook, reference)
    else:
        backtrack(context, level - 1)
        textbook.recorder.note(context, REOPENING, NONE, level, NULL, 0)
        context.trail.decide(NONE)
        context.trail.levels[level].decision = literals[0]
        context.trail.assign(literals[0], level, learned_reason(context, reference))
    if textbook.transient.size:
        forget_unneeded(context, textbook)
    if context.arena.first_garbage != NONE and not context.counters.conflicts % COLLECT_INTERVAL:
        collect_keeping_transients(context, textbook)
    return 0
