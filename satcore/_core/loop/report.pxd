"""What a search has found, as Python objects in the user's numbers."""

cimport cython
from libc.stdint cimport int32_t

from satcore._core.state cimport Context, Counters, Stack


@cython.final
cdef class Snapshot:
    cdef Counters counters


cdef Snapshot snapshot(Context context, double running_seconds)
cdef bint is_dense(Context context) noexcept
cdef model_of(Context context, Stack truths)
cdef list implied_literals(Context context, bint with_root)
cdef bint is_fixed(Context context, int32_t external) noexcept
cdef list occurring_variables(Context context)
