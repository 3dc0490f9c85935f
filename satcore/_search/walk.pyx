cimport cython
from libc.stdint cimport int8_t, uint32_t

from satcore._state.arena cimport FIRST_CLAUSE
from satcore._state.memory cimport Owner, resized
from satcore._state.phases cimport phase_of
from satcore._state.random cimport random_below, random_fraction
from satcore._state.stack cimport Stack
from satcore._state.types cimport (
    GARBAGE, LEARNED, Clause, Literal, Reference, Variable, WatchList, literals_of, negation,
    variable_of
)

cdef enum:
    LARGEST_BREAK = 63  # breaking more clauses than this is no less likely


cdef double break_base(double clause_size) noexcept nogil:
    """Each broken clause makes a flip this many times less likely (Balint and Schöning)."""
    return min(max(2.5 + 0.9 * (clause_size - 3), 2.0), 7.4)


@cython.final
cdef class Walker(Owner):
    """Keeps, for each variable, the number of clauses that only it satisfies."""

    cdef Context context
    cdef Stack literals  # the clauses, without what the root has assigned
    cdef Stack starts
    cdef uint32_t[::1] first_occurrence  # by literal, into `occurrences`
    cdef uint32_t[::1] occurrences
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
        self.literals = Stack()
        self.starts = Stack()
        self.broken = Stack()
        self.flipped = Stack()

    cdef int copy_clause(self, Literal* literals, uint32_t size) except -1 nogil:
        cdef uint32_t index
        for index in range(size):
            if self.context.trail.values[literals[index]] > 0:
                return 0
        for index in range(size):
            if not self.context.trail.values[literals[index]]:
                self.literals.push(literals[index])
                self.first_occurrence[literals[index]] += 1
        return self.starts.push(<uint32_t>self.literals.size)

    cdef int copy_formula(self) except -1 nogil:
        cdef Reference reference = FIRST_CLAUSE
        cdef WatchList* watchers
        cdef Clause* clause
        cdef Literal literal
        cdef Literal pair[2]
        cdef size_t index
        self.first_occurrence = resized(self, self.first_occurrence, 2 * self.context.variables + 1)
        self.starts.push(0)
        for literal in range(2 * self.context.variables):
            watchers = &self.context.watches.lists[literal]
            for index in range(watchers.start, watchers.middle):
                pair[0], pair[1] = literal, self.context.watches.pool[index]
                if pair[0] < pair[1]:
                    self.copy_clause(pair, 2)
        while reference < self.context.arena.end():
            clause = self.context.arena.at(reference)
            if not clause.flags & (LEARNED | GARBAGE):
                self.copy_clause(literals_of(clause), clause.size)
            reference = self.context.arena.after(reference)
        return 0

    cdef int evaluate(self) except -1 nogil:
        """Indexes the clauses, and finds their state under the saved phases. False on a stop."""
        cdef size_t index, variables = self.context.variables
        cdef uint32_t clause, clauses = <uint32_t>self.starts.size - 1
        cdef uint64_t truth
        cdef Literal literal
        self.occurrences = resized(self, self.occurrences, self.literals.size)
        self.truth = resized(self, self.truth, clauses)
        self.broken_at = resized(self, self.broken_at, clauses)
        self.broken.reserve(clauses)
        self.breaks = resized(self, self.breaks, variables)
        self.phases = resized(self, self.phases, variables)
        for index in range(variables):
            self.phases[index] = self.context.phases.saved[index]
        for index in range(2 * variables):
            self.first_occurrence[index + 1] += self.first_occurrence[index]
        for clause in range(clauses):
            truth = 0
            for index in range(self.starts.items[clause], self.starts.items[clause + 1]):
                literal = self.literals.items[index]
                self.first_occurrence[literal] -= 1
                self.occurrences[self.first_occurrence[literal]] = clause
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
        cdef Literal* literals = &self.literals.items[self.starts.items[clause]]
        cdef uint32_t index, size = self.starts.items[clause + 1] - self.starts.items[clause]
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
        cdef uint32_t[::1] occurrences = self.occurrences
        cdef uint32_t[::1] breaks = self.breaks
        cdef uint32_t[::1] broken = self.broken.items
        cdef uint64_t[::1] truths = self.truth
        cdef Variable variable = variable_of(literal)
        cdef uint64_t truth, signature = <uint64_t>variable << 32
        cdef uint32_t index, clause, last, count = <uint32_t>self.broken.size
        cdef uint32_t* made = &self.first_occurrence[literal]
        cdef uint32_t* lost = &self.first_occurrence[negation(literal)]
        self.phases[variable] = phase_of(literal)
        for index in range(made[0], made[1]):
            clause = occurrences[index]
            truth = truths[clause]
            truths[clause] = (truth ^ signature) + 1
            breaks[truth >> 32 if <uint32_t>truth == 1 else 0] -= 1
            if not truth:
                count -= 1
                last = broken[count]
                broken[self.broken_at[clause]] = last
                self.broken_at[last] = self.broken_at[clause]
                breaks[variable] += 1
        for index in range(lost[0], lost[1]):
            clause = occurrences[index]
            truth = truths[clause] = (truths[clause] ^ signature) - 1
            breaks[truth >> 32 if <uint32_t>truth == 1 else 0] += 1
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
        self.copy_formula()
        if not self.evaluate():
            return 0
        if self.context.counters.walks % 2:
            base = break_base(<double>self.literals.size / self.starts.size)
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
        return 0


cdef int walk(Context context, uint64_t budget) except -1 with gil:
    """From the propagated root, replaces the saved phases by the best assignment that it meets."""
    cdef Walker walker = Walker(context)
    context.counters.walks += 1
    with nogil:
        walker.run(budget)
    return 0
