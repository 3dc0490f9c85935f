"""Local search in the manner of ProbSAT. It only proposes phases, so it cannot make an answer wrong.

ProbSAT is from Balint and Schöning (SAT 2012), and its use for phases from Cai and Zhang (SAT 2021).
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.state cimport (
    Context, Flat, Literal, Owner, Stack, Variable, negation, phase_of, random_below, random_fraction,
    resized, variable_of
)

cdef enum:
    LARGEST_BREAK = 63  # breaking more clauses than this is no less likely


cdef double break_base(double clause_size) noexcept nogil:
    """Each broken clause makes a flip this many times less likely (Balint and Schöning)."""
    return min(max(2.5 + 0.9 * (clause_size - 3), 2.0), 7.4)


cdef inline Variable sole_satisfier(uint64_t truth) noexcept nogil:
    """The variable of a clause's only true literal, or else the constant.

    Nobody reads the constant's count, so the caller can update it without a branch.
    """
    return truth >> 32 if <uint32_t>truth == 1 else 0


@cython.final
cdef class Walker(Owner):
    """Keeps, for each variable, the number of clauses that only it satisfies."""

    cdef Context context
    cdef Flat clauses
    # By clause: its true literals, counted in the lower half. The upper half holds the XOR of
    # their variables, which is the one variable when the count is 1.
    cdef uint64_t[::1] truth
    cdef uint32_t[::1] breaks
    cdef int8_t[::1] phases
    cdef Stack broken
    cdef uint32_t[::1] broken_at
    cdef Stack flipped   # since the best assignment, which is in the saved phases
    cdef bint overflowed  # there were too many of those to be worth remembering
    cdef double weights[LARGEST_BREAK + 1]

    def __cinit__(self, Context context):
        self.context = context
        self.clauses = Flat()
        self.broken = Stack()
        self.flipped = Stack()

    cdef int evaluate(self) except -1 nogil:
        """Finds the state of the clauses under the saved phases. False on a stop."""
        cdef size_t index, variables = self.context.variables
        cdef uint32_t clause, clauses = self.clauses.count()
        cdef uint64_t truth
        cdef Literal literal
        self.truth = resized(self, self.truth, clauses)
        self.broken_at = resized(self, self.broken_at, clauses)
        self.broken.reserve(clauses)
        self.breaks = resized(self, self.breaks, variables)
        self.phases = resized(self, self.phases, variables)
        for index in range(variables):
            self.phases[index] = self.context.phases.saved[index]
        for clause in range(clauses):
            truth = 0
            for index in range(self.clauses.size_of(clause)):
                literal = self.clauses.at(clause)[index]
                if self.phases[variable_of(literal)] == phase_of(literal):
                    truth = (truth ^ <uint64_t>variable_of(literal) << 32) + 1
            self.truth[clause] = truth
            if not truth:
                self.broken_at[clause] = <uint32_t>self.broken.size
                self.broken.push(clause)
            elif <uint32_t>truth == 1:
                self.breaks[truth >> 32] += 1
            self.context.counters.ticks += 2
            if self.context.stopping():
                return False
        return True

    cdef Literal pick(self) noexcept nogil:
        cdef uint32_t[::1] breaks = self.breaks
        cdef uint32_t clause = self.broken.items[
            random_below(&self.context.random, <uint32_t>self.broken.size)
        ]
        cdef Literal* literals = self.clauses.at(clause)
        cdef uint32_t index, size = self.clauses.size_of(clause)
        cdef double total = 0
        for index in range(size):
            total += self.weights[min(breaks[variable_of(literals[index])], <uint32_t>LARGEST_BREAK)]
        total *= random_fraction(&self.context.random)
        self.context.counters.ticks += 2 + size // 4
        for index in range(size - 1):
            total -= self.weights[min(breaks[variable_of(literals[index])], <uint32_t>LARGEST_BREAK)]
            if total < 0:
                return literals[index]
        return literals[size - 1]

    cdef void flip(self, Literal literal) noexcept nogil:
        """Makes a false literal true."""
        cdef uint32_t[::1] occurrences = self.clauses.occurrences
        cdef uint32_t[::1] breaks = self.breaks
        cdef uint32_t[::1] broken = self.broken.items
        cdef uint64_t[::1] truths = self.truth
        cdef Variable variable = variable_of(literal)
        cdef uint64_t truth, signature = <uint64_t>variable << 32
        cdef uint32_t index, clause, last, count = <uint32_t>self.broken.size
        cdef uint32_t* made = &self.clauses.first_occurrence[literal]
        cdef uint32_t* lost = &self.clauses.first_occurrence[negation(literal)]
        self.phases[variable] = phase_of(literal)
        for index in range(made[0], made[1]):
            clause = occurrences[index]
            truth = truths[clause]
            truths[clause] = (truth ^ signature) + 1
            breaks[sole_satisfier(truth)] -= 1
            if not truth:
                count -= 1
                last = broken[count]
                broken[self.broken_at[clause]] = last
                self.broken_at[last] = self.broken_at[clause]
                breaks[variable] += 1
        for index in range(lost[0], lost[1]):
            clause = occurrences[index]
            truth = truths[clause] = (truths[clause] ^ signature) - 1
            breaks[sole_satisfier(truth)] += 1
            if not truth:
                self.broken_at[clause] = count
                broken[count] = clause
                count += 1
                breaks[variable] -= 1
        self.broken.size = count
        self.context.counters.ticks += 2 + (made[1] - made[0] + lost[1] - lost[0]) // 3

    cdef void save_best(self) noexcept nogil:
        cdef size_t index
        cdef Variable variable
        for index in range(self.context.variables if self.overflowed else self.flipped.size):
            variable = <Variable>index if self.overflowed else self.flipped.items[index]
            self.context.phases.saved[variable] = self.phases[variable]
        self.flipped.size = 0
        self.overflowed = False

    cdef int run(self, uint64_t budget) except -1 nogil:
        cdef uint64_t end = self.context.counters.ticks + budget
        cdef double base = 2.0
        cdef Literal literal
        cdef size_t index, fewest
        self.clauses.copy(self.context, True)
        self.clauses.index(self.context)
        if not self.evaluate():
            return False
        if self.context.counters.walks % 2:
            base = break_base(<double>self.clauses.literals.size / self.clauses.starts.size)
        self.weights[0] = 1.0
        for index in range(LARGEST_BREAK):
            self.weights[index + 1] = self.weights[index] / base
        fewest = self.broken.size
        while fewest and self.context.counters.ticks < end and not self.context.stopping():
            literal = self.pick()
            self.flip(literal)
            self.context.counters.flips += 1
            self.overflowed |= self.flipped.size > self.context.variables
            if not self.overflowed:
                self.flipped.push(variable_of(literal))
            if self.broken.size < fewest:
                fewest = self.broken.size
                self.save_best()
        return not fewest


cdef int walk(Context context, uint64_t budget) except -1 with gil:
    """From the propagated root, replaces the saved phases by the best assignment that it meets.

    Returns whether that satisfies every clause.
    """
    cdef Walker walker = Walker(context)
    context.counters.walks += 1
    with nogil:
        return walker.run(budget)
