"""Renumbers the variables without those that are fixed or removed, so the rest stay dense."""

from libc.stdint cimport uint32_t

from satcore._core.proof cimport trace_units
from satcore._core.state cimport (
    FALSE, FIRST_CLAUSE, HIDDEN, NO_REASON, NO_SLOT, NONE, REMOVED, TRUE, Clause, Context, Link, Literal,
    Reference, Stack, Variable, literals_of, negation, positive, sign_of, variable_of
)

# Uses from this folder: mode


cdef Variable plan_places(Context context, Literal[::1] places) noexcept nogil:
    """Finds each variable's new literal, and returns the number of variables that will be left."""
    cdef Variable variable, count = 1
    places[0] = TRUE
    for variable in range(1, context.variables):
        if context.flags[variable] & REMOVED:
            assert not context.trail.values[positive(variable)]
            places[variable] = NONE
        elif (
            context.trail.values[positive(variable)]
            and context.trail.assignments[variable].position < context.trail.tidied
        ):
            places[variable] = TRUE if context.trail.values[positive(variable)] > 0 else FALSE
        else:
            places[variable] = positive(count)
            count += 1
    return count


cdef inline void rename_literals(Literal[::1] places, Literal* literals, size_t count) noexcept nogil:
    cdef size_t index
    for index in range(count):
        assert places[variable_of(literals[index])] != NONE
        literals[index] = places[variable_of(literals[index])] ^ sign_of(literals[index])


cdef inline void rename_all(Literal[::1] places, Stack literals) noexcept nogil:
    rename_literals(places, literals.data(), literals.size)


cdef void rename_clauses(Context context, Literal[::1] places) noexcept nogil:
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        rename_literals(places, literals_of(clause), clause.size)
        reference = context.arena.after(reference)
    rename_all(places, context.intake.pairs)
    rename_all(places, context.query.assumptions)
    rename_all(places, context.query.projection)
    rename_all(places, context.query.priorities)
    rename_all(places, context.query.hinted)
    rename_all(places, context.query.disjuncts)


cdef int rename_trail(Context context, Literal[::1] places) except -1 nogil:
    cdef uint32_t position, tidied = context.trail.tidied, size = context.trail.size
    cdef Literal literal
    for position in range(1, size):
        literal = context.trail.literals[position]
        context.trail.values[literal] = context.trail.values[negation(literal)] = 0
        if position < tidied and context.names.number_of(literal) < HIDDEN:
            context.names.fixed.push(<uint32_t>context.names.external(literal))
    context.trail.size = context.trail.head = context.trail.tidied = 1
    for position in range(tidied, size):
        literal = context.trail.literals[position]
        context.trail.assign(places[variable_of(literal)] ^ sign_of(literal), 0, NO_REASON)
    context.trail.traced = context.trail.size
    context.phases.note_backtrack(0)
    return 0


cdef inline bint survives_compaction(Literal place) noexcept nogil:
    return FALSE < place < NONE


cdef void rename_queue(Context context, Literal[::1] places, Variable count) noexcept nogil:
    """Keeps the order. No variable moves up, so a link is read before it is overwritten."""
    cdef Link[::1] links = context.queue.links
    cdef Variable variable = links[0].next, previous = 0
    cdef uint32_t stamp = 0
    while variable:
        if survives_compaction(places[variable]):
            stamp += 1
            links[variable].previous, links[variable].stamp = previous, stamp
            previous = variable_of(places[variable])
        variable = links[variable].next
    links[0].previous = previous
    for variable in range(1, context.variables):
        if survives_compaction(places[variable]):
            links[variable_of(places[variable])] = links[variable]
    for variable in range(count):
        links[links[variable].previous].next = variable
    context.queue.stamp = stamp


cdef void move_variable(Context context, Variable old, Variable new) noexcept nogil:
    context.names.slots.items[new] = context.names.slots.items[old]
    context.flags[new] = context.flags[old]
    context.heap.scores[new] = context.heap.scores[old]
    context.phases.saved[new] = context.phases.saved[old]
    context.phases.target[new] = context.phases.target[old]
    context.phases.best[new] = context.phases.best[old]
    context.phases.preferred[new] = context.phases.preferred[old]


cdef void blank_variable(Context context, Variable variable) noexcept nogil:
    """As a variable that is added here later must find it."""
    context.heap.scores[variable] = 0
    context.phases.target[variable] = context.phases.best[variable] = 0
    context.phases.preferred[variable] = 0


cdef int recycle_guards(Context context) except -1 nogil:
    """Frees the guards of closed scopes. They are false for good, so no live clause holds one."""
    cdef uint32_t number, slot
    cdef size_t index, kept = 0
    if not context.names.retired.size or context.intake.pending.size:
        return 0
    context.removed.purge(context.names)
    for index in range(context.names.retired.size):
        number = context.names.retired.items[index]
        slot = context.names.slot_of(number)
        if slot != NO_SLOT and context.names.places.items[slot] == FALSE:
            context.names.places.items[slot] = NONE
            context.names.recycled.push(number)
        else:
            context.names.retired.items[kept] = number
            kept += 1
    context.names.retired.size = kept
    return 0


cdef int compact_variables(Context context) except -1 nogil:
    """The formula must be detached and tidied."""
    if context.keeps_numbers:
        return 0
    context.names.renumbering.fill(context.variables, NONE)
    cdef Literal[::1] places = context.names.renumbering.items
    cdef Variable variable, count = plan_places(context, places)
    if count == context.variables:
        return context.names.renumbering.release()
    trace_units(context)
    context.watches.clear(2 * context.variables)
    context.heap.clear()
    rename_clauses(context, places)
    rename_trail(context, places)
    rename_queue(context, places, count)
    for variable in range(1, context.variables):
        context.names.places.items[context.names.slots.items[variable]] = places[variable]
        if survives_compaction(places[variable]):
            move_variable(context, variable, variable_of(places[variable]))
    for variable in range(count, context.variables):
        blank_variable(context, variable)
    context.counters.ticks += context.variables + context.arena.end() // 4
    context.variables = count
    context.names.identical = 0
    context.names.slots.size = count
    offer_all_variables(context)
    recycle_guards(context)
    if context.removed.owners.size > 2 * context.removed.count:
        context.removed.purge(context.names)
    context.counters.compactions += 1
    return context.names.renumbering.release()
