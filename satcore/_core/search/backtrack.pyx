from libc.stdint cimport int8_t

from satcore._core.state cimport Assignment, Link, Literal, Variable, negation, phase_of, variable_of

# Uses from this folder: propagate


cdef void backtrack(Context context, uint32_t level) noexcept nogil:
    """Saves each undone variable's phase, and offers the variable for decision again."""
    if level >= context.trail.level:
        return
    cdef int8_t[::1] values = context.trail.values
    cdef int8_t[::1] saved = context.phases.saved
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef Literal[::1] trail = context.trail.literals
    cdef Link[::1] links = context.queue.links
    cdef uint32_t start = context.trail.levels[level + 1].start
    cdef uint32_t position, stamp, kept = start
    cdef Variable variable, cursor = context.queue.cursor
    cdef uint32_t cursor_stamp = links[cursor].stamp
    cdef bint stable = context.schedule.stable
    cdef Literal literal
    for position in range(start, context.trail.size):
        literal = trail[position]
        variable = variable_of(literal)
        if assignments[variable].level <= level:
            assignments[variable].position = kept
            trail[kept] = literal
            kept += 1
            continue
        values[literal] = values[negation(literal)] = 0
        saved[variable] = phase_of(literal)
        if stable:
            context.heap.insert(variable)
        else:
            stamp = links[variable].stamp
            cursor = variable if stamp > cursor_stamp else cursor
            cursor_stamp = max(stamp, cursor_stamp)
    context.queue.cursor = cursor
    context.phases.note_backtrack(start)
    context.trail.undisturbed = min(context.trail.undisturbed, start)
    context.trail.size = kept
    context.trail.head = min(context.trail.head, start)
    context.trail.level = level


cdef void undo_probes(Context context, uint32_t level) noexcept nogil:
    """Undoes levels that `decide` did not open, leaving phases and decision order as they are."""
    if level >= context.trail.level:
        return
    cdef int8_t[::1] values = context.trail.values
    cdef Literal[::1] trail = context.trail.literals
    cdef uint32_t position, start = context.trail.levels[level + 1].start
    for position in range(start, context.trail.size):
        assert context.trail.level_of(trail[position]) > level
        values[trail[position]] = values[negation(trail[position])] = 0
    context.trail.size = context.trail.head = start
    context.trail.undisturbed = min(context.trail.undisturbed, start)
    context.trail.level = level


cdef int return_to_root(Context context) except -1 nogil:
    """Leaves the root level propagated. Returns false if that refutes the formula."""
    backtrack(context, 0)
    return propagate_root(context)
