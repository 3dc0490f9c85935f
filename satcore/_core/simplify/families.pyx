from satcore._core.portable cimport prefetch
from satcore._core.state cimport (
    FIRST_CLAUSE, GARBAGE, LEARNED, Clause, Literal, Reference, literals_of, scramble, sign_of,
    variable_of
)

cdef uint64_t ODD_PATTERNS = 0x6996966996696996ULL  # those with an odd number of negations


cdef int add_member(Context context, Ranking clauses, Reference reference) except -1 nogil:
    """Ranks a clause by a hash of its variables, so that sorting brings its family together."""
    cdef Clause* clause = context.arena.at(reference)
    cdef uint64_t key = 0
    cdef uint32_t index
    for index in range(clause.size):
        key += scramble(variable_of(literals_of(clause)[index]))
    context.counters.ticks += 2
    return clauses.push(<uint32_t>key, reference)


cdef int rank_families(Context context, Ranking clauses, uint32_t largest) except -1 nogil:
    """Sorts the clauses of 3 to `largest` literals into `clauses`, families together."""
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    clauses.size = 0
    while reference < context.arena.end() and not context.stopping():
        clause = context.arena.at(reference)
        if not clause.flags & (GARBAGE | LEARNED) and 3 <= clause.size <= largest:
            add_member(context, clauses, reference)
        reference = context.arena.after(reference)
    if context.stopping():
        clauses.size = 0
    clauses.sort()
    return 0


cdef inline void describe_family(Clause* clause, Family* family) noexcept nogil:
    cdef Literal* literals = literals_of(clause)
    cdef uint32_t index, other, place, pattern = 0
    family.size = clause.size
    for index in range(clause.size):
        place = 0
        for other in range(clause.size):
            place += literals[other] < literals[index]
        family.variables[place] = variable_of(literals[index])
        pattern |= sign_of(literals[index]) << place
    for index in range(PATTERN_WORDS):
        family.patterns[index] = <uint64_t>(pattern >> 6 == index) << (pattern & 63)


cdef size_t read_family(Context context, Ranking clauses, size_t first, Family* family) noexcept nogil:
    """Reads the family that starts at an index of the ranking, and returns where the next does.

    A clause on its own is no gate, and gets size 0. Clauses whose key merely collides are moved
    behind the family.
    """
    cdef uint64_t[::1] entries = clauses.entries
    cdef size_t index = first + 1, end = first + 1
    cdef Family member
    cdef uint32_t at
    cdef bint same
    family.size = 0
    while index < clauses.size and clauses.rank(index) == clauses.rank(first):
        if index + 8 < clauses.size:
            prefetch(context.arena.at(clauses.item(index + 8)))
        if not family.size:
            describe_family(context.arena.at(clauses.item(first)), family)
        describe_family(context.arena.at(clauses.item(index)), &member)
        same = member.size == family.size
        for at in range(family.size if same else 0):
            same &= member.variables[at] == family.variables[at]
        if same:
            for at in range(PATTERN_WORDS):
                family.patterns[at] |= member.patterns[at]
            entries[end], entries[index] = entries[index], entries[end]
            end += 1
        context.counters.ticks += 2
        index += 1
    return end


cdef int parity_of(Family* family) noexcept nogil:
    """What the XOR of the variables must be, or -1 if the family is no XOR constraint.

    A clause forbids the assignment that makes just its negated variables true.
    """
    cdef uint64_t odd, missing, missing_odd = 0, missing_even = 0
    cdef uint32_t word, patterns = 1 << family.size
    if not family.size:
        return -1
    for word in range((patterns + 63) // 64):
        odd = ~ODD_PATTERNS if ODD_PATTERNS >> word & 1 else ODD_PATTERNS
        missing = ~family.patterns[word] & (~0ULL >> (64 - min(patterns, 64U)))
        missing_odd |= missing & odd
        missing_even |= missing & ~odd
    return 0 if not missing_odd else 1 if not missing_even else -1
