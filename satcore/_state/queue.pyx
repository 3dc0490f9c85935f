cimport cython

from satcore._state.memory cimport resized


@cython.final
cdef class Queue(Owner):
    cdef int resize(self, size_t variables) except -1 nogil:
        self.links = resized(self, self.links, variables)
        return 0

    cdef void clear(self) noexcept nogil:
        self.links[0] = Link(previous=0, next=0, stamp=0)
        self.cursor = self.stamp = 0

    cdef void restamp(self) noexcept nogil:
        cdef Variable variable = self.links[0].next
        self.stamp = 0
        while variable:
            self.stamp += 1
            self.links[variable].stamp = self.stamp
            variable = self.links[variable].next
