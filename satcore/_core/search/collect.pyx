from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memmove

from satcore._core.proof cimport trace_deletion, trace_units
from satcore._core.state cimport (
    GARBAGE, HEADER_WORDS, NONE, UNTRACED, Assignment, Clause, Literal, Reference, WatchList, cause_of,
    clause_reason, is_binary, literals_of, variable_of
)


cdef int trace_garbage(Context context, Reference reference) except -1 nogil:
    cdef Clause* clause
    trace_units(context)
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if clause.flags & GARBAGE and not clause.flags & UNTRACED:
            trace_deletion(context, literals_of(clause), clause.size)
        reference = context.arena.after(reference)
    return 0


cdef size_t copy_watched(Context context, Reference first, uint32_t* copy) noexcept nogil:
    """Copies the live clauses from `first` on in the order of the watch lists, and returns their size.

    Clauses that propagation visits together then lie together. A copied clause is left with size 0
    and its new reference in `searched`.
    """
    cdef uint32_t[::1] pool = context.watches.pool
    cdef size_t read, write, words, size = 0
    cdef WatchList* watchers
    cdef Reference reference
    cdef Clause* clause
    cdef Literal literal
    for literal in range(2 * context.variables):
        watchers = &context.watches.lists[literal]
        write = watchers.middle
        for read in range(watchers.middle, watchers.end, 2):
            reference = pool[read + 1]
            if reference >= first:
                clause = context.arena.at(reference)
                if clause.flags & GARBAGE:
                    continue
                if clause.size:
                    words = HEADER_WORDS + clause.size
                    memcpy(copy + size, clause, words * sizeof(uint32_t))
                    clause.size = 0
                    clause.searched = first + <uint32_t>size
                    size += words
                reference = clause.searched
            pool[write], pool[write + 1] = pool[read], reference
            write += 2
        watchers.end = <uint32_t>write
    return size


cdef void follow_reasons(Context context, Reference first) noexcept nogil:
    """Those of the root level are never read again."""
    cdef Assignment* assignment
    cdef uint32_t position
    for position in range(context.trail.root_size(), context.trail.size):
        assignment = &context.trail.assignments[variable_of(context.trail.literals[position])]
        if assignment.level and not is_binary(assignment.reason):
            if cause_of(assignment.reason) >= first:
                assert not context.arena.at(cause_of(assignment.reason)).size
                assignment.reason = clause_reason(context.arena.at(cause_of(assignment.reason)).searched)


cdef int collect_garbage(Context context) except -1 nogil:
    """No reason above the root may be garbage."""
    cdef Reference first = context.arena.first_garbage
    if first == NONE:
        return 0
    if context.proof.enabled:
        trace_garbage(context, first)
    context.arena.words.reserve(context.arena.end() - first)
    cdef uint32_t* copy = context.arena.words.data() + context.arena.end()
    cdef size_t size = copy_watched(context, first, copy)
    follow_reasons(context, first)
    memmove(context.arena.at(first), copy, size * sizeof(uint32_t))
    context.arena.words.size = first + size
    context.arena.first_garbage = NONE
    context.arena.disposable = 0
    context.analysis.forget_recent()
    if context.watches.abandoned > context.watches.used // 4:
        context.watches.defragment(2 * context.variables)
    context.counters.collections += 1
    return 0
