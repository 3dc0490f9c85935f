cimport cython

# Uses from this folder: memory, ranking, types


@cython.final
cdef class Analysis(Owner):
    def __cinit__(self):
        self.ranking = Ranking()
        self.forget_recent()

    cdef int resize(self, size_t variables) except -1 nogil:
        self.clause = resized(self, self.clause, variables + 1)
        self.spare = resized(self, self.spare, variables + 1)
        self.seen = resized(self, self.seen, variables + 1)
        self.judged = resized(self, self.judged, variables + 1)
        self.levels = resized(self, self.levels, variables + 1)
        return 0

    cdef void forget_recent(self) noexcept nogil:
        cdef int index
        for index in range(RECENT):
            self.recent[index] = NONE
