"""Turns real weights that refute a formula by counting into small whole ones, and those into a proof.

A proof grows with the square of the weights. So it scales them to at most 1, then 2, and so on, and rounds
them up one by one, the largest fractions first. For a matching the first scale will do: the constraints
above some threshold break Hall's condition.

The order of the sum decides its size. Where constraints have few neighbours, as on a chessboard, it is best
to cancel early. Where they have many, as pigeons do, it is best to add like to like, which keeps the
diagrams narrow. It rehearses both.
"""

cimport cython
from libc.stdint cimport int64_t

from satcore._proof.count_sums cimport CountSums
from satcore._state.ranking cimport Ranking
from satcore._state.stack cimport Stack
from satcore._state.wide cimport WideStack
from satcore._structure.cardinality cimport Cardinalities


@cython.final
cdef class Multipliers:
    cdef Cardinalities cardinalities  # with no sums, so all their coefficients are 1
    cdef Stack times      # by constraint: how often it is taken
    cdef WideStack loads  # by literal: likewise
    cdef int64_t excess   # of the least that the sum's left side can be, over its right side
    cdef Ranking by_fraction
    cdef CountSums sums
    cdef Stack members
    cdef Stack nodes      # of the sum, or of one side of it
    cdef Stack sides
    cdef Stack reached    # by constraint: its part has been tried

    cdef int round(self, const double* weights) except -1 nogil
    cdef int prove(self) except -1 nogil
