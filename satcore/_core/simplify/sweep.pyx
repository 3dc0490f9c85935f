"""SAT sweeping: proves the guesses of a simulation, from the inputs up, with a small inner solver.

That solver sees only a window: the gates just below the two variables. What was merged before makes
their cones meet early, so a small window is mostly enough. Where it is not, the cones may have
few enough inputs to be compared on all their patterns.

Sweeping is from Kuehlmann (ICCAD 2004).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.proof cimport UNPROVABLE, can_trace
from satcore._core.search cimport derive_binary, derive_unit, propagate_root
from satcore._core.state cimport (
    ATTACHED, FALSE, NONE, SATISFIABLE, UNSATISFIABLE, Context, Flat, Heap, Literal, Stack, Variable,
    negation, positive, random_below, sign_of, variable_of
)

# Uses from this folder: circuit, cones, gates, simulation, technique, window

cdef enum:
    FIRST_WINDOW = 24  # variables
    GROWTH = 4
    WINDOWS = 3        # of growing size
    QUESTION_KINDS = 6
    LEAST_YIELD = 25   # a wider window that proves fewer than one in so many is only sampled
    LARGEST_WINDOW = 400
    DOUBTFUL_WINDOW = 100  # for a signal that seemed constant, which mostly just changes rarely
    PAST_MERGE = 4     # the distance, in gates, of a step below a merged variable
    HARD_MERGE = 200   # a merge by exhaustive simulation counts as this many ordinary ones
    MOST_COMPARISONS = 3     # that one variable is compared with

cdef struct Tally:
    uint32_t tries
    uint32_t proofs


@cython.final
cdef class Sweeper:
    cdef Context context
    cdef Circuit circuit
    cdef Simulation simulation
    cdef Stack merged    # by variable: an earlier literal that equals it; itself if only later ones do
    cdef Window window
    cdef Cones cones     # None if those may not be simulated
    cdef Budget* budget
    cdef Flat gate_clauses
    cdef Heap frontier   # the window's variables whose gates it lacks, the nearest first
    cdef bint after_merge  # an input of the gate at hand has been merged or fixed
    cdef Tally tallies[<int>QUESTION_KINDS][<int>WINDOWS]

    def __cinit__(self, Context context, Circuit circuit, Simulation simulation):
        self.context, self.circuit = context, circuit
        self.simulation, self.gate_clauses = simulation, Flat()
        self.merged, self.window, self.frontier = Stack(), Window(context), Heap()
        if context.settings.simulate and can_trace(context, UNPROVABLE):
            self.cones = Cones(context, circuit, self.simulation, self.merged)

    cdef inline bint merged_away(self, Variable variable) noexcept nogil:
        return self.merged.items[variable] not in (NONE, positive(variable))

    # The window

    cdef inline int distance_to(self, Variable variable) noexcept nogil:
        """Both cones meet where there was a merge, so what lies below one is least likely to matter."""
        if self.merged_away(variable):
            return 0
        return 1 if self.merged.items[variable] == NONE else PAST_MERGE

    cdef void advance(self, size_t first, double nearness) noexcept nogil:
        """Puts the window's variables on the frontier, from its `first` on."""
        cdef Variable variable
        cdef size_t index
        for index in range(first, self.window.outer.size):
            variable = self.window.outer.items[index]
            self.frontier.scores[variable] = nearness - self.distance_to(variable)
            self.frontier.insert(variable)

    cdef int take_equality(self, Literal one, Literal other) except -1 nogil:
        cdef Literal pair[2]
        cdef uint32_t sign
        for sign in range(2):
            pair[0], pair[1] = one ^ sign, negation(other ^ sign)
            self.window.take_clause(pair, 2)
        return 0

    cdef int take_gate(self, Gate* gate) except -1 nogil:
        cdef uint32_t clause
        encode_gate(gate, self.gate_clauses)
        for clause in range(self.gate_clauses.count()):
            self.window.take_clause(self.gate_clauses.at(clause), self.gate_clauses.size_of(clause))
        return 0

    cdef int widen(self, uint32_t size) except -1 nogil:
        """Takes gates until the window has this many variables, and gives it to the inner solver."""
        cdef Variable variable
        cdef size_t known
        while self.frontier.size and self.window.outer.size < size:
            variable, known = self.frontier.pop(), self.window.outer.size
            if self.merged_away(variable):
                self.take_equality(positive(variable), self.merged.items[variable])
            elif self.simulation.definitions.items[variable] != NONE:
                self.take_gate(self.circuit.at(self.simulation.definitions.items[variable]))
            self.advance(known, self.frontier.scores[variable])
        return self.window.load()

    # Questions

    cdef bint is_worth_trying(self, Tally* tally) noexcept nogil:
        """Most guesses in a deep circuit are wrong, and each would go through the widest window."""
        if tally.tries > 4 * LEAST_YIELD * LEAST_YIELD:  # so that it follows a change in the circuit
            tally[0] = Tally(tally.tries // 2, tally.proofs // 2)
        if tally.tries <= LEAST_YIELD * (tally.proofs + 4):
            return True
        return not random_below(&self.context.random, LEAST_YIELD)

    cdef int proves_equal(self, Literal one, Literal other, uint32_t largest) except -1 nogil:
        """In ever wider windows. `other` may be FALSE."""
        cdef uint32_t size = FIRST_WINDOW
        cdef uint32_t kind = 2 * ((other == FALSE) + (largest == DOUBTFUL_WINDOW)) + self.after_merge
        cdef Tally* tally = self.tallies[kind]
        cdef int answer = SATISFIABLE
        self.window.clear()
        self.frontier.clear()
        cdef Literal first = self.window.inner_literal(one)
        cdef Literal second = negation(first) if other == FALSE else self.window.inner_literal(other)
        self.advance(1, 0)
        if other != FALSE:
            self.frontier.set_score(variable_of(other), self.frontier.scores[variable_of(one)])
        while answer == SATISFIABLE and size <= largest and self.frontier.size:
            if size > FIRST_WINDOW and not self.is_worth_trying(tally):
                break
            self.widen(size)
            answer = self.window.ask(first, negation(second))
            if answer == UNSATISFIABLE and other != FALSE:
                answer = self.window.ask(negation(first), second)
            tally[0] = Tally(tally.tries + 1, tally.proofs + (answer == UNSATISFIABLE))
            size, tally = size * GROWTH, tally + 1
        if answer == UNSATISFIABLE or answer == SATISFIABLE and not self.frontier.size:
            return answer == UNSATISFIABLE
        if self.cones is None or other == FALSE or not self.cones.prove_equal(one, other, self.budget.end):
            return False
        reward(self.budget, HARD_MERGE)
        return True

    cdef void note_merge(self, Literal later, Literal earlier) noexcept nogil:
        self.merged.items[variable_of(later)] = earlier ^ sign_of(later)
        if self.merged.items[variable_of(earlier)] == NONE:
            self.merged.items[variable_of(earlier)] = positive(variable_of(earlier))

    cdef int try_equal(self, Literal one, Literal other, uint32_t largest) except -1 nogil:
        if not self.proves_equal(one, other, largest):
            return False
        self.window.trace_lemmas(False)
        if other == FALSE:
            derive_unit(self.context, negation(one))
        else:
            derive_binary(self.context, negation(one), other)
            derive_binary(self.context, one, negation(other))
            self.note_merge(one, other)
        self.window.trace_lemmas(True)
        propagate_root(self.context)
        self.context.counters.swept += 1
        return True

    cdef int examine(self, Variable variable) except -1 nogil:
        """Returns whether it has proved something."""
        cdef bint doubtful = self.simulation.looks_constant(variable)
        cdef uint32_t largest = DOUBTFUL_WINDOW if doubtful else LARGEST_WINDOW
        cdef Literal other, candidate = positive(variable)
        cdef Literal tried = NONE, never_true = candidate | (self.simulation.traces[variable] & 1)
        cdef Gate* gate = self.circuit.at(self.simulation.definitions.items[variable])
        cdef uint32_t _, index
        if arity_of(gate) == 1:
            self.note_merge(gate.output, inputs_of(gate)[0])
            return False
        self.after_merge = False
        for index in range(arity_of(gate)):
            other = inputs_of(gate)[index]
            self.after_merge |= self.merged.items[variable_of(other)] != NONE
            self.after_merge |= self.context.trail.values[other] != 0
        if doubtful and self.try_equal(never_true, FALSE, largest):
            return True
        for _ in range(MOST_COMPARISONS):
            other = self.simulation.candidates.items[variable_of(candidate)]
            if other == NONE:
                break
            other = candidate = other ^ sign_of(candidate)
            while self.merged_away(variable_of(other)):
                other = self.merged.items[variable_of(other)] ^ sign_of(other)
            if other != tried and not self.context.trail.values[other]:
                if self.try_equal(positive(variable), other, largest):
                    return True
            tried = other
        return False

    cdef int run(self, Budget* budget) except -1 nogil:
        cdef uint64_t before = self.context.counters.swept, start = self.context.counters.ticks
        cdef Variable variable
        cdef size_t position
        self.budget = budget
        if not self.simulation.run(self.context, self.circuit, budget.end):
            return 0
        # However long it took to get here, half of the budget is left for the proofs.
        budget.end = max(budget.end, self.context.counters.ticks + (budget.end - start) // 2)
        self.merged.fill(self.context.variables, NONE)
        self.frontier.resize(self.context.variables)
        for position in range(self.simulation.order.size):
            variable = self.simulation.order.items[position]
            if self.context.out_of_ticks(budget.end):
                break
            if self.simulation.definitions.items[variable] != NONE:
                if not self.context.trail.values[positive(variable)] and self.examine(variable):
                    reward(budget, 1)
        return <int>(self.context.counters.swept - before)


@cython.final
cdef class Sweeping(Technique):
    cdef Circuit circuit
    cdef Simulation simulation

    def __cinit__(self, Circuit circuit, Simulation simulation):
        self.circuit, self.simulation = circuit, simulation
        self.form, self.keeps_gates, self.urgent = ATTACHED, True, True
        self.share, self.passes, self.worth = 0.025, 2, 50000
        self.bonus = 3000  # one merge leads to the next

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Sweeper sweeper = Sweeper(context, self.circuit, self.simulation)
        with nogil:
            return sweeper.run(budget)

    cdef int finish(self) except -1 nogil:
        """Frees the circuit, since no later technique of the round uses it."""
        self.simulation.clear()
        return self.circuit.clear()
