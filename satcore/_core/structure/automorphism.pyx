"""Searches for a symmetry that takes one literal to another, and fixes those that were pinned.

One copy of the partition is individualized on each of the two literals, and `matching` tries to read the
symmetry off. If that fails, the copies are individualized further in step, on just the literals where they
differ. So the search stops as soon as the rest can stay in place. It does not backtrack far, and so may miss
a symmetry; but each that it finds is checked against the clauses.

Searching for sparse symmetries in this way is from saucy (Darga, Sakallah and Markov, DAC 2008).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Context, Flat, Literal, Ranking, Stack, negation, variable_of

# Uses from this folder: matching, partition, permutation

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
    cdef Partition right  # it catches up with the pins only when a search needs it
    cdef Permutation found
    cdef Matcher matcher
    cdef Stack guesses  # at the image of one literal
    cdef Stack colours  # by vertex, at the start
    cdef Stack row_ends  # by literal, while the graph is built
    cdef Ranking in_order  # the clauses that are vertices
    cdef size_t splits  # of the left partition, before it was individualized on the source
    cdef Literal source
    cdef Stack late_pins  # that the right partition lacks
    cdef uint64_t lateness  # the ticks that those took on the left
    cdef size_t right_splits  # before it was individualized on a target
    cdef Literal last_target  # on which it is still individualized, or NONE

    def __cinit__(self, Context context):
        self.context = context
        self.graph, self.colours, self.guesses, self.row_ends = Flat(), Stack(), Stack(), Stack()
        self.left, self.right = Partition(context, self.graph), Partition(context, self.graph)
        self.late_pins, self.in_order = Stack(), Ranking()
        self.found = Permutation(context, self.graph, self.colours)
        self.matcher = Matcher(context, self.found)

    cdef int start(self, Flat clauses, Stack colours, Stack fixed) except -1 nogil:
        """No symmetry will move a variable that is flagged in `fixed`, or that is in no clause or set."""
        cdef Literal literal, literals = 2 * self.context.variables
        cdef bint unused
        self.colours.size = 0
        for literal in range(literals):
            unused = not clauses.degree(literal) and not clauses.degree(negation(literal))
            unused |= fixed.items[variable_of(literal)]
            self.colours.push(CLAUSE_COLOUR + 1 + literal if unused else LITERAL_COLOUR)
        build_clause_graph(self, clauses, colours)
        self.left.start(self.colours)
        self.late_pins.size, self.lateness, self.last_target = 0, self.graph.count(), NONE
        self.matcher.start()
        return self.found.start()

    cdef int pin(self, Literal literal) except -1 nogil:
        """From now on, symmetries fix this literal. `left.moved_literals` tells what that has split."""
        cdef uint64_t ticks = self.context.counters.ticks
        self.left.moved_literals.size = 0
        self.left.individualize(literal)
        self.lateness += self.context.counters.ticks - ticks
        return self.late_pins.push(literal)

    cdef int start_from(self, Literal source) except -1 nogil:
        """Until `find_to` is called, the left partition shows how near each literal is to this one."""
        self.source = source
        if source == self.last_target and not self.late_pins.size:  # along a chain, that halves the work
            self.left.swap(self.right)
            self.splits, self.last_target = self.right_splits, NONE
            return 0
        catch_up(self)
        self.splits, self.left.moved_literals.size = self.left.splits.size, 0
        return self.left.individualize(source)

    cdef int find_to(self, Literal target) except -1 nogil:
        """It must have shared the source's cell. Returns whether `found` is a symmetry from that to it."""
        self.right_splits, self.right.moved_literals.size = self.right.splits.size, 0
        self.found.clear()
        cdef bint found = follow_left_partition(self, target)
        if found and self.matcher.match(self.left, self.right):
            self.last_target = target
        else:
            found = found and search_in_step(self)
            self.right.undo(self.right_splits)
        self.left.undo(self.splits)
        return found and self.found.images.items[self.source] == target


cdef int catch_up(Automorphisms self) except -1 nogil:
    """Makes the right partition equal to the left, by repeating the pins, or by a copy if that is cheaper."""
    cdef size_t index
    if self.lateness >= self.graph.count():
        self.right.copy(self.left)
    else:
        if self.last_target != NONE:
            self.right.undo(self.right_splits)
        for index in range(self.late_pins.size):
            self.right.individualize(self.late_pins.items[index])
    self.late_pins.size, self.lateness, self.last_target = 0, 0, NONE
    return 0


cdef inline bint is_edge(Flat clauses, Stack colours, uint32_t clause) noexcept nogil:
    return clauses.size_of(clause) == 2 and not colours.items[clause]


cdef inline uint32_t hubs_of(Flat clauses, uint32_t clause) noexcept nogil:
    """A key made of the two literals of a clause that have the most clauses."""
    cdef uint64_t key, first = 0, second = 0
    cdef uint32_t index
    for index in range(clauses.size_of(clause)):
        key = <uint64_t>clauses.degree(clauses.at(clause)[index]) << 32 | clauses.at(clause)[index]
        second = max(second, min(first, key))
        first = max(first, key)
    return <uint32_t>first << 16 | <uint32_t>second & 0xFFFF


cdef int order_vertices(Automorphisms self, Flat clauses, Stack colours) except -1 nogil:
    """Clauses that share their busiest literals are visited together, so they should share cache lines."""
    cdef uint32_t clause
    self.in_order.size = 0
    for clause in range(clauses.count()):
        if not is_edge(clauses, colours, clause):
            self.in_order.push(hubs_of(clauses, clause), clause)
    self.in_order.sort()
    return 0


cdef inline void add_neighbour(Automorphisms self, Literal literal, uint32_t vertex) noexcept nogil:
    self.graph.literals.items[self.row_ends.items[literal]] = vertex
    self.row_ends.items[literal] += 1


cdef int build_clause_graph(Automorphisms self, Flat clauses, Stack colours) except -1 nogil:
    """A binary clause is an edge. A longer one, or a coloured set, is a vertex. A row has its edges first."""
    cdef uint32_t clause, at, colour, literals = 2 * self.context.variables
    cdef Literal literal
    cdef size_t index
    self.graph.clear()
    self.graph.literals.reserve(2 * clauses.literals.size)
    self.row_ends.size = 0
    for literal in range(literals):
        self.row_ends.push(<uint32_t>self.graph.literals.size)
        self.graph.literals.size += clauses.degree(literal)
        self.graph.add(NULL, 0)
    for clause in range(clauses.count()):
        if is_edge(clauses, colours, clause):
            add_neighbour(self, clauses.at(clause)[0], clauses.at(clause)[1])
            add_neighbour(self, clauses.at(clause)[1], clauses.at(clause)[0])
    order_vertices(self, clauses, colours)
    for index in range(self.in_order.size):
        clause = self.in_order.item(index)
        self.graph.add(clauses.at(clause), clauses.size_of(clause))
        colour = colours.items[clause]
        self.colours.push(CLAUSE_COLOUR + (literals + colour if colour else 0))
    for clause in range(literals, self.graph.count()):
        for at in range(self.graph.size_of(clause)):
            add_neighbour(self, self.graph.at(clause)[at], clause)
    self.context.counters.ticks += self.graph.literals.size // 2
    return self.in_order.release()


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
        if neighbour >= 2 * self.context.variables and looked < NEARBY:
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
        if self.left.cells[literal] == self.right.cells[literal]:
            continue
        if self.found.images.items[literal] != literal:
            continue
        if self.context.stopping():
            return False
        if not self.left.is_alone(literal) and not map_literal(self, literal):
            return False
        if self.right.elements[self.left.cells[literal]] != literal:
            self.found.move(literal, self.right.elements[self.left.cells[literal]])
    return True


cdef int search_in_step(Automorphisms self) except -1 nogil:
    """Returns whether it has come to a symmetry."""
    cdef size_t left_head = 0, right_head = 0
    while left_head < self.left.moved_literals.size:
        if not map_moved_literals(self, self.left.moved_literals, &left_head):
            return False
        if not map_moved_literals(self, self.right.moved_literals, &right_head):
            return False
    self.found.copy_touched()
    return self.found.is_symmetry()
