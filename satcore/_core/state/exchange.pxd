"""Clauses on their way between the engines of several threads. None of this needs the GIL.

A clause is its glue plus 1, its literals in the user's numbers, and a zero. Each engine gathers them
in a box of its own, and now and then swaps with the pool. One engine is the *leader*. Only it adds
variables, so a hidden number means the same to all.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

# Uses from this folder: lock, stack

cdef enum:
    BOX_WORDS = 1 << 16  # a full box drops further clauses, which is sound: sharing is optional
    RING_WORDS = 1 << 19


@cython.final
cdef class Pool:
    """What the engines have in common. All but `race_over` is read and written under the lock."""

    cdef Lock lock
    cdef Stack ring        # batches, each its sender, its length and its clauses; new ones overwrite old
    cdef uint64_t written  # words that have ever gone into the ring
    cdef Stack removed     # the numbers of the variables that the leader has removed
    cdef uint64_t removals  # the leader's count of removals, when it wrote those
    cdef Stack disjuncts   # of the leader, as the user's literals; set at most once
    cdef uint32_t members
    cdef void* job         # a Routine that its owner asks the others to run too, or NULL
    cdef uint32_t helping  # how many of them are running it
    cdef int race_over     # an atomic flag: one engine is done, so all stop


@cython.final
cdef class Exchange:
    cdef bint enabled
    cdef Pool pool
    cdef uint32_t member    # this engine's number; the leader's is 0
    cdef uint64_t read      # of the pool's `written`
    cdef uint64_t next_swap  # in ticks
    cdef Stack outbox
    cdef Stack inbox
    # A clause is lost on an engine that has removed one of its variables. So a follower eliminates
    # just the variables that the leader has removed.
    cdef Stack removed_by_leader
    cdef uint64_t removals  # the pool's count of removals when `removed_by_leader` was copied
    cdef bint has_disjuncts  # it has taken those of the pool
    cdef bint behind        # the leader has removed more since this engine last eliminated

    cdef inline bint following(self) noexcept nogil:
        return self.member > 0


cdef bint offer_job(Exchange exchange, void* job) noexcept nogil
cdef void withdraw_job(Exchange exchange) noexcept nogil
