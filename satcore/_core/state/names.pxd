"""The map between the numbers that the user gives variables and the engine's dense variables.

Every number that has occurred has a *slot*, which it keeps for good. The slot's *place* is the
engine's literal for it: a constant once it is fixed and compacted away, NONE while it is removed.
Numbers from HIDDEN up name the solver's own variables, so they cannot collide with a user's.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

# Uses from this folder: memory, stack, types

cdef enum:
    HIDDEN = LARGEST_NUMBER + 1
    NO_SLOT = 0  # slot 0 belongs to the constant, which has no number


cdef inline uint32_t magnitude(int32_t external) noexcept nogil:
    return 0U - <uint32_t>external if external < 0 else <uint32_t>external  # -2^31 cannot be negated


@cython.final
cdef class Names(Owner):
    cdef uint32_t largest          # the user's largest number, used or only declared
    cdef uint32_t identical        # each of the user's numbers up to this one equals its internal variable
    cdef uint32_t[::1] direct      # number to slot, as far as numbers are dense
    cdef uint64_t[::1] scattered   # the rest: an open hash table of number and slot
    cdef size_t scattered_count
    cdef Stack hidden              # hidden number, less HIDDEN, to slot
    cdef bint borrows_hidden       # the hidden numbers are another engine's, so this one must add none
    cdef Stack numbers             # slot to number
    cdef Stack places              # slot to literal
    cdef Stack slots               # variable to slot
    cdef Stack fixed               # the user's literals that were compacted away as true
    cdef Stack retired             # hidden numbers to recycle once no clause holds them
    cdef Stack recycled
    cdef Stack renumbering         # during a compaction: variable to its new literal

    cdef uint32_t find_scattered(self, uint32_t number) noexcept nogil
    cdef int expect(self, size_t occurrences) except -1 nogil
    cdef int add_slot(self, uint32_t number) except -1 nogil
    cdef int new_hidden(self) except -1 nogil
    cdef int new_guard(self) except -1 nogil

    cdef inline uint32_t slot_of(self, uint32_t number) noexcept nogil:
        if number < <size_t>self.direct.shape[0] and self.direct[number]:
            return self.direct[number]
        if number >= HIDDEN:  # a follower may not have heard of the leader's latest
            return self.hidden.items[number - HIDDEN] if number - HIDDEN < self.hidden.size else NO_SLOT
        return self.find_scattered(number) if self.scattered_count else NO_SLOT

    cdef inline uint32_t number_of(self, Literal literal) noexcept nogil:
        return self.numbers.items[self.slots.items[variable_of(literal)]]

    cdef inline int32_t external(self, Literal literal) noexcept nogil:
        cdef int32_t number = <int32_t>self.number_of(literal)
        return -number if sign_of(literal) else number

    cdef inline Literal place_of(self, int32_t external) noexcept nogil:
        """The engine's literal for one of the user's, or NONE if it has none at present."""
        cdef uint32_t slot = self.slot_of(magnitude(external))
        if slot == NO_SLOT or self.places.items[slot] == NONE:
            return NONE
        return self.places.items[slot] ^ (external < 0)
