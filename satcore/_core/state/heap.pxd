"""Variables by score, highest first: a binary heap, with the scores of VSIDS."""

cimport cython
from libc.stdint cimport uint32_t

# Uses from this folder: memory, types


@cython.final
cdef class Heap(Owner):
    cdef double[::1] scores
    cdef Variable[::1] nodes      # the root is node 1
    cdef uint32_t[::1] positions  # variable to node, or 0
    cdef uint32_t size
    cdef double increment         # what a bump adds; it grows, which decays all earlier bumps

    cdef int resize(self, size_t variables) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void sift_down(self, Variable variable, uint32_t node) noexcept nogil
    cdef void set_score(self, Variable variable, double score) noexcept nogil
    cdef void decay(self, size_t variables) noexcept nogil

    cdef inline void sift_up(self, Variable variable, uint32_t node) noexcept nogil:
        cdef double score = self.scores[variable]
        cdef Variable parent
        while node > 1:
            parent = self.nodes[node >> 1]
            if self.scores[parent] >= score:
                break
            self.nodes[node] = parent
            self.positions[parent] = node
            node >>= 1
        self.nodes[node] = variable
        self.positions[variable] = node

    cdef inline void insert(self, Variable variable) noexcept nogil:
        if not self.positions[variable]:
            self.size += 1
            self.sift_up(variable, self.size)

    cdef inline void bump(self, Variable variable) noexcept nogil:
        self.scores[variable] += self.increment
        if self.positions[variable]:
            self.sift_up(variable, self.positions[variable])

    cdef inline Variable top(self) noexcept nogil:
        return self.nodes[1]

    cdef inline Variable pop(self) noexcept nogil:
        cdef Variable variable = self.nodes[1]
        self.positions[variable] = 0
        self.size -= 1
        if self.size:
            self.sift_down(self.nodes[self.size + 1], 1)
        return variable
