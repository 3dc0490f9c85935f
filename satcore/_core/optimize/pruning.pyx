"""The linear relaxation as a constraint: it prunes, fixes by reduced costs, and chooses the branches.

Each exact combination is a sum, whose false literals are the reason for whatever it implies. A branch
goes on the fractional column that has moved the bound most so far (pseudo-costs: Bénichou and others, 1971).
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.search cimport Constraint, imply, most_active
from satcore._core.state cimport (
    NONE, PINNED, Context, Literal, Ranking, Stack, Variable, WideStack, resized, variable_of
)

# Uses from this folder: bounds, relaxation, simplex

cdef enum:
    MOST_PIVOTS = 200  # at a node, in each round
    MOST_ROUNDS = 4    # of adding violated rows
    LISTED = 4

cdef double INTEGRALITY_TOLERANCE = 1e-4


@cython.final
cdef class Pruning(Constraint):
    """The index of a variable is its column."""

    cdef Bounds bounds
    cdef Relaxation relaxation
    cdef uint64_t end           # of the slice
    cdef Stack changed          # columns whose value the simplex has yet to hear of
    cdef Stack wanted           # by column: its value or UNFIXED, plus 1; plus LISTED while it is there
    cdef bint solved            # the simplex's solution is optimal, and fits the trail
    cdef int64_t solved_for     # the best cost at that time

    # The combinations that have implied something: the false literals of each, the heaviest first.
    cdef Stack blamed
    cdef WideStack blamed_weights
    cdef Stack events           # for each: the size of the trail before it, and its start in those
    cdef WideStack reasons      # by column: the start of its event, and the weight that it can spare
    cdef Stack falsified
    cdef WideStack falsified_weights
    cdef Ranking by_weight
    cdef Stack conflict

    cdef double[::1] gains      # by literal: the bound's rise for each unit that it was pushed, summed
    cdef double[::1] trials     # and how often; the last of each is for all literals
    cdef uint32_t branch        # the literal that was decided last, until its effect is known
    cdef double branch_distance
    cdef double branch_objective

    def __cinit__(self, Bounds bounds not None, Relaxation relaxation not None):
        self.bounds, self.relaxation, self.by_weight = bounds, relaxation, Ranking()
        self.changed, self.wanted, self.blamed, self.events = Stack(), Stack(), Stack(), Stack()
        self.falsified, self.conflict = Stack(), Stack()
        self.blamed_weights, self.reasons, self.falsified_weights = WideStack(), WideStack(), WideStack()

    cdef int start(self, Context context) except -1 nogil:
        """While it is off, after the relaxation is built."""
        cdef size_t columns = self.relaxation.numbers.size
        self.numbers.size = self.changed.size = self.wanted.size = 0
        self.numbers.extend(self.relaxation.numbers.data(), columns)
        self.wanted.fill(columns, UNFIXED + 1)
        self.gains = resized(self, resized(self, self.gains, 0), 2 * columns + 1)
        self.trials = resized(self, resized(self, self.trials, 0), 2 * columns + 1)
        return self.reasons.fill(2 * columns, 0)

    cdef int switch_on(self, Context context) except -1 nogil:
        """At the root. Its variables stay for good, or each slice would have to bring them back."""
        cdef size_t index
        self.activate(context)
        for index in range(self.literals.size):
            context.flags[variable_of(self.literals.items[index])] |= PINNED
        context.constraints.external, self.solved, self.branch = <void*>self, False, NONE
        return 0

    cdef int switch_off(self, Context context) except -1 nogil:
        context.constraints.external = NULL
        self.deactivate(context)
        return update_simplex(self)

    cdef int on_assign(self, Context context, uint32_t index, bint value) except -1 nogil:
        return set_wanted_bound(self, index, value)

    cdef int on_unassign(self, Context context, uint32_t index) except -1 nogil:
        return set_wanted_bound(self, index, UNFIXED)

    cdef int on_backtrack(self, Context context, uint32_t position) except -1 nogil:
        self.branch = NONE
        while self.events.size and self.events.items[self.events.size - 2] >= position:
            self.blamed.size = self.blamed_weights.size = self.events.pop()
            self.events.pop()
        return 0

    cdef int propagate(self, Context context) except -1 nogil:
        update_simplex(self)
        if self.solved and self.solved_for == self.bounds.cost:
            return True
        cdef double cutoff = self.relaxation.cutoff(self.bounds.cost)
        cdef Verdict verdict = <Verdict>solve_node(self, context, cutoff)
        cdef double objective = cutoff if verdict == INFEASIBLE else self.relaxation.simplex.objective
        if self.branch != NONE and (verdict != INFEASIBLE or self.bounds.best.size):
            note_gain(self, min(objective, cutoff))
        self.branch, self.solved, self.solved_for = NONE, verdict == OPTIMAL, self.bounds.cost
        if context.counters.ticks >= self.end:
            context.limits.propagations = 0  # which ends the search
        if verdict not in (INFEASIBLE, CUT_OFF) and not may_fix(self, context, cutoff - objective):
            return True
        self.relaxation.combine(context, verdict, self.bounds.cost)
        return apply_combination(self, context)

    cdef int explain(self, Context context, uint32_t index, Stack reason) except -1 nogil:
        return explain_bound(self, self.reasons.items[2 * index], self.reasons.items[2 * index + 1], reason)

    cdef int decide(self, Context context) except -1 nogil:
        """With no fractional column, it follows the solution."""
        cdef uint32_t literal = choose_branch(self)
        cdef Variable variable
        context.counters.ticks += self.relaxation.simplex.basis.size // 4
        if literal != NONE:
            self.branch, self.branch_objective = literal, self.relaxation.simplex.objective
            self.branch_distance = 1 - self.relaxation.value_of(literal)
        else:
            variable = most_active(context)
            if variable >= self.indices.size or self.indices.items[variable] == NONE:
                return False
            literal = 2 * self.indices.items[variable]
            literal += self.relaxation.value_of(literal) < 0.5
        context.trail.decide(in_engine(self, literal))
        context.counters.decisions += 1
        return True


cdef inline Literal in_engine(Pruning self, uint32_t literal) noexcept nogil:
    return self.literals.items[literal >> 1] ^ (literal & 1)


cdef inline int set_wanted_bound(Pruning self, uint32_t column, int value) except -1 nogil:
    if self.wanted.items[column] < LISTED:
        self.changed.push(column)
    self.wanted.items[column] = LISTED + value + 1
    return 0


cdef int update_simplex(Pruning self) except -1 nogil:
    cdef uint32_t column
    cdef int value
    while self.changed.size:
        column = self.changed.pop()
        self.wanted.items[column] -= LISTED
        value = <int>self.wanted.items[column] - 1
        if value != self.relaxation.simplex.fixed[column]:
            self.solved &= self.relaxation.simplex.fixed[column] == UNFIXED
            self.solved &= fabs(self.relaxation.simplex.values[column] - value) < INTEGRALITY_TOLERANCE
            self.relaxation.simplex.fix(column, value)
    return 0


cdef void note_gain(Pruning self, double objective) noexcept nogil:
    cdef size_t overall = self.gains.shape[0] - 1
    cdef double gain = max(objective - self.branch_objective, 0.0) / self.branch_distance
    self.gains[self.branch] += gain
    self.trials[self.branch] += 1
    self.gains[overall] += gain
    self.trials[overall] += 1


cdef inline double expected_gain(Pruning self, uint32_t literal) noexcept nogil:
    """The mean over all literals counts as a tenth of a trial."""
    cdef size_t overall = self.gains.shape[0] - 1
    cdef double mean = (self.gains[overall] + 1e-3) / (self.trials[overall] + 1)
    cdef double gain = (self.gains[literal] + 0.1 * mean) / (self.trials[literal] + 0.1)
    return max(gain, 1e-3 * mean) * (1 - self.relaxation.value_of(literal))


cdef uint32_t choose_branch(Pruning self) noexcept nogil:
    """The side that the solution leans to, of the column whose two sides promise the most. Or NONE."""
    cdef uint32_t row, column, best = NONE
    cdef double value, score, best_score = 0
    for row in range(self.relaxation.simplex.basis.size):
        column = self.relaxation.simplex.basis.items[row]
        if column >= self.numbers.size or self.relaxation.simplex.fixed[column] != UNFIXED:
            continue
        value = self.relaxation.simplex.values[column]
        score = expected_gain(self, 2 * column) * expected_gain(self, 2 * column + 1)
        if INTEGRALITY_TOLERANCE < value < 1 - INTEGRALITY_TOLERANCE and score > best_score:
            best, best_score = 2 * column + (value < 0.5), score
    return best


cdef bint may_fix(Pruning self, Context context, double gap) noexcept nogil:
    cdef uint32_t column
    context.counters.ticks += self.numbers.size // 10
    for column in range(self.numbers.size):
        if fabs(self.relaxation.simplex.reduced[column]) > gap:
            if self.relaxation.simplex.fixed[column] == UNFIXED:
                return True
    return False


cdef int open_event(Pruning self, Context context) except -1 nogil:
    cdef size_t index
    self.events.push(context.trail.size)
    self.events.push(<uint32_t>self.blamed.size)
    self.falsified_weights.rank_falling(self.by_weight)
    for index in range(self.falsified.size):
        self.blamed.push(self.falsified.items[self.by_weight.item(index)])
        self.blamed_weights.push(self.falsified_weights.items[self.by_weight.item(index)])
    context.counters.ticks += self.falsified.size
    return 0


cdef int explain_bound(Pruning self, size_t start, int64_t spared, Stack reason) except -1 nogil:
    while spared >= 0:
        reason.push(self.blamed.items[start])
        spared -= self.blamed_weights.items[start]
        start += 1
    return 0


cdef int apply_combination(Pruning self, Context context) except -1 nogil:
    """Returns false at a conflict."""
    cdef int64_t weight, lost = 0, root_slack = -self.relaxation.bound
    cdef int64_t* weights = self.relaxation.weights.data()
    cdef size_t start = self.blamed.size, events = self.events.size
    cdef uint32_t literal
    cdef Literal own
    self.falsified.size = self.falsified_weights.size = 0
    for literal in range(2 * self.numbers.size):
        weight, own = weights[literal], in_engine(self, literal)
        if not weight or context.trail.values[own] >= 0:
            root_slack += weight
        elif context.trail.level_of(own):
            root_slack, lost = root_slack + weight, lost + weight
            self.falsified.push(own)
            self.falsified_weights.push(weight)
    context.counters.ticks += self.numbers.size // 2
    if lost > root_slack:
        open_event(self, context)
        self.conflict.size = 0
        explain_bound(self, start, root_slack, self.conflict)
        self.events.size, self.blamed.size, self.blamed_weights.size = events, start, start
        context.counters.pruned += 1
        return self.report_conflict(context, self.conflict)
    for literal in range(2 * self.numbers.size):
        if weights[literal] > root_slack - lost and not context.trail.values[in_engine(self, literal)]:
            if self.events.size == events:
                open_event(self, context)
            self.reasons.items[literal & ~1U] = start
            self.reasons.items[literal | 1] = root_slack - weights[literal]
            imply(self, context, in_engine(self, literal))
            context.counters.reduced_cost_fixings += 1
    return True


cdef int solve_node(Pruning self, Context context, double cutoff) except -1 nogil:
    """Returns a Verdict."""
    cdef int _, verdict = self.relaxation.simplex.solve(context, cutoff, MOST_PIVOTS)
    for _ in range(MOST_ROUNDS):
        if verdict != OPTIMAL or not self.relaxation.add_violated_rows(context, 0):
            break
        verdict = self.relaxation.simplex.solve(context, cutoff, MOST_PIVOTS)
    return verdict
