cimport cython

# Uses from this folder: memory, types

cdef double DECAY = 0.95  # at each conflict
cdef double LARGEST_INCREMENT = 1e150  # leaves the sum of all bumps far below overflow


@cython.final
cdef class Heap(Owner):
    def __cinit__(self):
        self.increment = 1.0

    cdef int resize(self, size_t variables) except -1 nogil:
        self.scores = resized(self, self.scores, variables)
        self.nodes = resized(self, self.nodes, variables + 2)
        self.positions = resized(self, self.positions, variables)
        return 0

    cdef void clear(self) noexcept nogil:
        while self.size:
            self.positions[self.nodes[self.size]] = 0
            self.size -= 1

    cdef void sift_down(self, Variable variable, uint32_t node) noexcept nogil:
        cdef double[::1] scores = self.scores
        cdef Variable[::1] nodes = self.nodes
        cdef uint32_t[::1] positions = self.positions
        cdef double score = scores[variable]
        cdef uint32_t child = 2 * node, size = self.size
        while child <= size:
            if child < size:
                child += scores[nodes[child + 1]] > scores[nodes[child]]
            if scores[nodes[child]] <= score:
                break
            nodes[node] = nodes[child]
            positions[nodes[node]] = node
            node = child
            child = 2 * node
        nodes[node] = variable
        positions[variable] = node

    cdef void set_score(self, Variable variable, double score) noexcept nogil:
        cdef double old = self.scores[variable]
        self.scores[variable] = score
        if not self.positions[variable]:
            return
        if score > old:
            self.sift_up(variable, self.positions[variable])
        else:
            self.sift_down(variable, self.positions[variable])

    cdef void decay(self, size_t variables) noexcept nogil:
        cdef size_t variable
        self.increment /= DECAY
        if self.increment > LARGEST_INCREMENT:
            for variable in range(variables):
                self.scores[variable] /= LARGEST_INCREMENT
            self.increment /= LARGEST_INCREMENT
