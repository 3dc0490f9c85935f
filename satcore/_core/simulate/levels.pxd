"""Orders a graph's inputs so that most gates are computed seldom.

The first inputs are the *lanes*: one slot holds all their patterns. The others are the bits of a
counter. A node's *level* is the lowest bit that it depends on, so it changes only once in 2^level
steps. The lowest bits go to the inputs that the fewest gates depend on.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Stack, WideStack

# Uses from this folder: aig


@cython.final
cdef class Levels:
    cdef Stack fanouts       # by node: its uses by what is required. Without one it is never computed
    cdef WideStack supports  # by node: the inputs that it depends on, as bits
    cdef Stack levels        # by node; `bits` for one that depends on lanes alone
    cdef Stack open          # scratch: the nodes that have no level yet
    cdef uint32_t bits       # of the counter
    cdef uint32_t lanes
    cdef uint32_t inputs[MOST_INPUTS]  # the number of each bit's input, and then of each lane's

    cdef int assign(self, Aig aig) except -1 nogil
