from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Literal, Variable, negation, positive

# Uses from this folder: backtrack, clauses, constraint

cdef enum:
    # A sum can imply thousands of literals at each step, only to fail. Clauses seldom do.
    TICKS_WITH_CONSTRAINTS = 5000000


cdef int lucky_descent(Context context, bint forwards, bint negative) except -1 nogil:
    """Decides every variable, trying the other value once where the first fails."""
    cdef Variable step, count = context.variables
    cdef uint64_t end = context.counters.ticks + TICKS_WITH_CONSTRAINTS + 10 * <uint64_t>count
    cdef Literal literal
    for step in range(1, count):
        literal = positive(step if forwards else count - step) | negative
        if context.trail.values[literal]:
            continue
        context.trail.decide(literal)
        if not propagate_all(context):
            undo_probes(context, context.trail.level - 1)
            context.trail.decide(negation(literal))
            if not propagate_all(context):
                return False
        if context.stopping() or context.constraints.active and context.counters.ticks > end:
            return False
    return True


cdef int try_lucky(Context context) except -1 nogil:
    """Starts at the root, and leaves either a full assignment or the root."""
    cdef uint32_t attempt
    if context.inconsistent or not propagate_all(context):
        return refute(context)
    for attempt in range(4):
        # The default phase comes first, in each direction.
        if lucky_descent(context, attempt < 2, attempt % 2 == context.settings.phase):
            context.counters.lucky += 1
            return 0
        undo_probes(context, 0)
    return 0
