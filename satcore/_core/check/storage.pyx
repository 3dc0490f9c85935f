"""Memory that grows without the GIL, and a way to notice Ctrl-C while working without it."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport qsort

from satcore._core.portable cimport point_view, release_block, resize_block, round_size, seconds, unlikely

cdef int64_t TICKS_PER_POLL = 1 << 14  # a millisecond or two, at worst
# Taking the GIL from a busy thread costs 5 ms, so it is done no more often than Ctrl-C needs.
cdef double SECONDS_PER_SIGNAL_CHECK = 0.03


@cython.final
cdef class Block:
    """Zeroed bytes. Growing may move them, and so makes any view of them stale."""

    cdef void* address
    cdef size_t size

    def __dealloc__(self):
        release_block(self.address, self.size)

    cdef int reserve(self, size_t size) except -1 nogil:
        if size <= self.size:
            return 0
        size = round_size(max(size, self.size + self.size // 2))
        cdef void* address = resize_block(self.address, self.size, size)
        if address == NULL:
            out_of_memory()
        self.address, self.size = address, size
        return 0


@cython.final
cdef class Words:
    """A stack of 32-bit words. `items` covers its capacity, and is zero where never written."""

    cdef Block block
    cdef uint32_t[::1] items
    cdef size_t size

    def __cinit__(self):
        self.block = Block()
        self.reserve(16)

    cdef int reserve(self, size_t count) except -1 nogil:
        self.block.reserve(count * sizeof(uint32_t))
        point_view(self.items, self.block.address, self.block.size // sizeof(uint32_t))
        return 0


@cython.final
cdef class Effort:
    """Counts work in ticks, each about one visit to a clause, and runs signal handlers between."""

    cdef int64_t ticks
    cdef int64_t next_poll
    cdef double last_signal_check

    cdef int poll(self) except -1 nogil:
        self.next_poll = self.ticks + TICKS_PER_POLL
        if seconds() - self.last_signal_check >= SECONDS_PER_SIGNAL_CHECK:
            with gil:
                PyErr_CheckSignals()
            self.last_signal_check = seconds()
        return 0


cdef inline int push_word(Words words, uint32_t word) except -1 nogil:
    if unlikely(words.size == <size_t>words.items.shape[0]):
        words.reserve(words.size + 1)
    words.items[words.size] = word
    words.size += 1
    return 0


cdef inline int spend_ticks(Effort effort, int64_t ticks) except -1 nogil:
    effort.ticks += ticks
    if unlikely(effort.ticks >= effort.next_poll):
        effort.poll()
    return 0


cdef int out_of_memory() except -1 nogil:
    with gil:
        raise MemoryError("the checker ran out of memory")


cdef int compare_words(const void* one, const void* other) noexcept nogil:
    cdef uint32_t left = (<const uint32_t*>one)[0], right = (<const uint32_t*>other)[0]
    return (left > right) - (left < right)


cdef void sort_words(Words words) noexcept nogil:
    qsort(&words.items[0], words.size, sizeof(uint32_t), compare_words)
