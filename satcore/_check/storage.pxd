"""Memory that grows without the GIL, and a way to notice Ctrl-C while working without it."""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from satcore._state.portable cimport unlikely


@cython.final
cdef class Block:
    """Zeroed bytes. Growing may move them, and so makes any view of them stale."""

    cdef void* address
    cdef size_t size

    cdef int reserve(self, size_t size) except -1 nogil


@cython.final
cdef class Words:
    """A stack of 32-bit words. `items` covers its capacity, and is zero where never written."""

    cdef Block block
    cdef uint32_t[::1] items
    cdef size_t size

    cdef int reserve(self, size_t count) except -1 nogil


@cython.final
cdef class Effort:
    """Counts work in ticks, each about one visit to a clause, and runs signal handlers between."""

    cdef int64_t ticks
    cdef int64_t next_poll
    cdef double last_signal_check

    cdef int poll(self) except -1 nogil


cdef int out_of_memory() except -1 nogil
cdef void sort(Words words) noexcept nogil


cdef inline int push(Words words, uint32_t word) except -1 nogil:
    if unlikely(words.size == <size_t>words.items.shape[0]):
        words.reserve(words.size + 1)
    words.items[words.size] = word
    words.size += 1
    return 0


cdef inline int spend(Effort effort, int64_t ticks) except -1 nogil:
    effort.ticks += ticks
    if unlikely(effort.ticks >= effort.next_poll):
        effort.poll()
    return 0
