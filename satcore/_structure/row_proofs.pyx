cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint64_t

from satcore._proof.lemmas cimport Size
from satcore._state.random cimport scramble
from satcore._state.types cimport NONE

cdef enum:  # after which it is exhausted
    MOST_ROWS = 1000
    MOST_VARIABLES = 1 << 14


@cython.final
cdef class RowProofs(RowProver):
    def __cinit__(self, XorSums sums):
        self.sums, self.nodes, self.summands, self.proved = sums, Stack(), Stack(), WideStack()

    cdef int add(self, Context context, uint32_t pivot, uint32_t node) except -1 nogil:
        """A given row, by the number of its pivot."""
        cdef uint32_t slot = context.names.slot_of(pivot)
        self.nodes.fill(slot + 1, NONE)
        self.nodes.items[slot] = node
        return 0

    cdef int prove(self, Context context, Stack numbers) except -1 nogil:
        cdef uint64_t key = 0
        cdef uint32_t slot
        cdef size_t index
        self.summands.size = 0
        for index in range(numbers.size):
            slot = context.names.slot_of(numbers.items[index])
            if slot < self.nodes.size and self.nodes.items[slot] != NONE:
                self.summands.push(self.nodes.items[slot])
                key += scramble(slot)
        for index in range(self.proved.size):
            if self.proved.items[index] == <int64_t>key:
                return 0
        self.sums.left, self.sums.lemmas.owed = Size(UINT64_MAX, UINT64_MAX), True
        self.sums.prove_sum(self.summands)
        self.proved.push(<int64_t>key)
        self.variables += self.sums.lemmas.size.variables
        self.exhausted = self.proved.size >= MOST_ROWS or self.variables >= MOST_VARIABLES
        context.counters.proved_rows += 1
        return 0
