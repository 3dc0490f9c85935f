"""Numbers variables 1, 2, 3... as they first occur, so memory does not follow the largest name.

A literal is twice its variable's number, plus one if it is negative. 0 is no literal.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

# Uses from this folder: storage

ctypedef uint32_t Literal
cdef size_t MAX_VARIABLES = 1 << 29  # so that a place in a clause fits in 30 bits


@cython.final
cdef class Variables:
    cdef Effort effort
    cdef Words names  # by number
    cdef Words table  # pairs of name and number, with open addressing; at most half full
    cdef int table_bits

    def __cinit__(self, Effort effort not None):
        self.effort = effort
        self.names = Words()
        self.table = Words()
        push_word(self.names, 0)
        self.table_bits = 3
        self.grow_table()

    cdef Literal find(self, int32_t written) noexcept nogil:
        """The literal that is written so, or 0 if its variable has not occurred."""
        cdef uint32_t number = self.table.items[self.slot_of(name_of(written)) + 1]
        return 2 * number + (written < 0) if number else 0

    cdef Literal intern(self, int32_t written) except 0 nogil:
        cdef uint32_t name = name_of(written)
        cdef size_t slot = self.slot_of(name)
        cdef uint32_t number = self.table.items[slot + 1]
        if number == 0:
            if self.names.size == MAX_VARIABLES:
                out_of_memory()
            number = self.names.size
            push_word(self.names, name)
            self.table.items[slot], self.table.items[slot + 1] = name, number
            if number >> (self.table_bits - 1):
                self.grow_table()
        return 2 * number + (written < 0)

    cdef int32_t written(self, Literal literal) noexcept nogil:
        cdef uint32_t name = self.names.items[literal >> 1]
        return <int32_t>(0U - name if literal & 1 else name)

    cdef size_t slot_of(self, uint32_t name) noexcept nogil:
        """Where the pair for this name is, or would go."""
        cdef size_t mask = (<size_t>2 << self.table_bits) - 1
        cdef size_t slot = 2 * ((<uint64_t>name * 0x9E3779B97F4A7C15ULL) >> (64 - self.table_bits))
        while self.table.items[slot] != name and self.table.items[slot + 1] != 0:
            slot = (slot + 2) & mask
        return slot

    cdef int grow_table(self) except -1 nogil:
        cdef size_t slot, number
        for slot in range(self.table.size):
            self.table.items[slot] = 0
        self.table_bits += 1
        self.table.size = <size_t>2 << self.table_bits
        self.table.reserve(self.table.size)
        for number in range(1, self.names.size):
            slot = self.slot_of(self.names.items[number])
            self.table.items[slot], self.table.items[slot + 1] = self.names.items[number], number
            spend_ticks(self.effort, 1)
        return 0


cdef inline size_t literal_count(Variables variables) noexcept nogil:
    """The length of an array that is indexed by literal."""
    return 2 * variables.names.size


cdef inline uint32_t name_of(int32_t written) noexcept nogil:
    return 0U - <uint32_t>written if written < 0 else <uint32_t>written
