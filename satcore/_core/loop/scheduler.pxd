"""Decides which simplifiers and specialists run in a round, and for how long.

Search comes first, and pays for the rest: each technique earns a share of the search's ticks, and
runs once it has saved up its price. The share doubles while a technique yields more than it costs,
and halves while it does not.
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
    bint follow_up   # it is taken only if the last turn that is none has improved something
    bint free        # it is taken whatever the technique has saved


@cython.final
cdef class Scheduler(Routine):
    cdef list techniques  # keeps them alive for the turns
    cdef Turn turns[MOST_TURNS]
    cdef size_t count

    cdef int add(self, Technique technique, bint enabled, double* timer) except -1
    cdef int follow_up(self, Technique technique, bint free) except -1
