from libc.stdint cimport int32_t, uint32_t

from satcore._core.state cimport (
    FALSE, FIRST_CLAUSE, GARBAGE, JUST_USED, LARGEST_GLUE, LEARNED, NONE, Clause, Literal, Reference,
    WatchList, literals_of, negation
)

# Uses from this folder: clauses


cdef int put_clause(Context context, Stack out, Literal* literals, size_t size) except -1 nogil:
    cdef size_t index
    for index in range(size):
        out.push(<uint32_t>context.names.external(literals[index]))
    return out.push(0)


cdef int put_arena(Context context, Stack out, bint learned) except -1 nogil:
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if clause.flags & (GARBAGE | LEARNED) == (LEARNED if learned else 0):
            if learned:
                out.push(clause.glue + 1)
            put_clause(context, out, literals_of(clause), clause.size)
        reference = context.arena.after(reference)
    return 0


cdef int export_formula(Context context, Stack clauses, bint with_removed) except -1 nogil:
    """With the removed clauses and the constraints, these have just the models that the user's have."""
    cdef WatchList* watchers
    cdef Literal literal
    cdef Literal pair[2]
    cdef uint32_t number
    cdef size_t index
    if context.inconsistent:
        return clauses.push(0)
    for index in range(1, context.names.places.size):
        literal, number = context.names.places.items[index], context.names.numbers.items[index]
        if literal <= FALSE:
            clauses.push(0U - number if literal == FALSE else number)
            clauses.push(0)
    for index in range(1, context.trail.root_size()):
        put_clause(context, clauses, &context.trail.literals[index], 1)
    for index in range(context.intake.unit_clauses.size):
        put_clause(context, clauses, &context.intake.unit_clauses.items[index], 1)
    for literal in range(2 * context.variables):
        watchers = &context.watches.lists[literal]
        for index in range(watchers.start, watchers.middle):
            pair[0], pair[1] = literal, context.watches.pool[index]
            if pair[0] < pair[1]:
                put_clause(context, clauses, pair, 2)
    put_arena(context, clauses, False)
    for index in range(context.removed.owners.size if with_removed else 0):
        if context.removed.owners.items[index] != NONE:
            context.removed.write_out(context.names, index, clauses)
    return 0


cdef int export_learned(Context context, Stack learned) except -1 nogil:
    """Each clause is its glue plus 1, its literals, and a zero."""
    return 0 if context.inconsistent else put_arena(context, learned, True)


cdef int import_clause(Context context, int32_t* externals, uint32_t glue) except -1 nogil:
    """Skips a clause that is satisfied, or that holds a variable that this engine has removed."""
    cdef bint useful = True
    cdef Reference reference
    cdef Literal literal
    cdef size_t index
    context.clause.size = 0
    while externals[0] and useful:
        literal = context.names.place_of(externals[0])
        externals += 1
        useful = not (
            literal == NONE or context.trail.values[literal] > 0 or context.marks[negation(literal)]
        )
        if useful and not context.trail.values[literal] and not context.marks[literal]:
            context.clause.push(literal)
            context.marks[literal] = 1
    for index in range(context.clause.size):
        context.marks[context.clause.items[index]] = 0
    if not useful:
        return 0
    if context.clause.size < 2:
        return derive_unit(context, context.clause.items[0]) if context.clause.size else refute(context)
    reference = derive_clause(context, context.clause.data(), <uint32_t>context.clause.size, LEARNED)
    if context.clause.size > 2:
        context.arena.at(reference).glue = min(glue, <uint32_t>LARGEST_GLUE)
        context.arena.at(reference).used = JUST_USED
    return 0


cdef int import_learned(Context context, Stack learned) except -1 nogil:
    """Takes what `export_learned` gives, at the root of an attached formula that implies it."""
    cdef size_t index = 0
    while index < learned.size and not context.inconsistent:
        import_clause(context, <int32_t*>&learned.items[index + 1], learned.items[index] - 1)
        while learned.items[index]:
            index += 1
        index += 1
    return 0
