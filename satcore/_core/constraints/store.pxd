"""All of an engine's sums and XORs, from the moment that they are given until they are propagated."""

cimport cython

from satcore._core.state cimport Context, Module, WideStack


@cython.final
cdef class Store(Module):
    cdef Normalizer normalizer
    cdef WideStack pending  # records in normal form. A scope's guard is their last condition
    cdef size_t taken       # words of those
    cdef Sums sums
    cdef Xors xors


cdef Store store_of(Context context)
