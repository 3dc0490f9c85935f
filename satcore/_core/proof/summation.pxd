"""Adds up constraints in a proof, two at a time, so that variables cancel early and the tree stays low.

A *node* is a constraint that the proof has: a given one, or a sum. Its terms are in the order of their
variables, so adding two takes one pass over both.
"""

from libc.stdint cimport uint32_t

from satcore._core.state cimport Flat, Ranking, Stack

# Uses from this folder: lemmas

cdef enum:
    LAST_VARIABLE = 0x7FFFFFFF  # comes after all that have a name


cdef class Summation:
    cdef Lemmas lemmas
    cdef Flat terms      # by node: named literals

    cdef Stack level     # the nodes of the round at hand
    cdef Stack partners  # by place in the level: another, or NONE
    cdef Stack owners    # by term of the level: the place of its node
    cdef Stack rings     # likewise: the next term with the same variable, round in a circle
    cdef Stack shared    # by place: scratch
    cdef Ranking ranking

    cdef int add_pair(self, uint32_t one, uint32_t other) except -1 nogil
    cdef int add_up(self, Stack nodes) except -1 nogil
    cdef int close_node(self) except -1 nogil


cdef inline Named variable_at(Summation sums, uint32_t node, size_t index) noexcept nogil:
    """As a positive literal. Past the end, that of LAST_VARIABLE."""
    return 2 * (sums.terms.at(node)[index] >> 1 if index < sums.terms.size_of(node) else <Named>LAST_VARIABLE)
