"""A system of XOR equations as rows of packed bits. The bit after the last column is the parity."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._state.memory cimport Owner
from satcore._state.stack cimport Stack


@cython.final
cdef class Matrix(Owner):
    cdef uint64_t[::1] bits
    cdef uint32_t rows
    cdef uint32_t columns
    cdef uint32_t words  # in a row
    cdef Stack pivots    # by row: the column that no other row has, or NONE

    cdef int reset(self, uint32_t rows, uint32_t columns) except -1 nogil
    cdef uint64_t pivot(self, uint32_t row, uint32_t column) noexcept nogil
    cdef uint32_t next_column(self, uint32_t row, uint32_t start) noexcept nogil

    cdef inline uint64_t* row(self, uint32_t row) noexcept nogil:
        return &self.bits[<size_t>row * self.words]

    cdef inline bint has(self, uint32_t row, uint32_t column) noexcept nogil:
        return self.row(row)[column >> 6] >> (column & 63) & 1

    cdef inline void toggle(self, uint32_t row, uint32_t column) noexcept nogil:
        self.row(row)[column >> 6] ^= 1ULL << (column & 63)
