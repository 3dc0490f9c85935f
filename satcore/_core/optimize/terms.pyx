"""The objective as core-guided search has rewritten it: a lower bound, and what is left of each weight.

In every model, with each added variable true just when its definition is, the cost is at least the lower
bound plus the weights of the true terms.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from satcore._core.state cimport Stack, WideStack

# Uses from this folder: objective


@cython.final
cdef class Terms:
    cdef int64_t lower_bound
    cdef Stack literals  # in the user's numbers
    cdef WideStack weights

    def __cinit__(self, Objective objective not None):
        self.lower_bound, self.literals, self.weights = objective.constant, Stack(), WideStack()
        self.literals.extend(objective.literals.data(), objective.literals.size)
        self.weights.extend(objective.weights.data(), objective.weights.size)

    cdef inline int add(self, uint32_t literal, int64_t weight) except -1 nogil:
        self.literals.push(literal)
        return self.weights.push(weight)
