"""What the user asks of the current search, in the engine's literals."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

# Uses from this folder: stack


@cython.final
cdef class Query:
    cdef Stack assumptions   # assumption i is decided on level i + 1
    cdef Stack given         # those in the user's numbers: the guards of scopes, then the user's own
    cdef Stack projection    # other variables that must stay, each as one of its literals
    cdef Stack priorities    # variables to decide next, in this order
    cdef Stack hinted        # and after them, those with a preferred phase
    cdef Stack disjuncts    # of a circuit's output: see `search/disjuncts.pyx`
    cdef size_t turn        # the index of the one that is being tried
    cdef uint64_t turn_end  # in conflicts
    cdef uint32_t passes    # over all of them
    cdef uint64_t hints_end  # from this conflict on, only the priorities are decided first
    cdef uint32_t failed     # the assumption that was found false; NONE if the core is all of them

    cdef inline Literal in_order(self, size_t place) noexcept nogil:
        if place < self.priorities.size:
            return self.priorities.items[place]
        return self.hinted.items[place - self.priorities.size]
