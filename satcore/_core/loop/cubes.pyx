"""Picks the variable on which to split a formula in two, by looking one decision ahead.

This is the cube phase of cube and conquer (Heule, Kullmann, Wieringa and Biere, HVC 2011).
"""

from libc.stdint cimport uint32_t

from satcore._core.search cimport propagate, undo_probes
from satcore._core.state cimport HIDDEN, NONE, Context, Flat, Literal, Ranking, Variable, negation, positive

cdef enum:
    CANDIDATES = 200
    LONGEST_COUNTED = 8  # a longer clause is hardly nearer to a conflict for losing a literal


cdef double shortening(Flat clauses, Literal falsified) noexcept nogil:
    """How much it tightens the formula: a clause counts for a quarter with each more literal."""
    cdef uint32_t index, size
    cdef double total = 0
    for index in range(clauses.degree(falsified)):
        size = min(clauses.size_of(clauses.holding(falsified, index)), <uint32_t>LONGEST_COUNTED)
        total += 1.0 / (1 << (2 * (max(size, 3U) - 3)))
    return total


cdef double effect_of(Context context, Flat clauses, Literal literal) except -1 nogil:
    cdef uint32_t position, start = context.trail.size
    cdef double total = 1
    context.trail.decide(literal)
    if not propagate(context):
        total = clauses.count()  # one branch closes at once
    for position in range(start, context.trail.size):
        total += shortening(clauses, negation(context.trail.literals[position]))
    undo_probes(context, context.trail.level - 1)
    return total


cdef int best_split(Context context, Flat clauses, Ranking candidates) except -1 nogil:
    cdef double score, best_score = 0
    cdef Literal literal, best = NONE
    cdef Variable variable
    cdef size_t index
    clauses.copy(context, True)
    clauses.index(context)
    for variable in range(1, context.variables):
        literal = positive(variable)
        if not context.trail.values[literal] and context.names.number_of(literal) < HIDDEN:
            score = (1 + shortening(clauses, literal)) * (1 + shortening(clauses, negation(literal)))
            candidates.push(~<uint32_t>min(16 * score, 4e9), literal)
    candidates.sort()
    for index in range(min(candidates.size, <size_t>CANDIDATES)):
        literal = candidates.item(index)
        score = effect_of(context, clauses, literal) * effect_of(context, clauses, negation(literal))
        if score > best_score:
            best, best_score = literal, score
        if context.stopping():
            break
    return best


cdef int look_ahead(Context context) except -1 with gil:
    """From a propagated trail, returns a positive literal of the user's, or NONE if none is free.

    The product of both branches' effects favours a split that makes each of them easier.
    """
    cdef Flat clauses = Flat()
    cdef Ranking candidates = Ranking()
    with nogil:
        return best_split(context, clauses, candidates)
