"""Variables by cost, about the cheapest first: a list for each range of costs.

Unlike a heap it takes constant time, which matters with millions of variables. A variable whose cost falls is
entered again, and its older entry is skipped when that comes up.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from satcore._core.portable cimport highest_bit
from satcore._core.state cimport NONE, Owner, Stack, Variable, resized

cdef enum:
    BUCKETS = 255  # also the bucket of a variable that is in none
    EXACT_COSTS = 32  # the costs below have a bucket each. Above, there are four for each doubling


cdef inline uint32_t bucket_for(uint64_t cost) noexcept nogil:
    if cost < EXACT_COSTS:
        return <uint32_t>cost
    cdef int doublings = highest_bit(cost)
    return min(EXACT_COSTS + 4 * (doublings - 5) + <uint32_t>(cost >> (doublings - 2) & 3), BUCKETS - 1U)


@cython.final
cdef class BucketQueue(Owner):
    cdef Stack entries        # pairs: a variable, and the next entry of its list
    cdef uint32_t heads[BUCKETS]
    cdef uint32_t spare       # a list of the entries that are free
    cdef uint32_t lowest      # the buckets below it are empty
    cdef uint8_t[::1] places  # by variable: its bucket

    def __cinit__(self):
        self.entries = Stack()

    cdef int reset(self, size_t variables) except -1 nogil:
        cdef size_t index
        self.places = resized(self, self.places, variables)
        for index in range(variables):
            self.places[index] = BUCKETS
        for index in range(BUCKETS):
            self.heads[index] = NONE
        self.entries.size, self.spare, self.lowest = 0, NONE, BUCKETS
        return 0

    cdef inline int offer(self, Variable variable, uint64_t cost) except -1 nogil:
        """It has no effect on a variable that is in at a lower cost."""
        cdef uint32_t entry = self.spare, bucket = bucket_for(cost)
        if bucket >= self.places[variable]:
            return 0
        if entry == NONE:
            entry = <uint32_t>self.entries.size
            self.entries.push(0)
            self.entries.push(NONE)
        self.spare = self.entries.items[entry + 1]
        self.entries.items[entry], self.entries.items[entry + 1] = variable, self.heads[bucket]
        self.heads[bucket], self.places[variable] = entry, <uint8_t>bucket
        self.lowest = min(self.lowest, bucket)
        return 0

    cdef Variable pop(self, uint32_t buckets) noexcept nogil:
        """From the first buckets; NONE if those are empty. The variable was in the bucket `lowest`."""
        cdef uint32_t entry
        cdef Variable variable
        while self.lowest < buckets:
            entry = self.heads[self.lowest]
            if entry == NONE:
                self.lowest += 1
                continue
            variable, self.heads[self.lowest] = self.entries.items[entry], self.entries.items[entry + 1]
            self.entries.items[entry + 1], self.spare = self.spare, entry
            if self.places[variable] == self.lowest:
                self.places[variable] = BUCKETS
                return variable
        return NONE
