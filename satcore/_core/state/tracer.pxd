"""A proof that is being written. The engines of all threads share one, and take turns by its lock."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

# Uses from this folder: lock, memory, stack


@cython.final
@cython.no_gc
cdef class Tracer(Owner):
    cdef bint enabled
    cdef bint binary
    cdef object file
    cdef Lock lock
    cdef uint32_t links       # hidden variables of the input's long XORs, which a checker numbers
    cdef uint32_t first_link  # the proof's number for the first of `links`
    cdef Stack step           # the literals of one step, as the proof numbers them
    cdef uint8_t[::1] buffer  # whole steps that the file does not have yet
    cdef size_t size
    cdef bint unflushed       # the file has had steps since it was last flushed
    cdef object error         # of a write that failed: the proof has a gap, so every later one fails too
