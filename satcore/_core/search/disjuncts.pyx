"""Has the search assume one disjunct of a circuit's output at a time, as its first decision.

They take turns of some conflicts each, so the easy ones are refuted first, and one that has a model is not
kept waiting for ever. The turns get longer with every pass.
"""

from libc.stdint cimport uint64_t

from satcore._core.state cimport NONE, Context, Literal

cdef enum:
    FIRST_TURN = 4000  # conflicts


cdef void start_turn(Context context) noexcept nogil:
    cdef uint64_t length = <uint64_t>((<uint64_t>FIRST_TURN << context.query.passes) / context.limits.speedup)
    context.query.turn_end = context.counters.conflicts + length + 1


cdef void start_pass(Context context) noexcept nogil:
    """Drops the disjuncts that are refuted. If one is true for good, there is nothing left to split."""
    cdef Literal* disjuncts = context.query.disjuncts.data()
    cdef size_t index, kept = 0
    cdef bint is_true = False
    for index in range(context.query.disjuncts.size):
        disjuncts[kept] = disjuncts[index]
        if not context.trail.values[disjuncts[index]] or context.trail.level_of(disjuncts[index]):
            kept += 1
        else:
            is_true |= context.trail.values[disjuncts[index]] > 0
    context.query.disjuncts.size, context.query.turn = 0 if is_true else kept, 0
    context.query.passes = min(context.query.passes + 1, 40U)


cdef Literal next_disjunct(Context context) noexcept nogil:
    """Just above the assumptions. NONE if it is true already, or if none is left in this pass."""
    cdef Literal literal
    if context.query.turn >= context.query.disjuncts.size:
        start_pass(context)
    if not context.query.turn_end:
        start_turn(context)
    while context.query.turn < context.query.disjuncts.size:
        literal = context.query.disjuncts.items[context.query.turn]
        if context.trail.values[literal] >= 0 and context.counters.conflicts < context.query.turn_end:
            return NONE if context.trail.values[literal] else literal
        context.query.turn += 1
        start_turn(context)
    return NONE


cdef inline bint keeps_disjunct(Context context) noexcept nogil:
    """Whether the first decision is a disjunct whose turn goes on."""
    return (
        context.query.turn < context.query.disjuncts.size
        and context.counters.conflicts < context.query.turn_end
        and context.trail.levels[context.query.assumptions.size + 1].decision
        == context.query.disjuncts.items[context.query.turn]
    )
