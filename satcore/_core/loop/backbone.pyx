"""Finds which literals of a model are true in every model of the assumptions.

Each round assumes the negation of one candidate, so it either proves that one or finds a model without it
(Janota, Lynce and Marques-Silva, AI Communications 2015). A dive also prefers the negations of all the
other candidates, so that the model rules out many, and a repair of the last model completes it. Before
any round, the models of earlier questions rule out what they can, if need be after a repair.

A sum can keep each model from ruling out more than a few candidates. So where there are sums, it now and
then flips variables of the last model to find more: see `rotation.pyx`.

The dive's preferences are the negations of `literals`, place by place. Being listed there also keeps
their variables from being eliminated.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.constraints cimport Store
from satcore._core.search cimport backtrack, load_pending
from satcore._core.state cimport (
    NONE, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Context, Literal, Stack, negation, random_below,
    variable_of
)

# Uses from this folder: dive, query, repair, rotation, search, tasks, witnesses

cdef enum:
    ROTATION_WAIT = 8  # passes over the formula, that the rounds cost before the first rotation


@cython.final
cdef class Backbone(Question):
    """It moves the proven `literals` to `found`, and drops the refuted. A stop leaves the others.

    A limit on conflicts holds for each round, so it stops at the first hard one: that of the last literal.
    """

    cdef Dive dive
    cdef Repair repair
    cdef Witnesses witnesses
    cdef Stack recalled
    cdef uint32_t assumed  # the levels of the user's assumptions
    cdef Stack flexible    # by variable
    cdef uint64_t rotated_at  # in ticks
    cdef double rotation_wait

    def __cinit__(self):
        self.dive, self.repair, self.witnesses, self.recalled = Dive(), Repair(), Witnesses(), Stack()
        self.flexible = Stack()

    cdef int run(self, Context context) except -1 nogil:
        cdef uint64_t allowance = context.limits.conflicts - context.counters.conflicts
        cdef int answer
        if not self.pose(context):
            return UNKNOWN
        self.apply_witnesses(context)
        self.rotated_at, self.rotation_wait = context.counters.ticks, ROTATION_WAIT
        while self.literals.size and not context.inconsistent:
            if context.stopping():
                return UNKNOWN
            if context.limits.conflicts != UINT64_MAX:
                context.limits.conflicts = context.counters.conflicts + allowance
            answer = self.contradict_last(context)
            if answer == SATISFIABLE:
                self.take_model(context)
            elif answer == UNSATISFIABLE:
                self.found.push(self.literals.pop())
                context.query.projection.pop()
            backtrack(context, self.assumed)
            context.query.assumptions.size = self.assumed
            if answer == UNKNOWN:
                return UNKNOWN
            if answer == SATISFIABLE and self.rotation_due(context):
                self.rotate(context)
        return UNSATISFIABLE if context.inconsistent else SATISFIABLE

    cdef int pose(self, Context context) except -1 nogil:
        """Sets up the query. Returns false on a stop.

        The candidates are shuffled, since neighbouring ones often clash, and each clash costs a conflict.
        """
        cdef uint32_t[::1] literals = self.literals.items
        cdef uint32_t index, other
        for index in range(self.literals.size):
            other = random_below(&context.random, index + 1)
            literals[index], literals[other] = literals[other], literals[index]
        set_assumptions(context, context.query.given)
        set_projection(context, self.literals)
        for index in range(self.literals.size):
            context.query.projection.items[index] = negation(context.query.projection.items[index])
        self.assumed = <uint32_t>context.query.assumptions.size
        return load_pending(context)

    cdef int apply_witnesses(self, Context context) except -1 nogil:
        """Rules out candidates by earlier models. One that breaks an assumption is repaired first."""
        cdef uint64_t fitting, unfitting, witness, epoch = formula_epoch(context)
        cdef size_t index
        self.witnesses.refresh(context)
        self.witnesses.needed = 0
        fitting = self.witnesses.kept
        for index in range(self.assumed):
            fitting &= self.witnesses.satisfying(context, context.query.assumptions.items[index])
        unfitting = self.witnesses.kept & ~fitting
        self.sift(context, fitting, None)
        if context.trail.size == context.variables and search(context) == SATISFIABLE:
            self.take_model(context)  # the search for the first model has left it
        while epoch == formula_epoch(context) and not context.settings.algorithm:
            witness = first_of(self.granting_any_wish(context, unfitting & ~self.witnesses.needed))
            if not witness:
                break
            unfitting &= ~witness
            self.dive.start(context, 0)
            if epoch != formula_epoch(context) or context.intake.waiting():
                break
            self.witnesses.recall(context, witness, self.recalled)
            self.repair.adopt(context, self.recalled.data(), self.recalled.size)
            if not self.dive_and_repair(context):
                break
            self.witnesses.kept &= ~witness
            self.take_model(context)
        backtrack(context, self.assumed)
        return 0

    cdef uint64_t granting_any_wish(self, Context context, uint64_t among) noexcept nogil:
        cdef uint64_t granting = 0
        cdef size_t index
        for index in range(self.literals.size if among else 0):
            granting |= self.witnesses.satisfying(context, context.query.projection.items[index])
        return granting & among

    cdef inline bint is_denied(self, Context context, Literal preference) noexcept nogil:
        return context.trail.values[preference] < 0 and context.trail.level_of(preference) <= self.assumed

    cdef int contradict_last(self, Context context) except -1 nogil:
        """Returns an Answer. With SATISFIABLE, the trail is a model or has been repaired."""
        if self.is_denied(context, context.query.projection.last()):
            return UNSATISFIABLE
        assume_also(context, context.query.projection.last())
        if not context.settings.algorithm:
            self.dive.start(context, self.literals.size)
            if self.dive_and_repair(context):
                return SATISFIABLE
        return search(context)

    cdef int dive_and_repair(self, Context context) except -1 nogil:
        """Returns false if the trail is left for the search to finish."""
        cdef Literal literal
        if not self.dive.advance(context):
            return False
        if context.trail.size == context.variables:
            return True
        if not self.repair.start(context):
            return False
        while True:
            literal = self.repair.next_decision(context)
            if literal == NONE:
                return True
            self.dive.decide(context, literal)
            if not self.dive.advance(context):
                return False

    cdef int take_model(self, Context context) except -1 nogil:
        self.repair.adopt(context, &context.trail.literals[0], context.trail.size)
        self.witnesses.remember(context, self.repair.model)
        return self.sift(context, 0, self.repair.model)

    cdef bint rotation_due(self, Context context) noexcept nogil:
        """Never beside the user's propagator, which might reject a flip."""
        if context.store is None or context.constraints.external or not (<Store>context.store).sums.count:
            return False
        cdef size_t words = context.formula_words() + (<Store>context.store).sums.terms.size
        cdef uint64_t ticks = context.counters.ticks - self.rotated_at
        return ticks * context.limits.speedup >= self.rotation_wait * words

    cdef int rotate(self, Context context) except -1 nogil:
        """Drops the candidates that a model close to the last one contradicts.

        Unless that is half of them, it waits twice as long for the next time.
        """
        cdef Literal[::1] preferences = context.query.projection.items
        cdef size_t index, kept = 0
        find_flexible(context, self.repair.model, self.flexible)
        for index in range(self.literals.size):
            if not self.flexible.items[variable_of(preferences[index])]:
                self.literals.items[kept], preferences[kept] = self.literals.items[index], preferences[index]
                kept += 1
        if 2 * kept > self.literals.size:
            self.rotation_wait *= 2
        self.rotated_at = context.counters.ticks
        self.literals.size = context.query.projection.size = kept
        return 0

    cdef int sift(self, Context context, uint64_t witnesses, Stack model) except -1 nogil:
        """Settles the candidates that the assumptions imply, or a witness or the model contradicts."""
        cdef Literal[::1] preferences = context.query.projection.items
        cdef size_t index, kept = 0
        cdef uint64_t granting
        cdef Literal preference
        for index in range(self.literals.size):
            preference = preferences[index]
            granting = witnesses and witnesses & self.witnesses.satisfying(context, preference)
            if self.is_denied(context, preference):
                self.found.push(self.literals.items[index])
            elif granting:
                self.witnesses.needed |= 0 if granting & self.witnesses.needed else first_of(granting)
            elif model is None or model.items[variable_of(preference)] != preference:
                self.literals.items[kept], preferences[kept] = self.literals.items[index], preference
                kept += 1
        context.counters.ticks += self.literals.size // 8
        self.literals.size = context.query.projection.size = kept
        return 0
