"""Gives a regular formula the effort that its symmetries need, which grows with its size.

A formula is *regular* if colour refinement leaves most of its literals in large cells, as in a matrix whose
rows are interchangeable. Few others are, and those would waste the effort. A screen tells early, from the
input as it is stored. An advance then pays for each step of the attempt that succeeds.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.simplify cimport Budget
from satcore._core.state cimport Context, Ranking, Stack, magnitude, negation

# Uses from this folder: matching

cdef enum:
    LARGE_CELL = 8
    # With fewer words than this for each variable, as in a circuit, a formula is not worth screening.
    LEAST_DENSITY = 16
    SCREENING_ROUNDS = 6  # within which the cells must stop splitting
    ADVANCE_PASSES = 150  # over the formula
    INTEREST = 3          # a success also pays for the pins and the failures that come with it


@cython.final
cdef class Advance:
    cdef uint64_t left  # ticks

    cdef void repay(self, Budget* budget, uint64_t ticks) noexcept nogil:
        """Lengthens the turn, for a step that has cost this much."""
        ticks = min(INTEREST * ticks, self.left)
        self.left -= ticks
        budget.end += ticks
        budget.last_end += ticks


cdef inline bint is_dense(Context main) noexcept nogil:
    return main.intake.original_size() >= LEAST_DENSITY * main.names.numbers.size


cdef inline bint is_regular(size_t in_large_cells, size_t literals) noexcept nogil:
    return 4 * in_large_cells > 3 * literals


@cython.final
cdef class Screen:
    """Colour refinement by hashing. A round is one pass over the input, and needs no copy of it."""

    cdef Stack shades  # by twice the slot, plus the sign
    cdef Stack sums    # likewise
    cdef Stack clause
    cdef Ranking by_shade
    cdef size_t large_cells
    cdef size_t small_cells
    cdef size_t in_large_cells

    def __cinit__(self):
        self.shades, self.sums, self.clause, self.by_shade = Stack(), Stack(), Stack(), Ranking()

    cdef int passes(self, Context main) except -1 nogil:
        cdef size_t _, cells = 0
        if not is_dense(main):
            return False
        self.shades.fill(2 * main.names.numbers.size, 1)
        for _ in range(SCREENING_ROUNDS):
            if not sum_input(self, main):
                return False
            count_cells(self)
            if self.small_cells > self.large_cells + 2 * LARGE_CELL:  # most end here, in the first round
                return False
            if self.small_cells + self.large_cells == cells:
                return is_regular(self.in_large_cells, self.by_shade.size)
            cells = self.small_cells + self.large_cells
        return False


cdef int sum_input(Screen self, Context main) except -1 nogil:
    """Returns false on a stop."""
    cdef uint32_t total, word
    cdef size_t index, offset = 0
    self.sums.size = 0
    self.sums.fill(self.shades.size, 0)
    while offset < main.intake.original.size:
        self.clause.size = total = 0
        offset = main.intake.original.read(offset, self.clause)
        for index in range(self.clause.size):
            word = self.clause.items[index]
            self.clause.items[index] = 2 * main.names.slot_of(magnitude(<int32_t>word)) + (word >> 31)
            total += self.shades.items[self.clause.items[index]]
        total = blend(<uint32_t>self.clause.size, total)
        for index in range(self.clause.size):
            self.sums.items[self.clause.items[index]] += total
        main.counters.ticks += 1 + self.clause.size // 8
        if main.stopping():
            return False
    return True


cdef int count_cells(Screen self) except -1 nogil:
    """After it has given each literal its next shade."""
    cdef size_t index, start = 0
    cdef uint32_t literal, both
    self.by_shade.size = self.large_cells = self.small_cells = self.in_large_cells = 0
    for literal in range(self.shades.size):
        if self.sums.items[literal] or self.sums.items[negation(literal)]:
            both = blend(self.sums.items[literal], self.sums.items[negation(literal)])
            self.shades.items[literal] = blend(self.shades.items[literal], both)
            self.by_shade.push(self.shades.items[literal], literal)
    self.by_shade.sort()
    for index in range(1, self.by_shade.size + 1):
        if index == self.by_shade.size or self.by_shade.rank(index) != self.by_shade.rank(start):
            if index - start >= LARGE_CELL:
                self.large_cells += 1
                self.in_large_cells += index - start
            else:
                self.small_cells += 1
            start = index
    return 0


cdef bint seems_regular(Context main) noexcept with gil:
    """Without the memory for a screen, there would be none for an attempt."""
    cdef Screen screen
    cdef bint regular
    try:
        screen = Screen()
        with nogil:
            regular = screen.passes(main)
    except MemoryError:
        return False
    return regular
