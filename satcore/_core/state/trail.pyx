cimport cython

# Uses from this folder: memory


@cython.final
cdef class Trail(Owner):
    cdef int resize(self, size_t variables) except -1 nogil:
        self.values = resized(self, self.values, 2 * variables)
        self.assignments = resized(self, self.assignments, variables)
        self.literals = resized(self, self.literals, variables + 1)
        return 0

    cdef int reserve_levels(self, size_t levels) except -1 nogil:
        if levels + 2 > <size_t>self.levels.shape[0]:
            self.levels = resized(self, self.levels, levels + levels // 2 + 2)
        return 0
