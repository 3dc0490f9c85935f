"""Finds variables that can change their values, by a few flips each from one known model.

An exactly-one of n literals needs n models to show that none is in the backbone, and the search takes n
steps for each. Here a flip costs only the constraints that hold the variable. Where it breaks one, another
variable of that constraint is flipped, and so on for a few steps. If none is broken then, it is a model.

The idea is that of model rotation (Marques-Silva and Lynce, SAT 2011).
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.constraints cimport Store
from satcore._core.state cimport (
    CLAUSAL_XOR, NONE, XOR, Context, Flat, Literal, Record, Stack, Variable, WideStack, conditions_of,
    negation, positive, random_below, record_at, terms_of, variable_of, weights_of, words_in
)

cdef enum:
    MOST_FLIPS = 16  # for one variable
    PASSES = 32      # over the constraints, that all the flips together may cost
    TOGGLE = 0       # in place of a weight: each flip breaks or mends an XOR

cdef struct Term:
    int64_t change  # in the slack of its row, when its variable leaves the model
    uint32_t row
    uint32_t next   # of the same variable, or NONE

cdef enum:
    TERM_WORDS = 2


@cython.final
cdef class Rotation:
    """A *row* is a clause, a sum or an XOR. It is broken while its slack is negative."""

    cdef Context context
    cdef Stack model       # by variable: its true literal
    cdef WideStack slacks  # by row
    cdef Flat menders      # by row: the variables whose flip would raise its slack
    cdef WideStack terms
    cdef Stack first_term  # by variable
    cdef Stack is_flipped  # likewise
    cdef Stack flipped     # those variables
    cdef Stack broken      # holds every row that is, and some that have been mended

    def __cinit__(self, Context context, Stack model):
        self.context, self.model = context, model
        self.slacks, self.menders, self.terms = WideStack(), Flat(), WideStack()
        self.first_term, self.is_flipped, self.flipped, self.broken = Stack(), Stack(), Stack(), Stack()
        self.first_term.fill(context.variables, NONE)
        self.is_flipped.fill(context.variables, False)

    cdef inline bint is_true(self, Literal literal) noexcept nogil:
        return self.model.items[variable_of(literal)] == literal

    cdef int add_term(self, Literal literal, int64_t weight) except -1 nogil:
        """To the last row. A variable that has a value on the trail is never flipped."""
        cdef Variable variable = variable_of(literal)
        cdef Term term = Term(weight, <uint32_t>self.slacks.size - 1, self.first_term.items[variable])
        if self.is_true(literal):
            self.slacks.items[term.row] += weight
            term.change = -weight
        if self.context.trail.values[literal]:
            return 0
        if term.change >= 0:
            self.menders.literals.push(variable)
        self.first_term.items[variable] = <uint32_t>(self.terms.size // TERM_WORDS)
        return self.terms.extend(&term, TERM_WORDS)

    cdef int add_clause(self, const Literal* literals, uint32_t size) except -1 nogil:
        cdef uint32_t index
        self.slacks.push(-1)
        for index in range(size):
            self.add_term(literals[index], 1)
        return self.menders.add(NULL, 0)

    cdef int add_record(self, const Record* record) except -1 nogil:
        """One with a false condition stays out of force, and any other has to hold."""
        cdef Literal literal
        cdef int64_t index
        for index in range(record.conditions):
            literal = negation(self.context.names.place_of(<int32_t>conditions_of(record)[index]))
            if self.is_true(literal):
                return self.add_clause(&literal, 1)
        self.slacks.push(0 if record.kind == XOR else -record.bound)
        for index in range(record.size):
            literal = self.context.names.place_of(<int32_t>terms_of(record)[index])
            self.add_term(literal, TOGGLE if record.kind == XOR else weights_of(record)[index])
        return self.menders.add(NULL, 0)

    cdef int read(self, Flat clauses, WideStack records) except -1 nogil:
        cdef size_t offset = 0
        cdef uint32_t clause
        clauses.copy(self.context, True)
        for clause in range(clauses.count()):
            self.add_clause(clauses.at(clause), clauses.size_of(clause))
        (<Store>self.context.store).sums.export(self.context, records)
        (<Store>self.context.store).xors.export(self.context, records)
        while offset < records.size:
            if record_at(records, offset).kind != CLAUSAL_XOR:
                self.add_record(record_at(records, offset))
            offset += words_in(record_at(records, offset))
        self.context.counters.ticks += self.terms.size // TERM_WORDS
        return 0

    cdef int flip(self, Variable variable) except -1 nogil:
        """Away from the model, or back to it."""
        cdef int64_t[::1] slacks = self.slacks.items
        cdef int64_t before, direction = -1 if self.is_flipped.items[variable] else 1
        cdef uint32_t place = self.first_term.items[variable]
        cdef Term* term
        self.is_flipped.items[variable] ^= 1
        while place != NONE:
            term = <Term*>self.terms.data() + place
            before = slacks[term.row]
            slacks[term.row] = -1 - before if term.change == TOGGLE else before + direction * term.change
            if slacks[term.row] < 0 <= before:
                self.broken.push(term.row)
            place = term.next
            self.context.counters.ticks += 1
        return 0

    cdef uint32_t broken_row(self) noexcept nogil:
        """Or NONE."""
        while self.broken.size and self.slacks.items[self.broken.last()] >= 0:
            self.broken.pop()
        return self.broken.last() if self.broken.size else NONE

    cdef Variable mender_of(self, uint32_t row) noexcept nogil:
        """A random one that has not been flipped, or NONE."""
        cdef uint32_t step, size = self.menders.size_of(row)
        cdef uint32_t start = random_below(&self.context.random, size) if size else 0
        cdef Variable variable
        for step in range(size):
            variable = self.menders.at(row)[(start + step) % size]
            if not self.is_flipped.items[variable]:
                return variable
        return NONE

    cdef int try_flipping(self, Variable variable, Stack flexible) except -1 nogil:
        """If it leads to a model, all the variables in which that differs are flexible."""
        cdef uint32_t row
        while True:
            self.flip(variable)
            self.flipped.push(variable)
            row = self.broken_row()
            variable = NONE if row == NONE or self.flipped.size == MOST_FLIPS else self.mender_of(row)
            if variable == NONE:
                break
        while self.flipped.size:
            flexible.items[self.flipped.last()] |= row == NONE
            self.flip(self.flipped.pop())
        self.broken.size = 0
        return 0

    cdef int try_projection(self, Stack flexible) except -1 nogil:
        cdef uint64_t end = self.context.counters.ticks + PASSES * (self.terms.size // TERM_WORDS + 1)
        cdef Variable variable
        cdef size_t index
        for index in range(self.context.query.projection.size):
            variable = variable_of(self.context.query.projection.items[index])
            if not flexible.items[variable] and not self.context.trail.values[positive(variable)]:
                self.try_flipping(variable, flexible)
                if self.context.out_of_ticks(end):
                    break
        return 0


cdef int find_flexible(Context context, Stack model, Stack flexible) except -1 with gil:
    """Fills `flexible`, by variable, with whether it has found a model with the other value.

    It tries the variables of the query's projection. The model has the true literal of each variable, and
    agrees with the trail. The context must have a store, and no propagator.
    """
    cdef Rotation rotation = Rotation(context, model)
    cdef Flat clauses = Flat()
    cdef WideStack records = WideStack()
    with nogil:
        flexible.size = 0
        flexible.fill(context.variables, False)
        rotation.read(clauses, records)
        return rotation.try_projection(flexible)
