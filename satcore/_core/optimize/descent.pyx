"""Lowers the cost by searching under the cost limit, each time close to the best model.

The phases follow the best model (Demirović and Stuckey, CP 2019), or lean towards the cheap side of the
objective (Nadel, FMCAD 2019). Large neighbourhood search goes further, and assumes most of that model.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.state cimport (
    NONE, UNKNOWN, UNSATISFIABLE, Context, Literal, Stack, Variable, positive, random_below,
    random_fraction, variable_of
)

# Uses from this folder: bounds, cost_limit, problem

cdef enum:
    NEIGHBOURHOOD_CONFLICTS = 150
    NEIGHBOURHOOD_TICKS = 2000000
    WIDEST_ROW = 50  # of a longer one, a neighbourhood takes in only some variables

cdef enum Kind:  # of neighbourhood
    CONNECTED  # all is kept but the variables around a few terms that are paid for
    TERMS      # only some of the terms that are not paid for are kept
    SCATTERED  # some of the variables are kept, whatever they are
    KINDS


@cython.final
cdef class Descent(Method):
    """Its slices cycle through three kinds of phases: the best model's, cheaper ones, and free ones.

    The free search is the one that can prove the best model optimal.
    """

    cdef CostLimit cost_limit
    cdef Stack no_assumptions
    cdef uint64_t slices

    def __cinit__(self, Bounds bounds, CostLimit cost_limit not None):
        self.least_share, self.most_share = 0.3, 1.5
        self.cost_limit, self.no_assumptions = cost_limit, Stack()

    cdef int step(self, Context context, uint64_t end) except -1 nogil:
        cdef uint64_t style = self.slices % 4
        if self.cost_limit.switch_on(context):
            self.bounds.guide(context, style < 2, style == 0 or style == 2 and self.bounds.cost != NO_MODEL)
            self.bounds.ask(context, self.no_assumptions, UINT64_MAX, end)
        return 0

    cdef int leave(self, Context context) except -1 nogil:
        self.slices += 1
        return self.cost_limit.switch_off(context)


@cython.final
cdef class Neighbourhoods(Method):
    """A kind of neighbourhood grows while its searches are refuted, and shrinks while they time out."""

    cdef CostLimit cost_limit
    cdef Problem problem
    cdef double freedom[<int>KINDS]
    cdef Stack is_free      # by variable of the problem
    cdef Stack freed
    cdef Stack paid         # the variables of the true terms
    cdef Stack assumptions

    def __cinit__(self, Bounds bounds, CostLimit cost_limit not None, Problem problem not None):
        self.least_share, self.most_share = 0.2, 2
        self.cost_limit, self.problem, self.freedom = cost_limit, problem, [0.1, 0.2, 0.5]
        self.is_free, self.freed, self.paid, self.assumptions = Stack(), Stack(), Stack(), Stack()

    cdef inline Literal in_best(self, Variable variable) noexcept nogil:
        return positive(variable) | (not self.bounds.best.items[self.problem.slots.items[variable]])

    cdef int set_free(self, Variable variable) except -1 nogil:
        if not self.is_free.items[variable]:
            self.is_free.items[variable] = True
            self.freed.push(variable)
        return 0

    cdef int free_row(self, Context context, uint32_t row) except -1 nogil:
        cdef uint32_t index, size = self.problem.rows.terms.size_of(row)
        for index in range(min(size, <uint32_t>WIDEST_ROW)):
            self.set_free(variable_of(self.problem.rows.terms.at(row)[
                index if size <= WIDEST_ROW else random_below(&context.random, size)
            ]))
        context.counters.ticks += 2
        return 0

    cdef int free_connected(self, Context context, size_t count) except -1 nogil:
        """Spreads from a random free variable through a random row of it, and now and then starts anew."""
        cdef uint32_t _, degree
        cdef Literal literal
        for _ in range(4 * count):
            if self.freed.size >= count:
                break
            if not self.freed.size or random_below(&context.random, 1 + <uint32_t>count // 2) == 0:
                self.set_free(self.paid.items[random_below(&context.random, <uint32_t>self.paid.size)])
            literal = positive(self.freed.items[random_below(&context.random, <uint32_t>self.freed.size)])
            literal |= random_below(&context.random, 2)
            degree = self.problem.rows.terms.degree(literal)
            if degree:
                self.free_row(
                    context, self.problem.rows.terms.holding(literal, random_below(&context.random, degree))
                )
        return 0

    cdef int choose(self, Context context, Kind kind) except -1 nogil:
        """Fills the assumptions. Terms that are paid for are never kept, nor what has been removed."""
        cdef Variable variable
        cdef uint32_t slot, number
        cdef bint kept
        self.is_free.size = self.freed.size = self.paid.size = self.assumptions.size = 0
        self.is_free.fill(self.problem.variables, False)
        for variable in range(1, self.problem.variables):
            if self.problem.costs.items[self.in_best(variable)]:
                self.paid.push(variable)
        if kind == CONNECTED and self.paid.size:
            self.free_connected(context, 2 + <size_t>(self.freedom[<int>kind] * self.problem.variables))
        for variable in range(1, self.problem.variables):
            slot = self.problem.slots.items[variable]
            if kind == CONNECTED:
                kept = not self.is_free.items[variable]
            else:
                kept = random_fraction(&context.random) > self.freedom[<int>kind]
                kept &= kind == SCATTERED or self.problem.costs.items[self.in_best(variable) ^ 1] > 0
            if kept and self.is_open(context, slot) and not self.problem.costs.items[self.in_best(variable)]:
                number = context.names.numbers.items[slot]
                self.assumptions.push(number if self.bounds.best.items[slot] else 0U - number)
        context.counters.ticks += self.problem.variables // 2
        return 0

    cdef inline bint is_open(self, Context context, uint32_t slot) noexcept nogil:
        cdef Literal literal = context.names.places.items[slot]
        return literal != NONE and (not context.trail.values[literal] or context.trail.level_of(literal))

    cdef bint is_ready(self) noexcept nogil:
        return self.bounds.best.size and self.problem.variables

    cdef int step(self, Context context, uint64_t end) except -1 nogil:
        cdef Kind kind = <Kind>random_below(&context.random, KINDS)
        cdef double odds = self.freedom[<int>kind] / (1 - self.freedom[<int>kind])
        if not self.cost_limit.switch_on(context):
            return 0
        self.choose(context, kind)
        self.bounds.guide(context, True, random_below(&context.random, 2))
        cdef uint64_t last = context.counters.ticks + NEIGHBOURHOOD_TICKS + 10 * context.formula_words()
        cdef int answer = self.bounds.ask(context, self.assumptions, NEIGHBOURHOOD_CONFLICTS, last)
        odds *= 1.1 if answer == UNSATISFIABLE else 0.8 if answer == UNKNOWN else 1
        self.freedom[<int>kind] = min(max(odds / (1 + odds), 0.001), 0.99)
        context.counters.neighbourhoods += 1
        return 0

    cdef int leave(self, Context context) except -1 nogil:
        return self.cost_limit.switch_off(context)
