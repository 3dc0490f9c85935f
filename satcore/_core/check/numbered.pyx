"""The clauses of an LRAT proof that are alive, found by their numbers.

The space of deleted ones is used again, so memory follows the live clauses and not the proof's
length. Adding a clause may move all others.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t
from libc.string cimport memcpy, memmove, memset

# Uses from this folder: storage, variables, witness

cdef enum:  # the bits of Entry.flags
    DELETED = 1
    UNCITED_INPUT = 2  # a clause of the formula that no hint has named yet
    RESOLVED = 4  # the step that is being checked has dealt with it as a RAT candidate

cdef struct Entry:  # its literals follow it
    uint32_t next_in_bucket  # where that starts in the arena, or 0
    uint32_t low, high  # the number, in halves, since the arena is aligned to words only
    uint32_t flags
    uint32_t size

cdef enum:
    FIRST_ENTRY = 1  # 0 ends a chain
    ENTRY_WORDS = 5


@cython.final
cdef class NumberedClauses:
    cdef Effort effort
    cdef Words arena
    cdef Words buckets  # 2 ** bucket_bits of them
    cdef int bucket_bits
    cdef size_t num_alive
    cdef size_t deleted_words
    cdef Words occurrences  # by literal: how many live clauses hold it

    def __cinit__(self, Effort effort not None):
        self.effort = effort
        self.arena, self.buckets, self.occurrences = Words(), Words(), Words()
        self.arena.size = FIRST_ENTRY
        self.rebuild()

    cdef Entry* add(self, uint64_t number, const Literal* literals, size_t size) except NULL nogil:
        """The number must be free, no literal repeated, and `occurrences` long enough."""
        if self.num_alive == self.buckets.size or 2 * self.deleted_words > self.arena.size:
            self.rebuild()
        cdef size_t place, start = self.arena.size
        cdef uint64_t end = <uint64_t>start + ENTRY_WORDS + size
        if end >= UINT32_MAX:
            with gil:
                raise MemoryError("the live clauses of the proof pass the checker's limit of 16 GiB")
        self.arena.reserve(end)
        self.arena.size = end
        cdef Entry* entry = entry_at(self, start)
        entry.low, entry.high = <uint32_t>number, number >> 32
        entry.flags, entry.size = 0, size
        memcpy(literals_in(entry), literals, size * sizeof(Literal))
        for place in range(size):
            self.occurrences.items[literals[place]] += 1
        list_occurrences(self, start)
        self.num_alive += 1
        return entry

    cdef int delete(self, uint64_t number) except -1 nogil:
        """Does nothing if there is no such clause."""
        cdef uint32_t* link = self.link_to(number)
        if link[0] == 0:
            return 0
        cdef Entry* entry = entry_at(self, link[0])
        cdef uint32_t place
        link[0] = entry.next_in_bucket
        entry.flags = DELETED
        for place in range(entry.size):
            self.occurrences.items[literals_in(entry)[place]] -= 1
        self.num_alive -= 1
        self.deleted_words += ENTRY_WORDS + entry.size
        return spend_ticks(self.effort, 1 + entry.size)

    cdef uint32_t* link_to(self, uint64_t number) except NULL nogil:
        """The link that leads to this clause, or the 0 that ends its chain."""
        cdef uint32_t* link = bucket_of(self, number)
        while link[0] and number_of(entry_at(self, link[0])) != number:
            link = &entry_at(self, link[0]).next_in_bucket
            spend_ticks(self.effort, 1)
        return link

    cdef Entry* find(self, uint64_t number) except? NULL nogil:
        cdef uint32_t start = self.link_to(number)[0]
        return entry_at(self, start) if start else NULL

    cdef uint64_t unresolved(self, Witness witness) except? 0 nogil:
        """The oldest clause that the witness changes but does not satisfy, and is not RESOLVED, or 0."""
        cdef size_t start = FIRST_ENTRY
        cdef Entry* entry
        while start < self.arena.size:
            entry = entry_at(self, start)
            if not entry.flags & (DELETED | RESOLVED) and witness.touches(literals_in(entry), entry.size):
                if not witness.satisfies(literals_in(entry), entry.size):
                    return number_of(entry)
            start += ENTRY_WORDS + entry.size
            spend_ticks(self.effort, 1 + entry.size)
        return 0

    cdef int rebuild(self) except -1 nogil:
        """Close the gaps in the arena, and size the table for the clauses that are left."""
        cdef size_t words, start = FIRST_ENTRY, kept = FIRST_ENTRY
        cdef int bits = 3
        while (<size_t>1 << bits) < 2 * self.num_alive:
            bits += 1
        self.buckets.reserve(<size_t>1 << bits)
        memset(&self.buckets.items[0], 0, self.buckets.size * sizeof(uint32_t))
        self.bucket_bits, self.buckets.size = bits, <size_t>1 << bits
        while start < self.arena.size:
            words = ENTRY_WORDS + entry_at(self, start).size
            if not entry_at(self, start).flags & DELETED:
                memmove(entry_at(self, kept), entry_at(self, start), words * sizeof(uint32_t))
                list_occurrences(self, kept)
                kept += words
            start += words
            spend_ticks(self.effort, words)
        self.arena.size, self.deleted_words = kept, 0
        return 0


cdef inline uint64_t number_of(const Entry* entry) noexcept nogil:
    return <uint64_t>entry.high << 32 | entry.low


cdef inline Literal* literals_in(Entry* entry) noexcept nogil:
    return <Literal*>(entry + 1)


cdef inline bint entry_contains(Entry* entry, Literal literal) noexcept nogil:
    cdef uint32_t place
    for place in range(entry.size):
        if literals_in(entry)[place] == literal:
            return True
    return False


cdef inline Entry* entry_at(NumberedClauses clauses, size_t start) noexcept nogil:
    return <Entry*>&clauses.arena.items[start]


cdef inline uint32_t* bucket_of(NumberedClauses clauses, uint64_t number) noexcept nogil:
    """Neighbours stay neighbours, for the cache. Each lap of the table starts somewhere else."""
    cdef uint64_t start = ((number >> clauses.bucket_bits) * 0x9E3779B97F4A7C15ULL) >> 32
    return &clauses.buckets.items[(start + number) & (clauses.buckets.size - 1)]


cdef inline void list_occurrences(NumberedClauses clauses, uint32_t start) noexcept nogil:
    cdef Entry* entry = entry_at(clauses, start)
    cdef uint32_t* bucket = bucket_of(clauses, number_of(entry))
    entry.next_in_bucket = bucket[0]
    bucket[0] = start
