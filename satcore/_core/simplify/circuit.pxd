"""All the gates of an attached formula, with the gates that each variable feeds.

Congruence closure and sweeping share one, which is extracted anew only after the formula has changed.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Owner, Stack, Variable

# Uses from this folder: gates


@cython.final
cdef class Circuit(Owner):
    cdef Extractor extractor
    cdef Stack gates          # a gate is named by its offset here; the equivalences come first
    cdef uint32_t first_gate  # after those
    cdef size_t count
    cdef uint32_t[::1] first_use
    cdef uint32_t[::1] uses   # by variable: the gates that it feeds
    cdef bint complete

    cdef int extract(self, Context context, uint64_t end) except -1 nogil
    cdef int clear(self) except -1 nogil

    cdef inline Gate* at(self, size_t offset) noexcept nogil:
        return <Gate*>&self.gates.items[offset]

    cdef inline uint32_t after(self, uint32_t offset) noexcept nogil:
        return offset + words_of(self.at(offset))

    cdef inline uint32_t fan_out(self, Variable variable) noexcept nogil:
        return self.first_use[variable + 1] - self.first_use[variable]
