"""Propagates a system of XOR equations during search, by Gauss-Jordan elimination.

Each row keeps an unassigned pivot for as long as it has an unassigned column. Then no sum of rows
implies a literal unless one row does. Any choice of pivots is valid, so a backtrack undoes nothing.
"""

cimport cython
from libc.stdint cimport uint64_t

from satcore._state.context cimport Context
from satcore._state.module cimport Module
from satcore._state.stack cimport Stack
from satcore._structure.matrix cimport Matrix


@cython.final
cdef class Gauss(Module):
    cdef Matrix matrix
    cdef Stack numbers   # by column, the user's
    cdef Stack literals  # by column, the engine's
    cdef uint64_t compactions  # when those were looked up
    cdef uint64_t[::1] unassigned
    cdef uint64_t[::1] truths
    cdef uint64_t trial_end    # in conflicts; the counters below are since the trial began
    cdef uint64_t trial_length
    cdef uint64_t implications

    cdef int start(self, Context context) except -1 nogil
    cdef int freeze(self, Context context) except -1 nogil
    cdef int deduce(self, Context context) except -1 nogil
