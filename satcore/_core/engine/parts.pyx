"""Finds the part of a formula in which the search is stuck.

The variables of the recently used learned clauses are *hot*. The part is what lies on their side of a
small cut. As in local algorithms for connectivity (Forster, Nanongkai, Saranurak, Yang and
Yingchareonthawornchai, SODA 2020), a breadth-first search spreads from them until it has reached many
times as many. Most of the last ones then lie outside, so the items on the paths to a sample of those are
cut, and it starts again. Once it gets stuck, it has found a part that only a few items join to the rest.
If it never does, the part is the hot variables alone.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from satcore._core.state cimport (
    FIRST_CLAUSE, GARBAGE, JUST_USED, LEARNED, NONE, Clause, Context, Literal, Owner, Reference, Stack,
    literals_of, negation, positive, random_below, resized, variable_of
)

# Uses from this folder: residual

cdef enum:
    SLOTS_PER_HOT = 3     # with more hot variables, the search is not stuck in any part
    LEAST_REACH = 200     # variables
    REACH_PER_HOT = 10
    MOST_SPREADS = 12
    PATHS_PER_SPREAD = 32
    MOST_PEELINGS = 8
    SEED = NONE - 1       # in place of a hot variable's parent


cdef int find_hot_slots(Context context, Stack hot, Stack parents) except -1 nogil:
    """Returns the number of clauses that they come from."""
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    cdef uint32_t index, slot, clauses = 0
    parents.fill(context.names.numbers.size, NONE)
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if clause.flags & (LEARNED | GARBAGE) == LEARNED and clause.used >= JUST_USED - 1:
            clauses += 1
            for index in range(clause.size):
                slot = context.names.slots.items[variable_of(literals_of(clause)[index])]
                if parents.items[slot] == NONE:
                    parents.items[slot] = SEED
                    hot.push(slot)
        reference = context.arena.after(reference)
    context.counters.ticks += context.arena.end() // 16
    return clauses


cdef inline bint has_bit(uint8_t[::1] bits, uint32_t index) noexcept nogil:
    return bits[index >> 3] >> (index & 7) & 1


@cython.final
cdef class Part(Owner):
    cdef Residual residual
    cdef Stack reached      # slots, the hot ones first
    cdef size_t hot         # how many those are
    cdef bint is_stuck      # they are few, and the conflicts come back to them
    cdef Stack parents      # by slot: the one from which it was reached, or NONE
    cdef Stack links        # by slot: the item through which it was
    cdef uint8_t[::1] cut   # a bit for each item
    cdef uint8_t[::1] seen  # likewise, in this spread
    cdef uint64_t random

    def __cinit__(self, Context context):
        self.reached, self.parents, self.links, self.random = Stack(), Stack(), Stack(), context.random
        cdef size_t clauses
        with nogil:
            clauses = find_hot_slots(context, self.reached, self.parents)
        self.hot = self.reached.size
        self.is_stuck = 0 < SLOTS_PER_HOT * self.hot <= self.parents.size
        self.is_stuck &= self.hot <= clauses * context.limits.speedup

    cdef int cross(self, uint32_t slot, uint32_t item) except -1 nogil:
        cdef Literal literal
        cdef size_t index
        self.seen[item >> 3] |= 1 << (item & 7)
        self.residual.read(item)
        for index in range(0 if self.residual.is_void(item) else self.residual.item.size):
            literal = self.residual.item.items[index]
            if self.parents.items[variable_of(literal)] == NONE and not self.residual.values[literal]:
                self.parents.items[variable_of(literal)], self.links.items[variable_of(literal)] = slot, item
                self.reached.push(variable_of(literal))
        return 0

    cdef int spread(self, size_t reach) except -1 nogil:
        """Returns whether it got stuck before it had reached that many."""
        cdef uint32_t slot, at, item
        cdef uint32_t[::1] first = self.residual.first_occurrence
        cdef size_t head = 0
        while self.reached.size > self.hot:
            self.parents.items[self.reached.pop()] = NONE
        memset(&self.seen[0], 0, self.seen.shape[0])
        while head < self.reached.size < reach and not self.residual.context.stopping():
            slot = self.reached.items[head]
            head += 1
            if not self.residual.values[positive(slot)]:
                for at in range(first[slot], first[slot + 1]):
                    item = self.residual.occurrences[at]
                    if not has_bit(self.seen, item) and not has_bit(self.cut, item):
                        self.cross(slot, item)
        return head == self.reached.size

    cdef void cut_path(self, uint32_t end) noexcept nogil:
        """Unless it meets one that is cut already."""
        cdef uint32_t slot = end
        while self.parents.items[slot] != SEED:
            self.residual.context.counters.ticks += 1
            if has_bit(self.cut, self.links.items[slot]):
                return
            slot = self.parents.items[slot]
        slot = end
        while self.parents.items[slot] != SEED:
            self.cut[self.links.items[slot] >> 3] |= 1 << (self.links.items[slot] & 7)
            slot = self.parents.items[slot]

    cdef int cut_around(self, size_t reach, uint64_t end) except -1 nogil:
        """Returns whether a small cut sets apart fewer variables than that."""
        cdef uint32_t _, back, last_half
        memset(&self.cut[0], 0, self.cut.shape[0])
        for _ in range(MOST_SPREADS):
            if self.spread(reach):
                return True
            last_half = <uint32_t>(self.reached.size - self.hot + 1) // 2
            if not last_half or self.residual.context.out_of_ticks(end):
                break
            for _ in range(PATHS_PER_SPREAD):
                back = 1 + random_below(&self.random, last_half)
                self.cut_path(self.reached.items[self.reached.size - back])
        return False

    cdef int separate(self) except -1 nogil:
        """Returns whether it has found a small cut. The conflicts may not have reached all of the part."""
        cdef size_t reach = LEAST_REACH // REACH_PER_HOT + self.hot, farthest = 2 * self.residual.slots() // 3
        cdef uint64_t end = self.residual.after_passes(2)
        self.links.fill(self.parents.size, NONE)
        self.cut = resized(self, self.cut, self.residual.end // 8 + 1)
        self.seen = resized(self, self.seen, self.cut.shape[0])
        while True:
            reach = min(REACH_PER_HOT * reach, farthest)
            if self.cut_around(reach, end):
                return True
            if reach == farthest or self.residual.context.out_of_ticks(end):
                self.reached.size = self.hot
                return False

    cdef bint occurs(self, Literal literal) except -1 nogil:
        """In a chosen item. A record holds its variables both ways."""
        cdef uint32_t at, item, slot = variable_of(literal)
        cdef size_t index
        for at in range(self.residual.first_occurrence[slot], self.residual.first_occurrence[slot + 1]):
            item = self.residual.occurrences[at]
            self.residual.read(item)
            if self.residual.is_chosen(item):
                for index in range(self.residual.item.size):
                    if self.residual.item.items[index] == literal or self.residual.record(item):
                        return True
        return False

    cdef int peel(self) except -1 nogil:
        """Leaves out the variables that are pure in the part. Their clauses would only spoil its symmetry."""
        cdef uint64_t end = self.residual.after_passes(2)
        cdef size_t index, kept = 0
        cdef uint32_t _, slot
        for _ in range(MOST_PEELINGS):
            kept = 0
            for index in range(self.reached.size):
                slot = self.reached.items[index]
                if self.residual.context.out_of_ticks(end) or (
                    self.occurs(positive(slot)) and self.occurs(negation(positive(slot)))
                ):
                    self.reached.items[kept] = slot
                    kept += 1
                else:
                    self.residual.marks[slot] &= ~CHOSEN
            if kept == self.reached.size:
                break
            self.reached.size = kept
        return 0

    cdef int choose(self) except -1 nogil:
        """Marks the part's variables in the residual formula. Returns whether a small cut sets it apart."""
        cdef bint separate = self.separate()
        cdef size_t index
        for index in range(self.reached.size):
            self.residual.marks[self.reached.items[index]] |= CHOSEN
        self.peel()
        return separate
