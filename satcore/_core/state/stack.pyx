cimport cython
from libc.string cimport memcpy

# Uses from this folder: memory

cdef enum:
    SMALLEST_CAPACITY = 16


@cython.final
cdef class Stack(Owner):
    cdef int reserve(self, size_t extra) except -1 nogil:
        """Makes space for `extra` more words."""
        cdef size_t capacity = self.items.shape[0]
        if self.size + extra > capacity:
            capacity = grown(capacity, max(self.size + extra, <size_t>SMALLEST_CAPACITY))
            self.items = resized(self, self.items, capacity)
        return 0

    cdef int extend(self, const uint32_t* words, size_t count) except -1 nogil:
        if count:
            self.reserve(count)
            memcpy(&self.items[self.size], words, count * sizeof(uint32_t))
            self.size += count
        return 0

    cdef int fill(self, size_t size, uint32_t word) except -1 nogil:
        """Pushes `word` until there are `size` words."""
        if size > self.size:
            self.reserve(size - self.size)
        while self.size < size:
            self.items[self.size] = word
            self.size += 1
        return 0

    cdef int release(self) except -1 nogil:
        """Empties the stack, and gives its memory back if that is worth a call."""
        self.size = 0
        if self.items.shape[0] > 256 * SMALLEST_CAPACITY:
            self.items = resized(self, self.items, SMALLEST_CAPACITY)
        return 0

    cdef int trim(self) except -1 nogil:
        """Gives back the memory that it does not use."""
        if <size_t>self.items.shape[0] > self.size + SMALLEST_CAPACITY:
            self.items = resized(self, self.items, self.size + SMALLEST_CAPACITY)
        return 0

    cdef void swap(self, Stack other) noexcept nogil:
        cdef uint32_t[::1] items = self.items
        self.items = other.items
        other.items = items
        self.size, other.size = other.size, self.size
        self.blocks, other.blocks = other.blocks, self.blocks
