"""All of an engine's sums and XORs, from the moment that they are given until they are propagated."""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from satcore._core.state cimport Context, Routine, WideStack

# Uses from this folder: normal, sums, xors


@cython.final
cdef class Store(Routine):
    cdef Normalizer normalizer
    cdef WideStack pending  # records in normal form. A scope's guard is their last condition
    cdef size_t taken       # words of those
    cdef Sums sums
    cdef Xors xors

    cdef int normalize(self, Context context, const int64_t[::1] records, bint from_copy) except -1
    cdef int commit(self, Context context, uint32_t guard, bint has_scopes) except -1
    cdef bytes export(self, Context context)


cdef Store store_of(Context context)
