cimport cython
from libc.stdint cimport uint32_t

from satcore._proof.drat cimport log_clause, log_deletion
from satcore._search.clauses cimport derive_binary, derive_unit
from satcore._simplify.inner cimport InnerSolver, inner_literals
from satcore._simplify.occurrences cimport (
    add_occurrences, count_occurrences, flush_occurrences, list_occurrences, occurrence,
    propagate_occurrences
)
from satcore._simplify.substitute cimport rewrite_clause
from satcore._state.context cimport TO_SWEEP
from satcore._state.memory cimport Owner, resized
from satcore._state.phases cimport phase_of
from satcore._state.random cimport random_word
from satcore._state.stack cimport Stack
from satcore._state.types cimport (
    GARBAGE, NONE, SATISFIABLE, UNSATISFIABLE, Clause, Literal, Reference, Variable, literals_of,
    negation, positive, sign_of, variable_of
)

cdef enum:
    # The surroundings of a variable in the first pass. Later passes double them, up to a point.
    DEPTH = 2
    VARIABLES = 128
    CLAUSES = 512
    DOUBLINGS = 4
    LARGEST_CLAUSE = 32
    CONFLICTS = 200  # for one question
    CENTRE = 2       # the inner solver's literal for the variable at hand


@cython.final
cdef class Sweeper(Owner):
    cdef Context context
    cdef InnerSolver inner
    cdef Stack schedule
    cdef Stack outer               # by inner variable
    cdef Variable[::1] inner_of    # by outer variable, or 0
    cdef Literal[::1] replacements  # every literal's own, but during a merge
    cdef Stack references          # of the clauses that the inner solver has
    cdef Stack candidates          # inner literals that have agreed with the centre in every model
    cdef uint32_t first_lemma      # the inner solver's first learned clause
    cdef uint32_t logged           # and its first that the proof does not have

    def __cinit__(self, Context context):
        self.context = context
        self.inner = InnerSolver()
        self.schedule = Stack()
        self.outer = Stack()
        self.references = Stack()
        self.candidates = Stack()

    cdef inline Literal outer_literal(self, Literal literal) noexcept nogil:
        return positive(self.outer.items[variable_of(literal)]) | sign_of(literal)

    # The surroundings

    cdef int take_clause(self, Reference reference) except -1 nogil:
        """A clause that is taken has `searched` zeroed, which means nothing while it is detached."""
        cdef Clause* clause = self.context.arena.at(reference)
        cdef Variable variable
        cdef uint32_t index
        self.context.counters.ticks += 1
        if clause.flags & GARBAGE or not clause.searched or clause.size > LARGEST_CLAUSE:
            return 0
        self.references.push(reference)
        clause.searched = 0
        for index in range(clause.size):
            variable = variable_of(literals_of(clause)[index])
            if not self.inner_of[variable]:
                self.inner_of[variable] = <Variable>self.outer.size
                self.outer.push(variable)
        return 0

    cdef int gather(self, Variable centre) except -1 nogil:
        """Breadth first, until it is too deep or has too many variables or clauses."""
        cdef uint32_t passes = min(self.context.schedule.sweep_passes, <uint32_t>DOUBLINGS)
        cdef size_t head = 1, ring_end = 2, depth = DEPTH + min(passes, 2U)
        cdef Literal literal
        cdef uint32_t index
        self.references.size = self.outer.size = 0
        self.outer.push(0)
        self.outer.push(centre)
        self.inner_of[centre] = 1
        while head < self.outer.size and depth:
            for literal in range(positive(self.outer.items[head]), positive(self.outer.items[head] + 1)):
                for index in range(count_occurrences(self.context, literal)):
                    self.take_clause(occurrence(self.context, literal, index))
                    if self.outer.size > VARIABLES << passes or self.references.size > CLAUSES << passes:
                        return 0
            head += 1
            if head == ring_end:
                ring_end = self.outer.size
                depth -= 1
        return 0

    cdef int fill_inner(self) except -1 nogil:
        cdef Literal literals[LARGEST_CLAUSE]
        cdef Literal literal
        cdef Clause* clause
        cdef size_t at, index
        self.inner.reset(<uint32_t>self.outer.size)
        for at in range(self.references.size):
            clause = self.context.arena.at(self.references.items[at])
            clause.searched = 2
            for index in range(clause.size):
                literal = literals_of(clause)[index]
                literals[index] = positive(self.inner_of[variable_of(literal)]) | sign_of(literal)
            self.inner.add_clause(literals, clause.size)
        for index in range(1, self.outer.size):
            self.inner_of[self.outer.items[index]] = 0
        self.first_lemma = self.logged = <uint32_t>self.inner.clauses.size
        return 0

    # Questions

    cdef int log_lemmas(self, uint32_t reference, uint32_t end, bint deleting) except -1 nogil:
        """A unit is never deleted: checkers differ in what they make of that."""
        cdef uint32_t index
        while reference < end and self.context.proof.enabled:
            self.context.clause.size = 0
            for index in range(self.inner.at(reference).size):
                self.context.clause.push(
                    self.outer_literal(inner_literals(self.inner.at(reference))[index])
                )
            if not deleting:
                log_clause(self.context, self.context.clause.data(), self.context.clause.size)
            elif self.context.clause.size > 1:
                log_deletion(self.context, self.context.clause.data(), self.context.clause.size)
            reference = self.inner.after(reference)
        return 0

    cdef int justify(self) except -1 nogil:
        """Gives the proof what the inner solver has learned, so that its refutations can follow."""
        self.log_lemmas(self.logged, <uint32_t>self.inner.clauses.size, False)
        self.logged = <uint32_t>self.inner.clauses.size
        return 0

    cdef int ask(self, Literal centre, Literal other) except -1 nogil:
        """Steers each candidate away from the centre, and drops those that the model sets apart."""
        cdef size_t index, kept = 0
        cdef uint64_t bits = 0
        cdef Literal literal
        for index in range(1, self.outer.size):
            bits = bits >> 1 if index % 64 != 1 else random_word(&self.context.random)
            self.inner.phases[index] = 1 if bits & 1 else -1
        for index in range(self.candidates.size):
            literal = self.candidates.items[index] ^ sign_of(centre)
            self.inner.phases[variable_of(literal)] = -phase_of(literal)
        cdef int answer = self.inner.solve(centre, other, CONFLICTS)
        self.context.counters.ticks += self.inner.ticks + self.outer.size // 8
        self.inner.ticks = 0
        if answer == SATISFIABLE:
            for index in range(self.candidates.size):
                literal = self.candidates.items[index]
                self.candidates.items[kept] = literal
                kept += self.inner.trail.values[literal] == self.inner.trail.values[CENTRE]
            self.candidates.size = kept
        return answer

    cdef int merge(self, Literal one, Literal other) except -1 nogil:
        """Moves the clauses of one literal to the other, so that surroundings reach across both."""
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
        self.context.flags[variable_of(one)] &= ~TO_SWEEP
        self.context.flags[variable_of(other)] |= TO_SWEEP
        self.context.counters.swept += 1
        return 0

    cdef int move_clause(self, Reference reference, Literal to) except -1 nogil:
        """Its variables are swept next: a merge often makes the gates that it feeds alike."""
        cdef Clause* clause = self.context.arena.at(reference)
        cdef uint32_t index, size = clause.size
        cdef Variable variable
        if rewrite_clause(self.context, reference, self.replacements):
            if clause.size == size:
                self.context.watches.append(to, reference)
            for index in range(clause.size):
                variable = variable_of(literals_of(clause)[index])
                self.context.flags[variable] |= TO_SWEEP
                self.schedule.push(variable)
        return 0

    cdef int examine(self) except -1 nogil:
        cdef Literal literal, candidate
        cdef Variable variable
        cdef int answer
        self.candidates.size = 0
        for literal in range(CENTRE, CENTRE + 2):
            answer = self.ask(literal, literal)
            if answer == UNSATISFIABLE:
                self.justify()
                self.context.counters.swept += 1
                return derive_unit(self.context, self.outer_literal(negation(literal)))
            if answer != SATISFIABLE:
                return 0
            for variable in range(<Variable>self.outer.size - 1 if literal == CENTRE else 1, 1, -1):
                self.candidates.push(positive(variable) | (self.inner.trail.values[positive(variable)] < 0))
        while self.candidates.size and not self.context.stopping():
            candidate = self.candidates.pop()
            if self.linked(self.outer_literal(candidate)):
                continue
            if self.ask(CENTRE, negation(candidate)) != UNSATISFIABLE:
                continue
            if self.ask(negation(CENTRE), candidate) == UNSATISFIABLE:
                self.justify()
                return self.merge(self.outer_literal(CENTRE), self.outer_literal(candidate))
        return 0

    cdef bint linked(self, Literal literal) noexcept nogil:
        """Whether it has one clause of each sign at most, as a variable that was merged away has."""
        return (
            count_occurrences(self.context, literal) <= 1
            and count_occurrences(self.context, negation(literal)) <= 1
        )

    cdef int run(self, uint64_t end) except -1 nogil:
        cdef uint64_t before = self.context.counters.swept
        cdef Variable variable
        cdef Literal literal
        if not list_occurrences(self.context, NONE):
            return 0
        self.inner_of = resized(self, self.inner_of, self.context.variables)
        self.replacements = resized(self, self.replacements, 2 * self.context.variables)
        for literal in range(2 * self.context.variables):
            self.replacements[literal] = literal
        self.context.renew(TO_SWEEP)
        for variable in range(self.context.variables - 1, 0, -1):
            if self.context.flags[variable] & TO_SWEEP:
                self.schedule.push(variable)
        while self.schedule.size and not self.context.out_of_ticks(end):
            variable = self.schedule.pop()
            if not self.context.flags[variable] & TO_SWEEP:
                continue
            self.context.flags[variable] &= ~TO_SWEEP
            if propagate_occurrences(self.context, end) and not self.linked(positive(variable)):
                self.gather(variable)
                self.fill_inner()
                self.examine()
                self.log_lemmas(self.first_lemma, self.logged, True)
        self.context.schedule.sweep_passes += not self.schedule.size
        return <int>(self.context.counters.swept - before)


cdef int sweep(Context context, uint64_t end) except -1 with gil:
    cdef Sweeper sweeper = Sweeper(context)
    with nogil:
        return sweeper.run(end)
