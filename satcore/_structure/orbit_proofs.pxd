"""Proves in DSR that where some literal of an orbit is true, the first can be.

It starts from the clause of all the literals, and drops them one by one, the last reached first. If only that
one is true, the generator that reached it makes its parent true instead, and keeps every other clause. So
each step has one generator for its witness, and none has to be composed.

A witness must keep all that the proof has, so this comes before any search. (Codel, Avigad and Heule,
"Verified Substitution Redundancy Checking", FMCAD 2024.)
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._proof.lemmas cimport Lemmas
from satcore._state.context cimport Context
from satcore._state.stack cimport Stack
from satcore._structure.group cimport Group


@cython.final
cdef class OrbitProofs:
    cdef Context context  # the workspace, which writes to the proof
    cdef Group group
    cdef Lemmas lemmas
    cdef Stack members    # of the orbit, in its order, each after its parent
    cdef Stack moves
    cdef uint32_t cuts    # so far

    cdef int prove_first(self, Stack wanted) except -1 nogil
    cdef int prove_cut(self) except -1 nogil
