"""The wires of the nodes that have been lowered, by their addresses. The owner keeps the nodes alive."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.state cimport NONE, Stack, WideStack, scramble

# Uses from this folder: circuit


@cython.final
cdef class Memo:
    """Entries leave in the reverse order of their coming, so a cell can simply be emptied."""

    cdef WideStack addresses
    cdef Stack wires
    cdef Stack table  # open hashing: an entry's index plus 1, or 0

    def __cinit__(self):
        self.addresses, self.wires, self.table = WideStack(), Stack(), Stack()
        self.table.fill(16, 0)

    cdef Memo copy(self):
        cdef Memo twin = Memo()
        twin.addresses.extend(self.addresses.data(), self.addresses.size)
        twin.wires, twin.table = copy_of(self.wires), copy_of(self.table)
        return twin

    cdef inline uint32_t* cell_for(self, int64_t address) noexcept:
        cdef size_t mask = self.table.size - 1, index = scramble(<uint64_t>address) & mask
        while self.table.items[index] and self.addresses.items[self.table.items[index] - 1] != address:
            index = (index + 1) & mask
        return self.table.data() + index

    cdef inline Wire find(self, void* node) noexcept:
        """NONE if it has none."""
        cdef uint32_t entry = self.cell_for(<int64_t><size_t>node)[0]
        return self.wires.items[entry - 1] if entry else NONE

    cdef int add(self, void* node, Wire wire) except -1:
        cdef size_t index, cells = 4 * self.table.size
        self.wires.reserve(1)
        self.addresses.reserve(1)
        if 2 * self.wires.size >= self.table.size:
            self.table.reserve(cells - self.table.size)
            self.table.size = 0
            self.table.fill(cells, 0)
            for index in range(self.wires.size):
                self.cell_for(self.addresses.items[index])[0] = <uint32_t>index + 1
        self.addresses.push(<int64_t><size_t>node)
        self.wires.push(wire)
        self.cell_for(<int64_t><size_t>node)[0] = <uint32_t>self.wires.size
        return 0

    cdef void rewind(self, size_t size) noexcept:
        while self.wires.size > size:
            self.cell_for(self.addresses.items[self.wires.size - 1])[0] = 0
            self.addresses.size = self.wires.size = self.wires.size - 1
