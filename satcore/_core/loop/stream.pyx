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
    CALM_QUERIES = 3    # in a row that change the formula only by adding to it, before it is copied


cdef inline bint is_plain(Context context) noexcept nogil:
    """Whether there are only clauses, no wishes for the model, and no other engine."""
    return not (
        context.constraints.active
        or context.intake.constraints_due
        or context.query.priorities.size
        or context.query.hinted.size
        or context.exchange.enabled
    )


cdef inline uint64_t upheavals(Context context) noexcept nogil:
    return context.counters.simplifications + context.counters.compactions + context.counters.restored


@cython.final
cdef class Stream(Shortcut):
    cdef Repair repair
    cdef PartialModels models
    cdef Stack added       # the clauses that this query loads
    cdef bint repairable   # the repair's model is the last that was handed out, and has seen every clause
    cdef uint64_t upheavals
    cdef uint32_t calm     # queries since the last of those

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
        self.calm = self.calm + 1 if self.upheavals == upheavals(context) else 0
        self.upheavals = upheavals(context)
        self.repairable &= self.calm > 0 and is_plain(context) and not context.intake.waiting()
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
        if current or self.calm >= CALM_QUERIES and is_plain(context):
            if not current:
                self.repair.model.size = 0
            self.repair.adopt(context, &context.trail.literals[0] + first, context.trail.size - first)
            self.repairable = self.repair.start(context)
            self.upheavals = upheavals(context)
        return model
