"""Every clause of the formula and the proof, in the order read, and a table to find them by.

A clause is never freed, since checking backwards brings deleted ones back. It repeats no literal.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._check.storage cimport Effort, Words
from satcore._check.variables cimport Literal, Variables

ctypedef uint32_t Reference  # where a clause starts in the arena

cdef enum:
    NO_CLAUSE = 0
    FIRST_CLAUSE = 1
    HEADER_WORDS = 3

cdef enum:  # the bits of Clause.state
    ACTIVE = 1  # part of the formula at the current step
    CORE = 2  # the refutation depends on it
    FLAG_BITS = 2  # the bits above say where the last search for a watch ended

cdef struct Clause:  # its literals follow it
    Reference next_in_bucket  # once a proof is verified, the clause's number in the one with hints
    uint32_t size
    uint32_t state


@cython.final
cdef class Clauses:
    cdef Effort effort
    cdef Variables variables
    cdef Words arena

    cdef Words draft  # the literals of the clause that is being read
    cdef Words in_draft  # by literal

    cdef Words buckets  # chains of the clauses that can still be deleted; a power of two of them
    cdef size_t num_listed

    cdef Words occurrences  # empty until `index_occurrences`
    cdef Words occurrence_starts

    cdef int extend_draft(self, int32_t written) except -1 nogil
    cdef void clear_draft(self) noexcept nogil
    cdef Reference store_draft(self) except NO_CLAUSE nogil
    cdef Reference unlist_draft(self) except? NO_CLAUSE nogil
    cdef bint equals_draft(self, Clause* clause) noexcept nogil
    cdef Reference* bucket_of(self, const Literal* literals, size_t size) noexcept nogil
    cdef int grow_buckets(self) except -1 nogil
    cdef int index_occurrences(self) except -1 nogil


cdef inline Clause* clause_at(Clauses clauses, Reference reference) noexcept nogil:
    return <Clause*>&clauses.arena.items[reference]


cdef inline Literal* literals_of(Clause* clause) noexcept nogil:
    return <Literal*>(clause + 1)


cdef inline Reference clause_after(Clauses clauses, Reference reference) noexcept nogil:
    return reference + HEADER_WORDS + clause_at(clauses, reference).size
