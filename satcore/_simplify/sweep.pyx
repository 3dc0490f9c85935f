cimport cython
from libc.stdint cimport uint32_t

from satcore._proof.drat cimport log_clause, log_deletion
from satcore._search.clauses cimport derive_binary, derive_unit
from satcore._search.propagate cimport propagate_root
from satcore._simplify.circuit cimport (
    AND, XOR, Circuit, Gate, arity_of, extract_equivalences, inputs_of, kind_of
)
from satcore._simplify.inner cimport InnerSolver, inner_literals
from satcore._simplify.simulation cimport Simulation
from satcore._state.flat cimport Flat
from satcore._state.heap cimport Heap
from satcore._state.stack cimport Stack
from satcore._state.types cimport (
    FALSE, NONE, SATISFIABLE, UNSATISFIABLE, Literal, Variable, negation, positive, sign_of,
    variable_of
)

cdef enum:
    FIRST_WINDOW = 24  # variables
    GROWTH = 4
    LARGEST_WINDOW = 400
    DOUBTFUL_WINDOW = 100  # for what looked constant, which is mostly just rare
    PAST_MERGE = 4     # gates, that the step below a merged variable counts as
    LOOKALIKES = 3     # that one variable is compared with
    CONFLICTS = 200    # for one question
    EARNED = 3000      # ticks that a success adds to the budget: one merge leads to the next


@cython.final
cdef class Sweeper:
    cdef Context context
    cdef Circuit circuit
    cdef Simulation simulation
    cdef Stack merged    # by variable: an earlier literal that equals it; itself if only later ones do
    cdef InnerSolver inner
    cdef Flat window     # in inner literals
    cdef Heap frontier   # the window's variables whose gates it lacks, the nearest first
    cdef double nearness  # of the last one taken from it
    cdef Stack outer     # by inner variable
    cdef Stack inner_of  # by outer variable, or 0
    cdef uint32_t first_lemma  # the inner solver's first learned clause

    def __cinit__(self, Context context):
        self.context, self.circuit, self.simulation = context, Circuit(), Simulation()
        self.inner, self.window, self.frontier = InnerSolver(), Flat(), Heap()
        self.merged, self.outer, self.inner_of = Stack(), Stack(), Stack()

    # The window

    cdef int clear_window(self) except -1 nogil:
        while self.outer.size:
            self.inner_of.items[self.outer.pop()] = 0
        self.frontier.clear()
        self.nearness = 0
        self.window.clear()
        return self.outer.push(0)

    cdef inline int distance_to(self, Variable variable) noexcept nogil:
        """Both cones meet where there was a merge, so what lies below one is least likely to matter."""
        if self.merged.items[variable] == NONE:
            return 1
        return PAST_MERGE if self.merged.items[variable] == positive(variable) else 0

    cdef int inner_literal(self, Literal literal) except -1 nogil:
        cdef Variable variable = variable_of(literal)
        if not self.inner_of.items[variable]:
            self.inner_of.items[variable] = <Variable>self.outer.size
            self.outer.push(variable)
            self.frontier.scores[variable] = self.nearness - self.distance_to(variable)
            self.frontier.insert(variable)
        return positive(self.inner_of.items[variable]) | sign_of(literal)

    cdef int take_clause(self, Literal* literals, uint32_t size) except -1 nogil:
        """The root is propagated, so a clause that it does not satisfy keeps two literals."""
        cdef uint32_t index
        self.context.counters.ticks += 1
        for index in range(size):
            if self.context.trail.values[literals[index]] > 0:
                return 0
        for index in range(size):
            if not self.context.trail.values[literals[index]]:
                self.window.literals.push(self.inner_literal(literals[index]))
        return self.window.add(NULL, 0)

    cdef int take_equality(self, Literal one, Literal other, Literal unless) except -1 nogil:
        cdef Literal literals[3]
        cdef uint32_t sign
        for sign in range(2):
            literals[0], literals[1], literals[2] = one ^ sign, negation(other ^ sign), unless
            self.take_clause(literals, 3)
        return 0

    cdef int take_gate(self, Gate* gate) except -1 nogil:
        cdef Literal* inputs = inputs_of(gate)
        cdef uint32_t index, signs, arity = arity_of(gate)
        self.context.clause.fill(arity + 1, 0)
        cdef Literal* literals = self.context.clause.data()
        if kind_of(gate) == AND:
            for index in range(arity):
                literals[0], literals[1] = negation(gate.output), inputs[index]
                self.take_clause(literals, 2)
            literals[0] = gate.output
            for index in range(arity):
                literals[index + 1] = negation(inputs[index])
            self.take_clause(literals, arity + 1)
        elif kind_of(gate) == XOR:
            for signs in range(1U << arity):
                literals[0] = negation(gate.output)
                for index in range(arity):
                    literals[index + 1] = inputs[index] ^ (signs >> index & 1)
                    literals[0] ^= signs >> index & 1
                self.take_clause(literals, arity + 1)
        else:
            self.take_equality(gate.output, inputs[1], negation(inputs[0]))
            self.take_equality(gate.output, inputs[2], inputs[0])
        return 0

    cdef int widen(self, uint32_t size) except -1 nogil:
        """Takes gates until the window has this many variables, and gives it to the inner solver."""
        cdef Variable variable
        cdef uint32_t clause
        while self.frontier.size and self.outer.size < size:
            variable = self.frontier.pop()
            self.nearness = self.frontier.scores[variable]
            if self.merged.items[variable] not in (NONE, positive(variable)):
                self.take_equality(positive(variable), self.merged.items[variable], FALSE)
            elif self.simulation.definitions.items[variable] != NONE:
                self.take_gate(self.circuit.at(self.simulation.definitions.items[variable]))
        self.inner.reset(<uint32_t>self.outer.size)
        for clause in range(self.window.count()):
            self.inner.add_clause(self.window.at(clause), self.window.size_of(clause))
        self.first_lemma = <uint32_t>self.inner.clauses.size
        return 0

    # Questions

    cdef int log_lemmas(self, bint deleting) except -1 nogil:
        """A unit is never deleted: checkers differ in what they make of that."""
        cdef uint32_t index, reference = self.first_lemma
        cdef Literal literal
        while reference < self.inner.clauses.size and self.context.proof.enabled:
            self.context.clause.size = 0
            for index in range(self.inner.at(reference).size):
                literal = inner_literals(self.inner.at(reference))[index]
                self.context.clause.push(positive(self.outer.items[variable_of(literal)]) | sign_of(literal))
            if not deleting:
                log_clause(self.context, self.context.clause.data(), self.context.clause.size)
            elif self.context.clause.size > 1:
                log_deletion(self.context, self.context.clause.data(), self.context.clause.size)
            reference = self.inner.after(reference)
        return 0

    cdef int proves_equal(self, Literal one, Literal other, uint32_t largest) except -1 nogil:
        """In ever wider windows. `other` may be FALSE."""
        cdef uint32_t size = FIRST_WINDOW
        cdef int answer = SATISFIABLE
        self.clear_window()
        cdef Literal first = self.inner_literal(one)
        cdef Literal second = negation(first) if other == FALSE else self.inner_literal(other)
        if other != FALSE:
            self.frontier.set_score(variable_of(other), self.frontier.scores[variable_of(one)])
        while answer == SATISFIABLE and size <= largest and self.frontier.size:
            self.widen(size)
            answer = self.inner.solve(first, negation(second), CONFLICTS)
            if answer == UNSATISFIABLE and other != FALSE:
                answer = self.inner.solve(negation(first), second, CONFLICTS)
            size *= GROWTH
        self.context.counters.ticks += self.inner.ticks
        self.inner.ticks = 0
        return answer == UNSATISFIABLE

    cdef void note_merge(self, Literal later, Literal earlier) noexcept nogil:
        self.merged.items[variable_of(later)] = earlier ^ sign_of(later)
        if self.merged.items[variable_of(earlier)] == NONE:
            self.merged.items[variable_of(earlier)] = positive(variable_of(earlier))

    cdef int try_equal(self, Literal one, Literal other, uint32_t largest) except -1 nogil:
        if not self.proves_equal(one, other, largest):
            return False
        self.log_lemmas(False)
        if other == FALSE:
            derive_unit(self.context, negation(one))
        else:
            derive_binary(self.context, negation(one), other)
            derive_binary(self.context, one, negation(other))
            self.note_merge(one, other)
        self.log_lemmas(True)
        propagate_root(self.context)
        self.context.counters.swept += 1
        return True

    cdef int examine(self, Variable variable) except -1 nogil:
        """Returns whether it has proved something."""
        cdef bint doubtful = self.simulation.looks_constant(variable)
        cdef uint32_t largest = DOUBTFUL_WINDOW if doubtful else LARGEST_WINDOW
        cdef Literal other, lookalike = positive(variable)
        cdef Literal tried = NONE
        cdef Gate* gate = self.circuit.at(self.simulation.definitions.items[variable])
        cdef int _
        if arity_of(gate) == 1:
            self.note_merge(gate.output, inputs_of(gate)[0])
            return False
        if doubtful and self.try_equal(lookalike | self.simulation.traces[variable] & 1, FALSE, largest):
            return True
        for _ in range(LOOKALIKES):
            other = self.simulation.lookalikes.items[variable_of(lookalike)]
            if other == NONE:
                break
            other = lookalike = other ^ sign_of(lookalike)
            while self.merged.items[variable_of(other)] not in (NONE, positive(variable_of(other))):
                other = self.merged.items[variable_of(other)] ^ sign_of(other)
            if other != tried and not self.context.trail.values[other]:
                if self.try_equal(positive(variable), other, largest):
                    return True
            tried = other
        return False

    cdef int run(self, uint64_t end) except -1 nogil:
        cdef uint64_t before = self.context.counters.swept, start = self.context.counters.ticks
        cdef Variable variable
        cdef size_t position
        extract_equivalences(self.context, self.circuit.gates)
        if not self.circuit.extract(self.context, end) or not self.circuit.count:
            return 0
        if not self.simulation.run(self.context, self.circuit):
            return 0
        end = max(end, self.context.counters.ticks + (end - start) // 2)
        self.merged.fill(self.context.variables, NONE)
        self.inner_of.fill(self.context.variables, 0)
        self.frontier.resize(self.context.variables)
        for position in range(self.simulation.order.size):
            variable = self.simulation.order.items[position]
            if self.context.out_of_ticks(end):
                break
            if self.simulation.definitions.items[variable] != NONE:
                if not self.context.trail.values[positive(variable)] and self.examine(variable):
                    end += EARNED
        return <int>(self.context.counters.swept - before)


cdef int sweep(Context context, uint64_t end) except -1 with gil:
    cdef Sweeper sweeper = Sweeper(context)
    with nogil:
        return sweeper.run(end)
