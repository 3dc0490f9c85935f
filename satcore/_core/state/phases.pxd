"""The values that decisions give variables: 1, -1, or 0 for no opinion."""

cimport cython
from libc.stdint cimport int8_t, uint32_t

# Uses from this folder: memory, types

cdef struct TrailRecord:  # of the longest trail without a conflict
    uint32_t size
    uint32_t unchanged  # this much of the trail has stood since it was last copied


@cython.final
cdef class Phases(Owner):
    cdef int8_t[::1] saved      # the last value
    cdef int8_t[::1] target     # from the longest trail since the last rephasing
    cdef int8_t[::1] best       # from the longest trail since it was last used
    cdef int8_t[::1] preferred  # set by the user; it overrides the others
    cdef TrailRecord target_record
    cdef TrailRecord best_record

    cdef int resize(self, size_t variables) except -1 nogil

    cdef inline void note_backtrack(self, uint32_t trail_size) noexcept nogil:
        self.target_record.unchanged = min(self.target_record.unchanged, trail_size)
        self.best_record.unchanged = min(self.best_record.unchanged, trail_size)


cdef inline int8_t phase_of(Literal literal) noexcept nogil:
    return 1 - 2 * <int8_t>sign_of(literal)


cdef inline Literal with_phase(Variable variable, int8_t phase) noexcept nogil:
    return positive(variable) | (phase < 0)
