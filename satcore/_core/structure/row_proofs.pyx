"""Proves the rows that Gauss-Jordan elimination makes, during search, of those that it was given.

The given rows are proved, and each has a pivot that no other has. So a later row is the sum of those whose
pivots it holds, and the matrix need keep no account of what was added up.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint32_t, uint64_t

from satcore._core.constraints cimport RowProver
from satcore._core.proof cimport Size, XorSums
from satcore._core.state cimport NONE, Context, Stack, WideStack, scramble

cdef enum:  # after which it is exhausted
    MOST_PROVED_ROWS = 1000
    MOST_VARIABLES = 1 << 14


@cython.final
cdef class RowProofs(RowProver):
    cdef XorSums sums
    cdef Stack nodes        # by slot: that of the given row whose pivot it is, or NONE
    cdef Stack summands
    cdef WideStack proved   # a hash of the summands of each row that is in the proof
    cdef size_t variables   # fresh ones, that those have taken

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
        self.exhausted = self.proved.size >= MOST_PROVED_ROWS or self.variables >= MOST_VARIABLES
        context.counters.proved_rows += 1
        return 0
