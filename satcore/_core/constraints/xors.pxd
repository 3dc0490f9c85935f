"""Keeps XOR constraints whole, and gives `Gauss` a system for each group that shares variables.

A new equation joins the systems that have its variables, and those of a closed scope are taken out of
theirs. All the systems are built anew only once the changes are half as many as the equations. That costs
about what those changes did, and splits the groups that have come apart.

A short equation is clauses as well, which is faster where elimination finds nothing more. A longer one
is cut into such clauses, over new variables, if its system is sparse and huge, or has been through a
long search. Its system then has to prove its worth like any other.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Context, Ranking, Record, Stack, WideStack

# Uses from this folder: gauss


@cython.final
cdef class Xors:
    cdef Gauss gauss
    cdef WideStack equations  # records in normal form, in the order in which they came
    cdef uint32_t guard       # of the innermost scope that has one; or 0
    cdef size_t taken         # words of those, that the systems have been told of
    cdef size_t count         # of the equations that have not been dropped
    cdef size_t changes       # equations that have come or gone since the systems were built
    cdef bint changed         # in a way that needs them built anew
    cdef bint reducing        # they are filled, but their elimination was stopped
    cdef Stack indices        # by slot: the variable in `Gauss`, or NONE
    cdef Stack loose          # by slot: the offset of its equation that is in no system; SEVERAL; or NONE
    cdef Stack joining        # the offsets of the equations that are about to enter a system
    cdef Ranking touched      # the systems that have variables of a new equation

    cdef Stack parents        # by slot: a forest whose trees are the groups
    cdef Ranking groups       # the offsets of the equations, by the root of their group
    cdef Stack link

    cdef int add(self, const Record* record) except -1 nogil
    cdef int forget_derived(self) except -1 nogil
    cdef int refresh(self, Context context) except -1 nogil
    cdef int export(self, Context context, WideStack records) except -1 nogil
