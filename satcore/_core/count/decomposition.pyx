"""A tree decomposition of the graph in which variables are adjacent if they share a constraint.

It eliminates one vertex after another, each time the one that adds the fewest edges between its neighbours
(*min-fill*). A vertex's *bag* is itself and those neighbours, and its parent is the first of them to go.
What is left when the effort is spent, or the bags grow too large, is one bag at the root.
"""

cimport cython
from libc.math cimport exp2
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Context, Flat, Heap, Stack, random_fraction

cdef enum:
    LARGEST_CLIQUE = 64  # a longer constraint is a vertex of its own, beside its variables
    LARGEST_BAG = 400


@cython.final
cdef class Decomposition:
    cdef Context context
    cdef Flat bags      # in the order of elimination, each with its own vertex first
    cdef Stack parents  # by bag: a later bag, or NONE
    cdef uint32_t vertices
    cdef uint32_t width  # the size of the largest bag
    cdef double cost     # the assignments of all bags

    # Each vertex's neighbours are a stretch of the pool, which may still list eliminated ones.
    cdef Stack pool
    cdef Stack starts
    cdef Stack sizes
    cdef Stack capacities
    cdef Stack degrees
    cdef Stack places  # by vertex: its bag, or NONE while it is in the graph
    cdef Stack marks
    cdef uint32_t stamp
    cdef Heap heap     # a score is minus the number of edges that the vertex would add
    cdef Stack bag

    def __cinit__(self, Context context):
        self.context, self.bags, self.parents, self.heap = context, Flat(), Stack(), Heap()
        self.pool, self.starts, self.sizes, self.capacities = Stack(), Stack(), Stack(), Stack()
        self.degrees, self.places, self.marks, self.bag = Stack(), Stack(), Stack(), Stack()

    cdef int add_vertices(self, uint32_t count) except -1 nogil:
        self.vertices += count
        self.starts.fill(self.vertices, 0)
        self.sizes.fill(self.vertices, 0)
        self.capacities.fill(self.vertices, 0)
        self.degrees.fill(self.vertices, 0)
        self.marks.fill(self.vertices, 0)
        return self.places.fill(self.vertices, NONE)

    cdef int append(self, uint32_t vertex, uint32_t neighbour) except -1 nogil:
        cdef uint32_t size = self.sizes.items[vertex], start = self.starts.items[vertex]
        if size == self.capacities.items[vertex]:
            self.starts.items[vertex], self.capacities.items[vertex] = <uint32_t>self.pool.size, 2 * size + 4
            self.pool.reserve(2 * size + 4)
            self.pool.extend(self.pool.data() + start, size)
            self.pool.size += size + 4
        self.pool.items[self.starts.items[vertex] + size] = neighbour
        self.sizes.items[vertex] += 1
        self.degrees.items[vertex] += 1
        return 0

    cdef uint32_t* mark_neighbours(self, uint32_t vertex) noexcept nogil:
        """It also drops those that are eliminated or repeated, and returns the list."""
        cdef uint32_t* neighbours = self.pool.data() + self.starts.items[vertex]
        cdef uint32_t index, other, kept = 0
        self.stamp += 1
        self.context.counters.ticks += 1 + self.sizes.items[vertex] // 8
        for index in range(self.sizes.items[vertex]):
            other = neighbours[index]
            if self.places.items[other] == NONE and self.marks.items[other] != self.stamp:
                self.marks.items[other], neighbours[kept] = self.stamp, other
                kept += 1
        self.sizes.items[vertex] = self.degrees.items[vertex] = kept
        return neighbours

    cdef uint32_t count_marked(self, uint32_t vertex, bint rewarding) noexcept nogil:
        """Of its neighbours. With `rewarding`, each of them has one edge less to add."""
        cdef uint32_t* neighbours = self.pool.data() + self.starts.items[vertex]
        cdef uint32_t index, count = 0
        self.context.counters.ticks += 1 + self.sizes.items[vertex] // 8
        for index in range(self.sizes.items[vertex]):
            if self.marks.items[neighbours[index]] == self.stamp:
                count += 1
                if rewarding:
                    self.add_fill(neighbours[index], -1)
        return count

    cdef inline void add_fill(self, uint32_t vertex, double edges) noexcept nogil:
        self.heap.set_score(vertex, self.heap.scores[vertex] - edges)

    cdef int read(self, Flat constraints, uint32_t variables, uint64_t end) except -1 nogil:
        cdef uint32_t number, one, other, size
        self.add_vertices(variables)
        for number in range(constraints.count()):
            size = constraints.size_of(number)
            if size > LARGEST_CLIQUE:
                self.add_vertices(1)
            for one in range(size):
                if size > LARGEST_CLIQUE:
                    self.append(constraints.at(number)[one], self.vertices - 1)
                    self.append(self.vertices - 1, constraints.at(number)[one])
                for other in range(size if size <= LARGEST_CLIQUE else 0):
                    if one != other:
                        self.append(constraints.at(number)[one], constraints.at(number)[other])
            self.context.counters.ticks += size * min(size, <uint32_t>LARGEST_CLIQUE) // 2
            if self.context.out_of_ticks(end):
                break
        return 0

    cdef int score_vertices(self, uint64_t end) except -1 nogil:
        """Ties go to the lower degree, and then to chance."""
        cdef uint32_t vertex, index, degree
        cdef uint32_t* neighbours
        cdef double present
        self.heap.resize(self.vertices)
        for vertex in range(self.vertices):
            self.mark_neighbours(vertex)
        for vertex in range(self.vertices):
            if self.context.out_of_ticks(end):
                break
            neighbours, present = self.mark_neighbours(vertex), 0
            degree = self.degrees.items[vertex]
            for index in range(degree):
                present += self.count_marked(neighbours[index], False)
            self.heap.scores[vertex] = (present - degree * (degree - 1.0)) / 2
            self.heap.scores[vertex] -= random_fraction(&self.context.random) - 1.0 / (degree + 1)
            self.heap.insert(vertex)
        return 0

    cdef int eliminate(self, uint32_t vertex) except -1 nogil:
        cdef uint32_t* neighbours = self.mark_neighbours(vertex)
        cdef uint32_t first, second, one, other, common
        self.bag.size = 0
        self.bag.push(vertex)
        self.bag.extend(neighbours, self.sizes.items[vertex])
        for first in range(1, self.bag.size - 1):
            one = self.bag.items[first]
            self.mark_neighbours(one)
            for second in range(first + 1, self.bag.size):
                other = self.bag.items[second]
                if self.marks.items[other] != self.stamp:
                    common = self.count_marked(other, True)
                    self.add_fill(one, <double>self.degrees.items[one] - common)
                    self.add_fill(other, <double>self.degrees.items[other] - common)
                    self.append(one, other)
                    self.append(other, one)
                    self.marks.items[other] = self.stamp
        for first in range(1, self.bag.size):
            one = self.bag.items[first]
            self.add_fill(one, <double>self.bag.size - 1 - self.degrees.items[one])
            self.degrees.items[one] -= 1
        self.places.items[vertex] = self.bags.count()
        return self.close_bag()

    cdef int close_bag(self) except -1 nogil:
        self.width = max(self.width, <uint32_t>self.bag.size)
        self.cost += exp2(min(self.bag.size, 1000U))
        self.context.counters.ticks += self.bag.size
        return self.bags.add(self.bag.data(), <uint32_t>self.bag.size)

    cdef int run(self, Flat constraints, uint32_t variables, uint64_t end) except -1 nogil:
        """`constraints` lists the variables of each."""
        cdef uint32_t vertex, number, index, parent
        self.read(constraints, variables, end)
        self.score_vertices(end)
        while self.heap.size and not self.context.out_of_ticks(end):
            vertex = self.heap.pop()
            if self.degrees.items[vertex] >= LARGEST_BAG:
                break
            self.eliminate(vertex)
        self.bag.size = 0
        for vertex in range(self.vertices):
            if self.places.items[vertex] == NONE:
                self.places.items[vertex] = self.bags.count()
                self.bag.push(vertex)
        if self.bag.size:
            self.close_bag()
        for number in range(self.bags.count()):
            parent = NONE
            for index in range(self.bags.size_of(number)):
                if self.places.items[self.bags.at(number)[index]] > number:
                    parent = min(parent, self.places.items[self.bags.at(number)[index]])
            self.parents.push(parent)
        return 0
