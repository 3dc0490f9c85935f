"""What the user asks of the current search, in the engine's literals."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._state.stack cimport Stack


@cython.final
cdef class Query:
    cdef Stack assumptions   # assumption i is decided on level i + 1
    cdef Stack given         # those in the user's numbers: the guards of scopes, then the user's own
    cdef Stack projection    # other variables that must stay, as positive literals
    cdef Stack order         # to decide next: the priorities, then the preferred phases
    cdef uint32_t priorities
    cdef uint64_t hints_end  # from this conflict on, only the priorities are decided first
    cdef uint32_t failed     # the assumption that was found false; NONE if they all share the blame
