"""Runs a circuit on random inputs, to find the variables that may be equal or constant.

`order` has every variable after the inputs of the gate that defines it. Nothing here is proved: a
poor choice of inputs or of definitions only makes for poor guesses.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport (
    NONE, Context, Literal, Owner, Ranking, Stack, Variable, positive, random_word, resized, scramble,
    sign_of, variable_of
)

# Uses from this folder: circuit, gates, peeling, tables

cdef enum:
    ROUNDS = 10
    BIASED_ROUNDS = 6  # in those, which come first, most inputs have one value. That sets off wide gates
    FEW_GUESSES = 500  # with one guessed input in so many variables, no other way of guessing is tried

cdef enum Guess:  # at the inputs that seem to have gates. All but one try the doubtful outputs first
    BY_NUMBER     # most encoders number a circuit from its inputs up
    LAST_PEELED
    LAST_PEELED_DOUBTFUL
    GUESSES


@cython.final
cdef class Simulation(Owner):
    cdef Stack roles        # by variable
    cdef Stack first_roles  # before any guess
    cdef Stack peeled
    cdef Stack order
    cdef Stack definitions  # by variable: its gate, or NONE for an input
    cdef Stack candidates   # by variable: the last literal before it that has always agreed, or NONE
    cdef size_t inputs
    cdef bint has_run
    cdef Ranking by_trace
    cdef uint64_t[::1] values  # by variable, in 64 runs at once
    cdef uint64_t[::1] traces  # a hash of all its values, negated if the first was true

    def __cinit__(self):
        self.roles, self.order, self.peeled, self.first_roles = Stack(), Stack(), Stack(), Stack()
        self.definitions, self.candidates, self.by_trace = Stack(), Stack(), Ranking()

    cdef int run(self, Context context, Circuit circuit, uint64_t end) except -1 nogil:
        """Unless it has run. Returns false on a stop, or if there are no gates."""
        cdef uint32_t round
        if self.has_run:
            return True
        if not circuit.extract(context, end):
            return False
        if not context.counters.eliminated and not add_table_gates(context, circuit):
            return False
        if not circuit.count:
            return False
        sort_variables(self, context, circuit)
        self.values = resized(self, self.values, context.variables)
        self.traces = resized(self, self.traces, context.variables)
        for round in range(ROUNDS):
            if context.stopping():
                return False
            simulate(self, context, circuit, round)
        find_candidates(self, context)
        context.schedule.is_circuit |= 4 * self.inputs < context.variables
        self.has_run = True
        return True

    cdef int clear(self) except -1 nogil:
        self.has_run, self.inputs = False, 0
        self.values, self.traces = resized(self, self.values, 0), resized(self, self.traces, 0)
        self.order.release()
        self.definitions.release()
        return self.candidates.release()

    cdef inline bint looks_constant(self, uint32_t variable) noexcept nogil:
        return not self.traces[variable] >> 1


cdef inline int place_variable(Simulation self, Variable variable, uint32_t definition) except -1 nogil:
    self.roles.items[variable] = PLACED
    self.definitions.items[variable] = definition
    return self.order.push(variable)


cdef bint inputs_ready(Simulation self, Gate* gate) noexcept nogil:
    cdef uint32_t index
    for index in range(arity_of(gate)):
        if self.roles.items[variable_of(inputs_of(gate)[index])] != PLACED:
            return False
    return self.roles.items[variable_of(gate.output)] != PLACED


cdef int add_input(Simulation self, Context context, Circuit circuit, Variable first) except -1 nogil:
    """Places it, and then all that the placed variables define."""
    cdef size_t head = self.order.size
    cdef Variable variable
    cdef uint32_t index, offset
    place_variable(self, first, NONE)
    self.inputs += not context.trail.values[positive(first)]
    while head < self.order.size and not context.stopping():
        variable = self.order.items[head]
        head += 1
        for index in range(circuit.first_use[variable], circuit.first_use[variable + 1]):
            offset = circuit.uses[index]
            if inputs_ready(self, circuit.at(offset)):
                place_variable(self, variable_of(circuit.at(offset).output), offset)
        context.counters.ticks += 1 + circuit.fan_out(variable)
    return 0


cdef int assign_roles(Simulation self, Context context, Circuit circuit) except -1 nogil:
    cdef uint32_t role, offset = 0
    cdef Variable variable
    cdef Gate* gate
    self.roles.size = 0
    self.roles.fill(context.variables, NO_OUTPUT)
    while offset < circuit.gates.size:
        gate = circuit.at(offset)
        variable = variable_of(gate.output)
        if not context.trail.values[gate.output]:
            role = MAYBE_OUTPUT if is_reversible(gate) else OUTPUT
            self.roles.items[variable] = max(self.roles.items[variable], role)
        offset = circuit.after(offset)
    return 0


cdef int place_rest(Simulation self, Context context, Circuit circuit, int guess) except -1 nogil:
    """Wherever no gate can define more, it takes the next variable of a `Guess` for an input."""
    cdef uint32_t role
    cdef size_t index, count = context.variables if guess == BY_NUMBER else self.peeled.size
    cdef Variable variable
    for role in range(OUTPUT if guess == LAST_PEELED else MAYBE_OUTPUT, PLACED):
        for index in range(count):
            variable = <Variable>index if guess == BY_NUMBER else self.peeled.items[count - 1 - index]
            if self.roles.items[variable] <= role:
                add_input(self, context, circuit, variable)
    return 0


cdef int sort_variables(Simulation self, Context context, Circuit circuit) except -1 nogil:
    """A wrong input makes for further ones, so it keeps the guess that needs the fewest."""
    cdef Variable variable
    cdef int guess, best = BY_NUMBER
    self.definitions.fill(context.variables, NONE)
    assign_roles(self, context, circuit)
    for variable in range(context.variables):
        if self.roles.items[variable] == NO_OUTPUT:
            add_input(self, context, circuit, variable)
    cdef size_t placed = self.order.size, sure_inputs = self.inputs, fewest = NONE
    if placed < context.variables:
        self.first_roles.extend(self.roles.data(), self.roles.size)
        for guess in range(<int>GUESSES + 1):
            if guess == LAST_PEELED:
                peel_circuit(context, circuit, self.roles, self.peeled)
            place_rest(self, context, circuit, best if guess == GUESSES else guess)
            if guess == GUESSES or self.inputs <= sure_inputs + context.variables // FEW_GUESSES:
                break
            if self.inputs < fewest:
                best, fewest = guess, self.inputs
            self.order.size, self.inputs, self.roles.size = placed, sure_inputs, 0
            self.roles.extend(self.first_roles.data(), self.first_roles.size)
    self.peeled.release()
    self.first_roles.release()
    return self.roles.release()


cdef inline uint64_t value_of(uint64_t[::1] values, Literal literal) noexcept nogil:
    return values[variable_of(literal)] ^ (0 - <uint64_t>sign_of(literal))


cdef uint64_t evaluate_table(uint64_t[::1] values, Gate* gate) noexcept nogil:
    cdef uint64_t holds, word = 0
    cdef uint32_t index, place
    for index in range(cube_count(gate)):
        if cubes_of(gate)[index] & CUBE_VALUE:
            holds = ~0ULL
            for place in range(arity_of(gate)):
                holds &= value_of(values, literal_in_cube(gate, cubes_of(gate)[index], place))
            word |= holds
    return word


cdef uint64_t evaluate_gate(uint64_t[::1] values, Gate* gate) noexcept nogil:
    cdef Literal* inputs = inputs_of(gate)
    cdef uint64_t word = value_of(values, inputs[0])
    cdef uint32_t index
    if kind_of(gate) == AND_GATE:
        for index in range(1, arity_of(gate)):
            word &= value_of(values, inputs[index])
    elif kind_of(gate) == XOR_GATE:
        for index in range(1, arity_of(gate)):
            word ^= value_of(values, inputs[index])
    elif kind_of(gate) == TABLE_GATE:
        word = evaluate_table(values, gate)
    else:
        word = word & value_of(values, inputs[1]) | ~word & value_of(values, inputs[2])
    return word ^ (0 - <uint64_t>sign_of(gate.output))


cdef uint64_t random_input(Context context, uint32_t round) noexcept nogil:
    cdef uint64_t word = random_word(&context.random)
    cdef uint32_t _
    if round >= BIASED_ROUNDS:
        return word
    for _ in range(1 + round // 2 * 2):
        word &= random_word(&context.random)
    return ~word if round & 1 else word


cdef void simulate(Simulation self, Context context, Circuit circuit, uint32_t round) noexcept nogil:
    """The lowest bit of a trace is the variable's first value."""
    cdef uint64_t word, first
    cdef Variable variable
    cdef size_t position
    for position in range(self.order.size):
        variable = self.order.items[position]
        if context.trail.values[positive(variable)]:
            word = 0 - <uint64_t>(context.trail.values[positive(variable)] > 0)
        elif self.definitions.items[variable] == NONE:
            word = random_input(context, round)
        else:
            word = evaluate_gate(self.values, circuit.at(self.definitions.items[variable]))
        self.values[variable] = word
        first = (self.traces[variable] if round else word) & 1
        if first:  # a variable and its negation get the same hash
            word = ~word
        word = scramble((self.traces[variable] >> 1) ^ word)
        self.traces[variable] = word << 1 | first
    context.counters.ticks += self.order.size // 2


cdef int find_candidates(Simulation self, Context context) except -1 nogil:
    cdef Variable variable, previous
    cdef uint64_t difference
    cdef size_t index
    self.candidates.fill(context.variables, NONE)
    for index in range(self.order.size):
        variable = self.order.items[index]
        if not context.trail.values[positive(variable)]:
            self.by_trace.push(self.traces[variable] >> 32, variable)
    self.by_trace.sort()
    for index in range(1, self.by_trace.size):
        variable, previous = self.by_trace.item(index), self.by_trace.item(index - 1)
        difference = self.traces[variable] ^ self.traces[previous]
        if difference <= 1:
            self.candidates.items[variable] = positive(previous) | <uint32_t>difference
    context.counters.ticks += self.order.size
    return self.by_trace.release()
