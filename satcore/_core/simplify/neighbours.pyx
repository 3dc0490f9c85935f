"""SAT sweeping without a guess: asks whether a variable is fixed, or equals one of its neighbours.

It finds what simulation cannot: equalities that follow from constraints, or from clauses that are no
gates. It starts where variables were merged, and each merge sends it on to the clauses that it changes.

It follows the clausal sweeping of Biere, Fazekas, Fleury and Froleyks (FMCAD 2024).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.search cimport derive_binary, derive_unit
from satcore._core.state cimport (
    DETACHED, GARBAGE, NONE, SATISFIABLE, TO_SWEEP, UNSATISFIABLE, Clause, Context, Literal, Owner,
    Reference, Stack, Variable, literals_of, negation, phase_of, positive, random_word, resized, sign_of,
    variable_of
)

# Uses from this folder: occurrences, substitute, technique, window

cdef enum:
    DEPTH = 2  # these bound a window
    VARIABLES = 128
    CLAUSES = 512
    LARGEST_SWEPT = 32
    CENTRE = 2  # the inner literal of the variable at hand


@cython.final
cdef class NeighbourSweeper(Owner):
    cdef Context context
    cdef Window window
    cdef Stack schedule
    cdef Stack candidates           # inner literals that have agreed with the centre in every model
    cdef Literal[::1] replacements  # maps each literal to itself, except during a merge

    def __cinit__(self, Context context):
        self.context, self.window = context, Window(context)
        self.schedule, self.candidates = Stack(), Stack()

    cdef int take_clause(self, Clause* clause, Variable reached) except -1 nogil:
        """Adds a clause to the window, unless an inner variable before `reached` has brought it in."""
        cdef uint32_t index
        if clause.flags & GARBAGE or clause.size > LARGEST_SWEPT:
            return 0
        for index in range(clause.size):
            if 0 < self.window.inner_of.items[variable_of(literals_of(clause)[index])] < reached:
                return 0
        return self.window.take_clause(literals_of(clause), clause.size)

    cdef int gather(self, Variable centre) except -1 nogil:
        """Breadth first, until it is too deep or has too many variables or clauses."""
        cdef Variable reached = 1, ring_end = 2
        cdef uint32_t index, sign, depth = DEPTH
        cdef Literal literal
        self.window.clear()
        self.window.inner_literal(positive(centre))
        while reached < self.window.outer.size and depth:
            for sign in range(2):
                literal = self.window.outer_literal(positive(reached) | sign)
                for index in range(count_occurrences(self.context, literal)):
                    self.context.counters.ticks += 1
                    self.take_clause(self.context.arena.at(occurrence(self.context, literal, index)), reached)
                    if self.window.outer.size > VARIABLES or self.window.clauses.count() > CLAUSES:
                        return 0
            reached += 1
            if reached == ring_end:
                ring_end = <Variable>self.window.outer.size
                depth -= 1
        return 0

    cdef int ask(self, Literal centre, Literal other) except -1 nogil:
        """Steers each candidate away from the centre, and drops those that the model sets apart."""
        cdef size_t index, kept = 0
        cdef uint64_t bits = 0
        cdef Literal literal
        for index in range(1, self.window.outer.size):
            bits = bits >> 1 if index % 64 != 1 else random_word(&self.context.random)
            self.window.inner.phases[index] = 1 if bits & 1 else -1
        for index in range(self.candidates.size):
            literal = self.candidates.items[index] ^ sign_of(centre)
            self.window.inner.phases[variable_of(literal)] = -phase_of(literal)
        self.context.counters.ticks += self.window.outer.size // 8
        cdef int answer = self.window.ask(centre, other)
        if answer == SATISFIABLE:
            for index in range(self.candidates.size):
                literal = self.candidates.items[index]
                self.candidates.items[kept] = literal
                kept += self.window.inner.trail.values[literal] == self.window.inner.trail.values[CENTRE]
            self.candidates.size = kept
        return answer

    cdef int merge(self, Literal one, Literal other) except -1 nogil:
        """Moves the clauses of one literal to the other, so that windows reach across both."""
        cdef Reference reference
        cdef Reference links[2]
        cdef uint32_t sign, index
        if count_occurrences(self.context, one) > count_occurrences(self.context, other):
            one, other = other, one
        for sign in range(2):
            links[sign] = derive_binary(self.context, one ^ sign, negation(other ^ sign))
            self.replacements[one ^ sign] = other ^ sign
        for sign in range(2):
            for index in range(flush_occurrences(self.context, one ^ sign)):
                reference = occurrence(self.context, one ^ sign, index)
                if not self.context.arena.at(reference).flags & GARBAGE:
                    self.move_clause(reference, other ^ sign)
            self.context.watches.empty(one ^ sign)
        for sign in range(2):
            self.replacements[one ^ sign] = one ^ sign
            add_occurrences(self.context, links[sign])
        return 0

    cdef int move_clause(self, Reference reference, Literal to) except -1 nogil:
        """Its variables are swept next: a merge often makes the gates that it feeds alike."""
        cdef Clause* clause = self.context.arena.at(reference)
        cdef uint32_t index, size = clause.size
        if rewrite_clause(self.context, reference, self.replacements):
            if clause.size == size:
                self.context.watches.append(to, reference)
            for index in range(clause.size):
                self.schedule.push(variable_of(literals_of(clause)[index]))
        return 0

    cdef bint merged_away(self, Literal literal) noexcept nogil:
        """Whether it may have been merged: such a variable has at most one clause of each sign."""
        return (
            count_occurrences(self.context, literal) <= 1
            and count_occurrences(self.context, negation(literal)) <= 1
        )

    cdef int conclude(self, Literal inner, Literal equal) except -1 nogil:
        """Derives that an inner literal is true, or else that it equals another."""
        self.window.trace_lemmas(False)
        if equal == NONE:
            derive_unit(self.context, self.window.outer_literal(inner))
        else:
            self.merge(self.window.outer_literal(inner), self.window.outer_literal(equal))
        self.window.trace_lemmas(True)
        self.context.counters.swept += 1
        return True

    cdef int take_true_literals(self) except -1 nogil:
        """With the centre true, whatever else is true in the inner model may equal it."""
        cdef Variable variable
        cdef Literal literal
        for variable in range(<Variable>self.window.outer.size - 1, variable_of(CENTRE), -1):
            literal = positive(variable)
            self.candidates.push(literal | (self.window.inner.trail.values[literal] < 0))
        return 0

    cdef int examine(self, Variable centre) except -1 nogil:
        """Returns whether it has proved something."""
        cdef Literal literal, candidate
        cdef int answer
        self.gather(centre)
        self.window.load()
        self.candidates.size = 0
        for literal in range(CENTRE, CENTRE + 2):
            answer = self.ask(literal, literal)
            if answer != SATISFIABLE:
                return answer == UNSATISFIABLE and self.conclude(negation(literal), NONE)
            if literal == CENTRE:
                self.take_true_literals()
        while self.candidates.size and not self.context.stopping():
            candidate = self.candidates.pop()
            if (
                not self.merged_away(self.window.outer_literal(candidate))
                and self.ask(CENTRE, negation(candidate)) == UNSATISFIABLE
                and self.ask(negation(CENTRE), candidate) == UNSATISFIABLE
            ):
                return self.conclude(CENTRE, candidate)
        return False

    cdef int run(self, Budget* budget) except -1 nogil:
        cdef uint64_t before = self.context.counters.swept
        cdef Variable variable
        cdef Literal literal
        if not list_occurrences(self.context, NONE):
            return 0
        self.replacements = resized(self, self.replacements, 2 * self.context.variables)
        for literal in range(2 * self.context.variables):
            self.replacements[literal] = literal
        self.context.renew(TO_SWEEP)
        for variable in range(self.context.variables - 1, 0, -1):
            if self.context.flags[variable] & TO_SWEEP:
                self.schedule.push(variable)
        while self.schedule.size and not self.context.out_of_ticks(budget.end):
            variable = self.schedule.pop()
            if not self.context.flags[variable] & TO_SWEEP:
                continue
            self.context.flags[variable] &= ~TO_SWEEP
            if propagate_occurrences(self.context, budget.end) and not self.merged_away(positive(variable)):
                reward(budget, self.examine(variable))
        return <int>(self.context.counters.swept - before)


@cython.final
cdef class NeighbourSweeping(Technique):
    def __cinit__(self):
        self.form, self.urgent = DETACHED, True
        self.share, self.passes, self.worth = 0.01, 2, 50000
        self.bonus = 20000  # one merge leads to the next

    cdef bint prepare(self, Context context) noexcept nogil:
        return not awaits_elimination(context)

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef NeighbourSweeper sweeper = NeighbourSweeper(context)
        with nogil:
            return sweeper.run(budget)
