cimport cython
from libc.string cimport memset

# Uses from this folder: memory

cdef enum:
    KEPT = 4096  # space for this many entries is not worth giving back
    FEW = 24     # up to here, insertion beats the set-up of a radix pass


cdef void insertion_sort(uint64_t[::1] entries, size_t size) noexcept nogil:
    cdef size_t index, hole
    cdef uint64_t entry
    for index in range(1, size):
        entry = entries[index]
        hole = index
        while hole and entries[hole - 1] >> 32 > entry >> 32:
            entries[hole] = entries[hole - 1]
            hole -= 1
        entries[hole] = entry


@cython.final
cdef class Ranking(Owner):
    cdef int grow(self) except -1 nogil:
        self.spare = resized(self, self.spare, 2 * self.size + 64)
        self.entries = resized(self, self.entries, 2 * self.size + 64)
        return 0

    cdef int release(self) except -1 nogil:
        """Empties it, and gives back the memory of a large sort."""
        self.size = 0
        return self.grow() if self.entries.shape[0] > KEPT else 0

    cdef void sort(self) noexcept nogil:
        """A radix sort over just those bits of the rank that lie between the least and the most."""
        cdef uint64_t[::1] source = self.entries
        cdef uint64_t[::1] target = self.spare
        cdef uint32_t counts[256]
        cdef uint32_t least = 0xFFFFFFFFU, most = 0, rank, total, digit, mask
        cdef size_t index, size = self.size
        cdef int bits = 0, shift = 0, width, passes
        if size <= FEW:
            insertion_sort(source, size)
            return
        for index in range(size):
            rank = source[index] >> 32
            least = min(least, rank)
            most = max(most, rank)
        while <uint64_t>(most - least) >> bits:
            bits += 1
        # Few entries do not pay for many buckets.
        width = 8 if size > 256 else 6
        passes = (bits + width - 1) // width
        width = (bits + passes - 1) // passes if passes else 0
        mask = (1 << width) - 1
        while shift < bits:
            memset(counts, 0, (mask + 1) * sizeof(uint32_t))
            for index in range(size):
                counts[(<uint32_t>(source[index] >> 32) - least) >> shift & mask] += 1
            total = 0
            for digit in range(mask + 1):
                counts[digit], total = total, total + counts[digit]
            for index in range(size):
                digit = (<uint32_t>(source[index] >> 32) - least) >> shift & mask
                target[counts[digit]] = source[index]
                counts[digit] += 1
            self.entries = target
            self.spare = source
            source = self.entries
            target = self.spare
            shift += width
