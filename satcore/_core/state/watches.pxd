"""For each literal, the clauses to visit when it becomes false. All lists lie in one pool.

A list holds binary clauses first, as one word each, then longer ones, as a blocker and a reference.
The blocker is some other literal of the clause: while it is true, the clause need not be read. A
full list moves to the end of the pool, so an offset into one list survives a push to another, but a
bound view of the pool does not.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.portable cimport unlikely

# Uses from this folder: memory, stack, types


@cython.final
cdef class Watches(Owner):
    cdef WatchList[::1] lists
    cdef uint32_t[::1] pool
    cdef size_t used       # words of the pool that were handed out
    cdef size_t abandoned  # those of them that lists have moved away from
    cdef size_t binaries
    cdef Stack visits      # the watches that a wave of propagation has taken off their lists

    cdef int resize(self, size_t variables) except -1 nogil
    cdef int clear(self, size_t literals) except -1 nogil
    cdef int lay_out(self, size_t literals) except -1 nogil
    cdef int enlarge(self, Literal literal) except -1 nogil
    cdef int defragment(self, size_t literals) except -1 nogil
    cdef int add_binary(self, Literal first, Literal second) except -1 nogil
    cdef void remove_binary(self, Literal first, Literal second) noexcept nogil
    cdef void unwatch(self, Literal literal, Reference reference) noexcept nogil

    cdef inline int watch(self, Literal literal, Literal blocker, Reference clause) except -1 nogil:
        cdef WatchList* watchers = &self.lists[literal]
        if unlikely(watchers.limit - watchers.end < 2):
            self.enlarge(literal)
        self.pool[watchers.end] = blocker
        self.pool[watchers.end + 1] = clause
        watchers.end += 2
        return 0

    cdef inline int append(self, Literal literal, uint32_t word) except -1 nogil:
        """While the formula is detached, the lists serve as plain lists of words."""
        cdef WatchList* watchers = &self.lists[literal]
        if unlikely(watchers.limit == watchers.end):
            self.enlarge(literal)
        self.pool[watchers.end] = word
        watchers.end += 1
        return 0

    cdef inline uint32_t cost_of_edit(self, Literal first, Literal second) noexcept nogil:
        """In ticks: taking a clause off two lists, or putting a binary one on, shifts the rest."""
        cdef WatchList* one = &self.lists[first]
        cdef WatchList* other = &self.lists[second]
        return (one.end - one.start) // 128 + (other.end - other.start) // 128

    cdef inline void empty(self, Literal literal) noexcept nogil:
        self.lists[literal].end = self.lists[literal].middle
