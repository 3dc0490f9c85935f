cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

from satcore._core.portable cimport add_atomically, set_thread_usage, thread_usage

cdef double NEAR_THE_LIMIT = 0.9
cdef double AT_THE_LIMIT = 0.97
cdef double PAST_THE_LIMIT = 1.12


class MemoryLimitError(MemoryError):
    """An allocation was refused because of `memory_limit`."""


cdef inline double share_held(Usage* usage, double extra) noexcept nogil:
    return (add_atomically(&usage.held, 0) + extra) / usage.limit


cdef bint has_memory_for(Usage* usage, double size) noexcept nogil:
    """Whether that many more bytes would leave it clear of the limit."""
    return not usage or share_held(usage, size) <= NEAR_THE_LIMIT


cdef inline bint is_at_limit(Usage* usage) noexcept nogil:
    return usage and share_held(usage, 0) > AT_THE_LIMIT


cdef int require_memory(Usage* usage, double size) except -1 nogil:
    if share_held(usage, size) > PAST_THE_LIMIT:
        with gil:
            raise MemoryLimitError("the solver has reached its memory_limit")
    return 0


cdef void charge(Usage* usage, int64_t size) noexcept nogil:
    if not add_atomically(&usage.held, size):
        free(usage)


cdef Usage* charge_thread_to(Usage* usage) noexcept nogil:
    """Returns the one that the thread has charged so far, since a callback may run another engine."""
    cdef Usage* previous = <Usage*>thread_usage
    set_thread_usage(usage)
    return previous


@cython.final
cdef class Allowance:
    def __cinit__(self, int64_t limit):
        self.usage = <Usage*>malloc(sizeof(Usage))
        if not self.usage:
            raise MemoryError
        self.usage[0] = Usage(1, limit)

    def __dealloc__(self):
        if self.usage:
            charge(self.usage, -1)
