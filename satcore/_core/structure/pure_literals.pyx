"""Finds the pure literals of a copy of the formula, also those that only other pure ones make so."""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Context, Flat, Literal, Stack, negation


@cython.final
cdef class PureLiterals:
    cdef Context context
    cdef Flat clauses
    cdef Stack open_clauses  # by literal: how many of its clauses are not known to be true
    cdef Stack satisfied     # by clause
    cdef Stack candidates
    cdef size_t head         # on the trail

    def __cinit__(self, Context context, Flat clauses):
        self.context, self.clauses = context, clauses
        self.open_clauses, self.satisfied, self.candidates = Stack(), Stack(), Stack()

    cdef int start(self) except -1 nogil:
        """The clauses are indexed, and may have been copied before the latest units."""
        cdef Literal literal
        self.open_clauses.size = self.satisfied.size = self.candidates.size = self.head = 0
        for literal in range(2 * self.context.variables):
            self.open_clauses.push(self.clauses.degree(literal))
            if not self.clauses.degree(literal):
                self.candidates.push(negation(literal))
        self.context.counters.ticks += self.context.variables
        return self.satisfied.fill(self.clauses.count(), False)

    cdef int next(self, Literal* pure) except -1 nogil:
        """Returns whether there is another. It takes in whatever was assigned since the last."""
        while self.head < self.context.trail.size:
            if self.context.stopping():
                return False
            close_clauses_of(self, self.context.trail.literals[self.head])
            self.head += 1
        while self.candidates.size:
            pure[0] = self.candidates.pop()
            if self.open_clauses.items[pure[0]] and not self.context.trail.values[pure[0]]:
                return True
        return False


cdef int close_clauses_of(PureLiterals self, Literal true) except -1 nogil:
    cdef uint32_t index, at, clause
    cdef Literal literal
    for index in range(self.clauses.degree(true)):
        clause = self.clauses.holding(true, index)
        if not self.satisfied.items[clause]:
            self.satisfied.items[clause] = True
            for at in range(self.clauses.size_of(clause)):
                literal = self.clauses.at(clause)[at]
                self.open_clauses.items[literal] -= 1
                if not self.open_clauses.items[literal]:
                    self.candidates.push(negation(literal))
            self.context.counters.ticks += 1 + self.clauses.size_of(clause) // 8
    return 0
