"""A growing array of 64-bit integers. A pointer into it is stale after a push or a reserve."""

cimport cython
from libc.stdint cimport int64_t

from satcore._core.portable cimport unlikely, view_address

# Uses from this folder: memory, ranking


@cython.final
cdef class WideStack(Owner):
    cdef int64_t[::1] items
    cdef size_t size

    cdef int reserve(self, size_t extra) except -1 nogil
    cdef int extend(self, const void* words, size_t count) except -1 nogil
    cdef int fill(self, size_t size, int64_t word) except -1 nogil
    cdef int release(self) except -1 nogil
    cdef int rank_falling(self, Ranking indices) except -1 nogil

    cdef inline int push(self, int64_t word) except -1 nogil:
        if unlikely(self.size == <size_t>self.items.shape[0]):
            self.reserve(1)
        self.items[self.size] = word
        self.size += 1
        return 0

    cdef inline int64_t* data(self) noexcept nogil:
        return <int64_t*>view_address(self.items)
