"""A plain copy of the irredundant clauses, numbered from 0, with each literal's clauses listed.

It also serves for any other list of lists, such as the neighbours of a graph's vertices.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.portable cimport view_address

# Uses from this folder: context, memory, stack, types


@cython.final
cdef class Flat(Owner):
    cdef Stack literals
    cdef Stack starts                    # by clause, and one more for the end
    cdef uint32_t[::1] first_occurrence  # by literal, likewise
    cdef uint32_t[::1] occurrences

    cdef int clear(self) except -1 nogil
    cdef int add(self, const Literal* literals, uint32_t size) except -1 nogil
    cdef int copy(self, Context context, bint simplified) except -1 nogil
    cdef int drop_repeats(self, Context context) except -1 nogil
    cdef int index(self, Context context) except -1 nogil
    cdef int index_literals(self, size_t literals) except -1 nogil

    cdef inline uint32_t count(self) noexcept nogil:
        return <uint32_t>self.starts.size - 1

    cdef inline Literal* at(self, uint32_t clause) noexcept nogil:
        return self.literals.data() + self.starts.items[clause]

    cdef inline uint32_t size_of(self, uint32_t clause) noexcept nogil:
        return self.starts.items[clause + 1] - self.starts.items[clause]

    cdef inline uint32_t degree(self, Literal literal) noexcept nogil:
        return self.first_occurrence[literal + 1] - self.first_occurrence[literal]

    cdef inline uint32_t holding(self, Literal literal, uint32_t index) noexcept nogil:
        return self.occurrences[self.first_occurrence[literal] + index]

    cdef inline uint32_t* all_holding(self, Literal literal) noexcept nogil:
        return <uint32_t*>view_address(self.occurrences) + self.first_occurrence[literal]
