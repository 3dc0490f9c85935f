"""Runs the methods of optimization in turns on one engine, with the most effort where a bound moves.

It returns after each better model, so that the caller can report it, and then goes on where it was.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport UINT64_MAX, int64_t, uint32_t, uint64_t

from satcore._core.loop cimport model_of
from satcore._core.portable cimport seconds
from satcore._core.search cimport backtrack
from satcore._core.state cimport NONE, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Context, Counters, Routine

# Uses from this folder: bounds, branching, cores, cost_limit, descent, local, objective, problem, terms

cdef enum:
    MOST_METHODS = 5
    SHORTEST_SLICE = 100000  # ticks
    EARLY_TICKS = 150000000  # a few seconds
    SLICE_PASSES = 8  # over the formula, since each slice starts at the root
    SLICES_PER_DOUBLING = 40  # of the time so far


cdef struct Turn:
    void* method
    double* seconds


cdef void update_share(Method method, uint64_t all_ticks, uint64_t ticks, bint success) noexcept nogil:
    """Raises a method's share after a success, and lowers it otherwise.

    Early on, methods that raise the lower bound are favoured: they finish most problems that are easy.
    """
    cdef double least = method.least_share
    if not method.from_below:
        least *= min(0.25 + all_ticks / <double>EARLY_TICKS, 1.0)
    method.debt += ticks / method.share
    method.share = min(max(method.share * (2 if success else 0.7), least), method.most_share)


@cython.final
cdef class Optimizer(Routine):
    cdef Context context
    cdef Bounds bounds
    cdef Problem problem
    cdef list methods
    cdef Turn turns[<int>MOST_METHODS]
    cdef uint32_t count
    cdef bint started
    cdef uint32_t current     # the turn whose slice is under way, or NONE
    cdef uint64_t slice_start  # in those
    cdef uint64_t slice_end
    cdef int64_t slice_bound
    cdef bint success         # of that slice
    cdef uint64_t pause       # the tick at which `run` returns for now
    cdef uint64_t ticks       # of all its steps
    cdef double clock         # the debt at which the last slice began

    def __cinit__(
        self, Context context not None, Objective objective, Incumbent incumbent, bint below, bint above
    ):
        cdef Terms terms = Terms(objective)
        cdef Counters* time = &context.counters
        self.context, self.methods, self.current, self.pause = context, [], NONE, UINT64_MAX
        context.intake.has_objective = True
        self.bounds, self.problem = Bounds(objective, incumbent), Problem()
        cdef CostLimit cost_limit = CostLimit(self.bounds, terms)
        self.add(Descent(self.bounds, cost_limit), &time.descent_seconds)
        if below and context.settings.core_guided:
            self.add(CoreGuided(self.bounds, terms), &time.core_guided_seconds)
        if above and context.settings.local_search:
            self.add(LocalSearch(self.bounds, self.problem), &time.local_search_seconds)
        if above and context.settings.neighbourhoods:
            self.add(Neighbourhoods(self.bounds, cost_limit, self.problem), &time.neighbourhood_seconds)
        if below and context.settings.relaxation:
            self.add(BranchAndBound(self.bounds, cost_limit, self.problem), &time.relaxation_seconds)

    cdef int add(self, Method method, double* timer) except -1:
        method.share = method.least_share
        self.methods.append(method)
        self.turns[self.count] = Turn(<void*>method, timer)
        self.count += 1
        return 0

    cdef inline void* at(self, uint32_t turn) noexcept nogil:
        return self.turns[turn].method

    def state(self):
        """The best cost, or None; and a cost that no model is below."""
        cdef int64_t cost = self.bounds.cost
        return None if cost == NO_MODEL else cost, min(self.bounds.lower_bound, cost)

    def best_model(self):
        return model_of(self.context, self.bounds.best)

    cdef int begin_slice(self, Context context) except -1 nogil:
        """Gives the next slice to the method with the least debt. Time spent not ready gives no advantage."""
        cdef double least = INFINITY
        cdef uint32_t turn
        for turn in range(self.count):
            if (<Method>self.at(turn)).is_ready() and (<Method>self.at(turn)).debt < least:
                self.current, least = turn, (<Method>self.at(turn)).debt
        self.clock = (<Method>self.at(self.current)).debt = max(least, self.clock)
        self.slice_start, self.slice_bound = self.ticks, self.bounds.lower_bound
        self.success = False
        self.slice_end = self.ticks + 1 + <uint64_t>(
            max(<double>SHORTEST_SLICE, SLICE_PASSES * <double>context.formula_words())
            / context.limits.speedup
            + self.ticks / <double>SLICES_PER_DOUBLING
        )
        return (<Method>self.at(self.current)).enter(context)

    cdef int end_slice(self, Context context) except -1 nogil:
        backtrack(context, 0)
        (<Method>self.at(self.current)).leave(context)
        update_share(<Method>self.at(self.current), self.ticks, self.ticks - self.slice_start, self.success)
        self.current = NONE
        return 0

    cdef bint is_closing(self) noexcept nogil:
        """Whether the lower bound has risen fast enough in this slice to reach the cost before long."""
        cdef double rise = <double>self.bounds.lower_bound - self.slice_bound
        if self.bounds.cost == NO_MODEL:
            return rise > 0
        return rise * SLICES_PER_DOUBLING > <double>self.bounds.cost - self.bounds.lower_bound

    cdef int take_step(self, Context context) except -1 nogil:
        cdef int64_t cost = self.bounds.cost
        cdef uint64_t ticks = context.counters.ticks
        cdef double start = seconds()
        if self.current == NONE:
            if not settle_root(context):
                return 0
            self.begin_slice(context)
        (<Method>self.at(self.current)).step(context, context.counters.ticks + self.slice_end - self.ticks)
        context.counters.ticks += 1
        self.ticks += context.counters.ticks - ticks
        self.turns[self.current].seconds[0] += seconds() - start
        self.success |= self.bounds.cost < cost or self.is_closing()
        if self.ticks >= self.slice_end or not (<Method>self.at(self.current)).is_ready():
            self.end_slice(context)
        return 0

    cdef int start(self, Context context) except -1 nogil:
        if not settle_root(context):
            return 0
        self.bounds.start(context)
        if settle_root(context):
            self.problem.copy(context, self.bounds.objective)
            self.bounds.slots, self.started = context.names.places.size, True
        return 0

    cdef int run(self, Context context) except -1 nogil:
        """SATISFIABLE for a better model, and UNSATISFIABLE once there is none."""
        cdef int64_t cost = self.bounds.cost
        if not self.started:
            self.start(context)
        if not self.started and not context.inconsistent:
            return UNKNOWN
        while True:
            self.bounds.exchange(context)
            if self.bounds.cost < cost:
                return SATISFIABLE
            if self.bounds.closed():
                return UNSATISFIABLE
            if context.stopping() or context.counters.ticks >= self.pause:
                return UNKNOWN
            self.take_step(context)
