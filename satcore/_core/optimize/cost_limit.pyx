"""Demands a model that is cheaper than the best so far, while a method has it switched on.

That is a sum over the objective, and one over the terms that the cores have left, whose gap is
narrower (Berg, Demirović and Stuckey, "Core-Boosted Linear Search", CPAIOR 2019).
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from satcore._core.constraints cimport Normalizer, Sums
from satcore._core.search cimport backtrack, load_pending
from satcore._core.state cimport AT_MOST, Context, Record, Stack, WideStack, open_record, record_at

# Uses from this folder: bounds, terms

cdef int64_t LARGEST_BOUNDED_SUM = 1LL << 62


@cython.final
cdef class CostLimit:
    cdef Bounds bounds
    cdef Terms terms
    cdef Sums sums
    cdef Normalizer normalizer
    cdef WideStack record
    cdef int64_t cost   # these two are what the sums were written for
    cdef int64_t lower_bound

    def __cinit__(self, Bounds bounds not None, Terms terms not None):
        self.bounds, self.terms, self.cost = bounds, terms, NO_MODEL
        self.sums, self.normalizer, self.record = Sums(), Normalizer(), WideStack()

    cdef int switch_on(self, Context context) except -1 nogil:
        """Also brings it up to date. Returns false on a stop, or if the formula is refuted."""
        cdef bint outdated = self.bounds.cost < self.cost or self.terms.lower_bound > self.lower_bound
        if self.bounds.cost == NO_MODEL or not outdated and self.sums.active == (self.sums.count > 0):
            return True
        if not load_pending(context) or context.inconsistent:
            return False
        backtrack(context, 0)
        if not outdated:
            self.sums.activate(context)
            return True
        self.cost, self.lower_bound = self.bounds.cost, self.terms.lower_bound
        self.sums.clear(context)
        add_at_most(
            self, context, self.bounds.objective.literals, self.bounds.objective.weights,
            self.cost - 1 - self.bounds.objective.constant,
        )
        if self.lower_bound > self.bounds.objective.constant:
            add_at_most(
                self, context, self.terms.literals, self.terms.weights, self.cost - 1 - self.lower_bound
            )
        return True

    cdef int switch_off(self, Context context) except -1 nogil:
        return self.sums.deactivate(context)


cdef int add_at_most(
    CostLimit self, Context context, Stack literals, WideStack weights, int64_t bound
) except -1 nogil:
    """Terms are left out, which is sound, where their weights would add up to too much."""
    cdef int64_t weight, remaining = LARGEST_BOUNDED_SUM
    cdef size_t index, size = literals.size
    self.record.size = self.normalizer.clauses.size = self.normalizer.records.size = 0
    open_record(self.record, Record(AT_MOST, bound, 0, size))
    for index in range(size):
        self.record.push(<int32_t>literals.items[index])
    for index in range(size):
        weight = weights.items[index] if weights.items[index] <= remaining else 0
        remaining -= weight
        self.record.push(weight)
    self.normalizer.add(record_at(self.record, 0))
    context.counters.ticks += 2 * size
    context.intake.pending.extend(self.normalizer.clauses.data(), self.normalizer.clauses.size)
    if self.normalizer.records.size:
        self.sums.add(context, record_at(self.normalizer.records, 0))
    return 0
