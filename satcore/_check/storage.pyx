cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport qsort

from satcore._state.portable cimport point_view, release_block, resize_block, round_size, seconds

cdef int64_t TICKS_PER_POLL = 1 << 14  # a millisecond or two, at worst
# Taking the GIL from a busy thread costs 5 ms, so it is done no more often than Ctrl-C needs.
cdef double SECONDS_PER_SIGNAL_CHECK = 0.03


cdef int out_of_memory() except -1 nogil:
    with gil:
        raise MemoryError("the checker ran out of memory")


cdef int compare_words(const void* one, const void* other) noexcept nogil:
    cdef uint32_t left = (<const uint32_t*>one)[0], right = (<const uint32_t*>other)[0]
    return (left > right) - (left < right)


cdef void sort(Words words) noexcept nogil:
    qsort(&words.items[0], words.size, sizeof(uint32_t), compare_words)


@cython.final
cdef class Block:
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
    def __cinit__(self):
        self.block = Block()
        self.reserve(16)

    cdef int reserve(self, size_t count) except -1 nogil:
        self.block.reserve(count * sizeof(uint32_t))
        point_view(self.items, self.block.address, self.block.size // sizeof(uint32_t))
        return 0


@cython.final
cdef class Effort:
    cdef int poll(self) except -1 nogil:
        self.next_poll = self.ticks + TICKS_PER_POLL
        if seconds() - self.last_signal_check >= SECONDS_PER_SIGNAL_CHECK:
            with gil:
                PyErr_CheckSignals()
            self.last_signal_check = seconds()
        return 0
