"""Propagates counts and weighted sums by their slack, and makes a reason only when it is asked for.

(Chai and Kuehlmann, "A Fast Pseudo-Boolean Constraint Solver", DAC 2003.)

The *slack* of a sum is the weight of its terms that are not false, less its bound. Below zero that is a
conflict, and a term that weighs more than the slack must be true. The negation of each condition is kept
as a *selector*: a term of weight 0, which switches the sum off when it is true.

Sums form a stack, as scopes do, so those of a closed scope leave nothing behind.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from satcore._core.search cimport Constraint
from satcore._core.state cimport Context, Record, Stack, Watches, WideStack

# Uses from this folder: network

cdef struct Sum:
    int64_t slack
    int64_t heaviest
    int64_t initial_slack
    int64_t patience    # conflicts that it may yet take part in before it is encoded too
    uint32_t start      # of its terms: the selectors, and then the others, the heaviest first
    uint32_t size
    uint32_t selectors
    uint32_t open_selectors  # those that are not false
    uint32_t falsified  # how many terms are false
    uint32_t cursor     # the terms before here have a value
    uint32_t variables  # that `numbers` had before it
    uint32_t queued


@cython.final
cdef class Sums(Constraint):
    """A literal here is twice the index of its variable, plus 1 if it is negated."""

    cdef WideStack sums
    cdef uint32_t count
    cdef Stack terms
    cdef WideStack weights     # by term
    cdef Stack falsified       # each sum's false terms, the earliest first, from its `start` on
    cdef Watches occurrences   # by literal: pairs of a sum and a term
    cdef Stack false_literals  # by variable
    cdef Stack implying        # by variable: the sum and the term that have implied it
    cdef Stack queue           # of the sums that may imply something
    cdef Stack hot             # those that are due to be encoded
    cdef Stack encodings       # for each: its sum, and the range of its hidden variables
    cdef Stack conflict
    cdef WideStack record      # of a sum that is being encoded
    cdef Network network

    cdef int reopen(self, Context context) except -1 nogil
    cdef int clear(self, Context context) except -1 nogil
    cdef int add(self, Context context, const Record* record) except -1 nogil
    cdef int export(self, Context context, WideStack records) except -1 nogil

    cdef inline Sum* at(self, uint32_t number) noexcept nogil:
        return <Sum*>self.sums.data() + number
