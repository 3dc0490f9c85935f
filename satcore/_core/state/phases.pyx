cimport cython

# Uses from this folder: memory


@cython.final
cdef class Phases(Owner):
    cdef int resize(self, size_t variables) except -1 nogil:
        self.saved = resized(self, self.saved, variables)
        self.target = resized(self, self.target, variables)
        self.best = resized(self, self.best, variables)
        self.preferred = resized(self, self.preferred, variables)
        return 0
