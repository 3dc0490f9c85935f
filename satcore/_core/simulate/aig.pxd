"""An and-inverter graph, and the signals in it that are required to be true.

A *signal* is a node or its negation, numbered as literals are. Node 0 is the constant, and every node
comes after its fanins. No two nodes have the same fanins (structural hashing).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Literal, Stack, negation, sign_of, variable_of

ctypedef uint32_t Signal

cdef enum:
    MOST_INPUTS = 60  # so that a set of them is one word


cdef inline Signal signal_of(Stack signals, Literal literal) noexcept nogil:
    """From the signals of the variables."""
    return signals.items[variable_of(literal)] ^ sign_of(literal)


cdef inline bint truth_of(Stack truths, Signal signal) noexcept nogil:
    """From the truths of the nodes."""
    return truths.items[variable_of(signal)] != sign_of(signal)


@cython.final
cdef class Aig:
    cdef Stack fanins    # two for each node; for an input, NONE and its number
    cdef Stack buckets   # an open hash table of nodes
    cdef Stack required
    cdef uint32_t inputs

    cdef int clear(self) except -1 nogil
    cdef int add_input(self) except -1 nogil
    cdef int conjoin(self, Signal one, Signal other) except -1 nogil
    cdef int require(self, Signal signal) except -1 nogil
    cdef int evaluate(self, uint64_t pattern, Stack truths) except -1 nogil

    cdef inline uint32_t nodes(self) noexcept nogil:
        return <uint32_t>(self.fanins.size // 2)

    cdef inline bint is_gate(self, uint32_t node) noexcept nogil:
        return node and self.fanins.items[2 * node] != NONE

    cdef inline Signal fanin(self, uint32_t node, uint32_t which) noexcept nogil:
        return self.fanins.items[2 * node + which]

    cdef inline int disjoin(self, Signal one, Signal other) except -1 nogil:
        return negation(self.conjoin(negation(one), negation(other)))

    cdef inline int select(self, Signal condition, Signal then, Signal otherwise) except -1 nogil:
        if then == otherwise:
            return then
        return self.disjoin(self.conjoin(condition, then), self.conjoin(negation(condition), otherwise))

    cdef inline int differ(self, Signal one, Signal other) except -1 nogil:
        return self.select(one, negation(other), other)
