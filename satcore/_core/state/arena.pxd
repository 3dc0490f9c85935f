"""All clauses of three or more literals, one after another in one array of words.

A clause that shrinks leaves zero words behind it, which `after` skips. Binary clauses are here only
while the formula is detached from its watches.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

# Uses from this folder: ranking, stack, types

cdef enum:
    HEADER_WORDS = 3
    BINARY_CONFLICT = 0  # a spare clause, through which a binary one is reported as the conflict
    FIRST_CLAUSE = HEADER_WORDS + 2
    LARGEST_GLUE = 0xFFFF
    JUST_USED = 31       # a clause in use outlives at most this many reductions without use


@cython.final
cdef class Arena:
    cdef Stack words
    cdef size_t irredundant  # counts of the clauses that are not garbage
    cdef size_t learned
    cdef size_t disposable   # words that `add_garbage` has taken since the last collection
    cdef Reference first_garbage  # among the learned clauses
    cdef Ranking candidates  # the learned clauses that a reduction may drop, the worst first

    cdef int add(self, const Literal* literals, uint32_t size, uint8_t flags) except -1 nogil
    cdef int add_garbage(self, const Literal* literals, uint32_t size) except -1 nogil
    cdef void discard(self, Reference reference) noexcept nogil
    cdef void shrink(self, Reference reference, uint32_t size) noexcept nogil
    cdef void make_irredundant(self, Reference reference) noexcept nogil

    cdef inline Clause* at(self, Reference reference) noexcept nogil:
        return <Clause*>&self.words.items[reference]

    cdef inline Reference end(self) noexcept nogil:
        return <Reference>self.words.size

    cdef inline Reference after(self, Reference reference) noexcept nogil:
        reference += HEADER_WORDS + self.at(reference).size
        while reference < self.words.size and not self.words.items[reference]:
            reference += 1
        return reference
