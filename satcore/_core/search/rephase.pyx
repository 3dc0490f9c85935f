from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.portable cimport seconds
from satcore._core.state cimport Literal, TrailRecord, Variable, growing_interval, phase_of, variable_of

# Uses from this folder: backtrack, decide, propagate, walk

cdef double WALK_EFFORT = 0.05


cdef void copy_if_longer(
    Context context, TrailRecord* record, int8_t[::1] phases, uint32_t size
) noexcept nogil:
    cdef Literal[::1] trail = context.trail.literals
    cdef uint32_t position
    if size > record.size:
        for position in range(record.unchanged, size):
            phases[variable_of(trail[position])] = phase_of(trail[position])
        record.size = record.unchanged = size


cdef void record_trail(Context context) noexcept nogil:
    """At a conflict, remembers the levels below it if no trail has been longer."""
    cdef uint32_t size = context.trail.levels[context.trail.level].start
    if context.settings.target:
        copy_if_longer(context, &context.phases.target_record, context.phases.target, size)
    copy_if_longer(context, &context.phases.best_record, context.phases.best, size)


cdef void use_best(Context context) noexcept nogil:
    cdef Variable variable
    for variable in range(context.variables):
        if context.phases.best[variable]:
            context.phases.saved[variable] = context.phases.best[variable]
    context.phases.best_record = TrailRecord(size=0, unchanged=0)


cdef void use_constant(Context context, bint phase) noexcept nogil:
    cdef Variable variable
    for variable in range(context.variables):
        context.phases.saved[variable] = 1 if phase else -1


cdef int warm_up(Context context) except -1 nogil:
    """Propagates past conflicts: local search is poor at following chains of implications."""
    while context.trail.size < context.variables and not context.stopping():
        context.trail.decide(preferred_literal(context, most_active(context)))
        while not propagate(context):
            pass
    backtrack(context, 0)
    return 0


cdef int use_walk(Context context) except -1 nogil:
    """Returns whether it has found a model. It sees no assumptions, and no constraints but clauses."""
    cdef uint64_t budget = <uint64_t>(WALK_EFFORT * context.earnings(context.schedule.search_ticks_at_walk))
    cdef double start = seconds()
    if not context.settings.walk or context.query.disjuncts.size or budget < context.formula_words():
        return False
    context.schedule.search_ticks_at_walk = context.counters.search_ticks
    warm_up(context)
    cdef bint satisfied = walk(context, budget)
    context.counters.walk_seconds += seconds() - start
    return satisfied and not context.query.assumptions.size and not context.constraints.active


cdef int rephase(Context context) except -1 nogil:
    """Follows the cycle best, walk, inverted, best, walk, original. True if the phases are then a model."""
    cdef bint found = False
    cdef uint64_t step = context.counters.rephases % 6
    cdef Variable variable
    context.counters.rephases += 1
    context.schedule.next_rephase = context.counters.conflicts + growing_interval(
        context.settings.rephase_interval, context.counters.rephases, 3
    )
    if not return_to_root(context):
        return False
    if step % 3 == 0:
        use_best(context)
    elif step % 3 == 1:
        found = use_walk(context)
    else:
        use_constant(context, context.settings.phase if step == 5 else not context.settings.phase)
    if context.settings.target:
        for variable in range(context.variables):
            context.phases.target[variable] = context.phases.saved[variable]
    context.phases.target_record = TrailRecord(size=0, unchanged=0)
    return found
