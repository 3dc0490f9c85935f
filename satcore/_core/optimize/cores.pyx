"""Raises the lower bound by core-guided search: OLL (Morgado, Dodaro and Marques-Silva, CP 2014).

It assumes that no term costs anything. A core of those assumptions proves that one of them does, so their
least weight is added to the lower bound, and a totalizer's outputs charge it again for each further one.

Heavy terms are assumed first, and those that are too heavy for the gap are made false for good
(stratification and hardening: Ansótegui, Bonet, Gabàs and Levy, CP 2012). Totalizers wait until there is
no core left without them (Berg and Järvisalo, CP 2017). Shrinking and exhausting cores follow RC2.
"""

cimport cython
from libc.stdint cimport INT64_MAX, UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from satcore._core.search cimport find_core
from satcore._core.state cimport (
    NONE, SATISFIABLE, UNSATISFIABLE, Context, Flat, Literal, Ranking, Stack, WideStack
)

# Uses from this folder: bounds, exclusions, terms, totalizer

cdef enum:
    GROUPING_TICKS = 10000000
    SHRINKING_CONFLICTS = 500  # for each term that is tried
    SHRINKING_PASSES = 10  # over the formula, beside what it took to find the core
    SHRINKING_FAILURES = 4
    EXHAUSTING_CONFLICTS = 2000

cdef struct Output:  # what a term is of a totalizer
    uint32_t node    # or NONE
    uint32_t count
    uint32_t next    # the term for one more, once there is one; or NONE


@cython.final
cdef class CoreGuided(Method):
    cdef Terms terms
    cdef Stack outputs        # by term
    cdef Totalizers totalizers
    cdef int64_t stratum      # the least weight that is assumed; 0 before the first slice
    cdef Stack assumed        # terms
    cdef Stack assumptions
    cdef uint64_t query_ticks  # that the present assumptions have cost
    cdef Stack core           # terms
    cdef Stack failed         # places among the assumptions
    cdef Stack needed
    cdef Ranking by_weight
    cdef WideStack core_weights
    cdef Flat waiting         # the cores that have no totalizer yet, as literals
    cdef WideStack waiting_weights

    def __cinit__(self, Bounds bounds, Terms terms not None):
        self.from_below, self.least_share, self.most_share = True, 1, 2
        self.terms, self.totalizers, self.waiting = terms, Totalizers(), Flat()
        self.outputs, self.assumed, self.assumptions = Stack(), Stack(), Stack()
        self.core, self.failed, self.needed = Stack(), Stack(), Stack()
        self.by_weight, self.core_weights, self.waiting_weights = Ranking(), WideStack(), WideStack()

    cdef inline Output* output_of(self, uint32_t term) noexcept nogil:
        return <Output*>self.outputs.data() + term

    # Rewriting the objective

    cdef int add_output(self, Context context, uint32_t node, uint32_t count, int64_t weight) except -1 nogil:
        """Returns its term, or NONE if the totalizer cannot count so far."""
        cdef uint32_t variable = self.totalizers.at_least(context, node, count)
        cdef Output output = Output(node, count, NONE)
        if not variable:
            return NONE
        self.outputs.extend(<uint32_t*>&output, 3)
        self.terms.add(variable, weight)
        return <int>self.terms.literals.size - 1

    cdef int charge(self, Context context, uint32_t term, int64_t weight) except -1 nogil:
        """Takes weight off a term. If that is a totalizer's output, the next output gains the weight."""
        cdef Output output = self.output_of(term)[0]
        self.terms.weights.items[term] -= weight
        if output.next != NONE:
            self.terms.weights.items[output.next] += weight
        elif output.node != NONE:
            output.next = self.add_output(context, output.node, output.count + 1, weight)
            self.output_of(term).next = output.next
        return 0

    cdef int take_core(self, Context context) except -1 nogil:
        cdef int64_t weight = INT64_MAX
        cdef size_t index
        for index in range(self.core.size):
            weight = min(weight, self.terms.weights.items[self.core.items[index]])
            context.intake.pending.push(self.terms.literals.items[self.core.items[index]])
        context.intake.pending.push(0)
        for index in range(self.core.size):
            self.charge(context, self.core.items[index], weight)
            if self.core.size > 1:
                self.waiting.literals.push(self.terms.literals.items[self.core.items[index]])
        if self.core.size > 1:
            self.waiting.add(NULL, 0)
            self.waiting_weights.push(weight)
        self.terms.lower_bound += weight
        context.counters.cores += 1
        return 0

    cdef int exhaust(self, Context context, uint32_t term, uint64_t end) except -1 nogil:
        """Raises a new totalizer's count for as long as that alone is refuted."""
        while term != NONE and not context.out_of_ticks(end):
            self.assumed.size = self.core.size = 0
            self.assumed.push(term)
            if self.ask(context, EXHAUSTING_CONFLICTS, end) != UNSATISFIABLE or context.inconsistent:
                break
            self.core.push(term)
            self.take_core(context)
            context.counters.exhaustions += 1
            term = self.output_of(term).next
        return 0

    cdef int relax_waiting(self, Context context, uint64_t end) except -1 nogil:
        cdef uint32_t core, node, first = <uint32_t>self.terms.literals.size, count = self.waiting.count()
        for core in range(count):
            node = self.totalizers.add(self.waiting.at(core), self.waiting.size_of(core))
            self.add_output(context, node, 2, self.waiting_weights.items[core])
        self.waiting.clear()
        self.waiting_weights.size = 0
        for core in range(count):
            self.exhaust(context, first + core, end)
        return 0

    # Asking

    cdef int ask(self, Context context, uint64_t conflicts, uint64_t end) except -1 nogil:
        """Assumes the terms of `assumed` false."""
        cdef size_t index
        self.assumptions.size = 0
        for index in range(self.assumed.size):
            self.assumptions.push(0U - self.terms.literals.items[self.assumed.items[index]])
        return self.bounds.ask(context, self.assumptions, conflicts, end)

    cdef int read_core(self, Context context, size_t skipped) except -1 nogil:
        """The failed terms, but for those among the first `skipped` that were assumed."""
        cdef size_t index
        find_core(context, self.failed)
        self.core.size = 0
        for index in range(self.failed.size):
            if self.failed.items[index] >= skipped:
                self.core.push(self.assumed.items[self.failed.items[index]])
        return 0

    cdef int sort_core(self) except -1 nogil:
        """The heaviest first."""
        cdef size_t index
        self.core_weights.size = self.failed.size = 0
        for index in range(self.core.size):
            self.core_weights.push(self.terms.weights.items[self.core.items[self.core.size - 1 - index]])
        self.core_weights.rank_falling(self.by_weight)
        for index in range(self.core.size):
            self.failed.push(self.core.items[self.core.size - 1 - self.by_weight.item(index)])
        self.core.swap(self.failed)
        return 0

    cdef int shrink_core(self, Context context, uint64_t end) except -1 nogil:
        """Tries to drop each term in turn, the lightest first. A costly run of failures ends it."""
        cdef size_t size = self.core.size
        cdef uint32_t dropped, failures = 0
        cdef uint64_t patience_end = context.counters.ticks + (end - context.counters.ticks) // 4
        self.sort_core()
        self.needed.size = 0
        while self.core.size and self.core.size + self.needed.size > 1 and not context.out_of_ticks(end):
            dropped = self.core.pop()
            self.assumed.size = 0
            self.assumed.extend(self.needed.data(), self.needed.size)
            self.assumed.extend(self.core.data(), self.core.size)
            if self.ask(context, SHRINKING_CONFLICTS, end) != UNSATISFIABLE:
                self.needed.push(dropped)
                failures += 1
                if failures >= SHRINKING_FAILURES and context.counters.ticks > patience_end:
                    break
            elif not context.inconsistent:
                failures = 0
                self.read_core(context, self.needed.size)
        self.core.extend(self.needed.data(), self.needed.size)
        context.counters.shrunk_core_literals += size - self.core.size
        return 0

    cdef int assume_stratum(self, Context context) except -1 nogil:
        """On the way, settles the terms that have a value for good, or are too heavy for the gap."""
        cdef uint32_t term = 0
        cdef int64_t weight
        cdef Literal literal
        self.assumed.size = 0
        while term < self.terms.literals.size and self.terms.lower_bound < self.bounds.cost:
            weight = self.terms.weights.items[term]
            literal = context.names.place_of(<int32_t>self.terms.literals.items[term]) if weight else NONE
            if literal != NONE and context.trail.values[literal] and not context.trail.level_of(literal):
                if context.trail.values[literal] > 0:
                    self.terms.lower_bound += weight
                    self.charge(context, term, weight)
                self.terms.weights.items[term] = 0
            elif self.bounds.cost != NO_MODEL and weight >= self.bounds.cost - self.terms.lower_bound:
                context.intake.pending.push(0U - self.terms.literals.items[term])
                context.intake.pending.push(0)
                self.terms.weights.items[term] = 0
                context.counters.hardened += 1
            elif weight >= self.stratum:
                self.assumed.push(term)
            term += 1
        context.counters.ticks += term // 8
        return 0

    cdef void lower_stratum(self) noexcept nogil:
        """To half the heaviest weight that is not assumed yet."""
        cdef int64_t heaviest = 0
        cdef size_t term
        for term in range(self.terms.weights.size):
            if self.terms.weights.items[term] < self.stratum:
                heaviest = max(heaviest, self.terms.weights.items[term])
        self.stratum = heaviest // 2 + 1

    cdef int enter(self, Context context) except -1 nogil:
        self.bounds.guide(context, False, False)
        if not self.stratum:
            charge_exclusive_groups(context, self.terms, context.counters.ticks + GROUPING_TICKS)
            self.outputs.fill(3 * self.terms.literals.size, NONE)
            self.stratum = INT64_MAX
            self.lower_stratum()
        return 0

    cdef int step(self, Context context, uint64_t end) except -1 nogil:
        cdef uint64_t start = context.counters.ticks
        cdef int answer = 0
        self.assume_stratum(context)
        if self.terms.lower_bound < self.bounds.cost:
            answer = self.ask(context, UINT64_MAX, end)
        self.query_ticks += context.counters.ticks - start
        end = context.counters.ticks + 2 * self.query_ticks + SHRINKING_PASSES * context.formula_words()
        if answer == UNSATISFIABLE and not context.inconsistent:
            self.read_core(context, 0)
            self.shrink_core(context, end)
            if not context.inconsistent:
                self.take_core(context)
        elif answer == SATISFIABLE and self.waiting.count():
            self.relax_waiting(context, end)
        elif answer == SATISFIABLE:
            self.lower_stratum()
        if answer:
            self.query_ticks = 0
        self.bounds.lower_bound = max(self.bounds.lower_bound, self.terms.lower_bound)
        return 0
