"""Numbers variables 1, 2, 3... as they first occur, so memory does not follow the largest name.

A literal is twice its variable's number, plus one if it is negative. 0 is no literal.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._check.storage cimport Effort, Words

ctypedef uint32_t Literal


@cython.final
cdef class Variables:
    cdef Effort effort
    cdef Words names  # by number
    cdef Words table  # pairs of name and number, with open addressing; at most half full
    cdef int table_bits

    cdef Literal find(self, int32_t written) noexcept nogil
    cdef Literal intern(self, int32_t written) except 0 nogil
    cdef int32_t written(self, Literal literal) noexcept nogil
    cdef size_t slot_of(self, uint32_t name) noexcept nogil
    cdef int grow_table(self) except -1 nogil


cdef inline size_t literal_count(Variables variables) noexcept nogil:
    """The length of an array that is indexed by literal."""
    return 2 * variables.names.size
