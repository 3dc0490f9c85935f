"""Keeps what each check relied on, so that a verified proof can be written with hints.

Checking goes backwards, so the log is read from its end. A lemma's record is its hints, END, the clauses
whose last use it is, and a `Trailer`. A clause that a witness changes comes as CANDIDATE, the clause, and
its own hints.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._check.clauses cimport Clauses, Reference
from satcore._check.propagation cimport Propagator
from satcore._check.storage cimport Words
from satcore._check.variables cimport Literal

cdef enum:  # no clause has these references
    END = 0
    CANDIDATE = 2

cdef struct Trailer:
    uint32_t words  # of the record before it
    uint32_t step   # counted from 1; 0 for the empty clause
    uint32_t needs_witness


@cython.final
cdef class Hints:
    cdef Clauses clauses
    cdef Propagator propagator
    cdef Words log
    cdef size_t start       # of the record at hand
    cdef Words last_used    # in it
    cdef Words units        # by literal: its first unit clause, which is a shorter reason than any other
    cdef Words is_assumed   # by literal: how often the reader of these hints takes it to be false
    cdef Words is_needed    # by variable
    cdef Words needed       # their places on the trail

    cdef void assume(self, const Literal* literals, size_t size, int change) noexcept nogil
    cdef int begin_candidate(self, Reference candidate) except -1 nogil
    cdef int explain(self, Reference cause) except -1 nogil
    cdef int end_record(self, uint32_t step, bint needs_witness) except -1 nogil
