cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

# Uses from this folder: memory, ranking, types

cdef enum:
    SMALLEST_WIDE_CAPACITY = 16


@cython.final
cdef class WideStack(Owner):
    cdef int reserve(self, size_t extra) except -1 nogil:
        """Makes space for `extra` more words. Any index of it fits in 32 bits."""
        cdef size_t capacity = self.items.shape[0]
        if self.size + extra > capacity:
            if self.size + extra >= NONE // 2:
                out_of_memory("the constraints exceed the limit of 8 GiB")
            capacity = grown(capacity, max(self.size + extra, <size_t>SMALLEST_WIDE_CAPACITY))
            self.items = resized(self, self.items, capacity)
        return 0

    cdef int extend(self, const void* words, size_t count) except -1 nogil:
        if count:
            self.reserve(count)
            memcpy(&self.items[self.size], words, count * sizeof(int64_t))
            self.size += count
        return 0

    cdef int fill(self, size_t size, int64_t word) except -1 nogil:
        """Pushes `word` until there are `size` words."""
        if size > self.size:
            self.reserve(size - self.size)
        while self.size < size:
            self.items[self.size] = word
            self.size += 1
        return 0

    cdef int release(self) except -1 nogil:
        self.size = 0
        if self.items.shape[0] > 256 * SMALLEST_WIDE_CAPACITY:
            self.items = resized(self, self.items, SMALLEST_WIDE_CAPACITY)
        return 0

    cdef int rank_falling(self, Ranking indices) except -1 nogil:
        """Sorts its indices by their words, the largest first. No word may be negative."""
        cdef uint64_t all_bits = 0
        cdef size_t index
        indices.size = 0
        for index in range(self.size):
            indices.push(~<uint32_t>self.items[index], <uint32_t>index)
            all_bits |= self.items[index]
        indices.sort()
        if all_bits >> 32:
            for index in range(self.size):
                indices.rerank(index, ~<uint32_t>(self.items[indices.item(index)] >> 32))
            indices.sort()
        return 0
