"""Where a parser and a checker meet. The parser knows bytes, and the checker what a step holds."""

from libc.stdint cimport INT32_MAX, int64_t, uint64_t


cdef class StepTaker:
    cdef readonly bint finished  # no further step could change the verdict
    cdef readonly bint in_step
    cdef readonly bint wants_literal  # or else the number of a clause
    cdef bint numbered  # in text, a step starts with a number, and any `d` comes second

    cdef void begin_step(self, bint deletion, uint64_t line) noexcept nogil:
        """`line` is 0 in a binary proof."""
        self.in_step = True

    cdef int take(self, int64_t number) except -1 nogil:
        """Returns false if the number has no place here. The last one clears `in_step`."""
        return False


cdef inline uint64_t largest_wanted(StepTaker taker) noexcept nogil:
    """Ten times as much still fits in 64 bits, so a parser can read one digit too many."""
    return INT32_MAX if taker.wants_literal else (1ULL << 60) - 1
