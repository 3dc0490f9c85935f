"""Proves the rows that Gauss-Jordan elimination makes, during search, of those that it was given.

The given rows are proved, and each has a pivot that no other has. So a later row is the sum of those whose
pivots it holds, and the matrix need keep no account of what was added up.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._constraints.gauss cimport RowProver
from satcore._proof.xor_sums cimport XorSums
from satcore._state.context cimport Context
from satcore._state.stack cimport Stack
from satcore._state.wide cimport WideStack


@cython.final
cdef class RowProofs(RowProver):
    cdef XorSums sums
    cdef Stack nodes        # by slot: that of the given row whose pivot it is, or NONE
    cdef Stack summands
    cdef WideStack proved   # a hash of the summands of each row that is in the proof
    cdef size_t variables   # fresh ones, that those have taken

    cdef int add(self, Context context, uint32_t pivot, uint32_t node) except -1 nogil
