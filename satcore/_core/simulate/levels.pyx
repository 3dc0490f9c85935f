cimport cython
from libc.stdint cimport uint64_t

from satcore._core.portable cimport lowest_bit
from satcore._core.state cimport NONE, variable_of

# Uses from this folder: aig, kernel


cdef int count_fanouts(Levels self, Aig aig) except -1 nogil:
    cdef uint32_t node
    cdef size_t index
    self.fanouts.size = 0
    self.fanouts.fill(aig.nodes(), 0)
    for index in range(aig.required.size):
        self.fanouts.items[variable_of(aig.required.items[index])] += 1
    for node in range(aig.nodes() - 1, 0, -1):
        if self.fanouts.items[node] and aig.is_gate(node):
            self.fanouts.items[variable_of(aig.fanin(node, 0))] += 1
            self.fanouts.items[variable_of(aig.fanin(node, 1))] += 1
    return 0


cdef int find_supports(Levels self, Aig aig) except -1 nogil:
    cdef uint32_t node
    self.supports.size = self.open.size = 0
    self.supports.push(0)
    for node in range(1, aig.nodes()):
        if aig.is_gate(node):
            self.supports.push(
                self.supports.items[variable_of(aig.fanin(node, 0))]
                | self.supports.items[variable_of(aig.fanin(node, 1))]
            )
        else:
            self.supports.push(1LL << aig.fanin(node, 1))
        if self.fanouts.items[node]:
            self.open.push(node)
    return 0


cdef void count_dependents(Levels self, uint32_t node, int change, uint32_t* dependents) noexcept nogil:
    cdef uint64_t support = self.supports.items[node]
    while support:
        dependents[lowest_bit(support)] += change
        support &= support - 1


cdef void add_bit(Levels self, uint32_t input, uint32_t* dependents) noexcept nogil:
    cdef size_t index, kept = 0
    cdef uint32_t node
    for index in range(self.open.size):
        node = self.open.items[index]
        if self.supports.items[node] >> input & 1:
            self.levels.items[node] = self.bits
            count_dependents(self, node, -1, dependents)
        else:
            self.open.items[kept] = node
            kept += 1
    self.open.size = kept
    self.inputs[self.bits] = input
    self.bits += 1


@cython.final
cdef class Levels:
    def __cinit__(self):
        self.fanouts, self.levels, self.open, self.supports = Stack(), Stack(), Stack(), WideStack()

    cdef int assign(self, Aig aig) except -1 nogil:
        cdef uint32_t dependents[MOST_INPUTS]  # by input: the open nodes that depend on it
        cdef uint32_t input, best
        cdef size_t index
        count_fanouts(self, aig)
        find_supports(self, aig)
        self.levels.size = self.bits = 0
        self.levels.fill(aig.nodes(), NONE)
        for input in range(aig.inputs):
            dependents[input] = 0
        for index in range(self.open.size):
            count_dependents(self, self.open.items[index], 1, dependents)
        while True:
            best, self.lanes = NONE, 0
            for input in range(aig.inputs):
                if dependents[input]:
                    self.inputs[self.bits + self.lanes] = input
                    self.lanes += 1
                    if best == NONE or dependents[input] < dependents[best]:
                        best = input
            if self.lanes <= LANE_INPUTS:
                break
            add_bit(self, best, dependents)
        for index in range(aig.nodes()):
            self.levels.items[index] = min(self.levels.items[index], self.bits)
        return 0
