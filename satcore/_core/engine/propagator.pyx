"""The user's propagator, as a constraint (IPASIR-UP: Fazekas and others, SAT 2023).

It has a guard of its own, as a scope does, so all that is learned from it goes when it is disconnected.
Without a guard, what is learned from it stays for good.

An error in the user's code waits in `limits.error`, and the search stops at the next safe point. Until
then the user's code is not called again, and a missing reason is made up of the decisions.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._core.loop cimport model_of
from satcore._core.pack cimport Packed, list_of, pack_clauses, pack_literals
from satcore._core.search cimport (
    ALWAYS_TRUE, NEEDS_ROOT, Constraint, add_during_search, backtrack, imply, read_clause
)
from satcore._core.simplify cimport reconstruct
from satcore._core.state cimport (
    FALSE, HIDDEN, INTERRUPT, NONE, TRUE, Context, Literal, Stack, negation, variable_of
)


@cython.final
cdef class External(Constraint):
    cdef object callbacks      # a weak reference, since the user's object may well hold the solver
    cdef bint wants_decisions
    cdef uint32_t guard        # or 0
    cdef bint changed          # since the user was last asked to propagate
    cdef Stack level_starts    # on the trail, of the levels that the user knows
    cdef bint backtracked      # the user has yet to hear that those are fewer
    cdef size_t delivered      # words of `told`
    cdef Stack fixed           # by index: the user has had its value at the root
    cdef Stack clauses         # the user's, zero-terminated, that wait to be added
    cdef size_t taken
    cdef Stack words
    cdef Stack clause

    def __cinit__(self):
        self.level_starts, self.fixed, self.clauses = Stack(), Stack(), Stack()
        self.words, self.clause = Stack(), Stack()

    cdef int connect(self, Context context, callbacks, Stack variables, uint32_t guard) except -1:
        """At the root of a loaded formula. The variables must be distinct."""
        self.callbacks, self.guard, self.wants_decisions = callbacks, guard, callbacks().decides
        self.numbers.size = self.fixed.size = self.clauses.size = self.taken = 0
        self.numbers.extend(variables.data(), variables.size)
        self.fixed.fill(variables.size, False)
        self.activate(context)
        self.backtracked, self.changed = False, True
        context.constraints.external = <void*>self
        return 0

    cdef void restart(self, Context context) noexcept:
        """Before each call. The rules may have grown stricter, so no earlier decision stands."""
        backtrack(context, 0)
        self.changed = True

    cdef int disconnect(self, Context context) except -1:
        if not self.guard:
            context.intake.pending.extend(self.clauses.data() + self.taken, self.clauses.size - self.taken)
        self.deactivate(context)
        self.callbacks, context.constraints.external = None, NULL
        return 0

    cdef inline Literal guard_literal(self, Context context) noexcept nogil:
        """Every query assumes it, so it has a place."""
        return context.names.place_of(<int32_t>self.guard) if self.guard else TRUE

    cdef inline bint in_force(self, Context context) noexcept nogil:
        return context.trail.values[self.guard_literal(context)] > 0 and context.limits.error is None

    cdef int fail(self, Context context, error) except -1:
        if context.limits.error is None:
            context.limits.error = error
        context.limits.stop = INTERRUPT
        return 0

    # Telling the user

    cdef int on_assign(self, Context context, uint32_t index, bint value) except -1 nogil:
        self.changed = True
        return 0

    cdef int on_backtrack(self, Context context, uint32_t position) except -1 nogil:
        self.delivered = min(self.delivered, self.told.size)
        while self.level_starts.size and self.level_starts.last() >= position:
            self.level_starts.pop()
            self.backtracked = True
        self.changed = True
        return 0

    cdef int deliver(self, Context context, user) except -1:
        """The backtrack, and then each level's new values."""
        cdef uint32_t index, end
        cdef int32_t number
        cdef list batch
        if self.backtracked:
            self.backtracked = False
            user.on_backtrack(self.level_starts.size)
        while True:
            end = NONE
            if self.level_starts.size < context.trail.level:
                end = context.trail.levels[self.level_starts.size + 1].start
            batch = []
            while self.delivered < self.told.size and self.told.items[self.delivered] < end:
                index = self.told.items[self.delivered + 1]
                number = self.numbers.items[index]
                self.delivered += 2
                if not self.fixed.items[index]:
                    self.fixed.items[index] = not self.level_starts.size
                    batch.append(number if context.trail.values[self.literals.items[index]] > 0 else -number)
            if batch:
                user.on_assign(batch)
            if end == NONE:
                return 0
            self.level_starts.push(end)
            user.on_level(decision_on(context, <uint32_t>self.level_starts.size))

    # Reading what the user says

    cdef int read_literals(self, Context context, literals) except -1:
        cdef Packed packed = Packed(0, 0)
        self.words.size = 0
        pack_literals(self.words, literals, &packed)
        return self.require_known(context, packed.largest)

    cdef int require_known(self, Context context, uint32_t variable) except -1:
        if variable > context.names.largest:
            raise ValueError(f"the propagator names variable {variable}, which the solver does not have")
        return 0

    cdef int observed(self, Context context, int32_t external) except -1:
        """Returns the engine's literal. A fixed one cannot mislead, so it need not be observed."""
        cdef Literal literal = context.names.place_of(external)
        if literal > FALSE and (
            variable_of(literal) >= self.indices.size or self.indices.items[variable_of(literal)] == NONE
        ):
            raise ValueError(f"the propagator names {external}, whose variable it was not connected with")
        return literal

    cdef int queue_clauses(self, Context context, clauses) except -1:
        """They are left in `words` too."""
        cdef Packed packed = Packed(0, 0)
        self.words.size = 0
        pack_clauses(self.words, clauses, &packed)
        self.require_known(context, packed.largest)
        return self.clauses.extend(self.words.data(), self.words.size)

    cdef int read_reason(self, Context context, int32_t implied, uint32_t before, Stack reason) except -1:
        """Appends the other literals of the user's reason. Returns false if the user gives none."""
        cdef bint holds_implied = False
        cdef Literal literal
        given = self.callbacks().reason(implied)
        if given is None:
            return False
        self.read_literals(context, given)
        for word in dict.fromkeys(list_of(self.words)):
            literal = context.names.place_of(word)
            if word == implied:
                holds_implied = True
            elif literal == NONE or context.trail.values[literal] >= 0 or (
                context.trail.assignments[variable_of(literal)].position >= before
            ):
                raise ValueError(f"the reason for {implied} holds {word}, which was not false before it")
            else:
                reason.push(literal)
        if not holds_implied:
            raise ValueError(f"the reason for {implied} is a clause that must hold {implied} itself")
        reason.push(negation(self.guard_literal(context)))
        return True

    cdef int find_reason(self, Context context, int32_t implied, uint32_t before, Stack reason) except -1:
        cdef size_t size = reason.size
        cdef uint32_t level
        try:
            if context.limits.error is None and self.read_reason(context, implied, before, reason):
                return 0
        except BaseException as error:
            self.fail(context, error)
        reason.size = size
        for level in range(1, context.trail.level + 1):
            if context.trail.levels[level].start < before and context.trail.levels[level].decision != NONE:
                reason.push(negation(context.trail.levels[level].decision))
        return 0

    cdef int add_clauses(self, Context context) except -1 nogil:
        """Returns false at a conflict. The others then wait for the next call."""
        cdef int32_t* externals
        cdef size_t size
        while self.taken < self.clauses.size:
            externals, size = <int32_t*>self.clauses.data() + self.taken, 0
            while externals[size]:
                size += 1
            self.taken += size + 1
            context.counters.external_clauses += 1
            if not self.add_clause(context, externals, size):
                return False
        self.taken = self.clauses.size = 0
        return True

    cdef int add_clause(self, Context context, int32_t* externals, size_t size) except -1 nogil:
        cdef int reading = read_clause(context, externals, size, self.clause)
        if reading == ALWAYS_TRUE:
            return True
        if reading == NEEDS_ROOT or not self.guard and self.clause.size < 2:
            context.intake.pending.extend(<uint32_t*>externals, size)
            if self.guard:
                context.intake.pending.push(0U - self.guard)
            context.intake.pending.push(0)
            return True
        if self.guard:
            self.clause.push(negation(self.guard_literal(context)))
        if self.clause.size == 1:
            return self.report_conflict(context, self.clause)
        return add_during_search(context, self.clause.data(), <uint32_t>self.clause.size)

    # Asking the user

    cdef int ask_to_propagate(self, Context context) except -1 with gil:
        cdef Literal literal
        cdef list implied = []
        try:
            user = self.callbacks()
            self.deliver(context, user)
            if not self.in_force(context):
                return True
            self.changed = False
            literals, clauses = user.propagate()
            self.read_literals(context, literals)
            implied = [(word, self.observed(context, word)) for word in list_of(self.words)]
            self.queue_clauses(context, clauses)
        except BaseException as error:
            self.changed = True
            self.fail(context, error)
        context.limits.poll(context.counters.ticks)  # the user's time is not counted in ticks
        for external, literal in implied:
            context.counters.external_propagations += context.trail.values[literal] <= 0
            if context.trail.values[literal] < 0:
                self.clause.size = 0
                self.find_reason(context, external, NONE, self.clause)
                if not clause_contains(self.clause, literal):
                    self.clause.push(literal)
                return self.report_conflict(context, self.clause)
            if not context.trail.values[literal]:
                imply(self, context, literal)
        return True

    cdef int propagate(self, Context context) except -1 nogil:
        if self.changed and context.limits.error is None and not self.ask_to_propagate(context):
            return False
        return context.trail.values[self.guard_literal(context)] <= 0 or self.add_clauses(context)

    cdef int explain(self, Context context, uint32_t index, Stack reason) except -1 nogil:
        cdef Literal literal = self.literals.items[index]
        cdef int32_t number = self.numbers.items[index]
        with gil:
            return self.find_reason(
                context,
                number if context.trail.values[literal] > 0 else -number,
                context.trail.assignments[variable_of(literal)].position,
                reason,
            )

    cdef int ask_to_check(self, Context context) except -1 with gil:
        try:
            user = self.callbacks()
            self.deliver(context, user)
            reconstruct(context, self.words)
            self.queue_clauses(context, user.check(model_of(context, self.words), context.names.largest))
        except BaseException as error:
            self.fail(context, error)
        context.limits.poll(context.counters.ticks)
        return 0

    cdef int check_model(self, Context context) except -1 nogil:
        if not self.in_force(context) or context.trail.level < context.query.assumptions.size:
            return True
        self.ask_to_check(context)
        return self.add_clauses(context)

    cdef int ask_to_decide(self, Context context) except -1 with gil:
        """Returns an unassigned literal, or NONE."""
        cdef Literal literal = NONE
        try:
            user = self.callbacks()
            self.deliver(context, user)
            self.read_literals(context, user.decide())
            if self.words.size:
                literal = self.observed(context, <int32_t>self.words.items[0])
        except BaseException as error:
            self.fail(context, error)
        context.limits.poll(context.counters.ticks)
        return NONE if literal == NONE or context.trail.values[literal] else literal

    cdef int decide(self, Context context) except -1 nogil:
        if not self.wants_decisions or context.trail.level < context.query.assumptions.size:
            return False
        cdef Literal literal = self.ask_to_decide(context) if self.in_force(context) else NONE
        if literal != NONE:
            context.trail.decide(literal)
            context.counters.decisions += 1
        return literal != NONE


cdef int32_t decision_on(Context context, uint32_t level) noexcept nogil:
    """In the user's numbers; 0 if the level has none of theirs."""
    cdef Literal literal = context.trail.levels[level].decision
    if literal == NONE or context.names.number_of(literal) >= HIDDEN:
        return 0
    return context.names.external(literal)


cdef bint clause_contains(Stack clause, Literal literal) noexcept nogil:
    cdef size_t index
    for index in range(clause.size):
        if clause.items[index] == literal:
            return True
    return False
