"""Failed literals: if deciding a literal leads to a conflict by propagation, it is false.

Probing is from Freeman's thesis (1995), and Lynce and Marques-Silva (ICTAI 2003).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.search cimport (
    clear_seen, derive_unit, propagate, propagate_root, see_clause, see_reason, undo_probes
)
from satcore._core.state cimport (
    ATTACHED, TO_PROBE, Assignment, Context, Literal, Variable, WatchList, negation, positive, variable_of
)

# Uses from this folder: technique


cdef Literal dominator(Context context) noexcept nogil:
    """The last literal that every path from the probe to the conflict goes through."""
    cdef uint32_t resolved = 0, position = context.trail.size
    cdef Assignment* assignment
    see_clause(context, context.arena.at(context.trail.conflict), 0)
    while resolved < context.analysis.seen_count:
        position -= 1
        assignment = &context.trail.assignments[variable_of(context.trail.literals[position])]
        if assignment.mark:
            resolved += 1
            if resolved < context.analysis.seen_count:
                see_reason(context, assignment.reason)
    clear_seen(context, 0)
    return context.trail.literals[position]


cdef int probe_literal(Context context, Literal literal) except -1 nogil:
    """If a probe does not fail, neither can the literals that it implies, so they are skipped."""
    cdef uint32_t position
    cdef Literal failed
    while not context.trail.values[literal] and not context.inconsistent:
        context.trail.decide(literal)
        if propagate(context):
            for position in range(context.trail.root_size(), context.trail.size):
                context.marks[context.trail.literals[position]] = 1
            undo_probes(context, 0)
            break
        failed = dominator(context)
        undo_probes(context, 0)
        derive_unit(context, negation(failed))
        propagate_root(context)
        context.counters.failed_literals += 1
    return 0


cdef int probe(Context context, uint64_t end) except -1 nogil:
    cdef uint32_t before = context.trail.size
    cdef WatchList* implications
    cdef Variable variable
    cdef Literal literal
    context.renew(TO_PROBE)
    for variable in range(context.variables - 1, 0, -1):
        if not context.flags[variable] & TO_PROBE:
            continue
        if context.out_of_ticks(end):
            break
        context.flags[variable] &= ~TO_PROBE
        for literal in range(positive(variable), positive(variable + 1)):
            implications = &context.watches.lists[negation(literal)]
            if implications.start < implications.middle and not context.marks[literal]:
                probe_literal(context, literal)
    for literal in range(2 * context.variables):
        context.marks[literal] = 0
    return context.trail.size - before


@cython.final
cdef class Probing(Technique):
    def __cinit__(self):
        self.form, self.keeps_gates = ATTACHED, True
        self.share, self.passes, self.worth = 0.01, 0.1, 20000

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        with nogil:
            return probe(context, budget.end)
