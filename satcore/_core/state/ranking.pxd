"""Sorts 32-bit items by a 32-bit rank, lowest first. Items of equal rank keep their order."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.portable cimport unlikely

# Uses from this folder: memory


@cython.final
cdef class Ranking(Owner):
    cdef uint64_t[::1] entries  # the rank in the upper half, the item in the lower
    cdef uint64_t[::1] spare
    cdef size_t size

    cdef int grow(self) except -1 nogil
    cdef int release(self) except -1 nogil
    cdef void sort(self) noexcept nogil

    cdef inline int push(self, uint32_t rank, uint32_t item) except -1 nogil:
        if unlikely(self.size == <size_t>self.entries.shape[0]):
            self.grow()
        self.entries[self.size] = <uint64_t>rank << 32 | item
        self.size += 1
        return 0

    cdef inline uint32_t item(self, size_t index) noexcept nogil:
        return <uint32_t>self.entries[index]

    cdef inline uint32_t rank(self, size_t index) noexcept nogil:
        return <uint32_t>(self.entries[index] >> 32)

    cdef inline void rerank(self, size_t index, uint32_t rank) noexcept nogil:
        self.entries[index] = <uint64_t>rank << 32 | self.item(index)
