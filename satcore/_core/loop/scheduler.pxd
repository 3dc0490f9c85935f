"""Decides which simplifiers and specialists run in a round, and for how long.

Each technique has a *credit* of ticks, which grows by a share of the ticks that the search uses. In its
*turn* of a round it runs only if the credit covers its price, and what it uses is deducted. The share
doubles while a technique yields more than it costs, and halves while it does not.
"""

cimport cython

from satcore._core.simplify cimport Technique
from satcore._core.state cimport Routine

cdef enum:
    MOST_TURNS = 32

cdef struct Turn:
    void* technique
    bint enabled
    double* seconds  # the counter of its time
    bint follow_up   # taken only if the last ordinary turn has improved something
    bint free        # taken whatever the technique's credit


@cython.final
cdef class Scheduler(Routine):
    cdef list techniques  # keeps them alive for the turns
    cdef Turn turns[MOST_TURNS]
    cdef size_t count

    cdef int add(self, Technique technique, bint enabled, double* timer) except -1
    cdef int follow_up(self, Technique technique, bint free) except -1
