"""Local search with weight transfer, as a solver of its own.

It flips the variable that lowers the weight of the broken clauses most. Where none does, each broken
clause takes weight from the heaviest satisfied clause that shares a literal with it. That is DDFW
(Ishtaiwi, Thornton, Sattar and Pham, CP 2005), with the rule of transfer and the constants of TaSSAT
(Chowdhury, Codel and Heule, TACAS 2024).

Its share of the effort grows while its best assignment improves, and is larger the fewer clauses that
one breaks.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.proof cimport IMPLIED
from satcore._core.simplify cimport Budget
from satcore._core.state cimport (
    NONE, Context, Flat, Literal, Stack, Variable, WideStack, negation, positive, random_below,
    random_word, variable_of
)

# Uses from this folder: specialist

cdef enum:
    FIRST_WEIGHT = 1 << 16
    FIRST_TRY = 300000   # flips
    FLIPS_PER_VARIABLE = 30
    RANDOM_DONORS = 10   # one in this many
    MOST_COMPARED = 64     # improving variables, that are compared for one flip
    MOST_NEIGHBOURS = 400  # that are compared for one transfer

cdef double FIRST_SHARE = 0.01
cdef double LEAST_SHARE = 0.003
cdef double FALLING_SHARE = 0.04  # its share of ticks while the number of broken clauses still falls
cdef double MOST_SHARE = 0.15
cdef double NEAR = 6  # with more broken clauses than this, the share falls with their square

cdef struct ClauseState:
    uint32_t true_literals
    Variable satisfiers  # their variables' XOR, which is the variable when there is one
    int64_t weight

cdef struct VariableState:
    int64_t gain  # the weight that a flip would mend, less that which it would break
    uint64_t flipped_at
    uint32_t sign  # of its true literal
    bint listed    # among the improving ones


cdef inline bint outranks(VariableState* one, VariableState* other) noexcept nogil:
    return one.gain > other.gain or one.gain == other.gain and one.flipped_at < other.flipped_at


@cython.final
cdef class TransferAttempt(Attempt):
    cdef Flat clauses
    cdef WideStack memory
    cdef ClauseState* states
    cdef VariableState* variables
    cdef Stack broken
    cdef Stack broken_at  # by clause
    cdef Stack improving  # holds every variable with a gain, and others that have lost theirs
    cdef uint64_t flips
    cdef uint64_t try_length
    cdef uint64_t try_end
    cdef uint64_t transfers
    cdef size_t fewest    # broken clauses
    cdef uint64_t fewest_at  # in flips

    def __cinit__(self, Context workspace):
        self.clauses, self.memory = Flat(), WideStack()
        self.broken, self.broken_at, self.improving = Stack(), Stack(), Stack()

    cdef inline void raise_gain(self, Variable variable, int64_t amount) noexcept nogil:
        cdef VariableState* state = &self.variables[variable]
        state.gain += amount
        if state.gain > 0 and not state.listed:
            state.listed = True
            self.improving.items[self.improving.size] = variable
            self.improving.size += 1

    cdef inline void raise_gains(self, uint32_t clause, int64_t amount) noexcept nogil:
        cdef Literal* literals = self.clauses.at(clause)
        cdef uint32_t index, size = self.clauses.size_of(clause)
        for index in range(size):
            self.raise_gain(variable_of(literals[index]), amount)
        self.context.counters.ticks += 1 + size // 8

    cdef inline void add_weight(self, uint32_t clause, int64_t amount) noexcept nogil:
        cdef ClauseState* state = &self.states[clause]
        state.weight += amount
        if not state.true_literals:
            self.raise_gains(clause, amount)
        elif state.true_literals == 1:
            self.raise_gain(state.satisfiers, -amount)

    cdef inline void note_broken(self, uint32_t clause) noexcept nogil:
        self.broken_at.items[clause] = <uint32_t>self.broken.size
        self.broken.items[self.broken.size] = clause
        self.broken.size += 1

    cdef inline void note_mended(self, uint32_t clause) noexcept nogil:
        cdef uint32_t last = self.broken.pop()
        self.broken.items[self.broken_at.items[clause]] = last
        self.broken_at.items[last] = self.broken_at.items[clause]

    cdef int allocate(self) except -1 nogil:
        self.clauses.copy(self.context, True)
        self.clauses.index(self.context)
        self.broken.reserve(self.clauses.count() + 1)
        self.broken_at.fill(self.clauses.count(), 0)
        self.fewest, self.try_length = NONE, FIRST_TRY + FLIPS_PER_VARIABLE * <uint64_t>self.context.variables
        return self.improving.reserve(self.context.variables)

    cdef int start_try(self) except -1 nogil:
        """From a random assignment, since some starts lead nowhere however long they run."""
        cdef uint32_t clause, index, variables = self.context.variables
        cdef size_t size = self.clauses.count() * sizeof(ClauseState) + variables * sizeof(VariableState)
        cdef Literal literal
        self.memory.size = self.broken.size = self.improving.size = 0
        self.memory.fill(size // sizeof(int64_t), 0)
        self.states = <ClauseState*>self.memory.data()
        self.variables = <VariableState*>(self.states + self.clauses.count())
        self.try_end = self.flips + self.try_length
        self.try_length += self.try_length // 4
        for index in range(variables):
            self.variables[index].sign = random_word(&self.context.random) & 1
        for clause in range(self.clauses.count()):
            for index in range(self.clauses.size_of(clause)):
                literal = self.clauses.at(clause)[index]
                if literal == self.true_literal(variable_of(literal)):
                    self.states[clause].true_literals += 1
                    self.states[clause].satisfiers ^= variable_of(literal)
            if not self.states[clause].true_literals:
                self.note_broken(clause)
            self.add_weight(clause, FIRST_WEIGHT)
        self.context.counters.ticks += self.clauses.count()
        return 0

    cdef inline Literal true_literal(self, Variable variable) noexcept nogil:
        return positive(variable) | self.variables[variable].sign

    cdef void flip(self, Variable variable) noexcept nogil:
        cdef Literal lost = self.true_literal(variable)
        cdef uint32_t[::1] occurrences = self.clauses.occurrences
        cdef uint32_t[::1] first = self.clauses.first_occurrence
        cdef int64_t gain = self.variables[variable].gain
        cdef ClauseState* state
        cdef uint32_t index
        for index in range(first[negation(lost)], first[negation(lost) + 1]):
            state = &self.states[occurrences[index]]
            if state.true_literals == 1:
                self.raise_gain(state.satisfiers, state.weight)
            elif not state.true_literals:
                self.note_mended(occurrences[index])
                self.raise_gains(occurrences[index], -state.weight)
            state.true_literals += 1
            state.satisfiers ^= variable
        for index in range(first[lost], first[lost + 1]):
            state = &self.states[occurrences[index]]
            state.true_literals -= 1
            state.satisfiers ^= variable
            if state.true_literals == 1:
                self.variables[state.satisfiers].gain -= state.weight
            elif not state.true_literals:
                self.note_broken(occurrences[index])
                self.raise_gains(occurrences[index], state.weight)
        self.flips += 1
        self.variables[variable].gain, self.variables[variable].flipped_at = -gain, self.flips
        self.variables[variable].sign ^= 1
        self.context.counters.ticks += 4 + (first[(lost | 1) + 1] - first[positive(variable)]) // 4

    cdef Variable best_flip(self) noexcept nogil:
        """Of equal gains, the one that has waited longest. NONE at a local minimum."""
        cdef VariableState* best = NULL
        cdef VariableState* state
        cdef size_t index = 0
        while index < min(self.improving.size, <size_t>MOST_COMPARED):
            state = &self.variables[self.improving.items[index]]
            if state.gain <= 0:
                state.listed = False
                self.improving.items[index] = self.improving.pop()
                continue
            if not best or outranks(state, best):
                best = state
            index += 1
        self.context.counters.ticks += index // 4
        return <Variable>(best - self.variables) if best else NONE

    cdef uint32_t heaviest_neighbour(self, uint32_t clause) noexcept nogil:
        """A satisfied one of at least the first weight, or NONE. Of many, it looks at a random stretch."""
        cdef uint32_t index, at, first, count, other, size = self.clauses.size_of(clause), heaviest = NONE
        cdef uint32_t most = 1 + MOST_NEIGHBOURS // size
        cdef int64_t weight = FIRST_WEIGHT - 1
        cdef Literal literal
        for index in range(size):
            literal = self.clauses.at(clause)[index]
            first, count = self.clauses.first_occurrence[literal], self.clauses.degree(literal)
            if count > most:
                first, count = first + random_below(&self.context.random, count - most + 1), most
            for at in range(first, first + count):
                other = self.clauses.occurrences[at]
                if self.states[other].weight > weight and self.states[other].true_literals:
                    heaviest, weight = other, self.states[other].weight
            self.context.counters.ticks += 1 + count // 8
        return heaviest

    cdef uint32_t random_donor(self) noexcept nogil:
        cdef uint32_t clause, _
        for _ in range(100):
            clause = random_below(&self.context.random, self.clauses.count())
            self.context.counters.ticks += 1
            if self.states[clause].true_literals and self.states[clause].weight >= FIRST_WEIGHT:
                return clause
        return NONE

    cdef void transfer_to(self, uint32_t clause) noexcept nogil:
        cdef uint32_t donor = NONE
        if random_below(&self.context.random, RANDOM_DONORS):
            donor = self.heaviest_neighbour(clause)
        if donor == NONE:
            donor = self.random_donor()
        if donor == NONE:
            return
        cdef int64_t amount = self.states[donor].weight
        if amount > FIRST_WEIGHT:
            amount = (3 * amount + 7 * FIRST_WEIGHT) // 40
        self.add_weight(donor, -amount)
        self.add_weight(clause, amount)
        self.transfers += 1

    cdef int search(self, uint64_t end) except -1 nogil:
        cdef Variable variable
        cdef size_t index
        while self.broken.size and not self.context.out_of_ticks(end):
            variable = self.best_flip()
            if variable == NONE:
                for index in range(self.broken.size):
                    self.transfer_to(self.broken.items[index])
                    if self.context.stopping():
                        break
                continue
            self.flip(variable)
            if self.broken.size < self.fewest:
                self.fewest, self.fewest_at = self.broken.size, self.flips
            elif self.flips >= self.try_end:
                self.start_try()
        return 0

    cdef double deserved_share(self) noexcept nogil:
        cdef double nearness = min(1.0, NEAR / max(self.fewest, <size_t>1)) ** 2
        cdef double freshness = min(1.0, 3 * (self.fewest_at + 1.0) / (self.flips + 1.0))
        if self.fewest_at > 0.9 * self.flips:
            return max(FALLING_SHARE, MOST_SHARE * nearness)
        return max(LEAST_SHARE, MOST_SHARE * nearness * freshness)

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef uint64_t flips = self.flips, transfers = self.transfers
        cdef Variable variable
        if not self.variables:
            self.context.random = random_word(&main.random)
            self.allocate()
            self.start_try()
        self.search(budget.end)
        self.boost = self.deserved_share() / FIRST_SHARE
        main.counters.flips += self.flips - flips
        main.counters.weight_transfers += self.transfers - transfers
        if self.broken.size:
            return False
        for variable in range(1, self.context.variables):
            self.add_to_model(self.true_literal(variable))
        main.counters.local_models += 1
        return True


@cython.final
cdef class WeightTransfer(Specialist):
    def __cinit__(self):
        self.reasoning, self.derives, self.share = IMPLIED, False, FIRST_SHARE
        self.allowance, self.passes, self.delegated = 5e5, 2, True

    cdef bint prepare(self, Context context) noexcept nogil:
        """It sees only the clauses outside scopes, so it is no use where there is more to satisfy."""
        if context.query.assumptions.size or context.intake.original_constraints.size:
            return False
        return Specialist.prepare(self, context)

    cdef Attempt start(self, Context main, Context workspace):
        return TransferAttempt(workspace)
