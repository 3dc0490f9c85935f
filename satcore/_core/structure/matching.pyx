"""Reads a symmetry off two partitions, on the guess that it fixes each literal that they place alike.

With one entry of a matrix individualized on the left and its neighbour on the right, the partitions differ
in just two rows. Which entry of one goes to which of the other shows in their clauses, for the two share
the same fixed literals. So it runs colour refinement on the differing literals alone, by hashing, while each
other literal has a colour of its own. That costs the clauses of two rows, where a search would
individualize every column, at the cost of the whole formula. The same goes for the edges at two vertices
of a complete graph, and for several matrices that share their rows.

Anders, Brenner and Rattan (SAT 2024) also build such swaps without a search, from the structure as a whole.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Literal, Ranking, Stack, negation, scramble

# Uses from this folder: partition, permutation

cdef enum:
    MATCHING_ROUNDS = 4  # of refinement. A literal that is further than this from a fixed one needs a search


@cython.final
cdef class Shading:
    """One partition's colours of the literals in a support."""

    cdef Stack shades  # by literal
    cdef Stack sums    # by literal of the support: of the shades of its clauses
    cdef Ranking by_shade

    def __cinit__(self):
        self.shades, self.sums, self.by_shade = Stack(), Stack(), Ranking()

    cdef int start(self, size_t literals) except -1 nogil:
        cdef Literal literal
        self.shades.size = 0
        for literal in range(literals):
            self.shades.push(own_shade(literal))
        return self.sums.fill(literals, 0)

    cdef void take_cells(self, Stack support, Partition partition) noexcept nogil:
        cdef size_t index
        for index in range(support.size):
            self.shades.items[support.items[index]] = blend(1, partition.cells[support.items[index]])

    cdef void restore(self, Stack support) noexcept nogil:
        cdef size_t index
        for index in range(support.size):
            self.shades.items[support.items[index]] = own_shade(support.items[index])

    cdef void refine(self, Permutation permutation) noexcept nogil:
        cdef Literal literal
        cdef size_t index
        sum_edges(self, permutation)
        sum_touched(self, permutation)
        for index in range(permutation.support.size):
            literal = permutation.support.items[index]
            self.sums.items[literal] = blend(self.sums.items[literal], self.shades.items[literal])
        for index in range(permutation.support.size):
            literal = permutation.support.items[index]
            self.shades.items[literal] = blend(self.sums.items[literal], self.sums.items[negation(literal)])

    cdef int sort(self, Stack support) except -1 nogil:
        """Returns how many shades there are."""
        cdef size_t index
        cdef int shades = 1
        self.by_shade.size = 0
        for index in range(support.size):
            self.by_shade.push(self.shades.items[support.items[index]], support.items[index])
        self.by_shade.sort()
        for index in range(1, support.size):
            shades += self.by_shade.rank(index) != self.by_shade.rank(index - 1)
        return shades


@cython.final
cdef class Matcher:
    cdef Context context
    cdef Permutation permutation
    cdef Shading left
    cdef Shading right
    cdef Ranking differing

    def __cinit__(self, Context context, Permutation permutation):
        self.context, self.permutation = context, permutation
        self.left, self.right, self.differing = Shading(), Shading(), Ranking()

    cdef int start(self) except -1 nogil:
        """On a new graph. Most never come to a match, so the shades are set when the first does."""
        self.left.shades.size = 0
        return 0

    cdef int match(self, Partition left, Partition right) except -1 nogil:
        """Returns whether the permutation, which was the identity, is now a symmetry. If not, it still is."""
        cdef bint found = False
        self.differing.size = 0
        cdef bint unsettled = list_differing(self, left, right, left.moved_literals)
        if list_differing(self, left, right, right.moved_literals) or unsettled:
            choose_support(self)
            if not self.left.shades.size:
                self.left.start(self.permutation.images.size)
                self.right.start(self.permutation.images.size)
            self.left.take_cells(self.permutation.support, left)
            self.right.take_cells(self.permutation.support, right)
            found = pair_by_shade(self) and self.permutation.is_symmetry()
            self.left.restore(self.permutation.support)
            self.right.restore(self.permutation.support)
        if not found:
            self.permutation.clear()
        self.context.counters.matched_symmetries += found
        return found


cdef inline uint32_t blend(uint32_t one, uint32_t other) noexcept nogil:
    return <uint32_t>scramble(<uint64_t>one << 32 | other)


cdef inline uint32_t own_shade(Literal literal) noexcept nogil:
    return blend(0, literal)


cdef void sum_edges(Shading self, Permutation permutation) noexcept nogil:
    cdef uint32_t at, neighbour, total
    cdef Literal literal
    cdef size_t index
    for index in range(permutation.support.size):
        literal, total = permutation.support.items[index], 0
        for at in range(permutation.graph.size_of(literal)):
            neighbour = permutation.graph.at(literal)[at]
            if neighbour < self.shades.size:
                total += self.shades.items[neighbour]
        self.sums.items[literal] = total
        permutation.context.counters.ticks += 1 + permutation.graph.size_of(literal) // 16


cdef void sum_touched(Shading self, Permutation permutation) noexcept nogil:
    """It adds to the sums of fixed literals too, which is quicker than a test, and does no harm."""
    cdef uint32_t clause, index, total, size
    cdef Literal* literals
    for clause in range(permutation.touched.count()):
        literals, size, total = permutation.touched.at(clause), permutation.touched.size_of(clause), 0
        for index in range(size):
            total += self.shades.items[literals[index]]
        total = blend(permutation.touched_colours.items[clause], total)
        for index in range(size):
            self.sums.items[literals[index]] += total
    permutation.context.counters.ticks += permutation.touched.literals.size // 8


cdef int list_differing(Matcher self, Partition left, Partition right, Stack moved) except -1 nogil:
    """Returns whether one of them is not alone in its cell. Otherwise there is nothing to match."""
    cdef bint unsettled = False
    cdef Literal literal
    cdef size_t index
    for index in range(moved.size):
        literal = moved.items[index]
        if left.cells[literal] != right.cells[literal]:
            self.differing.push(literal & ~1U, 0)
            unsettled |= not left.is_alone(literal) or not right.is_alone(literal)
    self.context.counters.ticks += moved.size // 4
    return unsettled


cdef int choose_support(Matcher self) except -1 nogil:
    """In the order of the variables, so that a tie is broken alike for a literal and for its negation."""
    cdef size_t index
    self.differing.sort()
    for index in range(self.differing.size):
        if not index or self.differing.rank(index) != self.differing.rank(index - 1):
            self.permutation.support.push(self.differing.rank(index))
            self.permutation.support.push(negation(self.differing.rank(index)))
    return 0


cdef int pair_by_shade(Matcher self) except -1 nogil:
    """Returns whether both sides have the same shades. Literals that stay alike are paired in order."""
    cdef size_t index, size = self.permutation.support.size
    cdef int _, shades, earlier = 0
    self.permutation.copy_touched()
    for _ in range(MATCHING_ROUNDS):
        self.left.refine(self.permutation)
        self.right.refine(self.permutation)
        shades = self.left.sort(self.permutation.support)
        self.right.sort(self.permutation.support)
        self.context.counters.ticks += size
        for index in range(size):
            if self.left.by_shade.rank(index) != self.right.by_shade.rank(index):
                return False
        if shades == earlier or <size_t>shades == size or self.context.stopping():
            break
        earlier = shades
    for index in range(size):
        self.permutation.images.items[self.left.by_shade.item(index)] = self.right.by_shade.item(index)
    return True
