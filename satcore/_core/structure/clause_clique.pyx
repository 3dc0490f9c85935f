"""Finds a large clique of clauses. Two clauses are adjacent if a literal of one excludes one of the other.

In a graph colouring, those are the clauses of the vertices of a clique. Symmetry can give each vertex a
colour of its own, but only if they are fixed before all others. Starting from a clique is from Van Gelder
(2008).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Context, Flat, Literal, Ranking, Stack, negation

cdef enum:
    CLIQUE_PASSES = 3  # over the formula, that the search may cost


@cython.final
cdef class ClauseClique:
    cdef Flat graph    # by place in the ranking
    cdef Stack owners  # by literal: the place of a clause that has it, or NONE
    cdef Stack clique
    cdef Stack best
    cdef Stack candidates
    cdef Stack stamps  # by place
    cdef size_t stamp

    def __cinit__(self):
        self.graph, self.owners, self.stamps = Flat(), Stack(), Stack()
        self.clique, self.best, self.candidates = Stack(), Stack(), Stack()

    cdef int put_first(self, Context context, Flat clauses, Ranking order) except -1 nogil:
        """Moves the clique to the front of a sorted order of clauses, whose ranks must all be above 0."""
        cdef uint32_t place
        cdef size_t index
        if not order.size or clauses.size_of(order.item(0)) == 2:
            return 0
        if not build_adjacency(self, context, clauses, order):
            return 0
        cdef uint64_t end = context.counters.ticks + CLIQUE_PASSES * clauses.literals.size
        self.best.size = 0
        for place in range(self.graph.count()):
            if not context.out_of_ticks(end) and self.best.size <= clauses.size_of(order.item(0)):
                grow_clause_clique(self, context, place)
        for index in range(self.best.size if self.best.size > 2 else 0):
            order.rerank(self.best.items[index], 0)
        order.sort()
        return 0


cdef void stamp_places(ClauseClique self, const uint32_t* places, size_t count) noexcept nogil:
    cdef size_t index
    self.stamp += 1
    for index in range(count):
        self.stamps.items[places[index]] = <uint32_t>self.stamp


cdef int list_adjacent(ClauseClique self, Flat clauses, Literal literal, uint32_t place) except -1 nogil:
    """Lists a clause's neighbours by just one of its literals, since the others mostly give the same."""
    cdef uint32_t index, clause, neighbour
    stamp_places(self, &place, 1)
    for index in range(clauses.degree(negation(literal))):
        clause = clauses.holding(negation(literal), index)
        if clauses.size_of(clause) == 2:
            neighbour = self.owners.items[clauses.at(clause)[0] ^ clauses.at(clause)[1] ^ literal]
            if neighbour != NONE and self.stamps.items[neighbour] != self.stamp:
                self.stamps.items[neighbour] = <uint32_t>self.stamp
                self.graph.literals.push(neighbour)
    return self.graph.add(NULL, 0)


cdef int build_adjacency(ClauseClique self, Context context, Flat clauses, Ranking order) except -1 nogil:
    """On the first clauses of the order, as far as they have one size."""
    cdef uint32_t place, index, count = 0, size = clauses.size_of(order.item(0))
    self.graph.clear()
    self.owners.size = self.stamps.size = self.stamp = 0
    self.owners.fill(2 * context.variables, NONE)
    while count < order.size and clauses.size_of(order.item(count)) == size:
        for index in range(size):
            self.owners.items[clauses.at(order.item(count))[index]] = count
        count += 1
    self.stamps.fill(count, 0)
    cdef uint64_t end = context.counters.ticks + clauses.literals.size
    for place in range(count):
        if context.out_of_ticks(end):
            return False
        list_adjacent(self, clauses, clauses.at(order.item(place))[0], place)
        context.counters.ticks += 1 + clauses.degree(negation(clauses.at(order.item(place))[0])) // 2
    return True


cdef uint32_t best_candidate(ClauseClique self, Context context) noexcept nogil:
    """The candidate with the most neighbours among the other candidates."""
    cdef uint32_t at, place, degree, most = 0, best = self.candidates.items[0]
    cdef size_t index
    stamp_places(self, self.candidates.data(), self.candidates.size)
    for index in range(self.candidates.size):
        place, degree = self.candidates.items[index], 0
        for at in range(self.graph.size_of(place)):
            degree += self.stamps.items[self.graph.at(place)[at]] == self.stamp
        if degree > most:
            best, most = place, degree
        context.counters.ticks += 1 + self.graph.size_of(place) // 8
    return best


cdef int grow_clause_clique(ClauseClique self, Context context, uint32_t place) except -1 nogil:
    cdef size_t index, kept
    self.clique.size = self.candidates.size = 0
    self.clique.push(place)
    self.candidates.extend(self.graph.at(place), self.graph.size_of(place))
    while self.candidates.size and self.clique.size + self.candidates.size > self.best.size:
        if context.stopping():
            return 0
        place, kept = best_candidate(self, context), 0
        self.clique.push(place)
        stamp_places(self, self.graph.at(place), self.graph.size_of(place))
        for index in range(self.candidates.size):
            self.candidates.items[kept] = self.candidates.items[index]
            kept += self.stamps.items[self.candidates.items[index]] == self.stamp
        self.candidates.size = kept
    if self.clique.size > self.best.size:
        self.best.swap(self.clique)
    return 0
