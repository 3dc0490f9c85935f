"""The scratch memory of conflict analysis. Each array can hold every variable, so none fills up."""

cimport cython
from libc.stdint cimport uint32_t

# Uses from this folder: memory, ranking, types

cdef enum:  # marks of an assignment
    SEEN = 1       # resolved away or in the clause; it will be bumped
    REMOVABLE = 2  # implied by the clause's literals
    POISONED = 4   # known not to be removable
    SHRINKABLE = 8

cdef enum:
    RECENT = 4  # learned clauses that a new one is checked to subsume


@cython.final
cdef class Analysis(Owner):
    cdef Literal[::1] clause    # being learned, the asserting literal first
    cdef Literal[::1] spare     # for that clause while it is sorted, or a reason while it is strengthened
    cdef Variable[::1] seen
    cdef Variable[::1] judged   # removable, poisoned or shrinkable
    cdef uint32_t[::1] levels   # of the clause, without the conflict's
    cdef Ranking ranking        # for sorting levels, or the variables to bump
    cdef uint32_t size
    cdef uint32_t seen_count
    cdef uint32_t judged_count
    cdef uint32_t level_count
    cdef uint32_t stamp
    cdef Reference recent[RECENT]

    cdef int resize(self, size_t variables) except -1 nogil
    cdef void forget_recent(self) noexcept nogil
