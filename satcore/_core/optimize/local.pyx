"""Lowers the cost by local search, with penalties that grow on the rows that stay broken.

It flips the best of some variables that improve the score. Where there is none, broken rows get heavier
or, with none broken, the objective does, and a broken row or a paid term forces a flip. That follows
SATLike (Lei and Cai, IJCAI 2018) and NuPBO (Chu, Cai, Luo, Lei and Peng, CP 2023).

A term whose only job is to relax one clause is no variable here: that clause is a soft row instead.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint32_t, uint64_t

from satcore._core.state cimport (
    NONE, Context, Literal, Stack, Variable, WideStack, negation, positive, random_below, resized,
    sign_of, variable_of
)

# Uses from this folder: bounds, problem

cdef enum:
    SAMPLES = 30  # of the improving variables, or of a long row
    TENURE = 6    # a flipped variable rests for up to this many flips
    ROW_WORDS = 6
    LEAST_RUN = 100000  # flips without a better model, before it starts over
    RUN_PER_VARIABLE = 200

cdef double NEGLIGIBLE = 1e-7
cdef double RESCORING_STEP = 1.03  # the objective's weight takes effect once it has grown by this factor

cdef struct Row:
    int64_t surplus  # the weight of its true terms, less its bound
    int64_t heaviest
    int64_t cost     # of a soft row
    double penalty   # for each unit of weight that it lacks
    double unit      # what a hard row's penalty grows by
    uint32_t relaxer  # the literal that pays for a soft row, or NONE
    uint32_t place   # in its list of broken rows


@cython.final
cdef class LocalSearch(Method):
    cdef Problem problem
    cdef Rows rows
    cdef WideStack states        # by row
    cdef WideStack occurring     # by place in the occurrences: the term's weight
    cdef int8_t[::1] truths      # by variable
    cdef double[::1] gains       # by twice the variable: what a flip saves in penalties; then in cost
    cdef uint64_t[::1] flipped_at
    cdef Stack improving         # holds every variable with a positive score, and maybe others
    cdef Stack is_listed
    cdef Stack broken            # hard rows
    cdef Stack paid              # soft rows
    cdef Stack since_best        # the flips, or more than there are variables
    cdef double weight           # of the objective
    cdef double next_weight
    cdef uint64_t flips
    cdef uint64_t restart_at
    cdef int64_t cost
    cdef int64_t least_cost      # of its models since it last started
    cdef int64_t started_from
    cdef int8_t[::1] best
    cdef bint finished           # no row is broken, hard or soft, so there is nothing to improve

    def __cinit__(self, Bounds bounds, Problem problem not None):
        assert sizeof(Row) == ROW_WORDS * sizeof(int64_t)
        self.least_share, self.most_share = 0.2, 2
        self.problem, self.rows, self.states, self.occurring = problem, Rows(), WideStack(), WideStack()
        self.improving, self.is_listed, self.since_best = Stack(), Stack(), Stack()
        self.broken, self.paid = Stack(), Stack()

    cdef inline Row* row(self, uint32_t number) noexcept nogil:
        return <Row*>self.states.data() + number

    cdef inline bint is_true(self, Literal literal) noexcept nogil:
        return self.truths[variable_of(literal)] != sign_of(literal)

    cdef inline double score(self, Variable variable) noexcept nogil:
        return self.gains[2 * variable] + self.weight * self.gains[2 * variable + 1]

    # Setting up

    cdef bint relaxes(self, Literal literal, uint32_t number) noexcept nogil:
        return (
            self.problem.costs.items[literal] > 0
            and self.problem.rows.bounds.items[number] == 1
            and self.problem.rows.terms.degree(literal) == 1
            and not self.problem.rows.terms.degree(negation(literal))
        )

    cdef int close_row(self, int64_t bound, Literal relaxer) except -1 nogil:
        cdef int64_t cost = 0 if relaxer == NONE else self.problem.costs.items[relaxer]
        cdef Row row = Row(surplus=0, heaviest=0, cost=cost, penalty=0, unit=0, relaxer=relaxer, place=0)
        cdef size_t index, start = self.rows.terms.starts.last()
        cdef double total = 0
        for index in range(start, self.rows.weights.size):
            self.rows.weights.items[index] = min(self.rows.weights.items[index], bound)
            row.heaviest = max(row.heaviest, self.rows.weights.items[index])
            total += self.rows.weights.items[index]
        row.unit = (self.rows.weights.size - start) / total
        self.rows.close(bound)
        return self.states.extend(&row, ROW_WORDS)

    cdef int build_rows(self) except -1 nogil:
        """A term that relaxes no clause is a soft row of its own negation."""
        cdef uint32_t number, index
        cdef Literal literal, relaxer
        self.is_listed.fill(self.problem.variables, False)
        for number in range(self.problem.rows.terms.count()):
            relaxer = NONE
            for index in range(self.problem.rows.terms.size_of(number)):
                literal = self.problem.rows.terms.at(number)[index]
                if relaxer == NONE and self.relaxes(literal, number):
                    relaxer, self.is_listed.items[variable_of(literal)] = literal, True
                else:
                    self.rows.add_term(literal, self.problem.rows.row_weights(number)[index])
            self.close_row(self.problem.rows.bounds.items[number], relaxer)
        for literal in range(2, 2 * self.problem.variables):
            if self.problem.costs.items[literal] and not self.is_listed.items[variable_of(literal)]:
                if not self.problem.fixed.items[self.problem.slots.items[variable_of(literal)]]:
                    self.rows.add_term(negation(literal), 1)
                    self.close_row(1, literal)
        return 0

    cdef int build(self, Context context) except -1 nogil:
        cdef uint32_t number, index, variables = self.problem.variables
        cdef Literal literal
        self.build_rows()
        self.rows.terms.index_literals(2 * variables)
        self.occurring.fill(self.rows.weights.size, 0)
        self.since_best.fill(2 * variables, 0)  # for now, how many of each literal's are filled
        for number in range(self.rows.terms.count()):
            for index in range(self.rows.terms.size_of(number)):
                literal = self.rows.terms.at(number)[index]
                self.occurring.items[
                    self.rows.terms.first_occurrence[literal] + self.since_best.items[literal]
                ] = self.rows.row_weights(number)[index]
                self.since_best.items[literal] += 1
        self.truths, self.best = resized(self, self.truths, variables), resized(self, self.best, variables)
        self.gains = resized(self, self.gains, 2 * variables)
        self.flipped_at = resized(self, self.flipped_at, variables)
        context.counters.ticks += self.rows.weights.size
        return 0

    cdef inline void postpone_restart(self) noexcept nogil:
        self.restart_at = self.flips + LEAST_RUN + RUN_PER_VARIABLE * <uint64_t>self.problem.variables

    cdef int restart(self, Context context, bint from_best) except -1 nogil:
        """From the best model, or else from the cheap side of each term."""
        cdef int64_t* costs = self.problem.costs.data()
        cdef uint32_t number, index, softs = 0
        cdef double total = 0
        cdef Variable variable
        cdef Row* row
        for variable in range(1, self.problem.variables):
            if from_best:
                self.truths[variable] = self.bounds.best.items[self.problem.slots.items[variable]]
            elif costs[positive(variable)] or costs[negation(positive(variable))]:
                self.truths[variable] = not costs[positive(variable)]
            else:
                self.truths[variable] = random_below(&context.random, 2)
            self.gains[2 * variable] = self.gains[2 * variable + 1] = self.is_listed.items[variable] = 0
        self.improving.size = self.broken.size = self.paid.size = self.cost = 0
        for number in range(self.rows.terms.count()):
            softs += self.row(number).cost > 0
            total += self.row(number).cost
        self.weight = self.next_weight = 1
        for number in range(self.rows.terms.count()):
            row = self.row(number)
            row.penalty = row.cost * (softs / total) if row.cost else row.unit
            row.surplus = -self.rows.bounds.items[number]
            for index in range(self.rows.terms.size_of(number)):
                if self.is_true(self.rows.terms.at(number)[index]):
                    row.surplus += self.rows.row_weights(number)[index]
            if row.surplus < 0:
                self.note_broken(number)
            self.credit(number, row.surplus, row.penalty)
        self.since_best.fill(self.problem.variables + 1, 0)
        self.least_cost, self.started_from = INT64_MAX, self.bounds.cost
        self.postpone_restart()
        context.counters.ticks += self.rows.weights.size
        return 0

    # Scores

    cdef inline int offer(self, Variable variable) except -1 nogil:
        if not self.is_listed.items[variable] and self.score(variable) > NEGLIGIBLE:
            self.is_listed.items[variable] = True
            self.improving.push(variable)
        return 0

    cdef int credit(self, uint32_t number, int64_t surplus, double penalty) except -1 nogil:
        """Adds to each variable of a row what its flip would save, at this surplus and penalty."""
        cdef Literal* literals = self.rows.terms.at(number)
        cdef int64_t* weights = self.rows.row_weights(number)
        cdef uint32_t index, side = self.row(number).cost > 0
        cdef int64_t saving
        for index in range(self.rows.terms.size_of(number)):
            saving = saving_of(self.is_true(literals[index]), weights[index], surplus)
            if saving:
                self.gains[2 * variable_of(literals[index]) + side] += penalty * saving
                self.offer(variable_of(literals[index]))
        return 0

    cdef int note_broken(self, uint32_t number) except -1 nogil:
        cdef Row* row = self.row(number)
        self.cost += row.cost
        row.place = <uint32_t>(self.paid.size if row.cost else self.broken.size)
        return self.paid.push(number) if row.cost else self.broken.push(number)

    cdef void note_mended(self, uint32_t number) noexcept nogil:
        cdef Row* row = self.row(number)
        cdef uint32_t* listed = self.paid.data() if row.cost else self.broken.data()
        cdef uint32_t last = self.paid.pop() if row.cost else self.broken.pop()
        self.cost -= row.cost
        listed[row.place] = last
        self.row(last).place = row.place

    cdef int shift_rows(self, Context context, Literal literal, int64_t sign) except -1 nogil:
        """A literal has become true, or with a sign of -1 false. The gains of its own variable are spared."""
        cdef uint32_t at, index, number, size, ticks = 0
        cdef Literal* literals
        cdef int64_t* weights
        cdef int64_t before, change
        cdef bint true
        cdef Row* row
        cdef uint32_t* first = &self.rows.terms.first_occurrence[literal]
        for at in range(first[0], first[1]):
            number = self.rows.terms.occurrences[at]
            row = self.row(number)
            before = row.surplus
            row.surplus += sign * self.occurring.items[at]
            ticks += 4
            if min(before, row.surplus) >= row.heaviest or max(before, row.surplus) <= -row.heaviest:
                continue
            if row.surplus < 0 <= before:
                self.note_broken(number)
            elif before < 0 <= row.surplus:
                self.note_mended(number)
            literals, size = self.rows.terms.at(number), self.rows.terms.size_of(number)
            weights = self.rows.row_weights(number)
            ticks += 8 + 2 * size
            for index in range(size):
                true = self.is_true(literals[index])
                change = saving_of(true, weights[index], row.surplus)
                change -= saving_of(true, weights[index], before)
                if change and literals[index] != literal:
                    self.gains[2 * variable_of(literals[index]) + (row.cost > 0)] += row.penalty * change
                    self.offer(variable_of(literals[index]))
        context.counters.ticks += 1 + ticks // 8
        return 0

    cdef int flip(self, Context context, Variable variable) except -1 nogil:
        cdef Literal literal = positive(variable) | self.truths[variable]
        self.truths[variable] ^= 1
        self.gains[2 * variable] = -self.gains[2 * variable]
        self.gains[2 * variable + 1] = -self.gains[2 * variable + 1]
        self.shift_rows(context, literal, 1)
        self.shift_rows(context, negation(literal), -1)
        self.offer(variable)
        self.flips += 1
        self.flipped_at[variable] = self.flips + random_below(&context.random, TENURE)
        if self.since_best.size <= self.problem.variables:
            self.since_best.push(variable)
        return 0

    # Choosing

    cdef inline bint is_better(self, Variable one, Variable other) noexcept nogil:
        """Whether `one` has the higher score. A tie goes to the variable that was flipped longer ago."""
        if other == NONE or self.score(one) > self.score(other) + NEGLIGIBLE:
            return True
        cdef bint tied = self.score(one) > self.score(other) - NEGLIGIBLE
        return tied and self.flipped_at[one] < self.flipped_at[other]

    cdef Variable pick_improving(self, Context context) noexcept nogil:
        cdef Variable variable, best = NONE
        cdef uint32_t place, tried = 0
        while tried < min(self.improving.size, <size_t>SAMPLES):
            place = tried
            if self.improving.size > SAMPLES:
                place = random_below(&context.random, <uint32_t>self.improving.size)
            variable = self.improving.items[place]
            if self.score(variable) <= NEGLIGIBLE:
                self.is_listed.items[variable] = False
                self.improving.items[place] = self.improving.last()
                self.improving.pop()
                continue
            tried += 1
            if self.flipped_at[variable] < self.flips and self.is_better(variable, best):
                best = variable
        context.counters.ticks += 2 + tried // 2
        return best

    cdef Variable pick_mending(self, Context context, uint32_t number) noexcept nogil:
        """The best false term of a broken row; of a long one, among a stretch of them."""
        cdef uint32_t index, tried = 0, size = self.rows.terms.size_of(number)
        cdef uint32_t start = random_below(&context.random, size)
        cdef Variable best = NONE, resting = NONE
        cdef Literal literal
        for index in range(size):
            literal = self.rows.terms.at(number)[(start + index) % size]
            if self.is_true(literal):
                continue
            if self.flipped_at[variable_of(literal)] >= self.flips:
                resting = variable_of(literal)
            elif self.is_better(variable_of(literal), best):
                best = variable_of(literal)
            tried += 1
            if tried == SAMPLES:
                break
        context.counters.ticks += 2 + index // 4
        return resting if best == NONE else best

    cdef int raise_penalties(self, Context context) except -1 nogil:
        cdef Variable variable
        cdef size_t index
        cdef Row* row
        for index in range(self.broken.size):
            row = self.row(self.broken.items[index])
            row.penalty += row.unit
            self.credit(self.broken.items[index], row.surplus, row.unit)
            context.counters.ticks += 1 + self.rows.terms.size_of(self.broken.items[index]) // 4
        self.next_weight += not self.broken.size
        if self.next_weight > RESCORING_STEP * self.weight:
            self.weight = self.next_weight
            for variable in range(1, self.problem.variables):
                self.offer(variable)
            context.counters.ticks += self.problem.variables // 4
        return 0

    cdef int pick(self, Context context) except -1 nogil:
        """Returns a variable, or NONE if nothing is broken or paid for."""
        cdef Variable variable = self.pick_improving(context)
        if variable != NONE or not (self.broken.size or self.paid.size):
            return variable
        self.raise_penalties(context)
        cdef uint32_t* rows = self.broken.data() if self.broken.size else self.paid.data()
        cdef size_t count = self.broken.size if self.broken.size else self.paid.size
        return self.pick_mending(context, rows[random_below(&context.random, <uint32_t>count)])

    # Models

    cdef void save_best(self) noexcept nogil:
        cdef bint overflowed = self.since_best.size > self.problem.variables
        cdef Variable variable
        cdef size_t index
        for index in range(self.problem.variables if overflowed else self.since_best.size):
            variable = <Variable>index if overflowed else self.since_best.items[index]
            self.best[variable] = self.truths[variable]
        self.since_best.size, self.least_cost = 0, self.cost

    cdef int offer_best(self, Context context) except -1 nogil:
        cdef uint32_t number, index, slot
        cdef Variable variable
        cdef Literal literal, relaxer
        cdef bint broken
        self.bounds.truths.size = 0
        for slot in range(self.problem.fixed.size):
            self.bounds.truths.push(self.problem.fixed.items[slot] == 1)
        for variable in range(1, self.problem.variables):
            if not self.problem.fixed.items[self.problem.slots.items[variable]]:
                self.bounds.truths.items[self.problem.slots.items[variable]] = self.best[variable]
        for number in range(self.problem.rows.terms.count()):
            relaxer, broken = self.row(number).relaxer, True
            for index in range(self.rows.terms.size_of(number) if relaxer != NONE else 0):
                literal = self.rows.terms.at(number)[index]
                broken &= self.best[variable_of(literal)] == sign_of(literal)
            if relaxer != NONE:
                slot = self.problem.slots.items[variable_of(relaxer)]
                self.bounds.truths.items[slot] = broken != sign_of(relaxer)
        context.counters.ticks += self.rows.weights.size // 2
        if self.problem.is_model(self.bounds.truths):
            context.counters.local_improvements += self.bounds.offer(context)
        else:
            assert False, "local search has lost count"
        return 0

    cdef bint is_ready(self) noexcept nogil:
        return self.problem.complete and not self.finished

    cdef int step(self, Context context, uint64_t end) except -1 nogil:
        cdef uint64_t flips = self.flips
        cdef bint improved = False
        cdef Variable variable = 0
        if not self.restart_at:
            self.build(context)
        if self.flips >= self.restart_at or self.bounds.cost < self.started_from:
            self.restart(context, self.bounds.best.size and random_below(&context.random, 4))
        end = max(end, context.counters.ticks + self.rows.weights.size)
        while variable != NONE and not context.out_of_ticks(end):
            if not self.broken.size and self.cost < self.least_cost:
                self.save_best()
                improved = True
                self.postpone_restart()
            variable = self.pick(context)
            if variable != NONE:
                self.flip(context, variable)
        context.counters.flips += self.flips - flips
        if improved:
            self.offer_best(context)
            self.started_from = self.bounds.cost
        self.finished = variable == NONE
        return 0


cdef inline int64_t saving_of(bint true, int64_t weight, int64_t surplus) noexcept nogil:
    """How much less a row would lack with this term flipped."""
    return min(surplus + (-weight if true else weight), 0) - min(surplus, 0)
