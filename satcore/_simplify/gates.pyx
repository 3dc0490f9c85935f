from libc.stdint cimport int8_t

from satcore._state.types cimport NONE, Clause, literals_of, negation

cdef enum:
    LARGEST_XOR = 5
    MOST_PAIRS = 32  # the search for an if-then-else or an XOR is cubic, so only among this many


cdef inline void add_to_gate(Side* side, uint32_t index) noexcept nogil:
    side.clauses[side.gates], side.clauses[index] = side.clauses[index], side.clauses[side.gates]
    side.gates += 1


cdef inline Literal partner(Context context, Side* side, uint32_t index) noexcept nogil:
    """The other literal of a binary clause, or NONE for a longer one."""
    cdef Clause* clause = context.arena.at(side.clauses[index])
    if clause.size != 2:
        return NONE
    return literals_of(clause)[0] ^ literals_of(clause)[1] ^ side.pivot


cdef void mark_partners(Context context, Side* side, int8_t mark) noexcept nogil:
    cdef Literal literal
    cdef uint32_t index
    for index in range(side.size):
        literal = partner(context, side, index)
        if literal != NONE:
            context.marks[negation(literal)] = mark


cdef bint all_marked(Context context, Clause* clause, Literal pivot) noexcept nogil:
    cdef uint32_t index
    for index in range(clause.size):
        if literals_of(clause)[index] != pivot and not context.marks[literals_of(clause)[index]]:
            return False
    return True


cdef bint find_and(Context context, Side* whole, Side* binary) noexcept nogil:
    """(x ∨ ¬a ∨ ¬b ∨ ...) on one side; (¬x ∨ a), (¬x ∨ b) ... on the other."""
    cdef Clause* clause = NULL
    cdef Literal literal
    cdef uint32_t index
    mark_partners(context, binary, 1)
    for index in range(whole.size):
        if all_marked(context, context.arena.at(whole.clauses[index]), whole.pivot):
            clause = context.arena.at(whole.clauses[index])
            add_to_gate(whole, index)
            break
    mark_partners(context, binary, 0)
    if not clause:
        return False
    for index in range(clause.size):
        context.marks[literals_of(clause)[index]] = literals_of(clause)[index] != whole.pivot
    for index in range(binary.size):
        literal = partner(context, binary, index)
        if literal != NONE and context.marks[negation(literal)]:
            context.marks[negation(literal)] = 0
            add_to_gate(binary, index)
    return True


cdef bint claim(Context context, Side* side, Literal* body, uint32_t size) noexcept nogil:
    """Adds the clause that is just the pivot and this body to the gate, if the side has it."""
    cdef uint32_t index, found = NONE
    cdef Clause* clause
    for index in range(size):
        context.marks[body[index]] = 1
    for index in range(side.gates, side.size):
        clause = context.arena.at(side.clauses[index])
        if clause.size == size + 1 and all_marked(context, clause, side.pivot):
            found = index
            break
    for index in range(size):
        context.marks[body[index]] = 0
    context.counters.ticks += 1 + side.size // 4
    if found != NONE:
        add_to_gate(side, found)
    return found != NONE


cdef uint32_t read_body(Context context, Side* side, uint32_t at, Literal* body) noexcept nogil:
    """A clause without the pivot. Returns its size, or 0 if it is too long for an XOR."""
    cdef Clause* clause = context.arena.at(side.clauses[at])
    cdef uint32_t index, size = 0
    if clause.size <= LARGEST_XOR:
        for index in range(clause.size):
            if literals_of(clause)[index] != side.pivot:
                body[size] = literals_of(clause)[index]
                size += 1
    return size


cdef bint claim_branch(
    Context context, Side* one, Side* other, Literal condition, Literal branch
) noexcept nogil:
    """(x ∨ c ∨ b) and (¬x ∨ c ∨ ¬b): unless c, x is ¬b."""
    cdef Literal body[2]
    body[0], body[1] = condition, branch
    if not claim(context, one, body, 2):
        return False
    body[1] = negation(branch)
    return claim(context, other, body, 2)


cdef bint find_if_then_else(Context context, Side* one, Side* other) noexcept nogil:
    cdef Literal first[LARGEST_XOR]
    cdef Literal second[LARGEST_XOR]
    cdef uint32_t i, j, a, b
    for i in range(one.size):
        if read_body(context, one, i, first) != 2:
            continue
        context.counters.ticks += (one.size - i) // 4
        for j in range(i + 1, one.size):
            if read_body(context, one, j, second) != 2:
                continue
            for a in range(2):
                for b in range(2):
                    if first[a] != negation(second[b]):
                        continue
                    if claim_branch(context, one, other, first[a], first[1 - a]) and claim_branch(
                        context, one, other, second[b], second[1 - b]
                    ):
                        return True
                    one.gates = other.gates = 0
    return False


cdef bint find_xor(Context context, Side* one, Side* other) noexcept nogil:
    """All the clauses that come of one by negating an even number of its literals."""
    cdef Literal base[LARGEST_XOR]
    cdef Literal body[LARGEST_XOR]
    cdef uint32_t at, index, size, signs, odd
    for at in range(one.size):
        size = read_body(context, one, at, base)
        if size < 3 or min(one.size, other.size) < 1U << (size - 1):
            continue
        for signs in range((1 << size) - 1, -1, -1):
            odd = 0
            for index in range(size):
                body[index] = base[index] ^ (signs >> index & 1)
                odd ^= signs >> index & 1
            if not claim(context, other if odd else one, body, size):
                break
        else:
            return True
        one.gates = other.gates = 0
    return False


cdef bint find_gate(Context context, Side* one, Side* other) noexcept nogil:
    """Moves a definition's clauses to the front of both sides, and counts them in `gates`."""
    context.counters.ticks += one.size + other.size
    if find_and(context, one, other) or find_and(context, other, one):
        return True
    if min(one.size, other.size) < 2 or max(one.size, other.size) > MOST_PAIRS:
        return False
    return find_if_then_else(context, one, other) or find_xor(context, one, other)
