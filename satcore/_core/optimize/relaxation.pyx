"""The linear relaxation of what is still open of the problem, and bounds from it that are exact.

Its rows wait in a pool, and join the simplex once they are violated. The simplex only suggests
multipliers. The rows are then added up with those in integers, so rounding can lose a bound but never
invent one (as in RoundingSat: Devriendt, Gleixner and Nordström, Constraints 2021).

A literal here is twice a column, plus 1 if it is negated.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from satcore._core.state cimport (
    NONE, Context, Literal, Owner, Ranking, Stack, Variable, WideStack, random_fraction, sign_of,
    variable_of
)

# Uses from this folder: problem, simplex

cdef enum:
    MOST_ROWS = 1500  # in the simplex
    ROW_BITS = 30
    COST_BITS = 44
    LEAST_BATCH = 30  # rows that may be added at once

cdef double LARGEST_TOTAL = 1LL << 60  # of all the numbers in a combination
cdef double VIOLATED = 1e-5
cdef double PERTURBATION = 1e-7  # of the costs, which keeps ties from stalling the simplex


@cython.final
cdef class Relaxation(Owner):
    cdef Problem problem
    cdef Stack numbers       # by column, the user's
    cdef Stack columns       # by variable of the problem, or NONE
    cdef Rows pool           # the weights of a row add up to little more than 2^30
    cdef WideStack norms     # by row: that sum
    cdef WideStack heaviest  # by row; the simplex has it divided by this
    cdef Stack in_simplex    # by row
    cdef Ranking violated
    cdef Ranking by_weight
    cdef Simplex simplex

    # The cost is at least `constant`, plus 2^shift times the costs of the true literals.
    cdef int64_t constant
    cdef int shift
    cdef WideStack costs     # by literal
    cdef int64_t total_cost
    cdef double unit         # of those costs, that is 1 for the simplex
    cdef double offset       # the simplex's objective lacks this

    # The last combination: its true literals weigh at least `bound`.
    cdef WideStack weights   # by literal; 0 on one side of each column
    cdef int64_t bound
    cdef int64_t scale       # the multiplier of the costs in it

    def __cinit__(self, Problem problem not None):
        self.problem, self.pool, self.simplex = problem, Rows(), Simplex()
        self.numbers, self.columns, self.in_simplex = Stack(), Stack(), Stack()
        self.norms, self.heaviest = WideStack(), WideStack()
        self.costs, self.weights = WideStack(), WideStack()
        self.violated, self.by_weight = Ranking(), Ranking()

    cdef int build(self, Context context, int64_t constant) except -1 nogil:
        """At the root, whose values it leaves out. `constant` is the objective's."""
        cdef uint32_t row, column
        cdef double cost
        self.numbers.size = self.columns.size = 0
        self.norms.size = self.heaviest.size = self.in_simplex.size = 0
        self.columns.fill(self.problem.variables, NONE)
        self.pool.clear()
        for row in range(self.problem.rows.terms.count()):
            copy_row(self, context, row)
        copy_costs(self, context, constant)
        self.weights.size = 0
        self.weights.fill(2 * self.numbers.size, 0)
        cdef uint32_t columns = <uint32_t>self.numbers.size
        self.simplex.start(columns, min(2 * columns + 2 * LEAST_BATCH, <uint32_t>MOST_ROWS))
        self.offset = 0
        for column in range(self.numbers.size):
            cost = (self.costs.items[2 * column] - self.costs.items[2 * column + 1]) / self.unit
            self.offset += self.costs.items[2 * column + 1] / self.unit
            self.simplex.costs[column] = cost + min(PERTURBATION, 0.01 / self.unit / self.numbers.size) * (
                random_fraction(&context.random) - 0.5
            )
        context.counters.ticks += self.problem.rows.weights.size + self.problem.variables
        return self.simplex.start_cold(context)

    cdef int close_row(self, int64_t bound) except -1 nogil:
        """Ends a row of the pool, with its numbers cut down and rounded up. Returns whether it is kept."""
        cdef size_t index, start = self.pool.terms.starts.last(), end = self.pool.weights.size
        cdef int64_t weight, norm = 0, heaviest = 0
        cdef double total = bound
        cdef int shift = 0
        if bound <= 0 or start == end:
            return self.pool.close(0)
        for index in range(start, end):
            total += min(self.pool.weights.items[index], bound)
        while total > <double>(1 << ROW_BITS):
            total, shift = total / 2, shift + 1
        for index in range(start, end):
            weight = divided_up(min(self.pool.weights.items[index], bound), shift)
            self.pool.weights.items[index] = weight
            norm, heaviest = norm + weight, max(heaviest, weight)
        self.pool.close(divided_up(bound, shift))
        self.norms.push(norm)
        self.heaviest.push(heaviest)
        self.in_simplex.push(False)
        return True

    cdef int add_violated_rows(self, Context context, size_t first) except -1 nogil:
        """Adds the most violated rows from `first` on.

        Returns how many, which is 0 if the simplex is full.
        """
        cdef size_t row, added = 0, batch = LEAST_BATCH + self.simplex.tags.size // 4
        cdef double distance
        self.violated.size = 0
        for row in range(first, self.pool.terms.count()):
            distance = 0 if self.in_simplex.items[row] else shortfall(self, <uint32_t>row)
            if distance > VIOLATED:
                self.violated.push(~<uint32_t>min(1e7 * distance, 4e9), <uint32_t>row)
        context.counters.ticks += (self.pool.weights.size - self.pool.terms.starts.items[first]) // 6
        if not self.violated.size:
            return 0
        self.violated.sort()
        if self.simplex.is_full() or count_loose(self) > LEAST_BATCH + self.simplex.tags.size // 2:
            free_simplex_rows(self, context)
        while added < min(batch, self.violated.size) and not self.simplex.is_full():
            admit_row(self, context, self.violated.item(added))
            added += 1
        return <int>added

    cdef void add_multiple(self, uint32_t row, int64_t multiplier) noexcept nogil:
        cdef uint32_t* literals = self.pool.terms.at(row)
        cdef int64_t* weights = self.pool.row_weights(row)
        cdef uint32_t index
        for index in range(self.pool.terms.size_of(row)):
            self.weights.items[literals[index]] += multiplier * weights[index]
        self.bound += multiplier * self.pool.bounds.items[row]

    cdef void cancel(self) noexcept nogil:
        """One literal of each column is true, so the lesser of their weights is certain."""
        cdef int64_t* weights = self.weights.data()
        cdef int64_t certain
        cdef size_t column
        for column in range(self.numbers.size):
            certain = min(weights[2 * column], weights[2 * column + 1])
            weights[2 * column] -= certain
            weights[2 * column + 1] -= certain
            self.bound -= certain

    cdef void combine(self, Context context, Verdict verdict, int64_t cost) noexcept nogil:
        """Adds up the rows and, unless they are infeasible, the demand for less than this cost."""
        cdef double multiplier, total = 1 if verdict == INFEASIBLE else 2.0 * self.total_cost + 2
        cdef uint32_t place, row, literal
        for place in range(self.simplex.tags.size):
            row = self.simplex.tags.items[place]
            multiplier = multiplier_of(self, verdict, place)
            total += multiplier * (self.norms.items[row] + self.pool.bounds.items[row])
        cdef double scale = <int64_t>(LARGEST_TOTAL / total)
        self.scale = 0 if verdict == INFEASIBLE else <int64_t>scale
        for literal in range(2 * self.numbers.size):  # the costs that are saved must reach the rest
            self.weights.items[literal ^ 1] = self.scale * self.costs.items[literal]
        self.bound = self.scale * (self.total_cost - self.allowed(cost))
        for place in range(self.simplex.tags.size):
            multiplier = multiplier_of(self, verdict, place) * scale
            if multiplier >= 1:
                self.add_multiple(self.simplex.tags.items[place], <int64_t>multiplier)
                context.counters.ticks += self.simplex.rows.size_of(place) // 6
        self.cancel()
        context.counters.ticks += self.numbers.size // 3

    cdef int64_t exact_bound(self, Context context) noexcept nogil:
        """A cost that no model is below, from the simplex's multipliers."""
        cdef int64_t slack
        cdef size_t literal
        self.combine(context, OPTIMAL, INT64_MAX)
        slack = -self.bound
        for literal in range(2 * self.numbers.size):
            slack += self.weights.items[literal]
        if not self.scale:
            return self.constant
        # Each unit less that is allowed takes `scale` from the slack, and none may be lacking.
        slack = self.total_cost - (slack // self.scale if slack >= 0 else -1)
        return self.constant + (min(max(slack, 0), self.total_cost) << self.shift)

    cdef inline double value_of(self, uint32_t literal) noexcept nogil:
        return 1 - self.simplex.values[literal >> 1] if literal & 1 else self.simplex.values[literal >> 1]

    cdef inline int64_t allowed(self, int64_t cost) noexcept nogil:
        """The most that the costs may add up to in a model that is cheaper than this."""
        if cost == INT64_MAX:
            return self.total_cost
        return -1 if cost <= self.constant else min((cost - 1 - self.constant) >> self.shift, self.total_cost)

    cdef inline double cutoff(self, int64_t cost) noexcept nogil:
        """`allowed`, in the units of the simplex's objective, with a margin for rounding errors."""
        return (self.allowed(cost) + 0.01) / self.unit - self.offset + 1e-6


cdef inline int root_value(Relaxation self, Context context, Literal literal) noexcept nogil:
    """Of a literal of the problem, at the root."""
    cdef Literal place = context.names.places.items[self.problem.slots.items[variable_of(literal)]]
    return 0 if place == NONE else context.trail.values[place ^ sign_of(literal)]


cdef int literal_for(Relaxation self, Context context, Literal literal) except -1 nogil:
    cdef Variable variable = variable_of(literal)
    if self.columns.items[variable] == NONE:
        self.columns.items[variable] = <uint32_t>self.numbers.size
        self.numbers.push(context.names.numbers.items[self.problem.slots.items[variable]])
    return 2 * self.columns.items[variable] + sign_of(literal)


cdef inline int64_t divided_up(int64_t number, int shift) noexcept nogil:
    return ((number - 1) >> shift) + 1


cdef int add_count(Relaxation self, uint32_t row) except -1 nogil:
    """A weighted row also says how many of its terms must be true, which can be much stronger."""
    cdef uint32_t index, size = self.pool.terms.size_of(row)
    cdef int64_t count = 0, lacking = self.pool.bounds.items[row]
    self.weights.size = 0
    self.weights.extend(self.pool.row_weights(row), size)
    self.weights.rank_falling(self.by_weight)
    while lacking > 0 and count < size:
        lacking -= self.weights.items[self.by_weight.item(count)]
        count += 1
    for index in range(size):
        self.pool.add_term(self.pool.terms.at(row)[index], 1)
    return self.close_row(count)


cdef int copy_row(Relaxation self, Context context, uint32_t row) except -1 nogil:
    cdef Literal* literals = self.problem.rows.terms.at(row)
    cdef int64_t* weights = self.problem.rows.row_weights(row)
    cdef int64_t bound = self.problem.rows.bounds.items[row]
    cdef uint32_t index, size = self.problem.rows.terms.size_of(row)
    for index in range(size):
        bound -= weights[index] if root_value(self, context, literals[index]) > 0 else 0
        if bound <= 0:
            return 0
    for index in range(size):
        if not root_value(self, context, literals[index]):
            self.pool.add_term(literal_for(self, context, literals[index]), weights[index])
    if self.close_row(bound) and self.heaviest.items[self.heaviest.size - 1] > 1:
        add_count(self, self.pool.terms.count() - 1)
    return 0


cdef int copy_costs(Relaxation self, Context context, int64_t constant) except -1 nogil:
    cdef int64_t cost, total = 0, count = 0
    cdef Literal literal
    self.constant, self.shift, self.total_cost, self.costs.size = constant, 0, 0, 0
    for literal in range(2 * self.problem.variables):
        cost = self.problem.costs.items[literal]
        if cost and root_value(self, context, literal) > 0:
            self.constant += cost
        elif cost and not root_value(self, context, literal):
            literal_for(self, context, literal)
            total += cost
    while total >> self.shift >> COST_BITS:
        self.shift += 1
    self.costs.fill(2 * self.numbers.size, 0)
    for literal in range(2 * self.problem.variables):
        cost = self.problem.costs.items[literal] >> self.shift
        if cost and self.columns.items[variable_of(literal)] != NONE:
            self.costs.items[literal_for(self, context, literal)] = cost
            self.total_cost += cost
            count += 1
    self.unit = max(<double>self.total_cost / max(count, 1), 1.0)
    return 0


cdef double shortfall(Relaxation self, uint32_t row) noexcept nogil:
    """How far the simplex's solution lies outside of a row, roughly."""
    cdef uint32_t* literals = self.pool.terms.at(row)
    cdef int64_t* weights = self.pool.row_weights(row)
    cdef double lacking = self.pool.bounds.items[row]
    cdef uint32_t index
    for index in range(self.pool.terms.size_of(row)):
        lacking -= weights[index] * self.value_of(literals[index])
        if lacking <= 0:
            return 0
    return lacking / sqrt(<double>self.heaviest.items[row] * self.norms.items[row])


cdef int admit_row(Relaxation self, Context context, uint32_t row) except -1 nogil:
    cdef double weight, heaviest = self.heaviest.items[row], side = self.pool.bounds.items[row]
    cdef uint32_t index, literal
    for index in range(self.pool.terms.size_of(row)):
        literal, weight = self.pool.terms.at(row)[index], self.pool.row_weights(row)[index]
        self.simplex.add_entry(literal >> 1, (-weight if literal & 1 else weight) / heaviest)
        side -= weight * (literal & 1)
    self.in_simplex.items[row] = True
    return self.simplex.close_row(context, side / heaviest, row)


cdef int free_simplex_rows(Relaxation self, Context context) except -1 nogil:
    cdef size_t index
    for index in range(self.simplex.tags.size):
        self.in_simplex.items[self.simplex.tags.items[index]] = False
    self.simplex.drop_loose_rows(context)
    for index in range(self.simplex.tags.size):
        self.in_simplex.items[self.simplex.tags.items[index]] = True
    return 0


cdef uint32_t count_loose(Relaxation self) noexcept nogil:
    cdef uint32_t row, count = 0
    for row in range(self.simplex.basis.size):
        count += self.simplex.basis.items[row] >= self.simplex.columns
    return count


cdef inline double multiplier_of(Relaxation self, Verdict verdict, uint32_t place) noexcept nogil:
    """For the row of the pool that the simplex has at this place. It is 0 for what is not a number."""
    cdef double multiplier = self.simplex.reduced[self.simplex.columns + place] * self.unit
    if verdict == INFEASIBLE:
        multiplier = self.simplex.ray(place)
    return multiplier / self.heaviest.items[self.simplex.tags.items[place]] if 0 < multiplier < 1e30 else 0
