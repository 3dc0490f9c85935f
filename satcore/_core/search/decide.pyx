from libc.stdint cimport int8_t, uint64_t

from satcore._core.state cimport NONE, Link, growing_interval, positive, random_below, variable_of, with_phase

# Uses from this folder: disjuncts

cdef enum:
    # Short bursts of random decisions shake focused search out of a rut. Both are in conflicts.
    BURST_INTERVAL = 500
    BURST_LENGTH = 10


cdef Variable most_active(Context context) noexcept nogil:
    """The unassigned variable that the mode ranks first. There must be one."""
    cdef int8_t[::1] values = context.trail.values
    cdef Link[::1] links = context.queue.links
    cdef Variable variable = context.queue.cursor
    if context.schedule.stable:
        while values[positive(context.heap.top())]:
            context.heap.pop()
        return context.heap.top()
    while values[positive(variable)]:
        assert variable
        variable = links[variable].previous
    context.queue.cursor = variable
    return variable


cdef inline uint64_t stretched_interval(Context context, uint32_t conflicts) noexcept nogil:
    """The interval, scaled by the logarithm of the number of bursts so far."""
    return growing_interval(conflicts, context.schedule.random_bursts, 1) // context.schedule.random_bursts


cdef Variable random_variable(Context context) noexcept nogil:
    """An unassigned variable during a burst, if a few tries find one; otherwise NONE."""
    cdef Variable variable
    cdef int _
    if context.counters.conflicts >= context.schedule.next_random:
        if context.trail.level > context.query.assumptions.size + 1:
            return NONE
        context.schedule.random_bursts += 1
        context.schedule.random_end = context.counters.conflicts + stretched_interval(context, BURST_LENGTH)
        context.schedule.next_random = (
            context.schedule.random_end + stretched_interval(context, BURST_INTERVAL)
        )
    if context.counters.conflicts < context.schedule.random_end:
        for _ in range(100):
            variable = random_below(&context.random, context.variables)
            if not context.trail.values[positive(variable)]:
                context.counters.random_decisions += 1
                return variable
    return NONE


cdef Literal preferred_literal(Context context, Variable variable) noexcept nogil:
    cdef int8_t phase = context.phases.preferred[variable]
    if phase:
        return with_phase(variable, phase)
    if context.schedule.stable and not context.presumed_easy():
        phase = context.phases.target[variable]
        context.counters.target_decisions += phase != 0
    return with_phase(variable, phase if phase else context.phases.saved[variable])


cdef bint assume_next(Context context) noexcept nogil:
    cdef Literal literal = context.query.assumptions.items[context.trail.level]
    if context.trail.values[literal] < 0:
        context.query.failed = context.trail.level
        return False
    context.trail.decide(NONE if context.trail.values[literal] else literal)
    return True


cdef Variable next_in_order(Context context, uint32_t* cursor) noexcept nogil:
    """The first unassigned variable in the user's order, or NONE. Its place goes to `cursor`."""
    cdef size_t ordered = context.query.priorities.size
    if context.counters.conflicts < context.query.hints_end:
        ordered += context.query.hinted.size
    cursor[0] = context.trail.levels[context.trail.level].cursor
    while cursor[0] < ordered and context.trail.values[context.query.in_order(cursor[0])]:
        cursor[0] += 1
    return variable_of(context.query.in_order(cursor[0])) if cursor[0] < ordered else NONE


cdef bint decide(Context context) noexcept nogil:
    """Opens a level. Returns false if the next assumption is false, and then names it in `query`."""
    if context.trail.level < context.query.assumptions.size:
        return assume_next(context)

    cdef Literal disjunct
    if context.query.disjuncts.size and context.trail.level == context.query.assumptions.size:
        disjunct = next_disjunct(context)
        if disjunct != NONE:
            context.trail.decide(disjunct)
            context.counters.decisions += 1
            return True

    cdef uint32_t cursor
    cdef Variable variable = next_in_order(context, &cursor)
    if variable == NONE and not context.schedule.stable:
        variable = random_variable(context)
    if variable == NONE:
        variable = most_active(context)
    context.trail.decide(preferred_literal(context, variable))
    context.trail.levels[context.trail.level].cursor = cursor
    context.counters.decisions += 1
    return True
