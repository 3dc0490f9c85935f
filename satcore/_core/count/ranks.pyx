"""The order in which a tree decomposition suggests deciding the variables.

Once the variables of a bag have values, the parts of the tree around it are independent. So the central
bag comes first, and then the others by their distance from it (Korhonen and Järvisalo, CP 2021). A part
that is long for its width is split at its own centre, or else each step along it would read all the rest.
"""

cimport cython
from libc.math cimport exp2
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Flat, Stack

# Uses from this folder: decomposition

cdef double BAGS_PER_ASSIGNMENT = 8  # a part with more, for each assignment of its first bag, is long


@cython.final
cdef class Ranks:
    cdef Decomposition tree
    cdef Stack ranks     # by vertex, the first 0
    cdef uint32_t last   # the largest of them
    cdef Flat children   # read backwards: the bags whose parent is the given one
    cdef Stack is_done   # by bag
    cdef Stack origins   # by bag: its neighbour towards the start of the last walk
    cdef Stack weights   # by bag: how many that walk has reached through it
    cdef Stack walked
    cdef Stack waiting   # pairs of a bag beside those that are done, and its rank

    def __cinit__(self, Decomposition tree):
        self.tree, self.ranks, self.children, self.is_done = tree, Stack(), Flat(), Stack()
        self.origins, self.weights, self.walked, self.waiting = Stack(), Stack(), Stack(), Stack()

    cdef uint32_t neighbour(self, uint32_t bag, uint32_t index) noexcept nogil:
        """Its children, and then its parent. NONE for one that is done, or missing."""
        cdef bint is_child = index < self.children.degree(bag)
        cdef uint32_t other = self.children.holding(bag, index) if is_child else self.tree.parents.items[bag]
        return NONE if other == NONE or self.is_done.items[other] else other

    cdef int centre(self, uint32_t start) except -1 nogil:
        """Of the part that holds this bag. It leaves the weights as seen from there."""
        cdef uint32_t bag, index, other
        cdef size_t position = 0
        self.walked.size, self.origins.items[start] = 0, NONE
        self.walked.push(start)
        while position < self.walked.size:
            bag = self.walked.items[position]
            position, self.weights.items[bag] = position + 1, 1
            for index in range(self.children.degree(bag) + 1):
                other = self.neighbour(bag, index)
                if other != NONE and other != self.origins.items[bag]:
                    self.origins.items[other] = bag
                    self.walked.push(other)
        cdef uint32_t centre = NONE
        for position in range(self.walked.size, 0, -1):
            bag = self.walked.items[position - 1]
            if centre == NONE and 2 * self.weights.items[bag] > self.walked.size:
                centre = bag
            if bag != start:
                self.weights.items[self.origins.items[bag]] += self.weights.items[bag]
        bag, other = centre, <uint32_t>self.walked.size
        while bag != NONE:  # the way back to the start now leads away from the centre
            other, self.weights.items[bag] = <uint32_t>self.walked.size - self.weights.items[bag], other
            bag = self.origins.items[bag]
        return centre

    cdef int take(self, uint32_t bag, uint32_t rank) except -1 nogil:
        cdef uint32_t index, vertex, following = rank
        self.is_done.items[bag] = True
        for index in range(self.tree.bags.size_of(bag)):
            vertex = self.tree.bags.at(bag)[index]
            if self.ranks.items[vertex] == NONE:
                self.ranks.items[vertex], following, self.last = rank, rank + 1, max(self.last, rank)
        for index in range(self.children.degree(bag) + 1):
            if self.neighbour(bag, index) != NONE:
                self.waiting.push(self.neighbour(bag, index))
                self.waiting.push(following)
        return 0

    cdef int run(self) except -1 nogil:
        cdef uint32_t root, bag, rank, bags = self.tree.bags.count()
        for bag in range(bags):
            self.children.add(&self.tree.parents.items[bag], self.tree.parents.items[bag] != NONE)
        self.children.index_literals(bags)
        self.ranks.fill(self.tree.vertices, NONE)
        self.is_done.fill(bags, False)
        self.origins.fill(bags, NONE)
        self.weights.fill(bags, 0)
        for root in range(bags):
            if not self.is_done.items[root]:
                self.take(self.centre(root), 0)
            while self.waiting.size:
                rank, bag = self.waiting.pop(), self.waiting.pop()
                if self.weights.items[bag] > BAGS_PER_ASSIGNMENT * exp2(self.tree.bags.size_of(bag)):
                    bag = self.centre(bag)
                self.take(bag, rank)
        return 0
