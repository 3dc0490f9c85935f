"""The symmetries found so far, and the orbits under those of them that fix every pinned literal."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._state.context cimport Context
from satcore._state.flat cimport Flat
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal
from satcore._structure.automorphism cimport Automorphisms


@cython.final
cdef class Group:
    cdef Context context
    cdef Automorphisms search
    cdef Flat generators  # each is pairs of a literal and its image
    cdef Stack stabilizes  # by generator: it fixes every pinned literal
    cdef Stack first_move  # by literal: the head of a list in `moves`
    cdef Stack moves       # triples of an image, a generator and the next move
    cdef Stack orbit
    cdef Stack in_orbit    # by literal
    cdef Stack parents     # by literal of the orbit: the earlier one that it was reached from
    cdef Stack edges       # likewise: by which generator
    cdef Stack classes     # by literal, or empty. A new generator is of use only if it keeps them

    cdef int start(self, Flat clauses, Stack colours, Stack fixed) except -1 nogil
    cdef int pin(self, Literal literal) except -1 nogil
    cdef int link_to_next(self, Stack priorities, Literal* following) except -1 nogil
    cdef int find_orbit(self, Stack literals, uint32_t failures, uint64_t end) except -1 nogil
    cdef int close_orbit(self) except -1 nogil
