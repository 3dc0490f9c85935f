"""Branch and bound on the linear relaxation, for the problems on which cores are weak.

It first solves the relaxation at the root, and tightens it with cuts while those help. Only if that
bound keeps up with the cores' does it go on to search.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from satcore._core.search cimport BOTH, switch_mode
from satcore._core.state cimport NONE, Context, Literal, Stack

# Uses from this folder: bounds, cost_limit, cuts, problem, pruning, relaxation, simplex

cdef enum:
    PIVOTS_PER_STEP = 50
    MOST_CUT_ROUNDS = 50
    STALLED_ROUNDS = 3

cdef enum Stage:
    UNBUILT
    AT_THE_ROOT
    SEARCHING

cdef double LEAST_CUT_GAIN = 0.003  # of the gap, in a round
cdef double COMPETITIVE = 0.9       # of the rise that the cores have given the lower bound


@cython.final
cdef class BranchAndBound(Method):
    cdef CostLimit cost_limit
    cdef Problem problem
    cdef Relaxation relaxation
    cdef Cuts cuts
    cdef Pruning pruning
    cdef Stage stage
    cdef int64_t root_bound
    cdef uint32_t cut_rounds
    cdef uint32_t stalled
    cdef double last_objective
    cdef bint overflowed  # it has needed more rows than the simplex holds
    cdef bint infeasible  # at the root, which its search will confirm at once
    cdef Stack no_assumptions

    def __cinit__(self, Bounds bounds, CostLimit cost_limit not None, Problem problem not None):
        self.from_below, self.least_share, self.most_share = True, 0.3, 0.3
        self.cost_limit, self.problem, self.relaxation = cost_limit, problem, Relaxation(problem)
        self.cuts, self.pruning = Cuts(self.relaxation), Pruning(bounds, self.relaxation)
        self.root_bound, self.no_assumptions = bounds.lower_bound, Stack()

    cdef bint is_ready(self) noexcept nogil:
        cdef int64_t constant = self.bounds.objective.constant
        if self.stage != SEARCHING:
            return self.problem.variables > 0
        return self.infeasible or self.root_bound > constant and (
            self.root_bound - constant >= COMPETITIVE * (self.cost_limit.terms.lower_bound - constant)
        )

    cdef bint has_shrunk(self, Context context) noexcept nogil:
        """Whether half of the columns have a value for good."""
        cdef size_t index, assigned = 0
        cdef Literal literal
        for index in range(self.relaxation.numbers.size):
            literal = context.names.place_of(<int32_t>self.relaxation.numbers.items[index])
            assigned += literal != NONE and context.trail.values[literal] != 0
        return assigned > 20 + self.relaxation.numbers.size // 2

    cdef int enter(self, Context context) except -1 nogil:
        if self.stage == UNBUILT or self.has_shrunk(context):
            self.relaxation.build(context, self.bounds.objective.constant)
            self.cuts.start()
            self.pruning.start(context)
            self.stage, self.cut_rounds, self.stalled, self.last_objective = AT_THE_ROOT, 0, 0, -1e300
        return 0

    cdef int cut_again(self, Context context) except -1 nogil:
        """Returns whether it has added any."""
        cdef double objective = self.relaxation.simplex.objective
        cdef double gap = self.relaxation.cutoff(self.bounds.cost) - objective
        cdef size_t first = self.relaxation.pool.terms.count()
        gap = min(gap, 0.1 * (objective + self.relaxation.offset))
        self.stalled = self.stalled + 1 if objective - self.last_objective <= LEAST_CUT_GAIN * gap else 0
        self.last_objective = objective
        self.cut_rounds += 1
        if self.stalled >= STALLED_ROUNDS or self.cut_rounds > MOST_CUT_ROUNDS:
            return False
        return self.cuts.separate(context) and self.relaxation.add_violated_rows(context, first)

    cdef int solve_root(self, Context context, uint64_t end) except -1 nogil:
        cdef double cutoff = self.relaxation.cutoff(self.bounds.cost)
        cdef int verdict
        while self.stage == AT_THE_ROOT and not context.out_of_ticks(end):
            verdict = self.relaxation.simplex.solve(context, cutoff, PIVOTS_PER_STEP)
            if verdict == OPTIMAL and self.relaxation.add_violated_rows(context, 0):
                continue
            if verdict == OPTIMAL and self.relaxation.simplex.is_full():
                self.overflowed = True
            elif verdict == UNFINISHED or verdict == OPTIMAL and self.cut_again(context):
                continue
            self.stage, self.infeasible = SEARCHING, verdict == INFEASIBLE
        self.root_bound = max(self.root_bound, self.relaxation.exact_bound(context))
        self.bounds.lower_bound = max(self.bounds.lower_bound, self.root_bound)
        return 0

    cdef void weigh(self) noexcept nogil:
        """Sets its share of the time: the smaller its gap is than that of the cores, the larger the share."""
        cdef double cost = self.bounds.cost if self.bounds.cost != NO_MODEL else self.bounds.lower_bound + 1
        cdef double own = cost - self.root_bound, cores = cost - self.cost_limit.terms.lower_bound
        self.least_share = self.most_share = min(2 * cores / max(own, 1.0), 8.0) if own < cores else 0.25
        if self.overflowed or self.stage == AT_THE_ROOT and own >= cores:
            self.least_share = self.most_share = 0.15

    cdef int step(self, Context context, uint64_t end) except -1 nogil:
        if self.stage == AT_THE_ROOT:
            self.solve_root(context, end)
        elif self.cost_limit.switch_on(context):
            if not self.pruning.active:
                self.pruning.switch_on(context)
                self.bounds.guide(context, False, False)
            if context.settings.mode == BOTH and not context.schedule.stable:
                switch_mode(context)  # focused search restarts too often
            self.pruning.end = end
            context.schedule.presumed_easy_until = UINT64_MAX // 2  # no other mode, and no rephasing
            self.bounds.ask(context, self.no_assumptions, UINT64_MAX, end)
            context.schedule.presumed_easy_until = 0
        return 0

    cdef int leave(self, Context context) except -1 nogil:
        self.infeasible &= not self.pruning.active
        self.weigh()
        self.pruning.switch_off(context)
        return self.cost_limit.switch_off(context)
