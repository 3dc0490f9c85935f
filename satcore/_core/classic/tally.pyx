"""Counts the true and the false literals of each input clause, as assignments come and go.

It tells `split` when a clause is empty or none is left, and `dlis` how many open clauses each
literal would satisfy.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Context, Flat, Heap, Literal, Owner, negation, resized


@cython.final
cdef class Tally(Owner):
    cdef Flat clauses
    cdef uint32_t[::1] true_counts
    cdef uint32_t[::1] false_counts
    cdef uint32_t[::1] open_counts  # by literal
    cdef Heap literals              # by a bound on that count, which is tightened at the top
    cdef uint32_t open_clauses
    cdef uint32_t empty_clause      # the one that the last assignment has emptied, or NONE

    def __cinit__(self):
        self.clauses = Flat()
        self.literals = Heap()

    cdef int start(self, Context context) except -1 nogil:
        """Counts for the empty assignment."""
        cdef uint32_t index
        cdef Literal literal
        self.clauses.copy(context, False)
        for index in range(context.intake.unit_clauses.size):
            self.clauses.add(&context.intake.unit_clauses.items[index], 1)
        self.clauses.index(context)
        self.open_clauses = self.clauses.count()
        self.empty_clause = NONE
        self.true_counts = resized(self, resized(self, self.true_counts, 0), self.open_clauses)
        self.false_counts = resized(self, resized(self, self.false_counts, 0), self.open_clauses)
        self.open_counts = resized(self, self.open_counts, 2 * context.variables)
        self.literals.clear()
        self.literals.resize(2 * context.variables)
        for literal in range(2, 2 * context.variables):
            self.open_counts[literal] = self.clauses.degree(literal)
            self.literals.scores[literal] = tally_score(self, literal)
            self.literals.insert(literal)
        return 0

    cdef void assign(self, Context context, Literal literal) noexcept nogil:
        cdef uint32_t at, index, clause
        for at in range(self.clauses.degree(literal)):
            clause = self.clauses.holding(literal, at)
            self.true_counts[clause] += 1
            if self.true_counts[clause] == 1:
                self.open_clauses -= 1
                for index in range(self.clauses.size_of(clause)):
                    self.open_counts[self.clauses.at(clause)[index]] -= 1
        for at in range(self.clauses.degree(negation(literal))):
            clause = self.clauses.holding(negation(literal), at)
            self.false_counts[clause] += 1
            if self.false_counts[clause] == self.clauses.size_of(clause):
                self.empty_clause = min(self.empty_clause, clause)
        context.counters.ticks += 1 + self.clauses.degree(literal)

    cdef void unassign(self, Context context, Literal literal) noexcept nogil:
        cdef uint32_t at, index, clause
        for at in range(self.clauses.degree(literal)):
            clause = self.clauses.holding(literal, at)
            self.true_counts[clause] -= 1
            if not self.true_counts[clause]:
                self.open_clauses += 1
                for index in range(self.clauses.size_of(clause)):
                    self.open_counts[self.clauses.at(clause)[index]] += 1
                    offer_to_tally(self, self.clauses.at(clause)[index])
        for at in range(self.clauses.degree(negation(literal))):
            self.false_counts[self.clauses.holding(negation(literal), at)] -= 1
        offer_to_tally(self, literal)
        offer_to_tally(self, negation(literal))
        self.empty_clause = NONE
        context.counters.ticks += 1 + self.clauses.degree(literal)

    cdef Literal most_satisfying(self, Context context) noexcept nogil:
        cdef Literal literal
        while True:
            literal = self.literals.top()
            if context.trail.values[literal]:
                self.literals.pop()
            elif self.literals.scores[literal] != tally_score(self, literal):
                self.literals.set_score(literal, tally_score(self, literal))
            else:
                return literal


cdef inline double tally_score(Tally tally, Literal literal) noexcept nogil:
    """The fraction breaks ties for the lower variable."""
    return tally.open_counts[literal] - literal / 4294967296.0


cdef inline void offer_to_tally(Tally tally, Literal literal) noexcept nogil:
    if tally_score(tally, literal) > tally.literals.scores[literal]:
        tally.literals.set_score(literal, tally_score(tally, literal))
    tally.literals.insert(literal)
