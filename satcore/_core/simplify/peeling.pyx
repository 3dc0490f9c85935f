"""Guesses the inputs of a circuit whose gates do not all tell their outputs, by peeling it from the top.

A variable that is left in just one gate is that gate's output. It goes with the gate, which frees others, and
the inputs go last. Some clauses define a variable by chance, which makes a cycle: a search breaks those. If
still no variable is free, the one that is in the fewest gates goes.

The extractor lists a reversible gate once for each variable that may be its output. Those copies share the
weight of one gate.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Context, Stack, Variable, variable_of

# Uses from this folder: buckets, circuit, gates

cdef enum:
    GATE_WEIGHT = 420  # any number of copies divides it

cdef enum:  # roles: what the gates say of a variable
    NO_OUTPUT
    MAYBE_OUTPUT  # only of reversible gates, or of a cycle
    OUTPUT
    PLACED        # it is known to be an input, or has its gate

cdef enum:  # states in the search for cycles
    UNVISITED
    ON_PATH
    ON_CYCLE  # it is on the path, and feeds a variable before it there
    VISITED


@cython.final
cdef class Peeler:
    cdef Context context
    cdef Circuit circuit
    cdef Stack roles    # by variable
    cdef Stack gone     # by variable: whether it has been peeled
    cdef Stack weights  # by variable: of the gates in which it is left
    cdef Stack own      # the gates, each with the next that has the same output
    cdef Stack first_own  # by variable
    cdef BucketQueue queue
    cdef Stack order    # in which the variables went
    cdef Stack states   # by variable
    cdef Stack path     # pairs: a variable, and its next use

    def __cinit__(self, Context context, Circuit circuit, Stack roles, Stack order):
        self.context, self.circuit, self.roles, self.order = context, circuit, roles, order
        self.queue, self.states, self.path = BucketQueue(), Stack(), Stack()
        self.gone, self.weights, self.own, self.first_own = Stack(), Stack(), Stack(), Stack()

    cdef uint32_t weight_of(self, Gate* gate) noexcept nogil:
        """0 if the gate is of no use, or has gone with one of its variables."""
        cdef uint32_t index, copies = 1, role = self.roles.items[variable_of(gate.output)]
        cdef Variable variable
        cdef bint is_needless = role == PLACED or role == OUTPUT and is_reversible(gate)
        if is_needless or self.gone.items[variable_of(gate.output)]:
            return 0
        for index in range(arity_of(gate)):
            variable = variable_of(inputs_of(gate)[index])
            if self.gone.items[variable]:
                return 0
            copies += may_swap(gate, index) and self.roles.items[variable] == MAYBE_OUTPUT
        return GATE_WEIGHT // copies

    cdef int offer(self, Variable variable) except -1 nogil:
        """By the gates that it feeds. A doubtful output waits longer."""
        cdef uint32_t weight = self.weights.items[variable]
        if self.roles.items[variable] == PLACED or self.gone.items[variable]:
            return 0
        if self.roles.items[variable] == OUTPUT:  # its own gates have no weight on it
            return self.queue.offer(variable, weight // GATE_WEIGHT)
        return self.queue.offer(variable, 2 * ((max(weight, 1U) - 1) // GATE_WEIGHT))

    cdef int weigh(self, Gate* gate, int sign) except -1 nogil:
        cdef uint32_t index, weight = self.weight_of(gate)
        cdef Variable variable
        for index in range(arity_of(gate) + is_reversible(gate) if weight else 0):
            variable = variable_of(inputs_of(gate)[index] if index < arity_of(gate) else gate.output)
            self.weights.items[variable] += sign * weight
            if sign < 0:
                self.offer(variable)
        return 0

    cdef int weigh_all(self) except -1 nogil:
        cdef uint32_t offset = 0
        cdef Variable variable
        while offset < self.circuit.gates.size and not self.context.stopping():
            variable = variable_of(self.circuit.at(offset).output)
            if self.roles.items[variable] != PLACED:
                self.weigh(self.circuit.at(offset), 1)
                self.own.push(offset)
                self.own.push(self.first_own.items[variable])
                self.first_own.items[variable] = <uint32_t>self.own.size - 2
            offset = self.circuit.after(offset)
            self.context.counters.ticks += 2
        for variable in range(self.context.variables):
            self.offer(variable)
        return 0

    cdef int remove(self, Variable variable) except -1 nogil:
        cdef uint32_t index = self.first_own.items[variable]
        if self.gone.items[variable]:
            return 0
        while index != NONE:
            self.weigh(self.circuit.at(self.own.items[index]), -1)
            index = self.own.items[index + 1]
        for index in range(self.circuit.first_use[variable], self.circuit.first_use[variable + 1]):
            self.weigh(self.circuit.at(self.circuit.uses[index]), -1)
        self.gone.items[variable] = True
        self.context.counters.ticks += 4 + 2 * self.circuit.fan_out(variable)
        return self.order.push(variable)

    cdef int remove_queued(self, uint32_t buckets) except -1 nogil:
        cdef Variable variable = self.queue.pop(buckets)
        while variable != NONE and not self.context.stopping():
            self.remove(variable)
            variable = self.queue.pop(buckets)
        return 0

    cdef int enter(self, Variable variable) except -1 nogil:
        if self.states.items[variable] == UNVISITED and self.roles.items[variable] != PLACED:
            self.states.items[variable] = ON_PATH
            self.path.push(variable)
            self.path.push(self.circuit.first_use[variable])
        return 0

    cdef int break_cycles_above(self, Variable start) except -1 nogil:
        """Depth first, from a variable to those that it surely feeds."""
        cdef Variable variable
        cdef uint32_t use
        cdef Gate* gate
        self.enter(start)
        while self.path.size and not self.context.stopping():
            variable, use = self.path.items[self.path.size - 2], self.path.last()
            self.path.items[self.path.size - 1] += 1
            self.context.counters.ticks += 1
            if use == self.circuit.first_use[variable + 1] or self.gone.items[variable]:
                if self.states.items[variable] == ON_CYCLE:
                    self.remove(variable)
                    self.roles.items[variable] = MAYBE_OUTPUT
                    self.remove_queued(1)
                self.states.items[variable] = VISITED
                self.path.size -= 2
                continue
            gate = self.circuit.at(self.circuit.uses[use])
            if not is_reversible(gate) and self.weight_of(gate):
                if self.states.items[variable_of(gate.output)] in (ON_PATH, ON_CYCLE):
                    self.states.items[variable] = ON_CYCLE
                self.enter(variable_of(gate.output))
        return 0

    cdef int run(self) except -1 nogil:
        cdef Variable variable
        self.gone.fill(self.context.variables, False)
        self.weights.fill(self.context.variables, 0)
        self.first_own.fill(self.context.variables, NONE)
        self.states.fill(self.context.variables, UNVISITED)
        self.queue.reset(self.context.variables)
        self.weigh_all()
        self.remove_queued(1)
        for variable in range(self.context.variables):
            if not self.context.stopping():
                self.break_cycles_above(variable)
        return self.remove_queued(BUCKETS)


cdef int peel_circuit(Context context, Circuit circuit, Stack roles, Stack order) except -1 with gil:
    """Puts the variables that are not placed in `order`, the outputs first."""
    cdef Peeler peeler = Peeler(context, circuit, roles, order)
    with nogil:
        return peeler.run()
