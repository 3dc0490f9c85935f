"""A specialist that brings the methods of optimization to a formula that has sums, but no objective.

It takes the longest sum for a *budget*: the weight of its false terms must not exceed its slack. A workspace
has the rest of the formula, and minimizes that weight. A model within the budget is a model of the formula,
and a lower bound beyond it refutes the formula. Dearer models are only stepping stones, so once those stop
improving, the optimizer is told to look within the budget alone.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.constraints cimport Store, store_of
from satcore._core.loop cimport start_schedule
from satcore._core.search cimport BOTH, refute
from satcore._core.simplify cimport Budget
from satcore._core.state cimport (
    AT_LEAST, DERIVED_XOR, HIDDEN, Context, Counters, Record, WideStack, copy_record, record_at, terms_of,
    weights_of, words_in
)
from satcore._core.structure cimport Attempt, Specialist

from array import array

# Uses from this folder: bounds, objective, optimizer

cdef enum:
    LEAST_PATIENCE = 50000000  # ticks without a better model
    FEW_SUMS = 8

cdef double DOMINANT_BOOST = 10   # on its share, if the budget stands out, as an objective would
cdef double RECOVERED_BOOST = 0.2  # if every sum came as clauses, which the search handles as ever


cdef struct Survey:
    Record* longest  # among the sums that have no condition. Of equals, the last
    int64_t rivals   # how many of them are at least half as long


cdef void survey_sums(WideStack records, Survey* survey, bint counting_rivals) noexcept nogil:
    cdef size_t offset = 0
    cdef Record* record
    while offset < records.size:
        record = record_at(records, offset)
        offset += words_in(record)
        if record.kind != AT_LEAST or record.conditions:
            continue
        if counting_rivals:
            survey.rivals += 2 * record.size >= survey.longest.size
        elif not survey.longest or record.size >= survey.longest.size:
            survey.longest = record


cdef Survey survey_input(Context context) noexcept nogil:
    cdef Survey survey = Survey(NULL, 0)
    cdef int counting_rivals
    for counting_rivals in range(2):
        survey_sums(context.intake.recovered_sums, &survey, counting_rivals)
        survey_sums(context.intake.original_constraints, &survey, counting_rivals)
    return survey


@cython.final
cdef class BudgetAttempt(Attempt):
    cdef Optimizer optimizer
    cdef Bounds bounds
    cdef int64_t slack
    cdef uint64_t ticks        # of all its turns
    cdef uint64_t improved_at  # in those
    cdef Counters reported     # the workspace's counters, as far as the main context has them

    cdef int take_records(self, WideStack records, const Record* budget) except -1:
        cdef Store store = store_of(self.context)
        cdef size_t offset = 0
        cdef Record* record
        while offset < records.size:
            record = record_at(records, offset)
            offset += words_in(record)
            if record != budget and record.kind != DERIVED_XOR:
                copy_record(store.pending, record)
        self.context.intake.constraints_due = store.pending.size > 0
        return 0

    cdef int take_budget(self, const Record* budget) except -1:
        """With none, every model is within it."""
        weights, literals = array("q"), array("i")
        for index in range(budget.size if budget else 0):
            weights.append(weights_of(budget)[index])
            literals.append(-terms_of(budget)[index])
        self.slack = sum(weights) - budget.bound if budget else 0
        objective = Objective(self.context, literals, weights, array("i"), array("q"))
        self.optimizer = Optimizer(self.context, objective, Incumbent(), True, True)
        self.bounds = self.optimizer.bounds
        return 0

    cdef int optimize(self, uint64_t end) except -1 nogil:
        cdef uint64_t start, patience
        cdef int64_t cost
        self.optimizer.pause = end
        while self.bounds.lower_bound <= self.slack < self.bounds.cost:
            start, cost = self.context.counters.ticks, self.bounds.cost
            if start >= end or self.context.stopping():
                break
            patience = <uint64_t>(LEAST_PATIENCE / self.context.limits.speedup ** 2)
            if self.ticks > 3 * self.improved_at + patience:
                cost = self.bounds.cost = self.slack + 1
            self.optimizer.run(self.context)
            self.ticks += self.context.counters.ticks - start
            self.improved_at = self.ticks if self.bounds.cost < cost else self.improved_at
        return 0

    cdef void report_work(self, Context main) noexcept nogil:
        cdef Counters* counters = &self.context.counters
        cdef size_t index
        for index in range(&counters.exported - &counters.improvements):
            (&main.counters.improvements)[index] += (
                (&counters.improvements)[index] - (&self.reported.improvements)[index]
            )
        self.reported = counters[0]

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef uint64_t conflicts = main.limits.conflicts, propagations = main.limits.propagations
        cdef uint32_t number
        cdef size_t slot
        self.optimize(budget.end)
        main.limits.conflicts, main.limits.propagations = conflicts, propagations
        self.report_work(main)
        if self.bounds.cost <= self.slack:
            main.counters.budget_models += 1
            for slot in range(1, self.bounds.best.size):
                number = self.context.names.numbers.items[slot]
                if number < HIDDEN + main.names.hidden.size:
                    self.model.push(number if self.bounds.best.items[slot] else 0U - number)
            self.context.inconsistent = False  # which would only say that none is cheaper
            return True
        if self.bounds.lower_bound > self.slack or self.context.inconsistent:
            main.counters.budget_refutations += 1
            refute(self.context)
        return self.context.inconsistent


@cython.final
cdef class Budgets(Specialist):
    def __cinit__(self):
        self.share, self.delegated = 0.2, True

    cdef uint64_t revision(self, Context main) noexcept nogil:
        return Specialist.revision(self, main) + main.intake.recovered_sums.size

    cdef bint prepare(self, Context context) noexcept nogil:
        if context.intake.has_objective or not Specialist.prepare(self, context):
            return False
        if self.attempt is None:
            self.account.weight = self.boost(context)
        return self.account.weight > 0

    cdef double boost(self, Context context) noexcept nogil:
        cdef Survey survey = survey_input(context)
        if not survey.longest:
            return 1 if context.store is not None and (<Store>context.store).sums.count else 0
        cdef double boost = DOMINANT_BOOST if survey.rivals <= FEW_SUMS else 1
        return boost if context.intake.original_constraints.size else boost * RECOVERED_BOOST

    cdef Attempt start(self, Context main, Context workspace):
        """The workspace searches and simplifies as the main context does, but has no specialists."""
        cdef BudgetAttempt attempt = BudgetAttempt(workspace)
        cdef Record* budget = survey_input(main).longest
        workspace.settings, workspace.one_shot = main.settings, True
        workspace.settings.threads = 1
        workspace.settings.mode = BOTH  # so it starts focused, which is how its variables were added
        start_schedule(workspace)
        attempt.boost = self.boost(main)
        attempt.take_records(main.intake.original_constraints, budget)
        attempt.take_records(main.intake.recovered_sums, budget)
        attempt.take_budget(budget)
        return attempt
