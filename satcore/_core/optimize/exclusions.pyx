"""Finds groups of terms of which at most one can be false, and takes their cost out of the objective.

All but one of such a group are paid for in any model. Cores would find that one by one. The idea is
RC2's (Ignatiev, Morgado and Marques-Silva, JSAT 2019).
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.search cimport propagate_all, undo_probes
from satcore._core.state cimport NONE, Context, Flat, Literal, Ranking, Stack, negation

# Uses from this folder: terms


@cython.final
cdef class Grouping:
    cdef Context context
    cdef Terms terms
    cdef Stack term_of     # by the engine's literal
    cdef Flat exclusions   # by term: those that are true if it is false
    cdef Ranking by_degree
    cdef Ranking candidates
    cdef Stack group
    cdef Stack votes       # by term: how many of the group exclude it

    def __cinit__(self, Context context, Terms terms):
        self.context, self.terms, self.exclusions = context, terms, Flat()
        self.term_of, self.group, self.votes = Stack(), Stack(), Stack()
        self.by_degree, self.candidates = Ranking(), Ranking()

    cdef int probe(self, uint32_t term) except -1 nogil:
        cdef Literal literal = self.context.names.place_of(<int32_t>self.terms.literals.items[term])
        cdef uint32_t position, other, start = self.context.trail.size
        cdef bint possible
        if not self.context.trail.values[literal]:
            self.context.trail.decide(negation(literal))
            possible = propagate_all(self.context)
            for position in range(start, self.context.trail.size if possible else start):
                other = self.term_of.items[self.context.trail.literals[position]]
                if other != NONE:
                    self.exclusions.literals.push(other)
            undo_probes(self.context, 0)
        return self.exclusions.add(NULL, 0)

    cdef void vote(self, uint32_t term, int change) noexcept nogil:
        cdef uint32_t index
        for index in range(self.exclusions.size_of(term)):
            self.votes.items[self.exclusions.at(term)[index]] += change
        self.context.counters.ticks += 1 + self.exclusions.size_of(term) // 8

    cdef int grow_group(self, uint32_t first) except -1 nogil:
        """Greedily, with the terms that exclude the fewest first: those have no other group to join."""
        cdef uint32_t index, other
        self.group.size = self.candidates.size = 0
        self.candidates.push(0, first)
        for index in range(self.exclusions.size_of(first)):
            other = self.exclusions.at(first)[index]
            if self.terms.weights.items[other]:
                self.candidates.push(1 + self.exclusions.size_of(other), other)
        self.candidates.sort()
        for index in range(self.candidates.size):
            other = self.candidates.item(index)
            if self.votes.items[other] == self.group.size:
                self.group.push(other)
                self.vote(other, 1)
        for index in range(self.group.size):
            self.vote(self.group.items[index], -1)
        return 0

    cdef int charge_group(self) except -1 nogil:
        """A new term stands for the case that the last of them is true too."""
        cdef int64_t weight = self.terms.weights.items[self.group.items[0]]
        cdef uint32_t all_true = self.context.names.new_hidden()
        cdef size_t index
        for index in range(self.group.size):
            weight = min(weight, self.terms.weights.items[self.group.items[index]])
        for index in range(self.group.size):
            self.terms.weights.items[self.group.items[index]] -= weight
            self.context.intake.pending.push(0U - self.terms.literals.items[self.group.items[index]])
        self.context.intake.pending.push(all_true)
        self.context.intake.pending.push(0)
        self.terms.lower_bound += weight * <int64_t>(self.group.size - 1)
        self.context.counters.exclusive_groups += 1
        return self.terms.add(all_true, weight)

    cdef int run(self, uint64_t end) except -1 nogil:
        cdef uint32_t term, count = <uint32_t>self.terms.literals.size
        cdef uint64_t halfway = (self.context.counters.ticks + end) // 2
        cdef size_t index
        self.term_of.fill(2 * self.context.variables, NONE)
        self.votes.fill(count, 0)
        for term in range(count):
            self.term_of.items[self.context.names.place_of(<int32_t>self.terms.literals.items[term])] = term
        for term in range(count):
            if self.context.out_of_ticks(halfway):
                self.exclusions.add(NULL, 0)
            else:
                self.probe(term)
            if self.exclusions.size_of(term):
                self.by_degree.push(self.exclusions.size_of(term), term)
        self.by_degree.sort()
        for index in range(self.by_degree.size):
            term = self.by_degree.item(index)
            while self.terms.weights.items[term] and not self.context.out_of_ticks(end):
                self.grow_group(term)
                if self.group.size < 2:
                    break
                self.charge_group()
        return 0


cdef int charge_exclusive_groups(Context context, Terms terms, uint64_t end) except -1 with gil:
    """At the propagated root."""
    cdef Grouping grouping = Grouping(context, terms)
    with nogil:
        return grouping.run(end)
