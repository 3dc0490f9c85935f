"""A growing array of 32-bit words. A pointer into it is stale after a push or a reserve."""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.portable cimport unlikely, view_address

# Uses from this folder: memory


@cython.final
cdef class Stack(Owner):
    cdef uint32_t[::1] items
    cdef size_t size

    cdef int reserve(self, size_t extra) except -1 nogil
    cdef int extend(self, const uint32_t* words, size_t count) except -1 nogil
    cdef int fill(self, size_t size, uint32_t word) except -1 nogil
    cdef int release(self) except -1 nogil
    cdef int trim(self) except -1 nogil
    cdef void swap(self, Stack other) noexcept nogil

    cdef inline int push(self, uint32_t word) except -1 nogil:
        if unlikely(self.size == <size_t>self.items.shape[0]):
            self.reserve(1)
        self.items[self.size] = word
        self.size += 1
        return 0

    cdef inline uint32_t pop(self) noexcept nogil:
        self.size -= 1
        return self.items[self.size]

    cdef inline uint32_t last(self) noexcept nogil:
        return self.items[self.size - 1]

    cdef inline uint32_t* data(self) noexcept nogil:
        return <uint32_t*>view_address(self.items)
