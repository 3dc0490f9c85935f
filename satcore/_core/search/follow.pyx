from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.state cimport NONE, Literal, Variable, negation, phase_of, variable_of, with_phase

# Uses from this folder: analyze, backtrack, clauses, constraint, decide, load, propagate

cdef enum:
    # A model says nothing of the variables that the solver has added, so those may take some search.
    MOST_CONFLICTS = 200

cdef struct Progress:
    size_t cursor      # in the model
    bint contradicted  # one of its literals has been false


cdef inline Literal literal_at(Context context, Stack model, size_t index) noexcept nogil:
    """NONE for a removed variable, which gets its value from reconstruction."""
    return context.names.place_of(<int32_t>model.items[index])


cdef void copy_to_phases(Context context, Stack model) noexcept nogil:
    cdef Variable variable
    cdef Literal literal
    cdef size_t index
    for variable in range(context.variables):
        context.phases.target[variable] = 0
    for index in range(model.size):
        literal = literal_at(context, model, index)
        if literal != NONE:
            context.phases.saved[variable_of(literal)] = phase_of(literal)


cdef Literal next_literal(Context context, Stack model, Progress* progress) noexcept nogil:
    """An unassigned one, or NONE. One that is against a preferred phase may be implied, but not decided."""
    cdef Literal literal
    while progress.cursor < model.size:
        literal = literal_at(context, model, progress.cursor)
        progress.cursor += 1
        if literal == NONE:
            continue
        if context.trail.values[literal]:
            progress.contradicted |= context.trail.values[literal] < 0
        elif context.phases.preferred[variable_of(literal)] != phase_of(negation(literal)):
            return literal
    return NONE


cdef int open_level(Context context, Stack model, Progress* progress) except -1 nogil:
    """The propagator, the assumptions and the user's order come first. False if an assumption fails."""
    cdef uint32_t place
    cdef Literal literal
    if decided_externally(context):
        return True
    if context.trail.level < context.query.assumptions.size or next_in_order(context, &place) != NONE:
        return decide(context)
    literal = next_literal(context, model, progress)
    if literal == NONE:
        return decide(context)
    context.trail.decide(literal)
    context.trail.levels[context.trail.level].cursor = place
    return True


cdef int complete_trail(Context context, Stack model) except -1 nogil:
    """Returns whether the trail is a model. It gives up at the first conflict after a contradiction."""
    cdef uint64_t last_conflict = min(context.counters.conflicts + MOST_CONFLICTS, context.limits.conflicts)
    cdef Progress progress = Progress(0, False)
    while not context.inconsistent and not context.stopping():
        if context.intake.waiting():
            load_pending(context)
            progress.cursor = 0
        elif not propagate_all(context):
            if not context.trail.level:
                refute(context)
            elif progress.contradicted or context.counters.conflicts >= last_conflict:
                return False
            else:
                analyze(context)
                context.counters.ticks += progress.cursor // 4
                progress.cursor = 0
        elif context.intake.waiting():
            continue
        elif context.trail.size == context.variables and (
            context.trail.level >= context.query.assumptions.size
        ):
            return True
        elif not open_level(context, model, &progress):
            return False
    return False


cdef int follow_model(Context context, Stack model) except -1 nogil:
    """From the root, with literals in the user's numbers. Returns whether the trail is now a model.

    Otherwise it is back at the root, and the phases keep as much of the model as the constraints allow.
    """
    copy_to_phases(context, model)
    if complete_trail(context, model):
        return True
    backtrack(context, 0)
    if load_pending(context):
        propagate_root(context)
    return False


cdef int follow_phases(Context context) except -1 with gil:
    """Likewise, for a model that is in the saved phases."""
    cdef Stack model = Stack()
    cdef Variable variable
    with nogil:
        for variable in range(1, context.variables):
            model.push(<uint32_t>context.names.external(with_phase(variable, context.phases.saved[variable])))
        return follow_model(context, model)


cdef bint fits_assumptions(Context context, Stack model) noexcept nogil:
    cdef bint fits = True
    cdef Literal literal
    cdef size_t index
    for index in range(context.query.assumptions.size):
        context.marks[context.query.assumptions.items[index]] = 1
    for index in range(model.size):
        literal = literal_at(context, model, index)
        fits &= literal == NONE or not context.marks[negation(literal)]
    for index in range(context.query.assumptions.size):
        context.marks[context.query.assumptions.items[index]] = 0
    return fits
