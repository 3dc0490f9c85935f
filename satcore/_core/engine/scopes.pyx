"""Scopes, by activation literals (Eén and Sörensson, "Temporal Induction by Incremental SAT Solving", 2003).

Each open scope has a hidden variable, its *guard*. Every query assumes the guards, and every clause
of a scope holds the negation of the innermost one.
"""

from libc.stdint cimport int32_t, uint32_t

from satcore._core.state cimport HIDDEN, Context, Stack, magnitude


cdef inline int open_scope(Context context, Stack guards) except -1:
    guards.reserve(1)
    return guards.push(context.names.new_guard())


cdef inline int retire_guard(Context context, uint32_t guard) except -1:
    """A guard that is false for good satisfies all that its scope has added or implied."""
    context.intake.pending.reserve(2)
    context.names.retired.push(guard)
    context.intake.constraints_due |= context.store is not None
    context.intake.pending.push(0U - guard)
    return context.intake.pending.push(0)


cdef inline int add_in_scope(Context context, Stack words, uint32_t guard) except -1:
    """Makes packed clauses pending, all or none."""
    cdef Stack pending = context.intake.pending
    cdef size_t index
    pending.reserve(2 * words.size)
    for index in range(words.size):
        if not words.items[index]:
            pending.push(0U - guard)
        pending.push(words.items[index])
    return 0


cdef inline int set_scoped_apart(Context context, Stack words, guards) except -1:
    """Of a copy's clauses, makes those with a guard pending, and leaves the others in `words`.

    Specialists look only at the others, as they did in the original.
    """
    cdef set negated_guards = {0U - <uint32_t>guard for guard in guards}
    cdef size_t index, start = 0, kept = 0
    cdef bint scoped = False
    if not guards:
        return 0
    for index in range(words.size):
        words.items[kept] = words.items[index]
        kept += 1
        if magnitude(<int32_t>words.items[index]) >= HIDDEN:
            scoped |= words.items[index] in negated_guards
        elif not words.items[index]:
            if scoped:
                context.intake.pending.extend(words.data() + start, kept - start)
                kept = start
            start, scoped = kept, False
    words.size = kept
    return 0
