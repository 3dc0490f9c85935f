"""Groups the short irredundant clauses that have the same variables.

A *family* is those variables, in rising order, with a truth table of the sign patterns that occur.
XOR and if-then-else gates are read off that table.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Ranking, Reference, Variable

cdef enum:
    LARGEST_FAMILY = 8
    PATTERN_WORDS = 4  # for its 256 patterns

cdef struct Family:
    uint32_t size
    Variable variables[LARGEST_FAMILY]
    # Bit p is set for the clause that negates variable i if bit i of p is set.
    uint64_t patterns[PATTERN_WORDS]

cdef int add_member(Context context, Ranking clauses, Reference reference) except -1 nogil
cdef int rank_families(Context context, Ranking clauses, uint32_t largest) except -1 nogil
cdef size_t read_family(Context context, Ranking clauses, size_t first, Family* family) noexcept nogil
cdef int parity_of(Family* family) noexcept nogil
