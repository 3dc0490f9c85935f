"""Covers a graph with the kernel's gates, each of which replaces several of its nodes.

A *cut* of a node is up to three nodes that it is a function of. Each node keeps a few, and takes the
one of least area flow (Mishchenko, Cho, Chatterjee and Brayton, "Combinational and Sequential Mapping
with Priority Cuts", ICCAD 2007). A gate's area is how often it is computed.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from satcore._core.state cimport Context, Stack

# Uses from this folder: aig, levels

cdef enum:
    CUTS = 5  # that a node keeps

cdef struct Cut:
    uint32_t leaves[3]  # rising
    float flow
    uint8_t size
    uint8_t table       # of the node, with the leaves as the kernel's a, b and c

cdef struct Cuts:
    uint32_t count
    float share    # of the best one's flow, for each user of the node
    Cut cuts[CUTS]  # the best first

cdef struct Match:  # how to compute a function of a cut's leaves
    bint found
    bint negated    # the gate gives the negation
    uint8_t code
    uint8_t leaves[3]  # by operand


@cython.final
cdef class Mapping:
    cdef Stack words          # the Cuts of each node
    cdef Stack users          # by node
    cdef Match matches[256]   # by truth table

    cdef int cover(self, Context context, Aig aig, Levels levels) except -1 nogil
    cdef Match match(self, Cut* cut, bint* negated) noexcept nogil

    cdef inline Cuts* of(self, uint32_t node) noexcept nogil:
        return <Cuts*>self.words.data() + node
