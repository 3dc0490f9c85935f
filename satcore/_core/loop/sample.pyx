"""Draws a model by deciding variables in a random order, and with random values.

That is far from uniform, but spreads well and costs little, as in CMSGen (Golia, Soos, Chakraborty and
Meel, FMCAD 2021). The variables are brought back if they were removed, since reconstruction would give
each the same value whenever it could.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.search cimport backtrack
from satcore._core.simplify cimport reconstruct
from satcore._core.state cimport SATISFIABLE, Context, Literal, Variable, phase_of, random_below, variable_of

# Uses from this folder: dive, query, search, tasks


cdef void shuffle_preferences(Context context) noexcept nogil:
    """Randomizes their order and signs.

    They become the saved phases too, or a search that takes over would head for the last model.
    """
    cdef Literal[::1] preferences = context.query.projection.items
    cdef uint32_t index, other
    cdef Variable variable
    cdef Literal preference
    for index in range(context.query.projection.size):
        preference = preferences[index] ^ random_below(&context.random, 2)
        other = random_below(&context.random, index + 1)
        preferences[index] = preferences[other]
        preferences[other] = preference
        variable = variable_of(preference)
        context.phases.saved[variable] = phase_of(preference)
        context.phases.target[variable] = context.phases.best[variable] = 0
    context.phases.best_record.size = context.phases.best_record.unchanged = 0
    context.phases.target_record.unchanged = 0
    context.counters.ticks += context.query.projection.size


@cython.final
cdef class Sample(Question):
    """Its `literals` are the variables. Each run leaves a model's truths in `found`."""

    cdef Dive dive

    def __cinit__(self):
        self.dive = Dive()

    cdef int run(self, Context context) except -1 nogil:
        set_assumptions(context, context.query.given)
        set_projection(context, self.literals)
        backtrack(context, <uint32_t>context.query.assumptions.size)
        presume_easy(context)
        context.query.hints_end = 0
        shuffle_preferences(context)
        self.dive.start(context, context.query.projection.size)
        self.dive.advance(context)
        cdef int answer = search(context)
        if answer == SATISFIABLE:
            reconstruct(context, self.found)
        # A later search must not go on from decisions that have ignored the user's steering.
        backtrack(context, <uint32_t>context.query.assumptions.size)
        return answer
