"""Clauses on their way to and from the other threads' engines.

Each is its glue plus 1, its literals in the user's numbers, and a zero. The buffers change hands
only in the engine's own thread, under the GIL, so they need no lock. Only the first engine adds
variables, so a hidden number means the same to all.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._state.stack cimport Stack

cdef enum:
    EXCHANGE_WORDS = 1 << 16  # a full buffer takes no more: no clause has to arrive


@cython.final
cdef class Exchange:
    cdef bint enabled
    cdef Stack outbox
    cdef Stack inbox
    # A clause is lost on an engine that has removed one of its variables. So a follower eliminates
    # just the variables that the first engine has removed.
    cdef bint following
    cdef bint behind  # the leader has removed more since this engine last eliminated
    cdef Stack removed_by_leader
