"""Unary counters in clauses, and the test of whether two of them are merged into a third.

A *counter* has input literals and *levels*: if at least j of the inputs are true, the clauses imply the
literals of level j. A single literal is a counter. Sequential counters, totalizers and sorting networks
all merge two counters into a larger one. Whichever way they do it, propagation shows the result: a
literal is on level j if it follows from every *split* of j into a level of one counter and a level of the
other. If every split of j ends in a conflict, fewer than j of the inputs are true in any model.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t

from satcore._core.state cimport FALSE, NONE, Context, Flat, Literal, Owner, Ranking, Stack, negation, resized

cdef struct Unary:
    uint32_t left         # a counter, or NONE for a single literal and for the empty counter
    uint32_t right        # a counter, or that literal
    uint32_t inputs
    uint32_t first_level  # a row of `levels`
    uint32_t top          # the number of its levels, of which the low ones may be empty
    uint32_t is_bounded   # no model has more true inputs than `top`
    uint32_t is_merged    # into another

cdef enum:
    UNARY_WORDS = 7
    EMPTY_COUNTER = 0
    PADDING_DEPTH = 64
    WIDEST_LEVEL = 4  # several encodings may count the same inputs


@cython.final
cdef class UnaryCounters(Owner):
    cdef Context context
    cdef Flat clauses      # those of two and three literals
    cdef Stack counters
    cdef Flat levels
    cdef int8_t[::1] values
    cdef Stack trail
    cdef Stack causes      # by literal: the one whose propagation last implied it, or NONE
    cdef Stack least       # by literal: the least total of a split that implies it. FALSE is a conflict
    cdef Stack splits      # by literal: how many splits of that total do
    cdef Stack implied     # the literals that have a `least`
    cdef Ranking outputs   # by level

    def __cinit__(self, Context context):
        self.context, self.clauses, self.levels, self.outputs = context, Flat(), Flat(), Ranking()
        self.counters, self.trail, self.causes = Stack(), Stack(), Stack()
        self.least, self.splits, self.implied = Stack(), Stack(), Stack()

    cdef int start(self) except -1 nogil:
        """Once `clauses` is filled."""
        cdef size_t literals = 2 * self.context.variables
        self.clauses.index(self.context)
        self.values = resized(self, self.values, literals)
        self.causes.fill(literals, NONE)
        self.least.fill(literals, NONE)
        self.splits.fill(literals, 0)
        return self.add(Unary(NONE, NONE, 0, 0, 0, False, False))

    cdef inline Unary* at(self, uint32_t counter) noexcept nogil:
        return <Unary*>self.counters.data() + counter

    cdef inline uint32_t count(self) noexcept nogil:
        return <uint32_t>(self.counters.size // UNARY_WORDS)

    cdef int add(self, Unary counter) except -1 nogil:
        self.counters.extend(<uint32_t*>&counter, UNARY_WORDS)
        return self.count() - 1

    cdef int add_single(self, Literal literal) except -1 nogil:
        self.levels.add(&literal, 1)
        return self.add(Unary(NONE, literal, 1, self.levels.count() - 1, 1, False, False))

    cdef int note(self, Literal literal, uint32_t total) except -1 nogil:
        if self.least.items[literal] == NONE:
            self.implied.push(literal)
        if total < self.least.items[literal]:
            self.least.items[literal], self.splits.items[literal] = total, 0
        self.splits.items[literal] += total == self.least.items[literal]
        return 0

    cdef int assign(self, Literal literal, Literal cause) except -1 nogil:
        """Returns false at a conflict."""
        if not self.values[literal]:
            self.values[literal], self.values[negation(literal)] = 1, -1
            self.causes.items[literal] = cause
            self.trail.push(literal)
        return self.values[literal] > 0

    cdef int follow(self, Literal cause) except -1 nogil:
        """Assigns what a true literal implies directly. Returns false at a conflict."""
        cdef uint32_t at, index, clause, open_literals
        cdef Literal literal, unit
        self.context.counters.ticks += 1 + self.clauses.degree(negation(cause))
        for at in range(self.clauses.degree(negation(cause))):
            clause, unit, open_literals = self.clauses.holding(negation(cause), at), negation(cause), 0
            for index in range(self.clauses.size_of(clause)):
                literal = self.clauses.at(clause)[index]
                if self.values[literal] >= 0:
                    unit, open_literals = literal, open_literals + 1
            if open_literals < 2 and not self.assign(unit, cause):
                return False
        return True

    cdef int assume_level(self, uint32_t row, uint32_t total, uint32_t depth) except -1 nogil:
        """Propagates only as deep as a merge can be, and notes what follows. False at a conflict."""
        cdef size_t index, end, start = self.trail.size, head = start
        cdef bint consistent = True
        cdef uint32_t _
        for index in range(self.levels.size_of(row)):
            consistent &= self.assign(self.levels.at(row)[index], NONE)
        for _ in range(depth):
            end = self.trail.size
            while head < end and consistent:
                consistent = self.follow(self.trail.items[head])
                head += 1
        if not consistent:
            return self.note(FALSE, total)
        for index in range(start, self.trail.size):
            self.note(self.trail.items[index], total)
        return True

    cdef void undo(self, size_t size) noexcept nogil:
        cdef Literal literal
        while self.trail.size > size:
            literal = self.trail.pop()
            self.values[literal] = self.values[negation(literal)] = 0

    cdef int try_splits(self, Unary left, Unary right, uint32_t most) except -1 nogil:
        """Fills `least` and `splits`, for the totals up to `most`. Returns false on a stop."""
        cdef uint32_t first, second, depth = 2 if right.inputs else PADDING_DEPTH
        cdef size_t size
        while right.inputs and 1U << (depth - 2) < left.top + right.top:
            depth += 1
        while self.implied.size:
            self.least.items[self.implied.pop()] = NONE
        for first in range(min(left.top, most) + 1):
            if self.context.stopping():
                break
            if first and not self.assume_level(left.first_level + first - 1, first, depth):
                break
            size = self.trail.size
            for second in range(min(right.top, most - first)):
                if not self.assume_level(right.first_level + second, first + second + 1, depth):
                    break
            self.undo(size)
        self.undo(0)
        return not self.context.stopping()

    cdef inline uint32_t level_of(self, Literal literal, Unary left, Unary right) noexcept nogil:
        """NONE unless it follows from all the splits of one total, and from none of a lower one."""
        cdef uint32_t total = NONE if literal == NONE else self.least.items[literal]
        if total == NONE:
            return NONE
        cdef uint32_t splits = min(total, left.top) + min(total, right.top) + 1 - total
        if literal != FALSE and total == self.least.items[FALSE]:  # a conflict implies anything
            splits -= self.splits.items[FALSE]
        return total if self.splits.items[literal] == splits else NONE

    cdef bint leads_outside(self, Literal literal) noexcept nogil:
        """Whether it has a clause of three in which nothing else was made false by the same counter.

        Just below a conflict, much is made false from the bound backwards, which does not count.
        """
        cdef uint32_t at, index, clause, inside
        cdef Literal other
        self.context.counters.ticks += self.clauses.degree(negation(literal))
        for at in range(self.clauses.degree(negation(literal))):
            clause, inside = self.clauses.holding(negation(literal), at), 0
            for index in range(self.clauses.size_of(clause)):
                other = negation(self.clauses.at(clause)[index])
                inside += other != literal and self.least.items[other] + 1 < self.least.items[FALSE]
            if not inside and self.clauses.size_of(clause) == 3:
                return True
        return False

    cdef int add_levels(self, Unary left, Unary right, uint32_t most) except -1 nogil:
        """A level takes the first literals to follow, and not what they imply. Returns the highest.

        Where a network was padded with constants, it merges a counter with the empty one. A level then
        takes the first literal that comes out at the other end.
        """
        cdef uint32_t level, top = 0, width = WIDEST_LEVEL if right.inputs else 1
        cdef Literal literal
        cdef size_t index
        self.outputs.size = 0
        for index in range(self.implied.size):
            literal = self.implied.items[index]
            level = self.level_of(literal, left, right)
            if level <= most and (
                self.level_of(self.causes.items[literal], left, right) != level
                if right.inputs else self.leads_outside(literal)
            ):
                self.outputs.push(level, literal)
                top = max(top, level)
        self.outputs.sort()
        index = 0
        for level in range(1, most + 1):
            while index < self.outputs.size and self.outputs.rank(index) == level:
                if self.levels.literals.size < self.levels.starts.last() + width:
                    self.levels.literals.push(self.outputs.item(index))
                index += 1
            self.levels.add(NULL, 0)
        return top

    cdef int merge(self, uint32_t first, uint32_t second, bint may_end) except -1 nogil:
        """Returns the counter of the inputs of both, or NONE if the clauses have none.

        With `may_end`, a bound is enough, and it needs no levels for a further merge.
        """
        cdef Unary left = self.at(first)[0], right = self.at(second)[0]
        cdef Unary merged = Unary(first, second, left.inputs + right.inputs, self.levels.count(), 0, 0, 0)
        cdef uint32_t most = min(left.top + right.top, exact_up_to(left), exact_up_to(right))
        if merged.inputs > self.context.variables or not self.try_splits(left, right, most):
            return NONE
        merged.is_bounded = self.level_of(FALSE, left, right) != NONE
        most = min(most, self.least.items[FALSE] - merged.is_bounded)
        merged.top = self.add_levels(left, right, most)
        if merged.is_bounded:
            if not most or merged.top < most and not may_end:
                return NONE
            merged.top = most
        elif merged.top < max(2U, min(max(left.top, right.top) + 1, most)):
            return NONE
        elif not self.levels.size_of(merged.first_level + merged.top - 2):
            return NONE
        if loosens(merged, left) or loosens(merged, right):
            return NONE
        self.at(first).is_merged = self.at(second).is_merged = True
        return self.add(merged)


cdef inline uint32_t exact_up_to(Unary counter) noexcept nogil:
    """A counter that lacks its highest levels cannot tell its top from any larger count."""
    return NONE if counter.is_bounded or counter.top == counter.inputs else counter.top


cdef inline bint loosens(Unary merged, Unary part) noexcept nogil:
    """One encoding has one bound. A higher one comes from straying into another encoding."""
    return part.is_bounded and merged.top > part.top + (not merged.is_bounded)
