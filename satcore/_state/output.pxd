"""The bytes of a proof that are not yet written, and where they go."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from satcore._state.memory cimport Owner


@cython.final
@cython.no_gc
cdef class Output(Owner):
    cdef bint enabled
    cdef bint binary
    cdef object file
    cdef bint unflushed
    cdef bint copying      # another engine owns the input, so this one logs a copy to delete
    cdef uint32_t links    # hidden variables of the input's long XORs, which a checker numbers
    cdef uint32_t first_link  # from here on
    cdef uint8_t[::1] buffer
    cdef size_t size
    cdef uint32_t units    # literals at the start of the trail that the proof has as units
