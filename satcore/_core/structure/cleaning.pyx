"""Undoes what an encoder may have done to a symmetric formula, and which hides its symmetry.

It joins clauses that were split, merges variables that are defined alike, and drops blocked clauses
(Järvisalo, Biere and Heule, TACAS 2010). If the result has no model, nor has the formula. The models
themselves are not kept.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.proof cimport trace_deletion, trace_redundant
from satcore._core.search cimport derive_unit, detach, drop_clause, rebuild, store_clause, tidy
from satcore._core.simplify cimport add_occurrences, flush_occurrences, list_occurrences, occurrence
from satcore._core.state cimport (
    FIRST_CLAUSE, GARBAGE, NONE, UNTRACED, Clause, Context, Literal, Ranking, Reference, Stack, literals_of,
    negation, scramble
)

cdef enum:
    CLEANING_PASSES = 12         # over the formula, that it may cost
    MOST_PARTNERS = 8   # clauses of the negation, with which a literal may block another


cdef inline Clause* clause_of(Context context, Literal literal, uint32_t index) noexcept nogil:
    return context.arena.at(occurrence(context, literal, index))


cdef void mark_literals(Context context, Clause* clause, bint value) noexcept nogil:
    cdef uint32_t index
    for index in range(clause.size):
        context.marks[literals_of(clause)[index]] = value
    context.counters.ticks += 1 + clause.size // 8


cdef uint32_t count_marked(Context context, Clause* clause, uint32_t sign) noexcept nogil:
    """Its literals that are marked or, with a `sign` of 1, whose negations are."""
    cdef uint32_t index, count = 0
    for index in range(clause.size):
        count += context.marks[literals_of(clause)[index] ^ sign]
    context.counters.ticks += 1 + clause.size // 8
    return count


cdef int add_union(
    Context context, Clause* clause, Literal pivot, Literal* others, uint32_t size
) except -1 nogil:
    """Adds the literals of both, but for those of the pivot's variable, unless they clash.

    It is their resolvent, or else blocked on the first of the others.
    """
    cdef bint tautology = False
    cdef uint32_t index
    context.clause.size = 0
    mark_literals(context, clause, True)
    for index in range(clause.size):
        if literals_of(clause)[index] != pivot:
            context.clause.push(literals_of(clause)[index])
    for index in range(size):
        if others[index] != negation(pivot) and not context.marks[others[index]]:
            context.clause.push(others[index])
            tautology |= context.marks[negation(others[index])]
    mark_literals(context, clause, False)
    context.counters.ticks += size // 8
    if tautology:
        return 0
    if context.clause.size == 1:
        return derive_unit(context, context.clause.items[0])
    size = <uint32_t>context.clause.size
    trace_redundant(context, context.clause.data(), size, others[0])
    return add_occurrences(context, store_clause(context, context.clause.data(), size, 0))


cdef int drop_cleaned(Context context, Reference reference) except -1 nogil:
    """From the proof too, and at once: a later clause may be blocked only without it."""
    cdef Clause* clause = context.arena.at(reference)
    trace_deletion(context, literals_of(clause), clause.size)
    clause.flags |= UNTRACED
    drop_clause(context, reference)
    return 0


cdef int drop_variable(Context context, Literal literal) except -1 nogil:
    cdef uint32_t index, sign
    for sign in range(2):
        for index in range(flush_occurrences(context, literal ^ sign)):
            drop_cleaned(context, occurrence(context, literal ^ sign, index))
    return 0


cdef int join_split_clauses(Context context, uint64_t end) except -1 nogil:
    """At each variable that has one clause of each sign. Returns how many."""
    cdef Literal literal
    cdef Clause* other
    cdef int joined = 0
    for literal in range(2, 2 * context.variables, 2):
        if flush_occurrences(context, literal) == 1 and flush_occurrences(context, negation(literal)) == 1:
            if not context.trail.values[literal] and not context.out_of_ticks(end):
                other = clause_of(context, negation(literal), 0)
                add_union(context, clause_of(context, literal, 0), literal, literals_of(other), other.size)
                drop_variable(context, literal)
                joined += 1
    return joined


# Twins: two literals whose clauses are the same but for them. Neither need be true without the other.

cdef int hash_bodies(Context context, Stack hashes) except -1 nogil:
    """For each literal, of its clauses without it."""
    cdef Reference reference = FIRST_CLAUSE
    cdef Literal literal
    cdef Clause* clause
    cdef uint32_t index
    cdef uint64_t total
    hashes.fill(2 * context.variables, 0)
    while reference < context.arena.end() and not context.stopping():
        clause, total = context.arena.at(reference), 0
        reference = context.arena.after(reference)
        if not clause.flags & GARBAGE:
            for index in range(clause.size):
                total += scramble(literals_of(clause)[index])
            for index in range(clause.size):
                literal = literals_of(clause)[index]
                hashes.items[literal] += <uint32_t>scramble(total - scramble(literal))
            context.counters.ticks += 1 + clause.size // 4
    return 0


cdef bint has_bodies_of(Context context, Literal literal, Literal model, uint64_t end) noexcept nogil:
    """Whether each clause of `model` is there with `literal` in its place. False if the ticks run out."""
    cdef uint32_t index, at, count = flush_occurrences(context, literal)
    cdef Clause* clause
    cdef Clause* other
    cdef bint found
    for index in range(flush_occurrences(context, model)):
        clause, found = clause_of(context, model, index), False
        mark_literals(context, clause, True)
        context.marks[model] = False
        for at in range(0 if context.marks[literal] or context.marks[negation(literal)] else count):
            other = clause_of(context, literal, at)
            found |= other.size == clause.size and count_marked(context, other, 0) == clause.size - 1
        mark_literals(context, clause, False)
        context.counters.ticks += count // 4
        if not found or context.out_of_ticks(end):
            return False
    return True


cdef int merge_if_twins(Context context, Literal literal, Literal twin, uint64_t end) except -1 nogil:
    cdef Literal replacement = negation(twin)
    cdef uint32_t index
    if context.trail.values[literal] or context.trail.values[twin] or not flush_occurrences(context, twin):
        return False
    if not has_bodies_of(context, literal, twin, end) or not has_bodies_of(context, twin, literal, end):
        return False
    for index in range(flush_occurrences(context, negation(literal))):
        add_union(context, clause_of(context, negation(literal), index), negation(literal), &replacement, 1)
    drop_variable(context, literal)
    return True


cdef int merge_twins(Context context, Stack hashes, Ranking by_hash, uint64_t end) except -1 nogil:
    cdef size_t index, first = 0
    cdef Literal literal
    cdef int merged = 0
    hash_bodies(context, hashes)
    for literal in range(2, 2 * context.variables):
        if hashes.items[literal]:
            by_hash.push(hashes.items[literal], literal)
    by_hash.sort()
    for index in range(1, by_hash.size):
        if by_hash.rank(index) != by_hash.rank(first):
            first = index
        elif not context.out_of_ticks(end):
            merged += merge_if_twins(context, by_hash.item(index), by_hash.item(first), end)
    return merged


cdef int drop_blocked(Context context, Literal literal, uint64_t end) except -1 nogil:
    """The literal's clauses whose every resolvent on it is a tautology. Returns how many."""
    cdef uint32_t index, at, partners = flush_occurrences(context, negation(literal))
    cdef Reference reference
    cdef int dropped = 0
    for index in range(flush_occurrences(context, literal) if partners <= MOST_PARTNERS else 0):
        reference, at = occurrence(context, literal, index), 0
        mark_literals(context, context.arena.at(reference), True)
        while at < partners and count_marked(context, clause_of(context, negation(literal), at), 1) > 1:
            at += 1
        mark_literals(context, context.arena.at(reference), False)
        if at == partners:
            drop_cleaned(context, reference)
            dropped += 1
        if context.out_of_ticks(end):
            break
    return dropped


cdef int clean(Context workspace) except -1 with gil:
    """Cleans a propagated workspace. Returns whether it has changed it, and left it ready for use."""
    cdef uint64_t end = workspace.counters.ticks + CLEANING_PASSES * workspace.formula_words()
    cdef Ranking by_hash = Ranking()
    cdef Stack hashes = Stack()
    cdef Literal literal
    cdef int changes
    with nogil:
        detach(workspace)
        tidy(workspace, False)
        if not list_occurrences(workspace, NONE):
            return False
        changes = join_split_clauses(workspace, end)
        changes += merge_twins(workspace, hashes, by_hash, end)
        for literal in range(2, 2 * workspace.variables):
            if not workspace.out_of_ticks(end):
                changes += drop_blocked(workspace, literal, end)
        return changes and rebuild(workspace)
