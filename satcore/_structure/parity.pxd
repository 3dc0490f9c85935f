"""Recovers XOR constraints from the clauses, and solves them as linear equations.

That gives contradictions, units and equivalences. Variables that occur in XORs alone are eliminated
first, and the equations that are left over the others go to `Gauss`, for the search.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context
from satcore._structure.gauss cimport Gauss

cdef int solve_parities(Context context, Context workspace, Gauss gauss, uint64_t end) except -1
