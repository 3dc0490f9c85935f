"""Finds rows that every model keeps and the simplex's solution breaks, and adds them to the pool.

They are cliques of literals that exclude each other, and mixed-integer roundings (Marchand and Wolsey,
2001) of single rows and of Gomory's combinations. All are derived in integers.
"""

cimport cython
from libc.math cimport fabs, floor, sqrt
from libc.stdint cimport int64_t, uint32_t

from satcore._core.state cimport Context, Flat, Ranking, Stack, WideStack

# Uses from this folder: relaxation

cdef enum:
    MOST_GOMORY = 30  # in a round
    MOST_DIVISORS = 8
    GOMORY_BITS = 20  # of a multiplier, so that a sum of all the rows stays below 2^62
    WEIGHT_BITS = 12  # of a cut's weights: more would make the basis ill-conditioned

cdef double CUT_TOLERANCE = 0.01
cdef double LEAST_DEPTH = 0.002


@cython.final
cdef class Cuts:
    cdef Relaxation relaxation
    cdef Flat pairs       # the clauses of two literals
    cdef Stack votes      # by literal: how many of the clique exclude it
    cdef Stack covered    # by literal: a clique of this round has it
    cdef Stack clique
    cdef Ranking ranking
    cdef Ranking by_fraction
    cdef Stack literals   # of the row that is being rounded
    cdef WideStack weights

    def __cinit__(self, Relaxation relaxation not None):
        self.relaxation, self.pairs, self.weights = relaxation, Flat(), WideStack()
        self.votes, self.covered, self.clique, self.literals = Stack(), Stack(), Stack(), Stack()
        self.ranking, self.by_fraction = Ranking(), Ranking()

    cdef int start(self) except -1 nogil:
        """After the relaxation is built."""
        cdef uint32_t row
        self.pairs.clear()
        for row in range(self.relaxation.pool.terms.count()):
            if self.relaxation.pool.terms.size_of(row) == 2:  # whatever its weights, one must be true
                self.pairs.add(self.relaxation.pool.terms.at(row), 2)
        self.votes.size = 0
        self.votes.fill(2 * self.relaxation.numbers.size, 0)
        return self.pairs.index_literals(self.votes.size)

    cdef int separate(self, Context context) except -1 nogil:
        """For an optimal solution. Returns how many cuts it has added to the pool."""
        cdef uint32_t place, row, before = self.relaxation.pool.terms.count()
        separate_cliques(self, context)
        for place in range(self.relaxation.simplex.tags.size):
            row = self.relaxation.simplex.tags.items[place]
            if self.relaxation.heaviest.items[row] > 1 and not context.stopping():
                round_row(self, context, row)
        separate_gomory(self, context)
        context.counters.cuts += self.relaxation.pool.terms.count() - before
        return self.relaxation.pool.terms.count() - before


cdef inline bint is_fractional(double value) noexcept nogil:
    return CUT_TOLERANCE < value < 1 - CUT_TOLERANCE


# Cliques

cdef void count_exclusions(Cuts self, Context context, uint32_t member, int change) noexcept nogil:
    """A pair may be there twice, and must count once."""
    cdef uint32_t index, other, count = self.pairs.degree(member ^ 1)
    cdef uint32_t* pair
    for index in range(count):
        pair = self.pairs.at(self.pairs.holding(member ^ 1, index))
        other = pair[0] ^ pair[1] ^ member
        if change < 0:
            self.votes.items[other] = 0
        elif self.votes.items[other] + 1 == self.clique.size:
            self.votes.items[other] += 1
    context.counters.ticks += 1 + count // 3


cdef int grow_clique(Cuts self, Context context, uint32_t first) except -1 nogil:
    """Greedily by value. Literals of value 0 join too, which makes the cut last."""
    cdef double total = 0
    cdef uint32_t index, other
    cdef uint32_t* pair
    self.ranking.size = self.clique.size = 0
    self.ranking.push(0, first)
    for index in range(self.pairs.degree(first ^ 1)):
        pair = self.pairs.at(self.pairs.holding(first ^ 1, index))
        other = pair[0] ^ pair[1] ^ first
        self.ranking.push(1 + <uint32_t>(1e6 * (2 - self.relaxation.value_of(other))), other)
    self.ranking.sort()
    for index in range(self.ranking.size):
        other = self.ranking.item(index)
        if self.relaxation.value_of(other) < CUT_TOLERANCE and total < 1 + CUT_TOLERANCE:
            break
        if self.votes.items[other] == self.clique.size:
            self.clique.push(other)
            total += self.relaxation.value_of(other)
            count_exclusions(self, context, other, 1)
    count_exclusions(self, context, first, -1)
    if total < 1 + CUT_TOLERANCE or self.clique.size < 3:
        return 0
    for index in range(self.clique.size):
        self.covered.items[self.clique.items[index]] += 1
        self.relaxation.pool.add_term(self.clique.items[index] ^ 1, 1)
    return self.relaxation.close_row(self.clique.size - 1)


cdef int separate_cliques(Cuts self, Context context) except -1 nogil:
    cdef uint32_t literal
    self.covered.size = 0
    self.covered.fill(self.votes.size, 0)
    for literal in range(self.votes.size):
        if is_fractional(self.relaxation.value_of(literal)) and self.pairs.degree(literal ^ 1) > 1:
            if self.covered.items[literal] < 2 and not context.stopping():
                grow_clique(self, context, literal)
    return 0


# Rounding

cdef inline int64_t rounded_weight(int64_t weight, int64_t divisor, int64_t remainder) noexcept nogil:
    """The rounding function, times the remainder of the bound. A weight may be negative."""
    cdef int64_t quotient = weight // divisor - (weight % divisor < 0)
    return remainder * quotient + min(weight - quotient * divisor, remainder)


cdef inline bint is_high(Cuts self, uint32_t literal) noexcept nogil:
    """Such a literal is written as 1 less its negation, so that all that is rounded is near 0."""
    return self.relaxation.value_of(literal) > 0.5


cdef double depth_of(Cuts self, int64_t bound, int64_t divisor) noexcept nogil:
    """How far the cut by this divisor would put the solution outside."""
    cdef int64_t remainder = bound % divisor + (divisor if bound % divisor < 0 else 0)
    cdef double weight, lacking = rounded_weight(bound, divisor, remainder), squares = 0
    cdef uint32_t literal
    cdef size_t index
    if not is_fractional(<double>remainder / divisor):
        return 0
    for index in range(self.literals.size):
        literal = self.literals.items[index]
        weight = rounded_weight(self.weights.items[index], divisor, remainder)
        lacking -= weight * self.relaxation.value_of(literal)
        squares += weight * weight
    return lacking / sqrt(squares) if squares else 0


cdef int add_rounding(Cuts self, int64_t bound, int64_t divisor) except -1 nogil:
    cdef int64_t weight, remainder = bound % divisor + (divisor if bound % divisor < 0 else 0), step = 1
    cdef size_t index
    bound = rounded_weight(bound, divisor, remainder)
    for index in range(self.literals.size):
        weight = self.weights.items[index] = rounded_weight(self.weights.items[index], divisor, remainder)
        bound -= min(weight, 0)
    step += remainder >> WEIGHT_BITS
    for index in range(self.literals.size):
        weight = self.weights.items[index]
        if weight:
            self.relaxation.pool.add_term(
                self.literals.items[index] ^ (weight < 0), (max(weight, -weight) - 1) // step + 1
            )
    return self.relaxation.close_row((bound - 1) // step + 1 if bound > 0 else 0)


cdef inline int64_t take_term(Cuts self, uint32_t literal, int64_t weight) except? -1 nogil:
    """Returns what that takes from the bound."""
    self.literals.push(literal ^ is_high(self, literal))
    self.weights.push(-weight if is_high(self, literal) else weight)
    return weight if is_high(self, literal) else 0


cdef int round_row(Cuts self, Context context, uint32_t row) except -1 nogil:
    """By the best divisor among the weights of its fractional terms, and their halves."""
    cdef int64_t divisor, best = 0, bound = self.relaxation.pool.bounds.items[row]
    cdef uint32_t index, halvings, tried = 0, size = self.relaxation.pool.terms.size_of(row)
    cdef int64_t* weights = self.relaxation.pool.row_weights(row)
    cdef double depth, deepest = LEAST_DEPTH
    self.literals.size = self.weights.size = 0
    for index in range(size):
        bound -= take_term(self, self.relaxation.pool.terms.at(row)[index], weights[index])
    for index in range(size):
        if tried == MOST_DIVISORS or not is_fractional(self.relaxation.value_of(self.literals.items[index])):
            continue
        tried += 1
        for halvings in range(3):
            divisor = weights[index] >> halvings
            depth = depth_of(self, bound, divisor) if divisor > 1 else 0
            if depth > deepest:
                best, deepest = divisor, depth
    context.counters.ticks += size * (1 + 3 * tried) // 2
    return add_rounding(self, bound, best) if best else 0


cdef int round_combination(Cuts self, Context context, uint32_t basic, double sign) except -1 nogil:
    """The fractional parts of a row of the inverse give a sum in which the basic columns are whole."""
    cdef int64_t multiplier, bound, divisor = 1 << GOMORY_BITS
    cdef uint32_t place, row, literal, literals = <uint32_t>self.votes.size
    cdef double share
    self.relaxation.weights.size = self.relaxation.bound = self.literals.size = self.weights.size = 0
    self.relaxation.weights.fill(literals, 0)
    for place in range(self.relaxation.simplex.tags.size):
        row = self.relaxation.simplex.tags.items[place]
        share = sign * self.relaxation.simplex.inverse.row(basic)[place] / self.relaxation.heaviest.items[row]
        if not fabs(share) < 1e9:
            return 0
        multiplier = <int64_t>((share - floor(share + 1e-9)) * divisor + 0.5)
        if multiplier > 0:
            self.relaxation.add_multiple(row, multiplier)
            context.counters.ticks += self.relaxation.pool.terms.size_of(row) // 6
    self.relaxation.cancel()
    bound = self.relaxation.bound
    for literal in range(literals):
        if self.relaxation.weights.items[literal]:
            bound -= take_term(self, literal, self.relaxation.weights.items[literal])
    context.counters.ticks += literals // 4 + self.literals.size
    if self.literals.size > 200 + literals // 20 or depth_of(self, bound, divisor) < LEAST_DEPTH:
        return 0
    return add_rounding(self, bound, divisor)


cdef int separate_gomory(Cuts self, Context context) except -1 nogil:
    cdef uint32_t basic, column
    cdef size_t index
    self.by_fraction.size = 0
    for basic in range(self.relaxation.simplex.basis.size):
        column = self.relaxation.simplex.basis.items[basic]
        if column < self.relaxation.simplex.columns and is_fractional(self.relaxation.value_of(2 * column)):
            self.by_fraction.push(<uint32_t>(1e6 * fabs(self.relaxation.value_of(2 * column) - 0.5)), basic)
    self.by_fraction.sort()
    for index in range(min(self.by_fraction.size, <size_t>MOST_GOMORY)):
        if not round_combination(self, context, self.by_fraction.item(index), 1):
            round_combination(self, context, self.by_fraction.item(index), -1)
    return 0
