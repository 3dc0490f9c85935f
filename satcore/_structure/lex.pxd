"""Lex-leader constraints: a model must be no less than its image under a symmetry."""

from libc.stdint cimport uint32_t

from satcore._state.context cimport Context
from satcore._state.flat cimport Flat
from satcore._state.stack cimport Stack

cdef int write_lex_leader(
    Context context, Context workspace, Flat generators, uint32_t generator, Stack ranks, Stack out
) except -1 nogil
