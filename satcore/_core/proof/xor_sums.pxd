"""Proves sums of XOR equations in DRAT.

A short equation is in the proof as its clauses. A long one is a *chain*: a fresh variable for the parity of
each prefix of its variables, and a unit for the last. Since all chains take the variables in one order, two
are added in one pass, which shows at each point that the three prefixes add up. Either way, each clause
of the equation then follows by propagation.

(Philipp and Rebola-Pardo, JELIA 2016; Soos and Bryant, "Proof Generation for CDCL Solvers Using
Gauss-Jordan Elimination", 2023.)
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Stack

# Uses from this folder: lemmas, summation


@cython.final
cdef class XorSums(Summation):
    cdef Stack parities  # by node
    cdef Stack forms     # by node
    cdef Stack links     # by node: for a chain, the first of its fresh variables
    cdef uint32_t kept   # the nodes before this one stay in the proof when they are used
    cdef Size left       # that it may still write

    cdef int add_given(self, Stack literals, bint exactly_one) except -1 nogil
    cdef int prove_sum(self, Stack nodes) except -1 nogil
    cdef int restate(self, uint32_t node) except -1 nogil
