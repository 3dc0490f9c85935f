cimport cython

# Uses from this folder: memory, types


@cython.final
cdef class Queue(Owner):
    cdef int resize(self, size_t variables) except -1 nogil:
        self.links = resized(self, self.links, variables)
        return 0

    cdef void clear(self) noexcept nogil:
        self.links[0] = Link(previous=0, next=0, stamp=0)
        self.cursor = self.stamp = 0

    cdef void move_to_back(self, Variable variable) noexcept nogil:
        """The caller must restamp, and reset the cursor."""
        cdef Link link = self.links[variable]
        self.links[link.previous].next = link.next
        self.links[link.next].previous = link.previous
        cdef Variable back = self.links[0].next
        self.links[variable] = Link(previous=0, next=back, stamp=0)
        self.links[back].previous = self.links[0].next = variable

    cdef void restamp(self) noexcept nogil:
        cdef Variable variable = self.links[0].next
        self.stamp = 0
        while variable:
            self.stamp += 1
            self.links[variable].stamp = self.stamp
            variable = self.links[variable].next
