"""Variables in move-to-front order, as a doubly linked ring through the constant, variable 0.

Stamps rise towards the front. Every variable in front of `cursor` is assigned, so the search for
the next decision starts there.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.portable cimport unlikely

# Uses from this folder: memory, types


@cython.final
cdef class Queue(Owner):
    cdef Link[::1] links
    cdef Variable cursor
    cdef uint32_t stamp

    cdef int resize(self, size_t variables) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void move_to_back(self, Variable variable) noexcept nogil
    cdef void restamp(self) noexcept nogil

    cdef inline Variable front(self) noexcept nogil:
        return self.links[0].previous

    cdef inline void enqueue(self, Variable variable) noexcept nogil:
        cdef Variable front = self.front()
        if unlikely(self.stamp == 0xFFFFFFFFU):
            self.restamp()
        self.stamp += 1
        self.links[variable] = Link(previous=front, next=0, stamp=self.stamp)
        self.links[front].next = variable
        self.links[0].previous = variable

    cdef inline void move_to_front(self, Variable variable) noexcept nogil:
        """If the variable is unassigned, the caller must set the cursor to it."""
        cdef Link link = self.links[variable]
        self.links[link.previous].next = link.next
        self.links[link.next].previous = link.previous
        self.enqueue(variable)
