"""A specialist for a formula that is an optimization in disguise: clauses, and one long sum.

It takes the sum's false terms for an objective, and raises a lower bound on that by cores. If the bound
passes the sum's slack, there is no model.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.loop cimport start_schedule
from satcore._core.search cimport BOTH, refute
from satcore._core.simplify cimport Budget
from satcore._core.state cimport (
    AT_LEAST, HIDDEN, OBJECTIVE, Context, Record, WideStack, record_at, terms_of, weights_of, words_in
)
from satcore._core.structure cimport Attempt, Specialist

from array import array

# Uses from this folder: bounds, cores, objective, terms

cdef enum:
    LEAST_TERMS = 50


cdef Record* dominant_sum(WideStack records) noexcept nogil:
    """The sum that makes up more than half of all constraints. NULL if none, or in an optimization."""
    cdef size_t offset = 0
    cdef Record* record
    cdef Record* found = NULL
    while offset < records.size:
        record = record_at(records, offset)
        offset += words_in(record)
        if record.kind == OBJECTIVE:
            return NULL
        if record.kind == AT_LEAST and not record.conditions and record.size >= LEAST_TERMS:
            found = record if 2 * words_in(record) > records.size else found
    return found


@cython.final
cdef class CoreAttempt(Attempt):
    cdef Bounds bounds
    cdef Method cores
    cdef int64_t slack
    cdef bint started

    cdef int take(self, const Record* sum) except -1:
        weights = array("q", [weights_of(sum)[index] for index in range(sum.size)])
        literals = array("i", [-terms_of(sum)[index] for index in range(sum.size)])
        cdef Objective objective = Objective(self.context, literals, weights, array("i"), array("q"))
        self.bounds = Bounds(objective, Incumbent())
        self.cores = CoreGuided(self.bounds, Terms(objective))
        self.slack = -sum.bound
        for weight in weights:
            self.slack += weight
        self.bounds.cost = self.slack + 1
        return 0

    cdef int raise_bound(self, uint64_t end) except -1 nogil:
        if not self.started and settle_root(self.context):
            self.bounds.start(self.context)
            self.bounds.slots, self.started = self.context.names.places.size, True
            self.cores.enter(self.context)
        while self.bounds.lower_bound <= self.slack < self.bounds.cost and not self.context.out_of_ticks(end):
            self.cores.step(self.context, end)
        return 0

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef uint64_t conflicts = main.limits.conflicts, propagations = main.limits.propagations
        cdef uint64_t cores = self.context.counters.cores + self.context.counters.exclusive_groups
        cdef uint32_t number
        cdef size_t slot
        self.raise_bound(budget.end)
        main.limits.conflicts, main.limits.propagations = conflicts, propagations
        main.counters.cores += self.context.counters.cores + self.context.counters.exclusive_groups - cores
        for slot in range(1, self.bounds.best.size):
            number = self.context.names.numbers.items[slot]
            if number < HIDDEN:
                self.model.push(number if self.bounds.best.items[slot] else 0U - number)
        if self.bounds.lower_bound > self.slack:
            refute(self.context)
        return self.context.inconsistent or self.bounds.cost <= self.slack


@cython.final
cdef class SumRefutation(Specialist):
    def __cinit__(self):
        self.share = 0.7

    cdef bint prepare(self, Context context) noexcept nogil:
        return Specialist.prepare(self, context) and dominant_sum(context.intake.original_constraints) != NULL

    cdef Attempt start(self, Context main, Context workspace):
        """The workspace searches and simplifies as the main context does, but has no specialists."""
        cdef CoreAttempt attempt = CoreAttempt(workspace)
        workspace.settings = main.settings
        workspace.settings.mode = BOTH  # so it starts focused, which is how its variables were added
        start_schedule(workspace)
        attempt.take(dominant_sum(main.intake.original_constraints))
        return attempt
