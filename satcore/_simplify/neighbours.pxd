"""SAT sweeping without a guess: asks whether a variable is fixed, or equals one of its neighbours.

It finds what simulation cannot: equalities that follow from constraints, or from clauses that are no
gates. It starts where variables were merged, and each merge sends it on to the clauses that it changes.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int sweep_neighbours(Context context, uint64_t end) except -1 with gil
