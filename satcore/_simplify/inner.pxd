"""A small CDCL solver for the many tiny questions of sweeping. It is cheap to fill and to empty.

It has its own dense literals. Watches are linked through the clauses, so no list ever has to grow.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._state.memory cimport Owner
from satcore._state.queue cimport Queue
from satcore._state.stack cimport Stack
from satcore._state.trail cimport Trail
from satcore._state.types cimport Literal


cdef struct InnerClause:  # its literals follow it
    uint32_t size
    uint32_t next[2]  # the next clause that watches its first literal, and its second


@cython.final
cdef class InnerSolver(Owner):
    cdef Trail trail
    cdef Queue queue
    cdef Stack clauses  # in the order in which they were added or learned
    cdef Stack learned
    cdef uint32_t[::1] watches  # by literal: the first clause
    cdef int8_t[::1] phases
    cdef uint32_t variables
    cdef uint64_t ticks

    cdef int reset(self, uint32_t capacity) except -1 nogil
    cdef int add_clause(self, const Literal* literals, uint32_t size) except -1 nogil
    cdef int solve(self, Literal first, Literal second, uint32_t conflicts) except -1 nogil

    cdef inline InnerClause* at(self, uint32_t reference) noexcept nogil:
        return <InnerClause*>&self.clauses.items[reference]

    cdef inline uint32_t after(self, uint32_t reference) noexcept nogil:
        return reference + sizeof(InnerClause) // 4 + self.at(reference).size


cdef inline Literal* inner_literals(InnerClause* clause) noexcept nogil:
    return <Literal*>(clause + 1)
