"""A system of XOR equations as rows of packed bits. The bit after the last column can hold the parity.

Any extra bits come after that. They are added up with their rows, and mean nothing here.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Owner, Stack


@cython.final
cdef class Matrix(Owner):
    cdef uint64_t[::1] bits
    cdef uint32_t rows
    cdef uint32_t columns
    cdef uint32_t words  # in a row; a multiple of 4, which lets the compiler use vectors
    cdef Stack pivots    # by row: the column that no other row has, or NONE

    cdef int reset(self, uint32_t rows, uint32_t columns, uint32_t extra) except -1 nogil
    cdef int resize(self, uint32_t rows, uint32_t columns) except -1 nogil
    cdef uint64_t pivot(self, uint32_t row, uint32_t column) noexcept nogil
    cdef void swap_rows(self, uint32_t one, uint32_t other) noexcept nogil
    cdef uint32_t next_column(self, uint32_t row, uint32_t start) noexcept nogil

    cdef inline uint64_t* row(self, uint32_t row) noexcept nogil:
        return &self.bits[<size_t>row * self.words]

    cdef inline bint has(self, uint32_t row, uint32_t column) noexcept nogil:
        return self.row(row)[column >> 6] >> (column & 63) & 1

    cdef inline void toggle(self, uint32_t row, uint32_t column) noexcept nogil:
        self.row(row)[column >> 6] ^= 1ULL << (column & 63)


cdef inline void add_row(uint64_t* target, const uint64_t* source, uint32_t words) noexcept nogil:
    cdef uint64_t a, b, c, d
    cdef const uint64_t* end = source + words
    while source != end:  # all loads come first, or the compiler would fear an overlap
        a, b = target[0] ^ source[0], target[1] ^ source[1]
        c, d = target[2] ^ source[2], target[3] ^ source[3]
        target[0], target[1], target[2], target[3] = a, b, c, d
        source += 4
        target += 4
