"""The clauses of an LRAT proof that are alive, found by their numbers.

The room of deleted ones is used again, so memory follows the live clauses and not the proof's
length. Adding a clause may move all others.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._check.storage cimport Effort, Words
from satcore._check.variables cimport Literal
from satcore._check.witness cimport Witness

cdef enum:  # the bits of Entry.flags
    DELETED = 1
    UNCITED_INPUT = 2  # a clause of the formula that no hint has named yet
    RESOLVED = 4  # the step that is being checked has dealt with it as a RAT candidate

cdef struct Entry:  # its literals follow it
    uint32_t next_in_bucket  # where that starts in the arena, or 0
    uint32_t low, high  # the number, in halves, since the arena is aligned to words only
    uint32_t flags
    uint32_t size


@cython.final
cdef class NumberedClauses:
    cdef Effort effort
    cdef Words arena
    cdef Words buckets  # 2 ** bucket_bits of them
    cdef int bucket_bits
    cdef size_t num_alive
    cdef size_t deleted_words
    cdef Words occurrences  # by literal: how many live clauses hold it

    cdef Entry* add(self, uint64_t number, const Literal* literals, size_t size) except NULL nogil
    cdef int delete(self, uint64_t number) except -1 nogil
    cdef uint32_t* link_to(self, uint64_t number) except NULL nogil
    cdef Entry* find(self, uint64_t number) except? NULL nogil
    cdef uint64_t unresolved(self, Witness witness) except? 0 nogil
    cdef int rebuild(self) except -1 nogil


cdef inline uint64_t number_of(const Entry* entry) noexcept nogil:
    return <uint64_t>entry.high << 32 | entry.low


cdef inline Literal* literals_in(Entry* entry) noexcept nogil:
    return <Literal*>(entry + 1)


cdef inline bint holds(Entry* entry, Literal literal) noexcept nogil:
    cdef uint32_t place
    for place in range(entry.size):
        if literals_in(entry)[place] == literal:
            return True
    return False
