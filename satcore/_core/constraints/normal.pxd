"""Brings constraints into normal form, and writes the small ones as clauses, which propagate faster.

It knows nothing of an engine's state, so what it writes is equivalent to what it was given.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from satcore._core.state cimport Ranking, Record, Stack, WideStack

cdef enum:
    LONGEST_LINK = 5  # an XOR of this many variables is 16 clauses


@cython.final
cdef class Normalizer:
    cdef Stack clauses      # what it writes
    cdef WideStack records
    cdef WideStack derived  # XORs that the exact sums imply

    cdef Ranking order
    cdef Stack conditions   # of the constraint at hand
    cdef Stack literals
    cdef WideStack weights
    cdef WideStack tails    # by place in the order: the weight from there to the end
    cdef Stack chosen       # places in the order

    cdef int add(self, const Record* record) except -1 nogil


cdef int write_xor_clauses(
    Stack clauses, const uint32_t* variables, size_t size, bint parity
) except -1 nogil
cdef int check_record(const int64_t* words, size_t left, uint32_t last_number) except -1
