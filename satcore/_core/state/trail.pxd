"""The assignment: each literal's value, and the order, level and reason in which it got it.

A literal's level is the highest among the literals of its reason. After a chronological backtrack
that can be lower than the level of the literals before it on the trail.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t

# Uses from this folder: memory, types


@cython.final
cdef class Trail(Owner):
    cdef int8_t[::1] values  # by literal: 1, -1, or 0 for unassigned
    cdef Assignment[::1] assignments
    cdef Literal[::1] literals
    cdef Level[::1] levels
    cdef uint32_t size
    cdef uint32_t head       # the literals before it have been propagated
    cdef uint32_t level
    cdef uint32_t tidied     # no clause holds a literal from before here
    cdef uint32_t traced     # the proof has the literals before here as units
    cdef uint32_t undisturbed  # the trail's least size since the constraints or a textbook search read it
    cdef Reference conflict  # the falsified clause, after propagation has failed

    cdef int resize(self, size_t variables) except -1 nogil
    cdef int reserve_levels(self, size_t levels) except -1 nogil

    cdef inline void assign(self, Literal literal, uint32_t level, Reason reason) noexcept nogil:
        cdef Assignment* assignment = &self.assignments[variable_of(literal)]
        assert not self.values[literal]
        assignment.level = level
        assignment.reason = reason
        assignment.position = self.size
        self.literals[self.size] = literal
        self.size += 1
        self.values[literal] = 1
        self.values[negation(literal)] = -1

    cdef inline void decide(self, Literal literal) noexcept nogil:
        """Opens a level. With NONE, the level stays empty."""
        self.level += 1
        self.levels[self.level].decision = literal
        self.levels[self.level].start = self.size
        self.levels[self.level].cursor = 0
        if literal != NONE:
            self.assign(literal, self.level, NO_REASON)

    cdef inline uint32_t level_of(self, Literal literal) noexcept nogil:
        return self.assignments[variable_of(literal)].level

    cdef inline uint32_t root_size(self) noexcept nogil:
        return self.levels[1].start if self.level else self.size
