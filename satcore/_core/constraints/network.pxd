"""Encodes a sum as clauses over new variables, on which a refutation can be exponentially shorter.

Encoding only what is in many conflicts is from Abío and Stuckey (CP 2012), and Reeves, Heule and Bryant
("From Clauses to Klauses", CAV 2024).

The false terms are sorted into unary, by a totalizer (Bailleux and Boufkhad, CP 2003) or, where that is
too large, by odd-even merging (Asín, Nieuwenhuis, Oliveras and Rodríguez-Carbonell, 2011). Weights are
added one binary digit at a time, with every second output as a carry (Bailleux, Boufkhad and Roussel,
SAT 2009). Only their leading digits count, so the clauses follow from the sum and may say less.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Context, Record, Stack


@cython.final
cdef class Network:
    cdef Stack wires     # literals in the user's numbers, in runs
    cdef uint32_t guard  # of the sum's scope, negated; or 0
    cdef bint direct     # every merge is a totalizer's

    cdef int encode(self, Context context, const Record* record) except -1 nogil


cdef double network_size(const Record* record) noexcept nogil
