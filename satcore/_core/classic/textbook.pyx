"""What the textbook searches share beyond the context: their decision heuristics, and a recorder.

The heuristics learn of assignments late, in `catch_up`, so propagation need not know about them.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.search cimport assume_next, most_active, next_in_order, offer_all_variables
from satcore._core.state cimport (
    NONE, Context, Literal, Owner, Ranking, Stack, Variable, negation, positive, random_below,
    variable_of, with_phase
)

# Uses from this folder: events, tally

cdef enum:  # values of the option `algorithm`
    CDCL
    SPLIT
    DPLL
    GRASP
    MINISAT

cdef enum:  # values of the option `decide`
    DEFAULT
    ORDERED
    RANDOM
    DLIS
    VSIDS


@cython.final
cdef class Textbook(Owner):
    cdef Recorder recorder
    cdef Tally tally
    cdef int heuristic
    cdef bint tallying
    cdef uint64_t loads     # of the formula, when the heuristic was set up
    cdef Ranking by_number  # the variables
    cdef Stack followed     # the trail, as far as the heuristic knows it
    cdef Stack variables    # ordered: by number. Random: the unassigned ones first
    cdef Stack places       # random: where each variable is in that list. Ordered: likewise
    cdef uint32_t boundary  # ordered: all before it are assigned. Random: all before it are not
    cdef Stack script       # the user's decisions, the next one last
    cdef Stack flipped      # split and dpll, by level: whether its decision is the second value
    cdef Stack transient    # grasp: two literals and the reference of each clause kept only as a reason
    cdef double restart_limit
    cdef double learned_limit
    cdef uint64_t next_restart

    def __cinit__(self, Context context):
        cdef int algorithm = context.settings.algorithm
        self.recorder = Recorder()
        self.tally = Tally()
        self.by_number = Ranking()
        self.followed = Stack()
        self.variables = Stack()
        self.places = Stack()
        self.script = Stack()
        self.flipped = Stack()
        self.transient = Stack()
        self.heuristic = context.settings.decide or (
            VSIDS if algorithm == MINISAT else DLIS if algorithm == GRASP else ORDERED
        )
        self.tallying = algorithm == SPLIT or self.heuristic == DLIS
        context.schedule.stable = self.heuristic == VSIDS
        context.settings.phase = False

    cdef int prepare(self, Context context) except -1 nogil:
        """Sets the heuristic up again, if clauses or variables have come since the last time."""
        cdef uint32_t index
        if self.loads == context.intake.loads and self.places.size == context.variables:
            return 0
        self.loads = context.intake.loads
        self.followed.size = self.variables.size = self.by_number.size = 0
        self.places.fill(context.variables, 0)
        for index in range(1, context.variables):
            self.by_number.push(context.names.number_of(positive(index)), index)
        self.by_number.sort()
        for index in range(context.variables - 1):
            self.variables.push(self.by_number.item(index))
            self.places.items[self.by_number.item(index)] = index
        self.boundary = context.variables - 1 if self.heuristic == RANDOM else 0
        if self.tallying:
            self.tally.start(context)
        offer_all_variables(context)
        return 0

    cdef int catch_up(self, Context context) except -1 nogil:
        cdef Literal literal
        if self.heuristic == VSIDS and not self.tallying:
            return 0
        # `followed` leaves out the constant, which is first on the trail.
        while self.followed.size + 1 > context.trail.undisturbed:
            literal = self.followed.pop()
            if self.tallying:
                self.tally.unassign(context, literal)
            if self.heuristic == RANDOM:
                self.boundary += 1
            else:
                self.boundary = min(self.boundary, self.places.items[variable_of(literal)])
        while self.followed.size + 1 < context.trail.size:
            literal = context.trail.literals[self.followed.size + 1]
            self.followed.push(literal)
            if self.tallying:
                self.tally.assign(context, literal)
            if self.heuristic == RANDOM:
                self.boundary -= 1
                swap_places(self, variable_of(literal), self.boundary)
        context.trail.undisturbed = context.trail.size
        return 0

    cdef int decide(self, Context context) except -1 nogil:
        """Returns false if the next assumption is false."""
        if context.trail.level < context.query.assumptions.size:
            return assume_next(context)
        self.catch_up(context)
        cdef uint32_t cursor
        cdef Variable variable = next_in_order(context, &cursor)
        cdef Literal literal = scripted(self, context)
        if literal == NONE:
            literal = chosen_literal(self, context) if variable == NONE else negation(positive(variable))
            if context.phases.preferred[variable_of(literal)]:
                literal = with_phase(variable_of(literal), context.phases.preferred[variable_of(literal)])
        self.open_level(context, literal, False)
        context.trail.levels[context.trail.level].cursor = cursor
        return True

    cdef int open_level(self, Context context, Literal decision, bint flipped) except -1 nogil:
        context.trail.decide(decision)
        context.counters.decisions += 1
        context.counters.ticks += 1
        self.flipped.fill(context.trail.level + 1, False)
        self.flipped.items[context.trail.level] = flipped
        return self.recorder.note(
            context, FLIP if flipped else DECISION, decision, context.trail.level, NULL, 0
        )

    cdef void bump(self, Context context, Literal* literals, size_t size) noexcept nogil:
        """Counts one conflict, in which these literals took part."""
        cdef size_t index
        if self.heuristic == VSIDS:
            for index in range(size):
                context.heap.bump(variable_of(literals[index]))
            context.heap.decay(context.variables)


cdef inline void swap_places(Textbook self, Variable variable, uint32_t place) noexcept nogil:
    cdef Variable other = self.variables.items[place]
    self.variables.items[self.places.items[variable]] = other
    self.places.items[other] = self.places.items[variable]
    self.variables.items[place] = variable
    self.places.items[variable] = place


cdef Literal scripted(Textbook self, Context context) noexcept nogil:
    """A scripted decision whose variable is assigned already is skipped."""
    cdef Literal literal
    while self.script.size:
        literal = context.names.place_of(<int32_t>self.script.pop())
        if not context.trail.values[literal]:
            return literal
    return NONE


cdef Literal chosen_literal(Textbook self, Context context) noexcept nogil:
    cdef Variable variable
    if self.heuristic == DLIS:
        return self.tally.most_satisfying(context)
    if self.heuristic == VSIDS:
        variable = most_active(context)
        return with_phase(variable, context.phases.saved[variable])
    if self.heuristic == RANDOM:
        variable = self.variables.items[random_below(&context.random, self.boundary)]
        return positive(variable) | random_below(&context.random, 2)
    while context.trail.values[positive(self.variables.items[self.boundary])]:
        self.boundary += 1
    return negation(positive(self.variables.items[self.boundary]))
