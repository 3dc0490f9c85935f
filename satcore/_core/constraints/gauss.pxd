"""Propagates XOR equations during search, by Gauss-Jordan elimination on each system of them.

A system with equations from a scope waits until that scope's guard is true, and has the guard in every
reason. So no clause that is learned from it outlives the scope.

A system that the clauses already imply is optional. It runs for a trial period, and is switched off (it
*rests*) unless it keeps finding implications that the clauses miss.

With a proof, all systems are optional. A row is proved only once the search relies on it, and the systems
rest when that has made the proof long.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.search cimport Constraint
from satcore._core.state cimport Context, Stack, WideStack


cdef class RowProver:
    cdef bint exhausted  # it is to be asked only for the rows that have implied something already

    cdef int prove(self, Context context, Stack numbers) except -1 nogil


@cython.final
cdef class Gauss(Constraint):
    """Its systems may change only while it is not active. `reduce` then sets it to work again."""

    cdef list owned            # keeps the systems alive
    cdef WideStack systems     # their addresses
    cdef uint32_t working      # how many of them are not resting
    cdef Stack owners          # by variable: its system
    cdef Stack columns         # by variable: its column there
    cdef Stack queue           # of the systems that may imply something
    cdef Stack closings        # for each closed row: the size of the trail then, and its system
    cdef Stack implying_rows   # by variable
    cdef Stack conflict
    cdef RowProver prover      # None without a proof
    cdef Stack row_numbers     # scratch for the prover

    cdef int clear(self, Context context) except -1 nogil
    cdef int add_system(self, Context context) except -1 nogil
    cdef int empty_system(self, uint32_t number) except -1 nogil
    cdef int add_variable(self, uint32_t variable) except -1 nogil
    cdef int give_column(self, uint32_t index, uint32_t number) except -1 nogil
    cdef int reduce(self, Context context) except -1 nogil

    cdef inline void* at(self, uint32_t number) noexcept nogil:
        return <void*><size_t>self.systems.items[number]
