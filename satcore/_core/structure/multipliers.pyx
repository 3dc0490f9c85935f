"""Turns real weights that refute a formula by counting into small whole ones, and those into a proof.

A proof grows with the square of the weights. So it scales them to at most 1, then 2, and so on, and rounds
them up one by one, the largest fractions first. For a matching the first scale will do: the constraints
above some threshold break Hall's condition.

The order of the sum decides its size. Where constraints have few neighbours, as on a chessboard, it is best
to cancel early. Where they have many, as pigeons do, it is best to add like to like, which keeps the
diagrams narrow. It makes a dry run of both.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from satcore._core.proof cimport CountSums, Lemmas, Size, named
from satcore._core.state cimport NONE, Context, Literal, Ranking, Stack, WideStack, negation

# Uses from this folder: cardinality

cdef enum:
    LARGEST_SCALE = 64

cdef enum Order:  # of a sum
    CANCELLING
    LIKE_TO_LIKE


@cython.final
cdef class Multipliers:
    cdef Cardinalities cardinalities  # with no sums, so all their coefficients are 1
    cdef Stack times      # by constraint: how often it is taken
    cdef WideStack loads  # by literal: likewise
    cdef int64_t excess   # of the least that the sum's left side can be, over its right side
    cdef Ranking by_fraction
    cdef CountSums sums
    cdef Stack members
    cdef Stack nodes      # of the sum, or of one side of it
    cdef Stack sides
    cdef Stack reached    # by constraint: its part has been tried

    def __cinit__(self, Cardinalities cardinalities, Context main):
        self.cardinalities, self.sums = cardinalities, CountSums(Lemmas(main))
        self.times, self.members, self.nodes = Stack(), Stack(), Stack()
        self.sides, self.reached = Stack(), Stack()
        self.loads, self.by_fraction = WideStack(), Ranking()

    cdef int round(self, const double* weights) except -1 nogil:
        """Returns whether it finds whole ones that refute."""
        cdef uint32_t constraint, scale = 1
        cdef double largest = 0
        for constraint in range(self.cardinalities.constraints.count()):
            largest = max(largest, weights[constraint])
        while scale <= LARGEST_SCALE and not self.cardinalities.context.stopping():
            if round_at(self, weights, scale / largest * (1 - 1e-9)):  # so that the largest is rounded up too
                drop_spare_parts(self)
                trim_multipliers(self)
                return True
            scale += 1 + scale // 4
        return False

    cdef int prove(self) except -1 nogil:
        """After `round`. Returns false if the proof would be too long, or on a stop."""
        cdef bint like_to_like = add_up(self, LIKE_TO_LIKE, True)
        cdef Size limit = self.sums.lemmas.limit
        if like_to_like:
            self.sums.lemmas.limit.variables = self.sums.lemmas.size.variables
        cdef bint cancelling = add_up(self, CANCELLING, True)
        self.sums.lemmas.limit = limit
        if not cancelling and not like_to_like:
            return False
        return add_up(self, CANCELLING if cancelling else LIKE_TO_LIKE, False)


cdef void add_multiple(Multipliers self, uint32_t constraint, int64_t times) noexcept nogil:
    """Takes a constraint that many times more, or fewer if `times` is negative."""
    cdef int64_t* loads = self.loads.data()
    cdef uint32_t index, size = self.cardinalities.constraints.size_of(constraint)
    cdef Literal literal
    for index in range(size):
        literal = self.cardinalities.constraints.at(constraint)[index]
        self.excess -= min(loads[literal], loads[negation(literal)])
        loads[literal] += times
        self.excess += min(loads[literal], loads[negation(literal)])
    self.excess -= times * self.cardinalities.bounds.items[constraint]
    self.times.items[constraint] += times
    self.cardinalities.context.counters.ticks += 1 + size // 4


cdef int round_at(Multipliers self, const double* weights, double factor) except -1 nogil:
    """Returns whether some rounding refutes."""
    cdef uint32_t constraint, count = self.cardinalities.constraints.count()
    cdef size_t index
    cdef double scaled
    self.times.size = self.loads.size = self.by_fraction.size = self.excess = 0
    self.times.fill(count, 0)
    self.loads.fill(2 * self.cardinalities.context.variables, 0)
    for constraint in range(count):
        scaled = weights[constraint] * factor
        if scaled > 0:
            add_multiple(self, constraint, <int64_t>scaled)
            self.by_fraction.push(<uint32_t>((1 - (scaled - <int64_t>scaled)) * NONE), constraint)
    self.by_fraction.sort()
    for index in range(self.by_fraction.size):
        if self.excess > 0:
            break
        add_multiple(self, self.by_fraction.item(index), 1)
    return self.excess > 0


cdef void trim_multipliers(Multipliers self) noexcept nogil:
    cdef uint32_t constraint
    for constraint in range(self.times.size):
        while self.times.items[constraint] and self.excess > 0:
            add_multiple(self, constraint, -1)
        if self.excess <= 0:
            add_multiple(self, constraint, 1)


cdef int take_out_part(Multipliers self, uint32_t first) except -1 nogil:
    """Takes out a constraint, and all that are tied to it by literals that cancel. `members` lists them."""
    cdef uint32_t index, at, constraint, other
    cdef Literal opposite
    self.reached.items[first], self.nodes.size = True, 0
    self.nodes.push(first)
    while self.nodes.size:
        constraint = self.nodes.pop()
        for index in range(self.cardinalities.constraints.size_of(constraint)):
            opposite = negation(self.cardinalities.constraints.at(constraint)[index])
            for at in range(self.cardinalities.constraints.degree(opposite)):
                other = self.cardinalities.constraints.holding(opposite, at)
                if self.times.items[other] and not self.reached.items[other]:
                    self.reached.items[other] = True
                    self.nodes.push(other)
        self.members.push(constraint)
        self.members.push(self.times.items[constraint])
        add_multiple(self, constraint, -<int64_t>self.times.items[constraint])
    return 0


cdef int drop_spare_parts(Multipliers self) except -1 nogil:
    """Where several parts refute, one is enough."""
    cdef uint32_t constraint
    cdef size_t index
    self.reached.size = 0
    self.reached.fill(self.times.size, False)
    for constraint in range(self.times.size):
        if self.times.items[constraint] and not self.reached.items[constraint]:
            self.members.size = 0
            take_out_part(self, constraint)
            for index in range(0, self.members.size if self.excess <= 0 else 0, 2):
                add_multiple(self, self.members.items[index], self.members.items[index + 1])
    return 0


cdef int list_members(Multipliers self, uint32_t constraint) except -1 nogil:
    """A literal that nothing cancels is left out."""
    cdef uint32_t index
    cdef Literal literal
    self.members.size = 0
    for index in range(self.cardinalities.constraints.size_of(constraint)):
        literal = self.cardinalities.constraints.at(constraint)[index]
        if self.times.items[constraint] and self.loads.items[negation(literal)]:
            self.members.push(named(self.cardinalities.context, literal))
    return 0


cdef int add_up(Multipliers self, Order order, bint dry_run) except -1 nogil:
    """Returns whether it comes to the empty clause. One side has the constraints that allow most literals."""
    cdef uint32_t constraint, side, bound, size
    self.sums.lemmas.start(dry_run)
    self.sums.clear()
    self.sides.size = 0
    for side in range(2):
        self.nodes.size = 0
        for constraint in range(self.times.size):
            list_members(self, constraint)
            bound, size = self.cardinalities.bounds.items[constraint], <uint32_t>self.members.size
            if bound < size and side == (order == LIKE_TO_LIKE and 2 * bound > size):
                self.nodes.push(self.sums.add_given(self.members, bound, self.times.items[constraint]))
                if self.sums.lemmas.failed():
                    return False
        if self.nodes.size:
            self.sides.push(self.sums.add_up(self.nodes))
        if self.sums.lemmas.refuted or self.sums.lemmas.failed():
            return self.sums.lemmas.refuted
    self.sums.add_up(self.sides)
    return self.sums.lemmas.refuted
