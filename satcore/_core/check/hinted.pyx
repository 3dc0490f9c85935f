"""Checks an LRAT refutation (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, CADE 2017).

Each step is checked as it is read, with no search. The literals of its clause are made false, and
each hint must then be a clause with at most one literal that is not false, which is made true. A
hint with none is a conflict, and the clause is RUP. Failing that it must be RAT on its first
literal: every clause with the opposite literal is named by a negative hint, and the hints after
that one lead to a conflict once its other literals are false too.

In LSR a step may have a witness instead, and then names each clause that this changes but does not satisfy.
If that reading of a step fails, its second pivot is taken for a literal that is written twice.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from satcore._core.portable cimport point_view

# Uses from this folder: numbered, steps, storage, variables, witness

cdef enum Part:  # of a step
    NUMBER
    LITERALS
    HINTS
    DELETIONS

cdef enum:  # what hints have come to
    OPEN
    CONFLICT
    FAILED

cdef enum Fault:
    NO_FAULT
    NUMBER_TAKEN
    NO_SUCH_CLAUSE
    NOT_UNIT
    NO_CONFLICT
    NO_CANDIDATE
    CANDIDATE_LEFT_OUT
    CANDIDATE_OPEN
    IMAGE_LEFT_OUT
    HALF_A_PAIR

WORDING = {
    NUMBER_TAKEN: "{} is not a free number for a clause",
    NO_SUCH_CLAUSE: "a hint names clause {}, which is deleted or was never added",
    NOT_UNIT: "hint {} is neither unit nor false",
    NO_CONFLICT: "its hints lead to no conflict",
    NO_CANDIDATE: "hint -{} names no further clause to resolve with",
    CANDIDATE_LEFT_OUT: "its hints lead to no conflict, and for RAT they leave out clause {}",
    CANDIDATE_OPEN: "the hints after -{} lead to no conflict",
    IMAGE_LEFT_OUT: "its witness changes clause {}, which its hints leave out",
    HALF_A_PAIR: "its witness ends in half a pair",
}


@cython.final
cdef class HintChecker(StepTaker):
    """Give it the formula, then the proof through a parser."""

    cdef readonly bint has_conflict  # the empty clause is there
    cdef readonly uint64_t num_steps  # that hold

    cdef Effort effort
    cdef Variables variables
    cdef NumberedClauses clauses
    cdef Words cited  # by input clause

    cdef Block false_block
    cdef uint8_t[::1] is_false  # by literal; both of a variable can be, in a tautology
    cdef Words falsified  # in order; it starts with the clause of the step

    cdef Part part
    cdef uint64_t line, number
    cdef size_t clause_size
    cdef bint tautology
    cdef Words rest  # of its literals, from a second pivot on
    cdef Witness witness
    cdef Block hint_block
    cdef int64_t[::1] hints
    cdef Py_ssize_t next_hint

    cdef Fault fault
    cdef uint64_t culprit  # the number of the clause that the fault is about

    def __cinit__(self):
        self.numbered = True
        self.effort = Effort()
        self.variables = Variables(self.effort)
        self.clauses = NumberedClauses(self.effort)
        self.cited, self.falsified, self.rest, self.witness = Words(), Words(), Words(), Witness()
        self.false_block, self.hint_block = Block(), Block()

    def add_inputs(self, const int32_t[::1] literals not None):
        """Add zero-terminated clauses of the formula. They are numbered from 1."""
        cdef Py_ssize_t index
        with nogil:
            for index in range(literals.shape[0]):
                if literals[index]:
                    self.extend_clause(self.intern(literals[index]))
                else:
                    push_word(self.cited, False)
                    self.store_clause(self.cited.size).flags = UNCITED_INPUT
                spend_ticks(self.effort, 1)

    def core(self):
        """The indices of the input clauses that some hint has named."""
        cdef size_t index
        indices = []
        for index in range(self.cited.size):
            if self.cited.items[index]:
                indices.append(index)
            spend_ticks(self.effort, 1)
        return indices

    def failure(self):
        """The line of the step that does not hold, its clause, and why; or None."""
        if self.fault == NO_FAULT:
            return None
        clause = [self.variables.written(self.falsified.items[i]) for i in range(self.clause_size)]
        return self.line, clause, WORDING[self.fault].format(self.culprit)

    # Reading a step

    cdef void begin_step(self, bint deletion, uint64_t line) noexcept nogil:
        self.in_step, self.line = True, line
        self.part, self.wants_literal = DELETIONS if deletion else NUMBER, False
        self.next_hint = 0
        point_view(self.hints, self.hint_block.address, 0)

    cdef int take(self, int64_t number) except -1 nogil:
        spend_ticks(self.effort, 1)
        if self.part == HINTS:
            if number:
                self.push_hint(number)
            else:
                self.finish_addition()
        elif self.part == LITERALS:
            if number:
                self.take_literal(self.intern(<int32_t>number))
            else:
                self.part, self.wants_literal = HINTS, False
        elif number < 0:
            return False
        elif self.part == NUMBER:
            self.number, self.part, self.wants_literal = number, LITERALS, True
        elif number:
            self.clauses.delete(number)
        else:
            self.in_step = False
            self.num_steps += 1
        return True

    cdef Literal intern(self, int32_t written) except 0 nogil:
        cdef Literal literal = self.variables.intern(written)
        cdef size_t count = literal_count(self.variables)
        if count != <size_t>self.is_false.shape[0]:
            self.clauses.occurrences.reserve(count)
            self.false_block.reserve(count)
            point_view(self.is_false, self.false_block.address, count)
        return literal

    cdef int take_literal(self, Literal literal) except -1 nogil:
        if self.rest.size or self.clause_size and literal == self.falsified.items[0]:
            return push_word(self.rest, literal)
        return self.extend_clause(literal)

    cdef int extend_clause(self, Literal literal) except -1 nogil:
        self.tautology |= self.is_false[literal ^ 1]
        self.falsify(literal)
        self.clause_size = self.falsified.size
        return 0

    cdef int push_hint(self, int64_t hint) except -1 nogil:
        cdef size_t count = self.hints.shape[0] + 1
        self.hint_block.reserve(count * sizeof(int64_t))
        point_view(self.hints, self.hint_block.address, count)
        self.hints[count - 1] = hint
        return 0

    cdef int finish_addition(self) except -1 nogil:
        self.in_step = False
        if self.number == 0 or self.clauses.find(self.number) != NULL:
            self.fail(NUMBER_TAKEN, self.number)
        elif self.holds_either_way() if self.rest.size else self.step_holds():
            self.num_steps += 1
            self.has_conflict = self.finished = self.clause_size == 0
            self.store_clause(self.number)
        return 0

    cdef Entry* store_clause(self, uint64_t number) except NULL nogil:
        cdef Entry* entry = self.clauses.add(number, &self.falsified.items[0], self.clause_size)
        self.backtrack(0)
        self.clause_size, self.rest.size, self.tautology = 0, 0, False
        return entry

    # Checking it

    cdef int step_holds(self) except -1 nogil:
        cdef int outcome = CONFLICT if self.tautology else self.follow_units()
        if outcome == OPEN and self.clause_size == 0:
            outcome = self.fail(NO_CONFLICT, 0)
        elif outcome == OPEN:
            outcome = self.check_images() if self.rest.size else self.check_candidates()
        return outcome == CONFLICT

    cdef int holds_either_way(self) except -1 nogil:
        """With the rest as a witness, or else as part of the clause. A fault is that of the first way."""
        if self.step_holds():
            return True
        cdef Fault fault = self.fault
        cdef uint64_t culprit = self.culprit
        cdef size_t index, clause_size = self.clause_size
        self.unresolve()
        self.backtrack(clause_size)
        self.fault, self.finished, self.next_hint = NO_FAULT, False, 0
        for index in range(self.rest.size):
            self.extend_clause(self.rest.items[index])
        self.rest.size = 0
        if self.step_holds():
            return True
        self.fault, self.culprit, self.clause_size = fault, culprit, clause_size
        return False

    cdef int follow_units(self) except -1 nogil:
        """Go through the hints up to the next negative one. Those after a conflict are skipped."""
        cdef int outcome = OPEN
        while outcome == OPEN and self.has_unit_hint():
            outcome = self.follow(self.hints[self.next_hint])
            self.next_hint += 1
        return outcome

    cdef inline bint has_unit_hint(self) noexcept nogil:
        return self.next_hint < self.hints.shape[0] and self.hints[self.next_hint] > 0

    cdef int follow(self, uint64_t hint) except -1 nogil:
        cdef Entry* entry = self.cite(hint)
        if entry == NULL:
            return self.fail(NO_SUCH_CLAUSE, hint)
        cdef Literal unit = 0
        cdef uint32_t place
        for place in range(entry.size):
            if not self.is_false[literals_in(entry)[place]]:
                if unit:
                    return self.fail(NOT_UNIT, hint)
                unit = literals_in(entry)[place]
        if not unit:
            return CONFLICT
        self.falsify(unit ^ 1)
        return OPEN

    cdef int check_candidates(self) except -1 nogil:
        """All candidates are named if as many distinct ones are as there are clauses with `opposite`."""
        cdef Literal opposite = self.falsified.items[0] ^ 1
        cdef size_t named = 0
        cdef Entry* entry
        self.witness.load(&self.falsified.items[0], 1, literal_count(self.variables))
        while self.next_hint < self.hints.shape[0]:
            entry = self.next_candidate()
            if entry != NULL and not entry_contains(entry, opposite):
                return self.fail(NO_CANDIDATE, number_of(entry))
            if entry == NULL or self.resolve(number_of(entry), literals_in(entry), entry.size) == FAILED:
                return FAILED
            named += 1
        # Only a tautology may be missing, and finding that out takes a pass over all clauses.
        if named != self.clauses.occurrences.items[opposite] and self.clauses.unresolved(self.witness):
            return self.fail(CANDIDATE_LEFT_OUT, self.clauses.unresolved(self.witness))
        self.unresolve()
        return CONFLICT

    cdef int check_images(self) except -1 nogil:
        """Under the step's witness. The step's own clause is a candidate too."""
        if not self.witness.load(&self.rest.items[0], self.rest.size, literal_count(self.variables)):
            return self.fail(HALF_A_PAIR, 0)
        cdef bint has_own = self.witness.satisfies(&self.falsified.items[0], self.clause_size)
        cdef Entry* entry
        self.falsified.reserve(literal_count(self.variables))  # so that the clause does not move
        while self.next_hint < self.hints.shape[0]:
            if <uint64_t>-self.hints[self.next_hint] == self.number:
                self.next_hint, has_own = self.next_hint + 1, True
                if self.resolve(self.number, &self.falsified.items[0], self.clause_size) == FAILED:
                    return FAILED
                continue
            entry = self.next_candidate()
            if entry == NULL or self.resolve(number_of(entry), literals_in(entry), entry.size) == FAILED:
                return FAILED
        cdef uint64_t left_out = self.clauses.unresolved(self.witness) if has_own else self.number
        if left_out:
            return self.fail(IMAGE_LEFT_OUT, left_out)
        self.unresolve()
        return CONFLICT

    cdef Entry* next_candidate(self) except? NULL nogil:
        """Takes a negative hint. Returns NULL at a fault."""
        cdef uint64_t number = -self.hints[self.next_hint]
        cdef Entry* entry = self.cite(number)
        self.next_hint += 1
        if entry == NULL or entry.flags & RESOLVED:
            self.fail(NO_SUCH_CLAUSE if entry == NULL else NO_CANDIDATE, number)
            return NULL
        entry.flags |= RESOLVED
        return entry

    cdef int unresolve(self) except -1 nogil:
        cdef Py_ssize_t index
        cdef Entry* entry
        for index in range(self.hints.shape[0]):
            entry = self.clauses.find(-self.hints[index]) if self.hints[index] < 0 else NULL
            if entry != NULL:
                entry.flags &= ~<uint32_t>RESOLVED
        return 0

    cdef int resolve(self, uint64_t number, const Literal* literals, size_t size) except -1 nogil:
        """Makes a clause's image false, and takes all the hints that follow for it."""
        cdef size_t place, shared = self.falsified.size
        cdef int outcome = OPEN
        cdef Literal image
        for place in range(size):
            image = self.witness.image(literals[place])
            if image == TRUE or image != FALSE and self.is_false[image ^ 1]:
                outcome = CONFLICT
                break
            if image != FALSE:
                self.falsify(image)
        if outcome == OPEN:
            outcome = self.follow_units()
        while self.has_unit_hint():
            self.next_hint += 1
        self.backtrack(shared)
        return self.fail(CANDIDATE_OPEN, number) if outcome == OPEN else outcome

    cdef Entry* cite(self, uint64_t number) except? NULL nogil:
        cdef Entry* entry = self.clauses.find(number)
        if entry != NULL:
            if entry.flags & UNCITED_INPUT:
                entry.flags &= ~<uint32_t>UNCITED_INPUT
                self.cited.items[number_of(entry) - 1] = True
            spend_ticks(self.effort, entry.size)
        return entry

    cdef inline int falsify(self, Literal literal) except -1 nogil:
        if not self.is_false[literal]:
            self.is_false[literal] = True
            push_word(self.falsified, literal)
        return 0

    cdef void backtrack(self, size_t size) noexcept nogil:
        while self.falsified.size > size:
            self.falsified.size -= 1
            self.is_false[self.falsified.items[self.falsified.size]] = False

    cdef int fail(self, Fault fault, uint64_t culprit) noexcept nogil:
        self.fault, self.culprit, self.finished = fault, culprit, True
        return FAILED
