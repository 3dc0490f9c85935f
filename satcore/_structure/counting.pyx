cimport cython
from libc.stdint cimport uint32_t

from satcore._search.clauses cimport refute
from satcore._state.flat cimport Flat
from satcore._state.memory cimport Owner, resized
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal, Variable, negation, positive
from satcore._structure.cardinality cimport Cardinalities

cdef double LARGEST_WEIGHT = 1 << 24  # keeps every sum of weights exact in 64 bits
# A sum of m constraints that fails by 1 leaves squared excesses of 1/m at least. Far below that,
# a fractional solution is near.
cdef double NEGLIGIBLE = 0.01


@cython.final
cdef class Relaxation(Owner):
    """Minimizes the squared excesses of a fractional assignment, by accelerated gradient descent.

    If they cannot reach zero, the excesses at the minimum are the weights that refute the formula.
    """

    cdef Context context
    cdef Flat constraints
    cdef Stack bounds
    cdef double[::1] values   # by variable
    cdef double[::1] ahead    # by literal: the values, carried on by their momentum
    cdef double[::1] weights  # by constraint
    cdef double[::1] loads    # by literal: the weight of its constraints
    cdef uint64_t[::1] exact_loads
    cdef double squares
    cdef double allowed       # the weighted sum of the bounds

    def __cinit__(self, Cardinalities cardinalities):
        self.context = cardinalities.context
        self.constraints = cardinalities.constraints
        self.bounds = cardinalities.bounds

    cdef void weigh(self) noexcept nogil:
        cdef double[::1] ahead = self.ahead
        cdef double[::1] loads = self.loads
        cdef uint32_t constraint, index, size
        cdef Literal* literals
        cdef double excess
        for index in range(2 * self.context.variables):
            loads[index] = 0
        self.squares = self.allowed = 0
        for constraint in range(self.constraints.count()):
            literals, size = self.constraints.at(constraint), self.constraints.size_of(constraint)
            excess = -<double>self.bounds.items[constraint]
            for index in range(size):
                excess += ahead[literals[index]]
            self.weights[constraint] = excess / size if excess > 0 else 0
            if excess > 0:
                self.squares += excess * excess
                self.allowed += excess / size * self.bounds.items[constraint]
                for index in range(size):
                    loads[literals[index]] += excess / size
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
        cdef double largest = 0
        for index in range(2 * self.context.variables):
            self.exact_loads[index] = 0
        for constraint in range(self.constraints.count()):
            largest = max(largest, self.weights[constraint])
        for constraint in range(self.constraints.count() if largest > 0 else 0):
            weight = <uint64_t>(self.weights[constraint] / largest * LARGEST_WEIGHT)
            allowed += weight * self.bounds.items[constraint]
            for index in range(self.constraints.size_of(constraint)):
                self.exact_loads[self.constraints.at(constraint)[index]] += weight
        for index in range(0, 2 * self.context.variables, 2):
            needed += min(self.exact_loads[index], self.exact_loads[index + 1])
        self.context.counters.ticks += self.constraints.literals.size // 4
        return needed > allowed

    cdef int run(self, uint64_t end) except -1 nogil:
        """Returns false if the budget ends before it knows either way."""
        cdef size_t index, steps = 0, variables = self.context.variables
        cdef bint overshot
        self.constraints.index(self.context)
        self.values = resized(self, self.values, variables)
        self.ahead = resized(self, self.ahead, 2 * variables)
        self.loads = resized(self, self.loads, 2 * variables)
        self.exact_loads = resized(self, self.exact_loads, 2 * variables)
        self.weights = resized(self, self.weights, self.constraints.count())
        for index in range(2 * variables):
            self.values[index // 2] = self.ahead[index] = 0.5
        while not self.context.out_of_ticks(end):
            self.weigh()
            if self.squares * self.constraints.count() < NEGLIGIBLE:
                return True
            if self.descend(steps / (steps + 3.0), &overshot) > self.allowed and self.refutes_exactly():
                refute(self.context)
                return True
            steps = 0 if overshot else steps + 1
        return False


cdef int refute_by_counting(Context context, Context workspace, uint64_t end) except -1:
    """Refutes the workspace if it can. Returns whether it came to an end within the budget."""
    cdef Cardinalities cardinalities = Cardinalities(workspace)
    cdef Relaxation relaxation = Relaxation(cardinalities)
    cdef bint finished
    with nogil:
        finished = cardinalities.recover(end) and (not cardinalities.found or relaxation.run(end))
    context.counters.cardinalities = cardinalities.found
    context.counters.counting_refutations += workspace.inconsistent
    return finished
