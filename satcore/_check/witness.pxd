"""The witness of a step: a substitution of literals and constants for variables.

A clause may be added if, wherever it is false and the formula true, the witness makes both true (Buss and
Thapen, 2021). That is sound for any substitution at all. RAT is the case that only makes the pivot true.

In DSR and LSR it follows the clause: the pivot again and the other true literals, and then perhaps the pivot
a third time and pairs of a literal and its image.
"""

cimport cython

from satcore._check.storage cimport Words
from satcore._check.variables cimport Literal

cdef enum:  # as images; no variable has these literals
    TRUE = 0
    FALSE = 1


@cython.final
cdef class Witness:
    cdef Words changes  # by literal: its XOR with its image, so 0 if it stays
    cdef Words moved    # one literal of each variable that may not

    cdef int load(self, const Literal* words, size_t count, size_t literal_count) except -1 nogil
    cdef bint satisfies(self, const Literal* literals, size_t size) noexcept nogil
    cdef bint touches(self, const Literal* literals, size_t size) noexcept nogil

    cdef inline Literal image(self, Literal literal) noexcept nogil:
        return literal ^ self.changes.items[literal]
