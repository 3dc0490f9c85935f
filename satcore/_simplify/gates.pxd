"""Finds the clauses that define a variable as a function of others: AND, if-then-else or XOR.

An equivalence is an AND of one input. Elimination then needs only the resolvents of a defining
clause with another kind: the others are tautologies, or follow from those.
"""

from libc.stdint cimport uint32_t

from satcore._state.context cimport Context
from satcore._state.types cimport Literal, Reference


cdef struct Side:  # the clauses of one literal
    Literal pivot
    Reference* clauses
    uint32_t size
    uint32_t gates  # how many at the front define the pivot


cdef bint find_gate(Context context, Side* one, Side* other) noexcept nogil
