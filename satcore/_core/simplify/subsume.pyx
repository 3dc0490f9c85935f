"""Drops each clause that a shorter one subsumes, and strengthens it where one nearly does.

Clauses are checked in order of size against those before them, each of which is listed under just
one of its literals.

Strengthening is from Eén and Biere (SAT 2005), and the single listing from Zhang (SAT 2005).
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.search cimport derive_unit, drop_clause, replace_clause
from satcore._core.state cimport (
    CHECKED_FOR_SUBSUMPTION, DETACHED, FIRST_CLAUSE, GARBAGE, LEARNED, NONE, Clause, Context, Literal,
    Ranking, Reference, Stack, Variable, WatchList, literals_of, negation, positive, variable_of
)

# Uses from this folder: technique

cdef enum:
    LARGEST_SUBSUMED = 1000
    LONGEST_LIST = 1000
    SUBSUMES = NONE - 1


cdef inline uint32_t signature_of(Clause* clause) noexcept nogil:
    """One bit for each variable: a clause with a bit that another lacks cannot subsume it."""
    cdef uint32_t index, signature = 0
    for index in range(clause.size):
        signature |= 1U << (variable_of(literals_of(clause)[index]) * 0x9E3779B1U >> 27)
    return signature


cdef inline uint32_t count_touched(uint32_t[::1] touched, Clause* clause) noexcept nogil:
    cdef uint32_t index, count = 0
    for index in range(clause.size):
        count += touched[variable_of(literals_of(clause)[index])] != 0
    return count


cdef int rank_candidates(Context context, Ranking candidates, uint32_t[::1] touched) except -1 nogil:
    """Ranks the clauses that may have become subsumed.

    A pair needs checking only if one of its clauses is new. Then all the shorter one's variables, and so
    at least two of the longer one's, occur in new clauses. `touched` counts those occurrences.
    """
    cdef Reference reference
    cdef Clause* clause
    cdef uint32_t index
    cdef int counted
    for counted in range(2):
        reference = FIRST_CLAUSE
        while reference < context.arena.end():
            clause = context.arena.at(reference)
            if clause.flags & (LEARNED | GARBAGE) or clause.size > LARGEST_SUBSUMED:
                pass
            elif counted:
                if count_touched(touched, clause) >= 2:
                    candidates.push(clause.size, reference)
            elif not clause.flags & CHECKED_FOR_SUBSUMPTION:
                for index in range(clause.size):
                    touched[variable_of(literals_of(clause)[index])] += 1
            reference = context.arena.after(reference)
    context.counters.ticks += context.arena.end() // 4
    candidates.sort()
    return 0


cdef inline Literal compare_with_marked(int8_t[::1] marks, Clause* shorter) noexcept nogil:
    """SUBSUMES, or the marked literal that resolving with this clause removes, or NONE."""
    cdef Literal literal, result = SUBSUMES
    cdef uint32_t index
    for index in range(shorter.size):
        literal = literals_of(shorter)[index]
        if marks[literal]:
            continue
        if result != SUBSUMES or not marks[negation(literal)]:
            return NONE
        result = negation(literal)
    return result


cdef Literal find_shorter(Context context, Clause* clause) noexcept nogil:
    cdef uint32_t[::1] pool = context.watches.pool
    cdef uint32_t index, at, absent = ~signature_of(clause)
    cdef Literal result = NONE
    cdef WatchList* listed
    for index in range(clause.size):
        context.marks[literals_of(clause)[index]] = 1
    for index in range(clause.size):
        listed = &context.watches.lists[positive(variable_of(literals_of(clause)[index]))]
        context.counters.ticks += 1 + (listed.end - listed.middle) // 16
        at = listed.middle
        while at < listed.end and result == NONE:
            if not pool[at] & absent:
                context.counters.ticks += 1
                result = compare_with_marked(context.marks, context.arena.at(pool[at + 1]))
            at += 2
    for index in range(clause.size):
        context.marks[literals_of(clause)[index]] = 0
    return result


cdef int check_clause(Context context, Reference reference) except -1 nogil:
    """Returns whether the clause is still there."""
    cdef Clause* clause = context.arena.at(reference)
    cdef Literal result
    cdef uint32_t index
    clause.flags |= CHECKED_FOR_SUBSUMPTION
    while True:
        result = find_shorter(context, clause)
        if result == NONE:
            return True
        if result == SUBSUMES:
            context.counters.subsumed += 1
            break
        context.counters.strengthened += 1
        context.clause.size = 0
        for index in range(clause.size):
            if literals_of(clause)[index] != result:
                context.clause.push(literals_of(clause)[index])
        if context.clause.size == 1:
            derive_unit(context, context.clause.items[0])
            break
        replace_clause(context, reference, context.clause.data(), clause.size - 1)
    drop_clause(context, reference)
    return False


cdef int enlist_candidate(Context context, uint32_t[::1] touched, Reference reference) except -1 nogil:
    cdef Clause* clause = context.arena.at(reference)
    cdef Variable variable, rarest = variable_of(literals_of(clause)[0])
    cdef uint32_t index
    for index in range(1, clause.size):
        variable = variable_of(literals_of(clause)[index])
        if touched[variable] < touched[rarest]:
            rarest = variable
    if 0 < touched[rarest] <= LONGEST_LIST:
        context.watches.watch(positive(rarest), signature_of(clause), reference)
    return 0


cdef int check_all(Context context, Ranking candidates, uint32_t[::1] touched, uint64_t end) except -1 nogil:
    cdef uint64_t before = context.counters.subsumed + context.counters.strengthened
    cdef Reference reference
    cdef size_t index
    rank_candidates(context, candidates, touched)
    context.watches.clear(2 * context.variables)
    for index in range(candidates.size):
        if context.out_of_ticks(end):
            break
        reference = candidates.item(index)
        if check_clause(context, reference):
            enlist_candidate(context, touched, reference)
    return <int>(context.counters.subsumed + context.counters.strengthened - before)


@cython.final
cdef class Subsumption(Technique):
    def __cinit__(self):
        self.form, self.urgent = DETACHED, True
        self.share, self.passes, self.worth = 0.05, 2, 1000

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Ranking candidates = Ranking()
        cdef Stack touched = Stack()
        with nogil:
            touched.fill(context.variables, 0)
            return check_all(context, candidates, touched.items, budget.end)
