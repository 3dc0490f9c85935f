"""Refutes a formula by adding up its at-most-k constraints and sums, each with some weight.

Whichever value a variable has, it adds at least the lesser weight of its two literals to the left
side of the sum. If that alone exceeds the right side, there is no model. Any weights will do for
soundness, and the sum is checked in integers. Such weights exist just when the constraints have
no fractional solution, so the argument includes every matching and pigeonhole one.

The weights are the multipliers of Farkas's lemma. They are sought by accelerated gradient descent with
restarts (O'Donoghue and Candès, 2015).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.proof cimport EXTENDED
from satcore._core.search cimport refute
from satcore._core.simplify cimport Budget
from satcore._core.state cimport Context, Flat, Literal, Owner, Stack, Variable, negation, positive, resized

# Uses from this folder: cardinality, multipliers, specialist

cdef double LARGEST_WEIGHT = 1 << 24  # keeps every sum of weights exact in 64 bits
# A sum of m constraints that fails by 1 leaves squared excesses of 1/m at least. Far below that,
# a fractional solution is near.
cdef double NEGLIGIBLE = 0.01

cdef enum:
    MOST_ROUNDINGS = 10
    COUNTING_BOOST = 40  # on its share of ticks, with encoded counts, or if only the proof is missing


@cython.final
cdef class Relaxation(Owner):
    """Minimizes the squared excesses of a fractional assignment, by accelerated gradient descent.

    If they cannot reach zero, the excesses at the minimum are the weights that refute the formula.
    """

    cdef Context context
    cdef Flat constraints
    cdef Stack coefficients
    cdef Stack bounds
    cdef double[::1] norms    # by constraint: the sum of its squared coefficients
    cdef double[::1] values   # by variable
    cdef double[::1] ahead    # by literal: the values, carried on by their momentum
    cdef double[::1] weights  # by constraint
    cdef double[::1] loads    # by literal: the weight of its constraints
    cdef uint64_t[::1] exact_loads
    cdef double squares
    cdef double allowed       # the weighted sum of the bounds
    cdef size_t steps         # since the momentum was last reset
    cdef size_t all_steps
    cdef size_t least_steps   # before which it does not report a refutation
    cdef bint refutes         # with the weights as they are

    def __cinit__(self, Cardinalities cardinalities):
        self.context = cardinalities.context
        self.constraints = cardinalities.constraints
        self.coefficients = cardinalities.coefficients
        self.bounds = cardinalities.bounds

    cdef inline uint32_t* coefficients_of(self, uint32_t constraint) noexcept nogil:
        return self.coefficients.data() + self.constraints.starts.items[constraint]

    cdef void weigh(self) noexcept nogil:
        cdef double[::1] ahead = self.ahead
        cdef double[::1] loads = self.loads
        cdef uint32_t constraint, index, size
        cdef Literal* literals
        cdef uint32_t* coefficients
        cdef double excess, weight
        for index in range(2 * self.context.variables):
            loads[index] = 0
        self.squares = self.allowed = 0
        for constraint in range(self.constraints.count()):
            literals, size = self.constraints.at(constraint), self.constraints.size_of(constraint)
            coefficients = self.coefficients_of(constraint)
            excess = -<double>self.bounds.items[constraint]
            for index in range(size):
                excess += coefficients[index] * ahead[literals[index]]
            weight = self.weights[constraint] = excess / self.norms[constraint] if excess > 0 else 0
            if excess > 0:
                self.squares += excess * excess
                self.allowed += weight * self.bounds.items[constraint]
                for index in range(size):
                    loads[literals[index]] += coefficients[index] * weight
        self.context.counters.ticks += (self.constraints.literals.size + self.context.variables) // 4

    cdef double descend(self, double momentum, bint* overshot) noexcept nogil:
        """Takes one step, and returns the least that the left side of the weighted sum can be."""
        cdef double value, slope, needed = 0, drift = 0
        cdef Variable variable
        cdef Literal literal
        cdef uint32_t degree
        for variable in range(1, self.context.variables):
            literal = positive(variable)
            degree = self.constraints.degree(literal) + self.constraints.degree(negation(literal))
            needed += min(self.loads[literal], self.loads[negation(literal)])
            slope = (self.loads[literal] - self.loads[negation(literal)]) / max(degree, 1U)
            value = min(max(self.ahead[literal] - slope, 0.0), 1.0)
            drift += degree * (self.ahead[literal] - value) * (value - self.values[variable])
            self.ahead[literal] = value + momentum * (value - self.values[variable])
            self.ahead[negation(literal)] = 1 - self.ahead[literal]
            self.values[variable] = value
        overshot[0] = drift > 0
        return needed

    cdef bint refutes_exactly(self) noexcept nogil:
        cdef uint64_t weight, allowed = 0, needed = 0
        cdef uint32_t constraint, index
        cdef Literal literal
        cdef double largest = 0
        for index in range(2 * self.context.variables):
            self.exact_loads[index] = 0
        for constraint in range(self.constraints.count()):
            largest = max(largest, self.weights[constraint])
        for constraint in range(self.constraints.count() if largest > 0 else 0):
            weight = <uint64_t>(self.weights[constraint] / largest * LARGEST_WEIGHT)
            allowed += weight * self.bounds.items[constraint]
            for index in range(self.constraints.size_of(constraint)):
                literal = self.constraints.at(constraint)[index]
                self.exact_loads[literal] += weight * self.coefficients_of(constraint)[index]
        for index in range(0, 2 * self.context.variables, 2):
            needed += min(self.exact_loads[index], self.exact_loads[index + 1])
        self.context.counters.ticks += self.constraints.literals.size // 4
        return needed > allowed

    cdef int start(self) except -1 nogil:
        cdef size_t index, variables = self.context.variables
        cdef uint32_t constraint
        self.constraints.index(self.context)
        self.values = resized(self, self.values, variables)
        self.ahead = resized(self, self.ahead, 2 * variables)
        self.loads = resized(self, self.loads, 2 * variables)
        self.exact_loads = resized(self, self.exact_loads, 2 * variables)
        self.weights = resized(self, self.weights, self.constraints.count())
        self.norms = resized(self, self.norms, self.constraints.count())
        for constraint in range(self.constraints.count()):
            for index in range(self.constraints.size_of(constraint)):
                self.norms[constraint] += (<double>self.coefficients_of(constraint)[index]) ** 2.0
        for index in range(2 * variables):
            self.values[index // 2] = self.ahead[index] = 0.5
        return 0

    cdef int run(self, uint64_t end) except -1 nogil:
        """Returns false if the budget ends before it knows either way."""
        cdef bint overshot
        cdef double least
        self.refutes = False
        while not self.context.out_of_ticks(end):
            self.weigh()
            if self.squares * self.constraints.count() < NEGLIGIBLE:
                return True
            least = self.descend(self.steps / (self.steps + 3.0), &overshot)
            self.steps = 0 if overshot else self.steps + 1
            self.all_steps += 1
            if least > self.allowed and self.all_steps >= self.least_steps and self.refutes_exactly():
                self.refutes = True
                return True
        return False


@cython.final
cdef class CountingAttempt(Attempt):
    cdef Cardinalities cardinalities
    cdef Relaxation relaxation
    cdef Multipliers multipliers  # None without a proof
    cdef bint recovered
    cdef uint32_t roundings       # that have failed

    def __cinit__(self, Context workspace, Context main):
        name_constrained(workspace, main.intake.recovered_sums)
        self.boost = COUNTING_BOOST if main.intake.recovered_sums.size else 1
        self.cardinalities = Cardinalities(
            workspace, main.intake.original_constraints, main.intake.recovered_sums
        )
        self.relaxation = Relaxation(self.cardinalities)
        self.multipliers = Multipliers(self.cardinalities, main) if main.proof.enabled else None

    cdef int wants_better_weights(self) except -1 nogil:
        """For a proof: a longer descent gives weights with a wider margin, which survive more rounding."""
        if self.multipliers is None or self.multipliers.round(&self.relaxation.weights[0]):
            return False
        self.relaxation.refutes, self.relaxation.least_steps = False, 2 * self.relaxation.all_steps
        self.roundings += 1
        return self.roundings < MOST_ROUNDINGS

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        if not self.recovered:
            self.recovered = self.cardinalities.recover(budget.end)
            main.counters.cardinalities = self.cardinalities.found
            if not self.recovered or not self.cardinalities.found:
                return self.recovered
            self.relaxation.start()
        cdef bint done = self.relaxation.run(budget.end)
        while self.relaxation.refutes and self.wants_better_weights():
            self.boost = COUNTING_BOOST
            done = self.relaxation.run(budget.end)
        if self.relaxation.refutes and (self.multipliers is None or self.multipliers.prove()):
            refute(self.context)
        main.counters.counting_refutations += self.context.inconsistent
        return done and (self.context.inconsistent or not self.context.stopping())


@cython.final
cdef class Counting(Specialist):
    def __cinit__(self):
        self.reasoning, self.delegated = EXTENDED, True

    cdef uint64_t revision(self, Context main) noexcept nogil:
        return Specialist.revision(self, main) + main.intake.recovered_sums.size

    cdef bint prepare(self, Context context) noexcept nogil:
        if self.attempt is None and context.intake.recovered_sums.size:
            self.account.weight = COUNTING_BOOST
        return Specialist.prepare(self, context)

    cdef Attempt start(self, Context main, Context workspace):
        return CountingAttempt(workspace, main)
