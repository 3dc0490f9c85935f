from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.portable cimport seconds, unlikely
from satcore._core.proof cimport trace_clause
from satcore._core.state cimport (
    ATTACHED, DETACHED, NO_REASON, NO_SLOT, NONE, QUERIED, Literal, magnitude, negation, positive,
    variable_of
)

# Uses from this folder: attach, backtrack, clauses, rebuild

cdef enum:
    LOAD_STRIDE = 1 << 14   # words between two checks of the limits
    AWAITED = NONE     # in the direct table: the scan has met this number, and it has no slot yet
    LARGE_BATCH = 1 << 20
    WORDS_PER_VARIABLE = 8
    FORGET = 1 << 20   # the memory of loaded input goes back to the system in steps of this many words


cdef int give_place(Context context, uint32_t slot) except -1 nogil:
    cdef Literal literal = context.add_variable(slot)
    if context.removed.restore(context.names, slot, context.intake.pending):
        context.flags[variable_of(literal)] |= QUERIED
        context.counters.restored += 1
    return literal


cdef inline int internal_literal(Context context, int32_t external) except -1 nogil:
    if magnitude(external) <= context.names.identical:
        return positive(magnitude(external)) | (external < 0)
    cdef uint32_t slot = context.names.slot_of(magnitude(external))
    if unlikely(slot == NO_SLOT):
        slot = context.names.add_slot(magnitude(external))
    cdef Literal place = context.names.places.items[slot]
    if unlikely(place == NONE):
        place = give_place(context, slot)
    return place ^ (external < 0)


cdef int import_literal(Context context, int32_t external) except -1 nogil:
    """The engine's literal for one of the user's. Clauses may be pending afterwards."""
    assert not context.intake.unnamed.size
    return internal_literal(context, external)


cdef int restore_all(Context context) except -1 nogil:
    cdef size_t record
    if context.removed.count:
        for record in range(context.removed.owners.size):
            if context.removed.owners.items[record] != NONE:
                give_place(context, context.removed.owners.items[record])
    return 0


cdef int scan_pending(Context context, size_t end) except -1 nogil:
    """Notes the new dense numbers and the unit clauses among the pending ones, up to `end`."""
    cdef uint32_t[::1] words = context.intake.pending.items
    cdef uint32_t[::1] direct = context.names.direct
    cdef size_t index, start = context.intake.scanned
    cdef uint32_t number
    cdef bint all_named = context.names.identical >= context.names.largest
    for index in range(max(start, <size_t>1), end):
        # A unit clause is a literal between two zeros.
        if unlikely(not (words[index] | (words[index - 2] if index > 1 else 0))) and words[index - 1]:
            context.intake.units.push(words[index - 1])
    for index in range(start, start if all_named else end):
        number = magnitude(<int32_t>words[index])
        if 0 < number < <size_t>direct.shape[0] and unlikely(not direct[number]):
            if context.names.slot_of(number) == NO_SLOT:
                direct[number] = AWAITED
                context.intake.unnamed.push(number, 0)
    context.counters.ticks += (end - context.intake.scanned) // 4
    context.intake.scanned = end
    return 0


cdef int name_variables(Context context) except -1 nogil:
    """Creates variables in the order of their numbers, which is most often the order of use."""
    cdef size_t index, count = context.intake.unnamed.size
    cdef uint32_t number
    context.reserve_variables(count)
    context.names.numbers.reserve(count)
    context.names.places.reserve(count)
    context.names.slots.reserve(count)
    if 16 * count > <size_t>context.names.direct.shape[0]:  # reading the table beats sorting
        for number in range(context.names.direct.shape[0]):
            if context.names.direct[number] == AWAITED:
                context.add_variable(context.names.add_slot(number))
    elif count:
        context.intake.unnamed.sort()
        for index in range(count):
            context.add_variable(context.names.add_slot(context.intake.unnamed.rank(index)))
    return context.intake.unnamed.release()


cdef int assign_input(Context context, Literal unit) except -1 nogil:
    if context.trail.values[unit] < 0:
        return refute(context)
    if not context.trail.values[unit]:
        if context.borrows_input:
            trace_clause(context, &unit, 1)
        context.trail.assign(unit, 0, NO_REASON)
    return 0


cdef inline int add_input(Context context, Literal* literals, uint32_t given) except -1 nogil:
    """Adds a clause without its repeated and false literals, unless it is always true."""
    cdef int8_t[::1] values = context.trail.values
    cdef int8_t[::1] marks = context.marks
    cdef uint32_t index, size = 0
    cdef bint satisfied = False
    cdef Literal literal
    for index in range(given):
        literal = literals[index]
        satisfied |= (values[literal] > 0) | marks[negation(literal)]
        if not (values[literal] | marks[literal]):
            marks[literal] = 1
            literals[size] = literal
            size += 1
    for index in range(size):
        marks[literals[index]] = 0
    if satisfied:
        return 0
    if not size:
        return refute(context)
    if size < given or context.borrows_input:
        trace_clause(context, literals, size)
    if size == 1 and context.settings.algorithm:
        return context.intake.unit_clauses.push(literals[0])
    if size == 1:
        return assign_input(context, literals[0])
    if context.intake.stage == ATTACHED:
        return store_clause(context, literals, size, 0)
    if size > 2:
        return context.arena.add(literals, size, 0)
    context.intake.pairs.push(literals[0])
    return context.intake.pairs.push(literals[1])


cdef int take_clauses(Context context, size_t end) except -1 nogil:
    """Takes whole clauses until `end` is reached or passed, or long watch lists have cost as much."""
    cdef uint64_t last_tick = context.counters.ticks + LOAD_STRIDE
    cdef size_t index = context.intake.taken
    cdef int32_t external
    while index < end and context.counters.ticks < last_tick:
        context.clause.size = 0
        while True:
            external = <int32_t>context.intake.pending.items[index]
            index += 1
            if not external:
                break
            context.clause.push(internal_literal(context, external))
        add_input(context, context.clause.data(), <uint32_t>context.clause.size)
    context.counters.ticks += index - context.intake.taken
    if index // FORGET > context.intake.taken // FORGET:
        context.intake.pending.forget(context.intake.pending.data(), index * sizeof(uint32_t))
    context.intake.taken = index
    return 0


cdef bint should_pause_loading(Context context, size_t done) noexcept nogil:
    """Whether to stop loading at a limit. A small batch is always loaded whole."""
    return done < context.intake.pending.size and context.stopping()


cdef int name_densely(Context context) except -1 nogil:
    """In a large first batch with few variables for its size, gives every number its own variable.

    No literal then needs a look-up, and one that occurs nowhere costs little. False on a stop.
    """
    cdef uint32_t number, largest = context.names.largest
    if context.names.identical + 1 != context.names.numbers.size or context.settings.algorithm:
        return True
    if context.intake.pending.size < max(<size_t>LARGE_BATCH, WORDS_PER_VARIABLE * <size_t>largest):
        return True
    context.reserve_variables(largest - context.names.identical)
    for number in range(context.names.identical + 1, largest + 1):
        context.add_variable(context.names.add_slot(number))
        context.counters.ticks += 1
        if context.stopping():
            return False
    return True


cdef int take_pending(Context context) except -1 nogil:
    cdef uint64_t start = context.counters.ticks
    cdef size_t index
    if not context.intake.taken:
        context.names.expect(context.intake.pending.size)
        if not context.intake.scanned and not name_densely(context):
            return False
        while context.intake.scanned < context.intake.pending.size:
            scan_pending(context, min(context.intake.scanned + LOAD_STRIDE, context.intake.pending.size))
            if should_pause_loading(context, context.intake.scanned):
                return False
        name_variables(context)
        # With the units first, the clauses that they satisfy are never stored.
        for index in range(0 if context.settings.algorithm else context.intake.units.size):
            assign_input(context, internal_literal(context, <int32_t>context.intake.units.items[index]))
        context.intake.units.release()
    while context.intake.taken < context.intake.pending.size and not context.inconsistent:
        take_clauses(context, min(context.intake.taken + LOAD_STRIDE, context.intake.pending.size))
        # Watching clause by clause can be quadratic. Watching all anew is linear.
        if context.intake.stage == ATTACHED and not (context.settings.algorithm or context.inconsistent):
            if context.counters.ticks - start > LOAD_STRIDE + 4 * context.formula_words():
                detach(context)
                tidy(context, True)
        if should_pause_loading(context, context.intake.taken):
            return False
    context.intake.scanned = context.intake.taken = 0
    context.intake.pending.release()
    return True


cdef int load_clauses(Context context) except -1 nogil:
    return (
        (context.intake.stage == DETACHED or attach(context))
        and take_pending(context)
        and (context.inconsistent or attach(context))
    )


cdef int load_pending(Context context) except -1 nogil:
    """Leaves the formula complete and attached, or refuted. Returns false if it was stopped."""
    if context.inconsistent:
        context.intake.scanned = context.intake.taken = 0
        context.intake.pending.release()
        return True
    if not context.intake.waiting():
        return True
    cdef double start = seconds()
    backtrack(context, 0)
    context.intake.loads += 1
    cdef bint loaded = load_clauses(context)
    if loaded and context.intake.constraints_due and not context.inconsistent:
        # Constraints can restore variables, whose clauses are then pending.
        loaded = context.store.run(context) and load_clauses(context)
    context.counters.load_seconds += seconds() - start
    return loaded
