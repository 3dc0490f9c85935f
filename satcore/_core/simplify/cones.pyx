"""Compares two nodes of a circuit on all patterns of the inputs below them, if those are few.

That settles pairs in arithmetic which are beyond the inner solver. It leaves no proof.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.simulate cimport GATES_PER_TICK, Exhaustive, Signal, signal_of
from satcore._core.state cimport (
    FALSE, NONE, TRUE, Backoff, Context, Literal, Stack, Variable, back_off, positive, sign_of, skipping,
    variable_of
)

# Uses from this folder: circuit, gates, simulation

cdef enum:
    MOST_INPUTS = 26
    MOST_VARIABLES = 5000


@cython.final
cdef class Cones:
    cdef Context context
    cdef Circuit circuit
    cdef Simulation simulation
    cdef Stack merged   # the sweeper's table of merged variables
    cdef Exhaustive exhaustive
    cdef Stack signals  # by variable, or NONE
    cdef Stack visited
    cdef Stack path
    cdef Backoff backoff

    def __cinit__(self, Context context, Circuit circuit, Simulation simulation, Stack merged):
        self.context, self.circuit, self.simulation, self.merged = context, circuit, simulation, merged
        self.exhaustive, self.signals, self.visited, self.path = Exhaustive(), Stack(), Stack(), Stack()

    cdef int prove_equal(self, Literal one, Literal other, uint64_t end) except -1 nogil:
        """Whether simulation shows the two to be equal. After each failure it skips more calls."""
        if skipping(&self.backoff):
            return False
        cdef bint equal = compare_cones(self, one, other, end)
        back_off(&self.backoff, not equal)
        self.context.counters.swept_by_simulation += equal
        return equal


cdef inline bint awaits_encoding(Cones self, Literal literal) noexcept nogil:
    return self.signals.items[variable_of(literal)] == NONE


cdef int add_cubes(Cones self, Gate* gate) except -1 nogil:
    cdef Signal holds, signal = FALSE
    cdef uint32_t index, place
    cdef Literal literal
    for index in range(cube_count(gate)):
        holds = TRUE if cubes_of(gate)[index] & CUBE_VALUE else FALSE
        for place in range(arity_of(gate)):
            literal = literal_in_cube(gate, cubes_of(gate)[index], place)
            if literal != TRUE:
                holds = self.exhaustive.aig.conjoin(holds, signal_of(self.signals, literal))
        signal = self.exhaustive.aig.disjoin(signal, holds)
    return signal


cdef int add_gate(Cones self, Gate* gate) except -1 nogil:
    """Returns the signal of its output's variable, or NONE if an input has to come first."""
    cdef Literal* inputs = inputs_of(gate)
    cdef uint32_t index
    for index in range(arity_of(gate)):
        if awaits_encoding(self, inputs[index]):
            self.path.push(variable_of(inputs[index]))
            return NONE
    cdef Signal signal = signal_of(self.signals, inputs[0])
    if kind_of(gate) in (AND_GATE, XOR_GATE):
        for index in range(1, arity_of(gate)):
            if kind_of(gate) == AND_GATE:
                signal = self.exhaustive.aig.conjoin(signal, signal_of(self.signals, inputs[index]))
            else:
                signal = self.exhaustive.aig.differ(signal, signal_of(self.signals, inputs[index]))
    elif kind_of(gate) == TABLE_GATE:
        signal = add_cubes(self, gate)
    else:
        signal = self.exhaustive.aig.select(
            signal, signal_of(self.signals, inputs[1]), signal_of(self.signals, inputs[2])
        )
    return signal ^ sign_of(gate.output)


cdef int add_variable(Cones self, Variable variable) except -1 nogil:
    """Returns the variable's signal, or NONE if an input has to come first."""
    cdef Literal earlier = self.merged.items[variable]
    cdef uint32_t definition = self.simulation.definitions.items[variable]
    if self.context.trail.values[positive(variable)]:
        return TRUE if self.context.trail.values[positive(variable)] > 0 else FALSE
    if earlier != NONE and earlier != positive(variable):
        if awaits_encoding(self, earlier):
            self.path.push(variable_of(earlier))
            return NONE
        return signal_of(self.signals, earlier)
    if definition == NONE:
        return self.exhaustive.aig.add_input()
    return add_gate(self, self.circuit.at(definition))


cdef int add_cone(Cones self, Literal literal) except -1 nogil:
    """Returns false if it is too large."""
    cdef Variable variable
    cdef Signal signal
    self.path.size = 0
    if awaits_encoding(self, literal):
        self.path.push(variable_of(literal))
    while self.path.size:
        variable = self.path.last()
        signal = add_variable(self, variable)
        self.context.counters.ticks += 2
        if signal != NONE:
            self.signals.items[variable] = signal
            self.visited.push(self.path.pop())
        if self.exhaustive.aig.inputs > MOST_INPUTS or self.visited.size + self.path.size > MOST_VARIABLES:
            return False
    return True


cdef int compare_cones(Cones self, Literal one, Literal other, uint64_t end) except -1 nogil:
    self.signals.fill(self.context.variables, NONE)
    while self.visited.size:
        self.signals.items[self.visited.pop()] = NONE
    self.exhaustive.aig.clear()
    if not add_cone(self, one) or not add_cone(self, other):
        return False
    self.exhaustive.aig.require(
        self.exhaustive.aig.differ(signal_of(self.signals, one), signal_of(self.signals, other))
    )
    if not self.exhaustive.start(self.context):
        return False
    if self.context.counters.ticks + self.exhaustive.program.most_gates() / GATES_PER_TICK > end:
        return False
    cdef bint finished = self.exhaustive.advance(self.context, end)
    self.context.counters.simulated_gates += self.exhaustive.gates
    return finished and not self.exhaustive.found
