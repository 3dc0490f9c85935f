"""The two bounds of an optimization, which its methods and its threads move towards each other.

An engine that optimizes is never asked anything else. So it may learn whatever holds in the models
that are cheaper than the best so far, and once it is refuted, that one is optimal.
"""

cimport cython
from libc.stdint cimport INT64_MAX, INT64_MIN, UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from satcore._core.loop cimport search, set_assumptions
from satcore._core.search cimport backtrack, import_literal, load_pending, propagate_all, refute
from satcore._core.simplify cimport reconstruct
from satcore._core.state cimport (
    CONFLICT_LIMIT, NONE, PINNED, PROPAGATION_LIMIT, RUNNING, SATISFIABLE, UNKNOWN,
    UNSATISFIABLE, Context, Literal, Lock, Owner, Stack, Variable, acquire, free_lock, new_lock, phase_of,
    release, variable_of, with_phase
)

# Uses from this folder: objective

cdef int64_t NO_MODEL = INT64_MAX

cdef enum:  # of whether a search has used up its ticks
    CONFLICTS_PER_CHECK = 8
    PROPAGATIONS_PER_CHECK = 5000


@cython.final
cdef class Incumbent:
    """The best that any thread has. It is read and written under the lock."""

    cdef Lock lock
    cdef int64_t cost
    cdef int64_t lower_bound
    cdef Stack true_numbers

    def __cinit__(self):
        self.lock, self.true_numbers = new_lock(), Stack()
        self.cost, self.lower_bound = NO_MODEL, INT64_MIN

    def __dealloc__(self):
        free_lock(self.lock)


@cython.final
cdef class Bounds:
    """One engine's view."""

    cdef Objective objective
    cdef Incumbent incumbent
    cdef int64_t cost    # of the best model, or NO_MODEL. Under a budget it can be less
    cdef int64_t lower_bound   # no model is cheaper than both this and `cost`
    cdef Stack best      # truths by slot
    cdef Stack truths    # likewise, of the model at hand
    cdef Stack user_phases    # the user's preferred phases
    cdef size_t slots    # that the formula had, before the methods added variables

    def __cinit__(self, Objective objective not None, Incumbent incumbent not None):
        self.objective, self.incumbent = objective, incumbent
        self.cost, self.lower_bound = NO_MODEL, objective.constant
        self.best, self.truths, self.user_phases = Stack(), Stack(), Stack()

    cdef int start(self, Context context) except -1 nogil:
        """At the root of the loaded formula. The variables of the objective stay for good."""
        cdef Variable variable
        cdef size_t index
        for index in range(self.objective.literals.size):
            variable = variable_of(import_literal(context, <int32_t>self.objective.literals.items[index]))
            context.flags[variable] |= PINNED
        for index in range(context.query.hinted.size):
            variable = variable_of(context.query.hinted.items[index])
            if variable:
                self.user_phases.push(
                    <uint32_t>context.names.external(with_phase(variable, context.phases.preferred[variable]))
                )
        return 0

    cdef int offer(self, Context context) except -1 nogil:
        """Takes the model in `truths` if it is the best so far, and returns whether it is."""
        cdef int64_t cost = self.objective.cost_of(context, self.truths)
        if cost >= self.cost:
            return False
        self.truths.size = self.slots
        self.best.swap(self.truths)
        self.cost = cost
        context.counters.improvements += 1
        context.settings.lucky = False  # otherwise it would improve by one trivial model at a time
        return True

    cdef int exchange(self, Context context) except -1 nogil:
        """Swaps the best model and the lower bound with the other threads."""
        acquire(self.incumbent.lock)
        try:
            if self.cost < self.incumbent.cost:
                publish_incumbent(self, context)
            elif self.cost > self.incumbent.cost:
                adopt_incumbent(self, context)
            if context.inconsistent:
                self.lower_bound = self.cost
            self.lower_bound = self.incumbent.lower_bound = max(self.lower_bound, self.incumbent.lower_bound)
        finally:
            release(self.incumbent.lock)
        return 0

    cdef int ask(self, Context context, Stack assumptions, uint64_t conflicts, uint64_t end) except -1 nogil:
        """Searches for so many conflicts or until a tick, offers any model, and returns an Answer."""
        cdef int answer = UNKNOWN
        if not load_pending(context):
            return UNKNOWN
        if context.inconsistent:
            return UNSATISFIABLE
        context.counters.solves += 1
        set_assumptions(context, assumptions)
        cdef uint64_t decisions, last_conflict = context.counters.conflicts + min(conflicts, UINT64_MAX // 2)
        while True:
            decisions = context.counters.decisions
            context.limits.conflicts = min(context.counters.conflicts + CONFLICTS_PER_CHECK, last_conflict)
            context.limits.propagations = context.counters.propagations + PROPAGATIONS_PER_CHECK
            answer = search(context)
            context.counters.ticks += 2 * (context.counters.decisions - decisions)  # a model can take many
            if context.limits.stop in (CONFLICT_LIMIT, PROPAGATION_LIMIT):
                context.limits.stop = RUNNING
            if answer != UNKNOWN or context.limits.stop:
                break
            if context.counters.ticks >= end or context.counters.conflicts >= last_conflict:
                break
        context.counters.ticks += assumptions.size // 4
        if answer == SATISFIABLE:
            reconstruct(context, self.truths)
            context.counters.ticks += (self.truths.size + context.removed.words.size) // 8
            self.offer(context)
        return answer

    cdef void guide(self, Context context, bint to_best, bint to_cheap) noexcept nogil:
        """Sets the preferred phases: as in the best model, then to save cost, then as the user prefers."""
        cdef Variable variable
        cdef uint32_t slot
        cdef size_t index
        for variable in range(1, context.variables):
            slot = context.names.slots.items[variable]
            context.phases.preferred[variable] = 0
            if to_best and slot < self.best.size:
                context.phases.preferred[variable] = 1 if self.best.items[slot] else -1
        for index in range(self.objective.literals.size if to_cheap else 0):
            prefer_literal(context, 0U - self.objective.literals.items[index])
        for index in range(self.user_phases.size):
            prefer_literal(context, self.user_phases.items[index])
        context.counters.ticks += context.variables // 8

    cdef inline bint closed(self) noexcept nogil:
        return self.lower_bound >= self.cost


cdef class Method(Owner):
    """A way to move a bound. It gets slices of time, more of them while it succeeds."""

    cdef Bounds bounds
    cdef bint from_below
    cdef double least_share  # against the other methods
    cdef double most_share
    cdef double share
    cdef double debt         # the ticks that it has had, each divided by its share at the time

    def __cinit__(self, Bounds bounds not None, *others):
        self.bounds = bounds

    cdef bint is_ready(self) noexcept nogil:
        return True

    cdef int enter(self, Context context) except -1 nogil:
        """At the root, before a slice."""
        return 0

    cdef int step(self, Context context, uint64_t end) except -1 nogil:
        """Works until the slice ends, or less long, and at most until it has a better model."""
        with gil:
            raise NotImplementedError

    cdef int leave(self, Context context) except -1 nogil:
        """At the root, after a slice."""
        return 0


cdef int settle_root(Context context) except -1 nogil:
    """Returns false on a stop, or if the formula is refuted."""
    backtrack(context, 0)
    while load_pending(context) and not context.inconsistent:
        if not propagate_all(context):
            refute(context)
        elif not context.intake.waiting():
            return True
    return False


cdef int publish_incumbent(Bounds self, Context context) except -1 nogil:
    cdef size_t slot
    self.incumbent.true_numbers.size = 0
    self.incumbent.true_numbers.reserve(self.best.size)
    for slot in range(1, self.best.size):
        if self.best.items[slot]:
            self.incumbent.true_numbers.push(context.names.numbers.items[slot])
    self.incumbent.cost = self.cost
    return 0


cdef int adopt_incumbent(Bounds self, Context context) except -1 nogil:
    cdef uint32_t slot
    cdef size_t index
    self.best.size = 0
    self.best.fill(self.slots, False)
    for index in range(self.incumbent.true_numbers.size):
        slot = context.names.slot_of(self.incumbent.true_numbers.items[index])
        if slot < self.slots:
            self.best.items[slot] = True
    self.cost = self.incumbent.cost
    return 0


cdef inline void prefer_literal(Context context, uint32_t external) noexcept nogil:
    cdef Literal literal = context.names.place_of(<int32_t>external)
    if literal != NONE:
        context.phases.preferred[variable_of(literal)] = phase_of(literal)
