"""Proves in DRAT that at-most-k constraints, each taken some number of times, add up to a contradiction.

A node says that its true terms weigh at most its bound. The proof has it as a decision diagram. Each
*state* of the diagram is a fresh variable, which says that the terms from some place on weigh at most
some *capacity*, and the first state is a unit. Two nodes are added place by place, from the last:
wherever a state of each holds, so does the matching state of their sum.

(Bryant, Biere and Heule, "Clausal Proofs for Pseudo-Boolean Reasoning", TACAS 2022.)
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Flat, Stack, WideStack

# Uses from this folder: summation


@cython.final
cdef class CountSums(Summation):
    cdef WideStack bounds  # by node
    cdef Stack scales      # by node: the greatest common divisor of its weights, the step of its capacities
    cdef Stack weights     # by term
    cdef Stack totals      # by term: its weight, and that of the later ones
    cdef Stack states      # by term: the variable that its state of capacity 0 would have
    cdef WideStack places  # of the two nodes at hand and their sum
    cdef Flat capacities        # by place: the pairs of capacities that the two nodes can have there
    cdef Stack chosen      # the true terms of the case at hand, negated

    cdef int clear(self) except -1 nogil
    cdef int add_given(self, Stack literals, uint32_t bound, uint32_t times) except -1 nogil
