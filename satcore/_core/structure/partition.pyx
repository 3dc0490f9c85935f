"""An ordered partition of a formula's graph, refined until it is equitable (colour refinement).

The vertices are the literals, then the clauses of three or more. A cell is named by where it starts
in `elements`. Every step depends only on those names and on counts, never on which vertex is which,
so two partitions that a symmetry relates are refined in step, and leave the same `trace`.

Individualization and refinement is described by McKay and Piperno (2014).
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from satcore._core.portable cimport prefetch
from satcore._core.state cimport Context, Flat, Owner, Ranking, Stack, negation, resized, scramble

cdef enum:
    NEGATION_COUNT = 1 << 24  # sets the edge to a literal's negation apart from all others
    # In a large formula, each visit to a vertex misses the cache. So it is fetched this many visits ahead.
    AHEAD = 16


@cython.final
cdef class Partition(Owner):
    cdef Context context
    cdef Flat graph  # row v holds the neighbours of v; a literal's negation is left implicit
    cdef uint32_t[::1] elements
    cdef uint32_t[::1] positions  # by vertex
    cdef uint32_t[::1] cells      # by vertex
    cdef uint32_t[::1] sizes      # by cell
    cdef Stack splits             # pairs of a new cell and the one that it left
    cdef Stack moved_literals     # whose cell has changed, since a user of this last emptied it
    cdef uint64_t trace

    cdef uint32_t[::1] counts     # by vertex: its neighbours in the splitting cell
    cdef uint32_t[::1] hits       # by cell: its vertices with a count
    cdef uint8_t[::1] waiting     # by cell: it is in `splitters`
    cdef Stack splitters
    cdef Stack touched
    cdef Ranking touched_cells
    cdef Ranking by_count         # the touched vertices of one cell

    def __cinit__(self, Context context, Flat graph):
        self.context, self.graph = context, graph
        self.splits, self.moved_literals, self.splitters = Stack(), Stack(), Stack()
        self.touched, self.touched_cells, self.by_count = Stack(), Ranking(), Ranking()

    cdef int start(self, Stack colours) except -1 nogil:
        """Starts from a colour above 0 for each vertex."""
        cdef uint32_t vertex
        allocate_partition(self)
        for vertex in range(self.graph.count()):
            place_vertex(self, vertex, vertex)
            self.cells[vertex] = 0
            count_neighbours(self, vertex, colours.items[vertex])
        self.sizes[0] = self.graph.count()
        await_split(self, 0)
        split_by_counts(self)
        return refine_partition(self)

    cdef int copy(self, Partition other) except -1 nogil:
        cdef uint32_t vertex
        allocate_partition(self)
        for vertex in range(self.graph.count()):
            place_vertex(self, vertex, other.positions[vertex])
            self.cells[vertex], self.sizes[vertex] = other.cells[vertex], other.sizes[vertex]
        return 0

    cdef void swap(self, Partition other) noexcept nogil:
        """With one of the same graph."""
        self.elements, other.elements = other.elements, self.elements
        self.positions, other.positions = other.positions, self.positions
        self.cells, other.cells = other.cells, self.cells
        self.sizes, other.sizes = other.sizes, self.sizes
        self.counts, other.counts = other.counts, self.counts
        self.hits, other.hits = other.hits, self.hits
        self.waiting, other.waiting = other.waiting, self.waiting
        self.blocks, other.blocks = other.blocks, self.blocks
        self.trace, other.trace = other.trace, self.trace
        self.splits.swap(other.splits)
        self.moved_literals.swap(other.moved_literals)

    cdef int individualize(self, uint32_t vertex) except -1 nogil:
        """Gives a vertex a cell of its own, and refines. `trace` then sums up how that went."""
        self.trace = 0
        count_neighbours(self, vertex, 1)
        split_by_counts(self)
        return refine_partition(self)

    cdef void undo(self, size_t splits) noexcept nogil:
        cdef uint32_t parent, cell, position
        while self.splits.size > splits:
            parent = self.splits.pop()
            cell = self.splits.pop()
            for position in range(cell, cell + self.sizes[cell]):
                self.cells[self.elements[position]] = parent
            self.sizes[parent] += self.sizes[cell]
            self.context.counters.ticks += 1 + self.sizes[cell] // 4

    cdef inline bint is_alone(self, uint32_t vertex) noexcept nogil:
        return self.sizes[self.cells[vertex]] == 1


cdef inline int count_neighbours(Partition self, uint32_t vertex, uint32_t amount) except -1 nogil:
    if not self.counts[vertex]:
        self.touched.push(vertex)
    self.counts[vertex] += amount
    return 0


cdef inline uint32_t first_of_walk(Flat graph, const uint32_t* vertices, size_t count) noexcept nogil:
    """The first vertex. It prefetches the rows of later ones; GCC drops a call that does only that."""
    prefetch(graph.starts.data() + vertices[min(count - 1, <size_t>(2 * AHEAD))])
    prefetch(graph.at(vertices[min(count - 1, <size_t>AHEAD)]))
    return vertices[0]


cdef inline void place_vertex(Partition self, uint32_t vertex, uint32_t position) noexcept nogil:
    self.elements[position] = vertex
    self.positions[vertex] = position


cdef int await_split(Partition self, uint32_t cell) except -1 nogil:
    if not self.waiting[cell]:
        self.waiting[cell] = True
        self.splitters.push(cell)
    return 0


cdef int sort_by_count(Partition self, uint32_t start, uint32_t end) except -1 nogil:
    cdef uint32_t position
    for position in range(start + 1, end):
        if self.counts[self.elements[position]] != self.counts[self.elements[start]]:
            break
    else:
        return 0
    self.by_count.size = 0
    for position in range(start, end):
        self.by_count.push(self.counts[self.elements[position]], self.elements[position])
    self.by_count.sort()
    for position in range(start, end):
        place_vertex(self, self.by_count.item(position - start), position)
    return 0


cdef int split_cell(Partition self, uint32_t cell) except -1 nogil:
    """The vertices with a count are at its end. Only they are visited, and only they are renamed."""
    cdef uint32_t end = cell + self.sizes[cell], first = end - self.hits[cell]
    cdef uint32_t position, vertex, piece = cell, largest = cell
    cdef size_t index, splits = self.splits.size
    self.hits[cell] = 0
    sort_by_count(self, first, end)
    for position in range(first, end):
        vertex = self.elements[position]
        if position > cell and self.counts[vertex] != self.counts[self.elements[position - 1]]:
            self.sizes[piece] = position - piece
            piece = position
            self.splits.push(piece)
            self.splits.push(cell)
            self.trace = scramble(self.trace + (<uint64_t>piece << 32 | self.counts[vertex]))
        if piece != cell:
            self.cells[vertex] = piece
            if vertex < 2 * self.context.variables:
                self.moved_literals.push(vertex)
    self.sizes[piece] = end - piece
    # If the whole cell has split the others already, all but one of its pieces can finish the job.
    for index in range(splits, self.splits.size, 2):
        piece = self.splits.items[index]
        if self.sizes[piece] > self.sizes[largest] and not self.waiting[cell]:
            largest = piece
    if largest != cell:
        await_split(self, cell)
    for index in range(splits, self.splits.size, 2):
        if self.splits.items[index] != largest:
            await_split(self, self.splits.items[index])
    return 0


cdef int split_by_counts(Partition self) except -1 nogil:
    cdef uint32_t vertex, cell, position
    cdef size_t index
    self.touched_cells.size = 0
    for index in range(self.touched.size):
        if index + 2 * AHEAD < self.touched.size:
            prefetch(&self.cells[self.touched.items[index + 2 * AHEAD]])
            prefetch(&self.positions[self.touched.items[index + 2 * AHEAD]])
            prefetch(&self.elements[self.positions[self.touched.items[index + AHEAD]]])
        vertex = self.touched.items[index]
        cell = self.cells[vertex]
        if self.sizes[cell] == 1:
            continue
        if not self.hits[cell]:
            self.touched_cells.push(cell, 0)
        self.hits[cell] += 1
        position = cell + self.sizes[cell] - self.hits[cell]
        place_vertex(self, self.elements[position], self.positions[vertex])
        place_vertex(self, vertex, position)
    self.touched_cells.sort()
    for index in range(self.touched_cells.size):
        split_cell(self, self.touched_cells.rank(index))
    for index in range(self.touched.size):
        self.counts[self.touched.items[index]] = 0
    self.context.counters.ticks += 2 + self.touched.size
    self.touched.size = 0
    return 0


cdef inline int count_row(Partition self, const uint32_t* row, uint32_t size) except -1 nogil:
    cdef uint32_t[::1] counts = self.counts
    cdef uint32_t index
    if self.touched.size + size > <size_t>self.touched.items.shape[0]:
        self.touched.reserve(size)
    cdef uint32_t[::1] touched = self.touched.items
    cdef size_t end = self.touched.size
    for index in range(size):
        if index + AHEAD < size:
            prefetch(&counts[row[index + AHEAD]])
        touched[end] = row[index]
        end += not counts[row[index]]  # no branch has to wait for the count
        counts[row[index]] += 1
    self.touched.size = end
    self.context.counters.ticks += 1 + size // 4
    return 0


cdef int refine_partition(Partition self) except -1 nogil:
    """A stop leaves it coarser than equitable, which can only hide symmetries."""
    cdef uint32_t cell, position, end, vertex
    while self.splitters.size:
        cell = self.splitters.pop()
        self.waiting[cell] = False
        if self.context.stopping():
            continue
        end = cell + self.sizes[cell]
        for position in range(cell, end):
            vertex = first_of_walk(self.graph, &self.elements[position], end - position)
            count_row(self, self.graph.at(vertex), self.graph.size_of(vertex))
            if vertex < 2 * self.context.variables:
                count_neighbours(self, negation(vertex), NEGATION_COUNT)
        split_by_counts(self)
    return 0


cdef int allocate_partition(Partition self) except -1 nogil:
    cdef size_t vertices = self.graph.count()
    self.elements = resized(self, self.elements, vertices)
    self.positions = resized(self, self.positions, vertices)
    self.cells = resized(self, self.cells, vertices)
    self.sizes = resized(self, self.sizes, vertices)
    self.counts = resized(self, self.counts, vertices)
    self.hits = resized(self, self.hits, vertices)
    self.waiting = resized(self, self.waiting, vertices)
    self.splits.size = self.moved_literals.size = 0
    self.context.counters.ticks += vertices // 4
    return 0
