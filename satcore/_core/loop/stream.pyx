"""Answers a stream of tiny queries at the cost of what each touches.

It decides only what it takes to repair the last model, and hands out partial models. A query that
proves harder goes on in the ordinary search. Deciding only what a query can reach is the idea of GipSAT
(Su, Yang, Ci, Li, Bu and Huang, CAV 2025), which finds that from the circuit and not from a model.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.search cimport analyze, assume_next, clean_up, propagate, reduce_due
from satcore._core.state cimport NONE, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Context, Literal, Stack

# Uses from this folder: partial, repair, search, tasks

cdef enum:
    MOST_CONFLICTS = 5  # of one repair
    UNCHANGED_QUERIES = 3    # the repair copies the formula after this many queries without a rewrite


cdef inline bint is_plain(Context context) noexcept nogil:
    """Whether there are only clauses, no priorities or preferred phases, and no other engine."""
    return not (
        context.constraints.active
        or context.intake.constraints_due
        or context.query.priorities.size
        or context.query.hinted.size
        or context.exchange.enabled
    )


cdef inline uint64_t rewrites(Context context) noexcept nogil:
    return context.counters.simplifications + context.counters.compactions + context.counters.restored


@cython.final
cdef class Stream(Shortcut):
    cdef Repair repair
    cdef PartialModels models
    cdef Stack added       # the clauses that this query loads
    cdef bint repairable   # the repair's model is the last that was handed out, and has seen every clause
    cdef uint64_t rewrites
    cdef uint32_t unchanged     # queries since the formula was last rewritten

    def __cinit__(self):
        self.repair, self.models, self.added = Repair(), PartialModels(), Stack()

    cdef int before_loading(self, Context context) except -1 nogil:
        self.repairable &= self.repair.is_current(context) and is_plain(context) and not self.added.size
        self.repairable &= context.intake.pending.size < context.formula_words() and not context.intake.taken
        self.added.size = 0
        return self.added.extend(context.intake.pending.data(), context.intake.pending.size * self.repairable)

    cdef int run(self, Context context) except -1 nogil:
        cdef int answer = self.try_repair(context) if self.prepare(context) else UNKNOWN
        return search(context) if answer == UNKNOWN else answer

    cdef int prepare(self, Context context) except -1 nogil:
        """Returns whether this query can start with a repair."""
        if not context.intake.waiting():
            clean_up(context)
        self.unchanged = self.unchanged + 1 if self.rewrites == rewrites(context) else 0
        self.rewrites = rewrites(context)
        self.repairable &= self.unchanged > 0 and is_plain(context) and not context.intake.waiting()
        if self.repairable:
            self.repair.absorb(context, self.added)
        self.added.size = 0
        if not self.repairable or context.schedule.query_conflicts.value > MOST_CONFLICTS:
            return False
        return not (reduce_due(context) or simplify_due(context)) and self.repair.start(context)

    cdef int try_repair(self, Context context) except -1 nogil:
        """Returns an Answer, which is UNKNOWN if it leaves the query to the search."""
        cdef uint64_t ticks = context.counters.ticks, last = context.counters.conflicts + MOST_CONFLICTS
        cdef int answer = UNKNOWN
        cdef Literal literal
        while answer == UNKNOWN and context.counters.conflicts <= last:
            if context.inconsistent or context.out_of_budget():
                break
            if not propagate(context):
                analyze(context)
            elif context.trail.level < context.query.assumptions.size:
                answer = UNKNOWN if assume_next(context) else UNSATISFIABLE
            else:
                literal = self.repair.next_decision(context)
                if literal == NONE:
                    context.counters.repaired_models += 1
                    answer = SATISFIABLE
                else:
                    context.trail.decide(literal)
                    context.counters.decisions += 1
        context.counters.search_ticks += context.counters.ticks - ticks
        return answer

    cdef object model(self, Context context):
        cdef bint current = self.repairable and self.repair.is_current(context)
        cdef uint32_t first = self.repair.agreed if current else 0
        self.repairable = False
        model = self.models.from_trail(context)
        if current or self.unchanged >= UNCHANGED_QUERIES and is_plain(context):
            if not current:
                self.repair.model.size = 0
            self.repair.adopt(context, &context.trail.literals[0] + first, context.trail.size - first)
            self.repairable = self.repair.start(context)
            self.rewrites = rewrites(context)
        return model
