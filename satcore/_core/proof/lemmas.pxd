"""Writes the steps of a specialist's derivation, which no context needs to hold.

Its literals are *named*: twice a variable's number, plus the sign. So they outlast renumbering, and can
be of variables that only the proof has. TRUE and FALSE are the constants, as ever.

A derivation may be too long to be worth checking. So a *dry run* comes first, which counts the steps and
writes none.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.state cimport Context, Literal, Stack, magnitude

ctypedef uint32_t Named

cdef struct Size:  # of a derivation
    uint64_t lemmas
    uint64_t variables  # fresh ones. Each costs drat-trim some passes over all its clauses


@cython.final
cdef class Lemmas:
    cdef void* context  # whose proof it writes, and which owns it
    cdef Stack clause   # the lemma at hand
    cdef bint dry_run
    cdef bint owed       # the search already relies on this derivation, so no stop may cut it short
    cdef bint refuted   # it has come to the empty clause, which it leaves to the caller to write
    cdef Size size      # since `start`
    cdef Size limit

    cdef void start(self, bint dry_run) noexcept nogil
    cdef bint failed(self) noexcept nogil
    cdef Named fresh(self, size_t count) except 0 nogil
    cdef int begin(self, Named first, Named second, Named third) except -1 nogil
    cdef int write(self, bint deletion) except -1 nogil
    cdef int derive(self, const Named* cases, size_t count) except -1 nogil
    cdef int write_with_witness(self, Stack moves) except -1 nogil


cdef Size longest_refutation() noexcept nogil
cdef int trace_input(Context context, Stack clauses, bint deletion) except -1 with gil


cdef inline Named named_external(int32_t external) noexcept nogil:
    return 2 * magnitude(external) + (external < 0)


cdef inline Named named(Context context, Literal literal) noexcept nogil:
    return named_external(context.names.external(literal))
