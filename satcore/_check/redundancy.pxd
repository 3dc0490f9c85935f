"""Checks one lemma against the active clauses: by unit propagation, or else with its witness.

The whole proof must have been read.
"""

cimport cython

from satcore._check.clauses cimport Clauses, Reference
from satcore._check.hints cimport Hints
from satcore._check.propagation cimport Propagator
from satcore._check.storage cimport Words
from satcore._check.variables cimport Literal
from satcore._check.witness cimport Witness

cdef enum Outcome:
    FAILS
    IMPLIED
    REDUNDANT  # by its witness

cdef struct Lemma:
    Reference reference  # the clauses before it are the earlier ones
    const Literal* literals
    size_t size
    const Literal* witness
    size_t witness_size


@cython.final
cdef class Redundancy:
    cdef Clauses clauses
    cdef Propagator propagator
    cdef bint marking  # whether a check puts what it relies on in the core
    cdef Hints hints   # None unless it keeps that too
    cdef Witness witness
    cdef Words candidates
    cdef Words image

    cdef int check(self, Lemma lemma) except -1 nogil
    cdef int rely_on(self, Reference cause) except -1 nogil
