"""Counts the true and the false literals of each input clause, as assignments come and go.

It tells `split` when a clause is empty or none is left, and `dlis` how many open clauses each
literal would satisfy.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._state.context cimport Context
from satcore._state.flat cimport Flat
from satcore._state.heap cimport Heap
from satcore._state.memory cimport Owner
from satcore._state.types cimport Literal


@cython.final
cdef class Tally(Owner):
    cdef Flat clauses
    cdef uint32_t[::1] true_counts
    cdef uint32_t[::1] false_counts
    cdef uint32_t[::1] open_counts  # by literal
    cdef Heap literals              # by a bound on that count, which is tightened at the top
    cdef uint32_t open_clauses
    cdef uint32_t empty_clause      # the one that the last assignment has emptied, or NONE

    cdef int start(self, Context context) except -1 nogil
    cdef void assign(self, Context context, Literal literal) noexcept nogil
    cdef void unassign(self, Context context, Literal literal) noexcept nogil
    cdef Literal most_satisfying(self, Context context) noexcept nogil
