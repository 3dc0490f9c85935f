from libc.stdint cimport int32_t, uint8_t, uint32_t

from satcore._core.search cimport BOTH, backtrack, decide, import_literal, propagate_all, refute, switch_mode
from satcore._core.state cimport HIDDEN, NONE, PINNED, QUERIED, magnitude, phase_of, variable_of

cdef enum:
    # For this many conflicts, variables with a preferred phase are decided before the others, so
    # that no other decision implies them. A fixed order for longer would hobble a hard search.
    HINT_CONFLICTS = 1000
    TINY_CONFLICTS = 3  # of an average query


cdef inline int import_frozen(Context context, uint32_t external, uint8_t flag) except -1 nogil:
    cdef Literal literal = import_literal(context, <int32_t>external)
    context.flags[variable_of(literal)] |= flag
    return literal


cdef bint queries_are_tiny(Context context) noexcept nogil:
    """The margin keeps the mode from switching to and fro."""
    cdef double margin = 1 if context.schedule.stable else 2
    return in_stream(context) and context.schedule.query_conflicts.value < margin * TINY_CONFLICTS


cdef void presume_easy(Context context) noexcept nogil:
    """Starts a new query in a single mode, with no other technique, which suits the easy majority.

    That mode is the stable one, unless the queries are so tiny that its heap costs more than it saves.
    """
    cdef size_t conflicts = 2 * <size_t>context.settings.mode_interval
    context.schedule.presumed_easy_until = context.counters.conflicts + conflicts
    if context.settings.mode == BOTH and not context.settings.algorithm:
        if context.schedule.stable == queries_are_tiny(context):
            switch_mode(context)


cdef int replace_assumptions(Context context, Stack assumptions) except -1 nogil:
    """Returns how many at the front are the same as before."""
    cdef size_t index, common = 0, old_size = context.query.assumptions.size
    cdef bint is_guard, agreeing = True
    cdef uint32_t external
    cdef Literal literal
    context.query.assumptions.fill(assumptions.size, NONE)
    context.query.assumptions.size = assumptions.size
    for index in range(assumptions.size):
        external = assumptions.items[index]
        is_guard = magnitude(<int32_t>external) >= HIDDEN
        literal = import_frozen(context, external, PINNED if is_guard else QUERIED)
        agreeing &= index < old_size and context.query.assumptions.items[index] == literal
        common += agreeing
        context.query.assumptions.items[index] = literal
    return <int>common


cdef int set_assumptions(Context context, Stack assumptions) except -1 nogil:
    cdef size_t old_size = context.query.assumptions.size
    cdef size_t common = replace_assumptions(context, assumptions)
    if common < max(old_size, assumptions.size):  # or else the same query goes on where it stopped
        backtrack(context, <uint32_t>common)
        if context.counters.solves > 1:
            presume_easy(context)
    context.trail.reserve_levels(context.flags.shape[0] + assumptions.size)
    context.query.projection.size = 0
    context.schedule.search_ticks_at_query = context.counters.search_ticks
    context.query.hints_end = context.counters.conflicts + HINT_CONFLICTS
    context.phases.target_record.size = 0
    return 0


cdef int assume_also(Context context, Literal literal) except -1 nogil:
    """A new query, with one more assumption and the same projection."""
    backtrack(context, <uint32_t>context.query.assumptions.size)
    context.query.assumptions.push(literal)
    presume_easy(context)
    context.phases.target_record.size = 0
    return context.trail.reserve_levels(context.flags.shape[0] + context.query.assumptions.size)


cdef int set_projection(Context context, Stack variables) except -1 nogil:
    cdef size_t index
    for index in range(variables.size):
        context.query.projection.push(import_frozen(context, variables.items[index], QUERIED))
    return 0


cdef int set_priorities(Context context, Stack variables) except -1 nogil:
    cdef size_t index
    backtrack(context, 0)
    context.query.priorities.size = context.query.disjuncts.size = 0
    for index in range(variables.size):
        context.query.priorities.push(import_frozen(context, variables.items[index], PINNED))
    return 0


cdef int prefer_phases(Context context, Stack literals) except -1 nogil:
    """Adds to the preferred phases. A variable keeps its place in the order of hints."""
    cdef Literal literal
    cdef size_t index
    backtrack(context, 0)
    for index in range(literals.size):
        literal = import_frozen(context, literals.items[index], PINNED)
        if not context.phases.preferred[variable_of(literal)]:
            context.query.hinted.push(literal)
        context.phases.preferred[variable_of(literal)] = phase_of(literal)
    return 0


cdef int suggest_phases(Context context, Stack literals) except -1 nogil:
    """Sets saved phases, which the search is free to change. Removed variables stay removed."""
    cdef int32_t external
    cdef Literal literal
    cdef size_t index
    backtrack(context, 0)
    for index in range(literals.size):
        external = <int32_t>literals.items[index]
        literal = context.names.place_of(external)
        if literal != NONE:
            context.phases.saved[variable_of(literal)] = phase_of(literal)
            context.phases.target[variable_of(literal)] = 0
    return 0


cdef int propagate_assumptions(Context context) except -1 nogil:
    """Decides the assumptions and no more. False on a stop, or at a conflict, which teaches nothing."""
    backtrack(context, <uint32_t>context.query.assumptions.size)
    while not context.inconsistent:
        if not propagate_all(context):
            if not context.trail.level:
                refute(context)
            else:  # a clause of the user's propagator can be false on any level
                backtrack(context, 0 if context.constraints.external else context.trail.level - 1)
            return False
        if context.trail.level == context.query.assumptions.size:
            return True
        if context.stopping() or not decide(context):
            return False
    return False
