"""Searches for a symmetry that takes one literal to another, and fixes those that were pinned.

Two copies of the partition are individualized in step, on just the literals where they differ. So
the search stops as soon as the rest can stay in place, and a swap of two interchangeable rows costs
only those rows. It does not backtrack far, and so may miss a symmetry; but each that it finds is
checked against the clauses.

Searching for sparse symmetries in this way is from saucy (Darga, Sakallah and Markov, DAC 2008).
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Context, Flat, Literal, Stack, negation, variable_of

# Uses from this folder: partition

cdef enum:
    LITERAL_COLOUR = 1
    CLAUSE_COLOUR = 2  # those after it are for literals that must stay in place, and then for sets
    TRIES = 8          # images for one literal, before the search gives up
    NEARBY = 2000      # vertices to look at, for an image close to the literal


@cython.final
cdef class Automorphisms:
    cdef Context context
    cdef Flat graph
    cdef Partition left
    cdef Partition right
    cdef Stack support  # the literals that the symmetry found moves
    cdef Stack images   # by literal; each its own outside the support
    cdef Stack guesses  # at the image of one literal
    cdef Stack colours  # by vertex, at the start
    cdef Stack marks    # by vertex
    cdef uint32_t mark

    def __cinit__(self, Context context):
        self.context = context
        self.graph, self.colours = Flat(), Stack()
        self.left, self.right = Partition(context, self.graph), Partition(context, self.graph)
        self.support, self.images, self.guesses, self.marks = Stack(), Stack(), Stack(), Stack()

    cdef int start(self, Flat clauses, Stack colours, Stack fixed) except -1 nogil:
        """No symmetry will move a variable that is flagged in `fixed`, or that is in no clause or set."""
        cdef Literal literal, literals = 2 * self.context.variables
        cdef bint unused
        self.colours.size = self.images.size = self.support.size = 0
        for literal in range(literals):
            unused = not clauses.degree(literal) and not clauses.degree(negation(literal))
            unused |= fixed.items[variable_of(literal)]
            self.colours.push(CLAUSE_COLOUR + 1 + literal if unused else LITERAL_COLOUR)
            self.images.push(literal)
        build_clause_graph(self, clauses, colours)
        self.left.start(self.colours)
        self.right.copy(self.left)
        self.marks.size = self.mark = 0
        return self.marks.fill(self.graph.count(), 0)

    cdef int pin(self, Literal literal) except -1 nogil:
        """From now on, symmetries fix this literal. `left.moved_literals` tells what that has split."""
        self.left.moved_literals.size = 0
        self.left.individualize(literal)
        return self.right.individualize(literal)

    cdef int find(self, Literal source, Literal target) except -1 nogil:
        """Both must be in one cell. Returns whether `support` and `images` hold a symmetry."""
        cdef size_t left_splits = self.left.splits.size, right_splits = self.right.splits.size
        cdef size_t left_head = 0, right_head = 0
        cdef Literal literal
        while self.support.size:
            literal = self.support.pop()
            self.images.items[literal] = literal
        self.left.moved_literals.size = self.right.moved_literals.size = 0
        self.left.individualize(source)
        cdef bint found = follow_left_partition(self, target)
        while found and left_head < self.left.moved_literals.size:
            found = map_moved_literals(self, self.left.moved_literals, &left_head) and map_moved_literals(
                self, self.right.moved_literals, &right_head
            )
        self.left.undo(left_splits)
        self.right.undo(right_splits)
        return found and self.images.items[source] == target and is_symmetry(self)


cdef inline bint is_edge(Flat clauses, Stack colours, uint32_t clause) noexcept nogil:
    return clauses.size_of(clause) == 2 and not colours.items[clause]


cdef int build_clause_graph(Automorphisms self, Flat clauses, Stack colours) except -1 nogil:
    """A binary clause is an edge. A longer one, or a coloured set, is a vertex."""
    cdef uint32_t clause, index, colour, literals = 2 * self.context.variables
    cdef Literal literal
    self.marks.size = 0
    for clause in range(clauses.count()):
        self.marks.push(<uint32_t>self.colours.size)
        if not is_edge(clauses, colours, clause):
            colour = colours.items[clause]
            self.colours.push(CLAUSE_COLOUR + (literals + colour if colour else 0))
    self.graph.clear()
    for literal in range(literals):
        for index in range(clauses.degree(literal)):
            clause = clauses.holding(literal, index)
            if is_edge(clauses, colours, clause):
                self.graph.literals.push(clauses.at(clause)[0] ^ clauses.at(clause)[1] ^ literal)
            else:
                self.graph.literals.push(self.marks.items[clause])
        self.graph.add(NULL, 0)
    for clause in range(clauses.count()):
        if not is_edge(clauses, colours, clause):
            self.graph.add(clauses.at(clause), clauses.size_of(clause))
    self.context.counters.ticks += self.graph.literals.size // 2
    return 0


# Checking

cdef void mark_neighbours(Automorphisms self, uint32_t vertex, bint mapped) noexcept nogil:
    cdef uint32_t index, neighbour
    self.mark += 1
    for index in range(self.graph.size_of(vertex)):
        neighbour = self.graph.at(vertex)[index]
        self.marks.items[self.images.items[neighbour] if mapped else neighbour] = self.mark
    self.context.counters.ticks += 1 + self.graph.size_of(vertex) // 8


cdef bint clause_has_image(Automorphisms self, uint32_t clause) noexcept nogil:
    cdef uint32_t index, at, other, size = self.graph.size_of(clause)
    cdef Literal literal, rarest = NONE
    mark_neighbours(self, clause, True)
    for index in range(size):
        literal = self.images.items[self.graph.at(clause)[index]]
        if rarest == NONE or self.graph.size_of(literal) < self.graph.size_of(rarest):
            rarest = literal
    self.context.counters.ticks += self.graph.size_of(rarest) // 4
    for index in range(self.graph.size_of(rarest)):
        other = self.graph.at(rarest)[index]
        if self.colours.items[other] == self.colours.items[clause] and self.graph.size_of(other) == size:
            for at in range(size):
                if self.marks.items[self.graph.at(other)[at]] != self.mark:
                    break
            else:
                return True
            self.context.counters.ticks += at // 8
    return False


cdef bint first_moved_in(Automorphisms self, Literal literal, uint32_t clause) noexcept nogil:
    cdef Literal* literals = self.graph.at(clause)
    while self.images.items[literals[0]] == literals[0]:
        literals += 1
    return literals[0] == literal


cdef bint is_symmetry(Automorphisms self) noexcept nogil:
    """Whether `images` permutes the literals, respects negation, and takes each clause to a clause."""
    cdef uint32_t at, neighbour
    cdef Literal literal, image
    cdef size_t index
    self.mark += 1
    for index in range(self.support.size):
        literal = self.support.items[index]
        image = self.images.items[literal]
        if image >= self.images.size or self.images.items[negation(literal)] != negation(image):
            return False
        if self.images.items[image] == image or self.marks.items[image] == self.mark:
            return False
        self.marks.items[image] = self.mark
    for index in range(self.support.size):
        literal = self.support.items[index]
        if self.context.stopping():
            return False
        mark_neighbours(self, self.images.items[literal], False)
        for at in range(self.graph.size_of(literal)):
            neighbour = self.graph.at(literal)[at]
            if neighbour < self.images.size and self.marks.items[self.images.items[neighbour]] != self.mark:
                return False
        for at in range(self.graph.size_of(literal)):
            neighbour = self.graph.at(literal)[at]
            if neighbour >= self.images.size and first_moved_in(self, literal, neighbour):
                if self.context.stopping() or not clause_has_image(self, neighbour):
                    return False
    return True


# Searching

cdef inline bint may_be_image(Automorphisms self, uint32_t vertex, uint32_t cell) noexcept nogil:
    """A vertex that both partitions have in the cell is better left where it is."""
    return self.right.cells[vertex] == cell and self.left.cells[vertex] != cell


cdef Literal likely_image(Automorphisms self, Literal literal) noexcept nogil:
    """The literal that maps to this one, which makes a swap; or else one that shares a clause."""
    cdef uint32_t index, at, neighbour, looked = 0, cell = self.left.cells[literal]
    cdef Literal source = self.left.elements[self.right.cells[literal]]
    if self.right.is_alone(literal) and may_be_image(self, source, cell):
        return source
    for index in range(self.graph.size_of(literal)):
        neighbour = self.graph.at(literal)[index]
        if neighbour >= self.images.size and looked < NEARBY:
            looked += self.graph.size_of(neighbour)
            self.context.counters.ticks += 1 + self.graph.size_of(neighbour) // 4
            for at in range(self.graph.size_of(neighbour)):
                if may_be_image(self, self.graph.at(neighbour)[at], cell):
                    return self.graph.at(neighbour)[at]
    return NONE


cdef int follow_left_partition(Automorphisms self, Literal image) except -1 nogil:
    """Individualizes the right partition, and undoes that unless it goes as the left one did."""
    cdef size_t splits = self.right.splits.size, moved = self.right.moved_literals.size
    self.right.individualize(image)
    if self.right.trace == self.left.trace:
        return True
    self.right.undo(splits)
    self.right.moved_literals.size = moved
    return False


cdef int map_literal(Automorphisms self, Literal literal) except -1 nogil:
    cdef uint32_t position, cell = self.left.cells[literal]
    cdef Literal likely = likely_image(self, literal)
    self.guesses.size = 0
    if likely != NONE:
        self.guesses.push(likely)
    position = cell + self.left.sizes[cell]
    while position > cell and self.guesses.size < (TRIES if likely == NONE else 1):
        position -= 1
        if may_be_image(self, self.right.elements[position], cell):
            self.guesses.push(self.right.elements[position])
    self.context.counters.ticks += (cell + self.left.sizes[cell] - position) // 4
    cdef uint32_t size = self.left.sizes[cell]
    self.left.individualize(literal)
    for position in range(self.guesses.size):
        if follow_left_partition(self, self.guesses.items[position]):
            return True
    for position in range(cell, cell + min(size, <uint32_t>TRIES)):
        if follow_left_partition(self, self.right.elements[position]):
            return True
    return False


cdef int map_moved_literals(Automorphisms self, Stack moved, size_t* head) except -1 nogil:
    """Maps the literals that the partitions place differently. Returns false if one has no image."""
    cdef Literal literal
    while head[0] < moved.size:
        literal = moved.items[head[0]]
        head[0] += 1
        if self.left.cells[literal] == self.right.cells[literal] or self.images.items[literal] != literal:
            continue
        if self.context.stopping():
            return False
        if not self.left.is_alone(literal) and not map_literal(self, literal):
            return False
        if self.right.elements[self.left.cells[literal]] != literal:
            self.images.items[literal] = self.right.elements[self.left.cells[literal]]
            self.support.push(literal)
    return True
