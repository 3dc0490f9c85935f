"""Clauses on their way to and from the other threads' engines.

Each is its glue plus 1, its literals in the user's numbers, and a zero. The buffers change hands
only in the engine's own thread, under the GIL, so they need no lock.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._state.stack cimport Stack

cdef enum:
    EXCHANGE_WORDS = 1 << 16  # a full buffer takes no more: no clause has to arrive


@cython.final
cdef class Exchange:
    cdef bint enabled
    cdef uint32_t private  # numbers from here up mean something else to each engine
    cdef Stack outbox
    cdef Stack inbox
