"""Unit propagation that prefers core clauses, so that few others are drawn into the core.

An active clause of two or more literals is watched by its first two. If a watched literal is false
and propagated, the clause has a true literal, which stays true for as long as both that literal
stays false and the clause stays active. So backtracking to any earlier step needs no repair.

A watch goes stale when its clause is deactivated or joins the core, and is dropped when next
visited. A clause that was deactivated may be attached again only after `rewatch`.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._check.clauses cimport NO_CLAUSE, Clauses, Reference
from satcore._check.storage cimport Block, Effort, Words
from satcore._check.variables cimport Literal

cdef struct Watch:
    Literal blocker  # another literal of the clause: while it is true, the clause needs no visit
    Reference clause

cdef struct WatchList:
    Watch* items
    uint32_t size
    uint32_t capacity

cdef struct Assignment:
    Reference reason  # NO_CLAUSE for an assumption, and once the reason is known to be in the core
    uint32_t position


@cython.final
@cython.no_gc
cdef class Propagator:
    cdef Effort effort
    cdef Clauses clauses
    cdef Block value_block, assignment_block, list_block, trail_block

    cdef int8_t[::1] values  # by literal: 1, -1, or 0 if unassigned
    cdef Assignment[::1] assignments  # by variable
    cdef WatchList* lists  # two for each literal: other clauses, then core clauses
    cdef size_t num_lists

    cdef Literal[::1] trail
    cdef uint32_t trail_size
    cdef uint32_t core_head  # the trail before it has been propagated through the core
    cdef uint32_t head  # and through all clauses
    cdef uint32_t cursor  # how far the list of the literal at `head` has been visited

    cdef Words unexplained

    cdef int cover_variables(self) except -1 nogil
    cdef void assign(self, Literal literal, Reference reason) noexcept nogil
    cdef void backtrack(self, uint32_t trail_size) noexcept nogil
    cdef bint is_reason(self, Reference reference) noexcept nogil

    cdef Reference add(self, Reference reference) except? NO_CLAUSE nogil
    cdef int attach(self, Reference reference) except -1 nogil
    cdef uint64_t rank(self, Literal literal) noexcept nogil
    cdef int watch(self, Reference reference) except -1 nogil
    cdef int rewatch(self) except -1 nogil

    cdef Reference propagate(self) except? NO_CLAUSE nogil
    cdef Reference visit(self, Literal falsified, bint core) except? NO_CLAUSE nogil

    cdef int join_core(self, Reference reference) except -1 nogil
    cdef int mark_core(self, Reference reference) except -1 nogil
