cimport cython

from satcore._core.state cimport FALSE, TRUE, positive, scramble


cdef uint32_t* bucket_of(Aig self, Signal one, Signal other) noexcept nogil:
    """It holds the node with these fanins, or else 0."""
    cdef size_t mask = self.buckets.size - 1, place = scramble(<uint64_t>one << 32 | other) & mask
    cdef uint32_t node = self.buckets.items[place]
    while node and (self.fanin(node, 0) != one or self.fanin(node, 1) != other):
        place = (place + 1) & mask
        node = self.buckets.items[place]
    return &self.buckets.items[place]


cdef int rehash(Aig self, size_t size) except -1 nogil:
    cdef uint32_t node
    self.buckets.size = 0
    self.buckets.fill(size, 0)
    for node in range(self.nodes()):
        if self.is_gate(node):
            bucket_of(self, self.fanin(node, 0), self.fanin(node, 1))[0] = node
    return 0


cdef int add_node(Aig self, uint32_t one, uint32_t other) except -1 nogil:
    self.fanins.push(one)
    self.fanins.push(other)
    return positive(self.nodes() - 1)


@cython.final
cdef class Aig:
    def __cinit__(self):
        self.fanins, self.buckets, self.required = Stack(), Stack(), Stack()
        self.clear()

    cdef int clear(self) except -1 nogil:
        self.fanins.size = self.required.size = self.inputs = 0
        add_node(self, NONE, NONE)
        return rehash(self, 256)

    cdef int add_input(self) except -1 nogil:
        assert self.inputs < MOST_INPUTS
        self.inputs += 1
        return add_node(self, NONE, self.inputs - 1)

    cdef int conjoin(self, Signal one, Signal other) except -1 nogil:
        if one > other:
            one, other = other, one
        if one == FALSE or one == negation(other):
            return FALSE
        if one == TRUE or one == other:
            return other
        if 2 * self.nodes() > self.buckets.size:
            rehash(self, 4 * self.buckets.size)
        cdef uint32_t* bucket = bucket_of(self, one, other)
        if not bucket[0]:
            bucket[0] = variable_of(add_node(self, one, other))
        return positive(bucket[0])

    cdef int require(self, Signal signal) except -1 nogil:
        return 0 if signal == TRUE else self.required.push(signal)

    cdef int evaluate(self, uint64_t pattern, Stack truths) except -1 nogil:
        """Fills `truths` with 0 or 1 for each node. Input i has bit i of the pattern."""
        cdef uint32_t node
        truths.size = 0
        truths.push(True)
        for node in range(1, self.nodes()):
            if self.is_gate(node):
                truths.push(truth_of(truths, self.fanin(node, 0)) and truth_of(truths, self.fanin(node, 1)))
            else:
                truths.push(pattern >> self.fanin(node, 1) & 1)
        return 0
