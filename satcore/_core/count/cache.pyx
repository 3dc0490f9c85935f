"""The nodes of the components that have been compiled, by their keys.

Entries are kept in the order of their coming, so that all since some moment can be withdrawn.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Stack

# Uses from this folder: components

cdef struct Entry:
    Key key
    uint32_t node
    uint32_t next  # an earlier entry of its bucket, or NONE; with RECENT

cdef enum:
    ENTRY_WORDS = 6

cdef uint32_t RECENT = 1U << 31  # it has been found since the last eviction


@cython.final
cdef class Cache:
    cdef Stack entries
    cdef Stack buckets  # the latest entry of each
    cdef uint32_t size

    def __cinit__(self):
        self.entries, self.buckets = Stack(), Stack()
        self.buckets.fill(16, NONE)

    cdef inline Entry* at(self, uint32_t index) noexcept nogil:
        return <Entry*>self.entries.data() + index

    cdef inline uint32_t* bucket(self, Key key) noexcept nogil:
        return self.buckets.data() + (key.low & (self.buckets.size - 1))

    cdef uint32_t find(self, Key key) noexcept nogil:
        """NONE if it has no node for it."""
        cdef uint32_t index = self.bucket(key)[0]
        cdef Entry* entry
        while index != NONE:
            entry = self.at(index)
            if entry.key.low == key.low and entry.key.high == key.high:
                entry.next |= RECENT
                return entry.node
            index = entry.next & ~RECENT
        return NONE

    cdef inline void link(self, uint32_t index) noexcept nogil:
        cdef Entry* entry = self.at(index)
        entry.next, self.bucket(entry.key)[0] = entry.next & RECENT | self.bucket(entry.key)[0], index

    cdef int relink(self, size_t buckets) except -1 nogil:
        cdef uint32_t index
        self.buckets.size = 0
        self.buckets.fill(buckets, NONE)
        for index in range(self.size):
            self.link(index)
        return 0

    cdef int add(self, Key key, uint32_t node) except -1 nogil:
        cdef Entry entry = Entry(key, node, 0)
        if 2 * self.size >= self.buckets.size:
            self.relink(2 * self.buckets.size)
        self.entries.extend(<uint32_t*>&entry, ENTRY_WORDS)
        self.link(self.size)
        self.size += 1
        return 0

    cdef void withdraw(self, uint32_t size) noexcept nogil:
        while self.size > size:
            self.size -= 1
            self.bucket(self.at(self.size).key)[0] = self.at(self.size).next & ~RECENT
        self.entries.size = ENTRY_WORDS * <size_t>self.size

    cdef int evict(self, Stack places) except -1 nogil:
        """Keeps the last quarter, and at most as many again that have been of use.

        `places` gets, for each former size, the present one.
        """
        cdef uint32_t index, kept = 0
        places.size = 0
        for index in range(self.size):
            places.push(kept)
            if index >= self.size - self.size // 4 or self.at(index).next & RECENT and kept < self.size // 4:
                self.at(kept)[0] = Entry(self.at(index).key, self.at(index).node, 0)
                kept += 1
        places.push(kept)
        self.size, self.entries.size = kept, ENTRY_WORDS * <size_t>kept
        return self.relink(self.buckets.size)
