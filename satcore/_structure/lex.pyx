from satcore._state.types cimport NONE, Literal, negation

cdef enum:
    POSITIONS = 30  # compared, at most: each later one prunes half as much for the same price


cdef int write(Context context, Stack out, uint32_t equal, uint32_t one, uint32_t other) except -1 nogil:
    """If the positions so far are `equal`, one of two literals. All are in the user's numbers."""
    if equal:
        out.push(0U - equal)
    out.push(one)
    out.push(other)
    context.counters.symmetry_clauses += 1
    return out.push(0)


cdef int write_lex_leader(
    Context context, Context workspace, Flat generators, uint32_t generator, Stack ranks, Stack out
) except -1 nogil:
    """`ranks` orders the variables, by the literal of each that counts as the greater when true."""
    cdef Literal* moves = generators.at(generator)
    cdef uint32_t index, at, literal = 0, image = 0, equal = 0, positions = 0
    workspace.ranking.size = 0
    for index in range(0, generators.size_of(generator), 2):
        if ranks.items[moves[index]] != NONE:
            workspace.ranking.push(ranks.items[moves[index]], index)
    workspace.ranking.sort()
    workspace.clause.size = 0
    for index in range(workspace.ranking.size):
        at = workspace.ranking.item(index)
        if positions == POSITIONS:
            break
        if swapped_before(workspace, moves[at], moves[at + 1]):
            continue
        if positions:
            at = context.names.new_hidden()
            write(context, out, equal, literal, at)
            write(context, out, equal, 0U - image, at)
            equal, at = at, workspace.ranking.item(index)
        literal = <uint32_t>workspace.names.external(moves[at])
        image = <uint32_t>workspace.names.external(moves[at + 1])
        write(context, out, equal, literal, 0U - image)
        workspace.clause.extend(moves + at, 2)
        positions += 1
        if moves[at] == negation(moves[at + 1]):  # they are never equal
            break
    return 0


cdef bint swapped_before(Context workspace, Literal literal, Literal image) noexcept nogil:
    """The second half of a swap is equal whenever the first is."""
    cdef Literal* compared = workspace.clause.data()
    cdef size_t index
    for index in range(0, workspace.clause.size, 2):
        if compared[index] ^ image == compared[index + 1] ^ literal <= 1:
            return True
    return False
