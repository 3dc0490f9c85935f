"""A permutation of the literals, and the check that it is a symmetry of a formula's graph.

The check costs only the clauses that hold a moved literal. So the swaps of neighbouring rows, which
generate all permutations of the rows, together cost a few passes over the formula.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Context, Flat, Literal, Stack, negation, scramble

# Uses from this folder: partition


@cython.final
cdef class Permutation:
    cdef Context context
    cdef Flat graph      # as in `Partition`
    cdef Stack colours   # by vertex
    cdef Stack support   # the literals that it moves
    cdef Stack images    # by literal; each its own outside the support
    cdef Stack vertices  # the graph's clauses that hold a literal of the support
    cdef Flat touched    # copies of them
    cdef Stack touched_colours
    cdef Stack buckets   # a hash table of those copies: the first in each chain, or NONE
    cdef Stack chained   # by copy: the next in its chain
    cdef Stack marks     # by vertex
    cdef uint32_t mark

    def __cinit__(self, Context context, Flat graph, Stack colours):
        self.context, self.graph, self.colours = context, graph, colours
        self.support, self.images, self.vertices, self.marks = Stack(), Stack(), Stack(), Stack()
        self.touched, self.touched_colours, self.buckets, self.chained = Flat(), Stack(), Stack(), Stack()

    cdef int start(self) except -1 nogil:
        """As the identity on the graph, which is new."""
        cdef Literal literal
        self.support.size = self.images.size = self.marks.size = self.mark = 0
        for literal in range(2 * self.context.variables):
            self.images.push(literal)
        return self.marks.fill(self.graph.count(), 0)

    cdef void clear(self) noexcept nogil:
        cdef Literal literal
        while self.support.size:
            literal = self.support.pop()
            self.images.items[literal] = literal

    cdef inline int move(self, Literal literal, Literal image) except -1 nogil:
        self.images.items[literal] = image
        return self.support.push(literal)

    cdef int copy_touched(self) except -1 nogil:
        """Once the support is known. The copies lie close together, so later passes miss few cache lines."""
        cdef uint32_t at, vertex
        cdef size_t index
        list_touched(self)
        self.touched.clear()
        self.touched_colours.size = 0
        for index in range(self.vertices.size):
            vertex = first_of_walk(self.graph, self.vertices.data() + index, self.vertices.size - index)
            for at in range(self.graph.size_of(vertex)):
                self.touched.literals.push(self.graph.at(vertex)[at])
            self.touched.starts.push(<uint32_t>self.touched.literals.size)
        for index in range(self.vertices.size):
            self.touched_colours.push(self.colours.items[self.vertices.items[index]])
        self.context.counters.ticks += self.touched.count() + self.touched.literals.size // 16
        return 0

    cdef int is_symmetry(self) except -1 nogil:
        """Whether it takes each clause to a clause of the same colour. It follows `copy_touched`."""
        return permutes_literals(self) and keeps_edges(self) and keeps_touched(self)


cdef inline uint32_t new_mark(Permutation self) noexcept nogil:
    cdef size_t vertex
    self.mark += 1
    if not self.mark:  # it has wrapped around
        for vertex in range(self.marks.size):
            self.marks.items[vertex] = 0
        self.mark = 1
    return self.mark


cdef int list_touched(Permutation self) except -1 nogil:
    cdef uint32_t at, vertex, mark = new_mark(self)
    cdef Literal literal
    cdef size_t index
    self.vertices.size = 0
    for index in range(self.support.size):
        literal = self.support.items[index]
        for at in range(self.graph.size_of(literal)):
            vertex = self.graph.at(literal)[at]
            if vertex >= self.images.size and self.marks.items[vertex] != mark:
                self.marks.items[vertex] = mark
                self.vertices.push(vertex)
        self.context.counters.ticks += 1 + self.graph.size_of(literal) // 8
    return 0


cdef bint permutes_literals(Permutation self) noexcept nogil:
    """Whether `images` is one to one on the support, and respects negation."""
    cdef uint32_t mark = new_mark(self)
    cdef Literal literal, image
    cdef size_t index
    for index in range(self.support.size):
        literal = self.support.items[index]
        image = self.images.items[literal]
        if image >= self.images.size or self.images.items[negation(literal)] != negation(image):
            return False
        if self.images.items[image] == image or self.marks.items[image] == mark:
            return False
        if self.colours.items[image] != self.colours.items[literal]:
            return False
        self.marks.items[image] = mark
    return True


cdef bint keeps_edges(Permutation self) noexcept nogil:
    cdef uint32_t at, mark, neighbour
    cdef Literal literal, image
    cdef size_t index
    for index in range(self.support.size):
        literal, mark = self.support.items[index], new_mark(self)
        image = self.images.items[literal]
        for at in range(self.graph.size_of(image)):
            neighbour = self.graph.at(image)[at]
            if neighbour < self.images.size:
                self.marks.items[neighbour] = mark
        for at in range(self.graph.size_of(literal)):
            neighbour = self.graph.at(literal)[at]
            if neighbour < self.images.size and self.marks.items[self.images.items[neighbour]] != mark:
                return False
        self.context.counters.ticks += 1 + self.graph.size_of(literal) // 8
        if self.context.stopping():
            return False
    return True


cdef inline size_t bucket_of(Permutation self, uint64_t total) noexcept nogil:
    return (scramble(total) >> 32) * self.buckets.size >> 32


cdef inline uint64_t summand_of(Literal literal) noexcept nogil:
    """For a hash that ignores order. It is cheaper than `scramble`, and spreads well enough."""
    cdef uint64_t word = literal * 0x9E3779B97F4A7C15ULL
    return word ^ word >> 29


cdef int hash_touched(Permutation self) except -1 nogil:
    cdef uint32_t clause, index
    cdef uint64_t total
    cdef size_t bucket
    self.buckets.size = self.chained.size = 0
    self.buckets.fill(2 * <size_t>self.touched.count(), NONE)
    for clause in range(self.touched.count()):
        total = self.touched_colours.items[clause]
        for index in range(self.touched.size_of(clause)):
            total += summand_of(self.touched.at(clause)[index])
        bucket = bucket_of(self, total)
        self.chained.push(self.buckets.items[bucket])
        self.buckets.items[bucket] = clause
    return 0


cdef inline bint has_image(Permutation self, uint32_t clause) noexcept nogil:
    """The image holds a moved literal too, so it must be among the copies."""
    cdef uint32_t index, other, size = self.touched.size_of(clause), mark = new_mark(self)
    cdef uint64_t total = self.touched_colours.items[clause]
    cdef Literal image
    for index in range(size):
        image = self.images.items[self.touched.at(clause)[index]]
        self.marks.items[image] = mark
        total += summand_of(image)
    other = self.buckets.items[bucket_of(self, total)]
    while other != NONE:
        self.context.counters.ticks += 1 + size // 8
        if self.touched_colours.items[other] == self.touched_colours.items[clause]:
            if self.touched.size_of(other) == size:
                for index in range(size):
                    if self.marks.items[self.touched.at(other)[index]] != mark:
                        break
                else:
                    return True
        other = self.chained.items[other]
    return False


cdef int keeps_touched(Permutation self) except -1 nogil:
    cdef uint32_t clause
    hash_touched(self)
    for clause in range(self.touched.count()):
        if self.context.stopping() or not has_image(self, clause):
            return False
    return True
