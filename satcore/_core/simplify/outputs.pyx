"""Splits a wide disjunction at the output of a circuit, as in a miter or a bounded model check.

The search then refutes one disjunct at a time, and each becomes a unit that helps with the rest: see
`search/disjuncts.pyx`. That only steers decisions, so a wrong guess here costs nothing but time.

The disjunction is a tree of gates. Its *root* is a clause that belongs to no gate. Those that the simulation
violates come first, since the others may be lemmas, which follow from the gates.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.portable cimport count_bits, lowest_bit
from satcore._core.state cimport (
    ATTACHED, FIRST_CLAUSE, GARBAGE, LEARNED, NONE, QUERIED, Clause, Context, Literal, Ranking, Reference,
    Stack, Variable, WatchList, literals_of, negation, sign_of, variable_of
)

# Uses from this folder: circuit, gates, simulation, technique

cdef enum:
    FEWEST_DISJUNCTS = 6
    FEWEST_VIOLATIONS = 48  # of a root, in 64 runs

cdef double LEAD = 1.5  # of the widest disjunction over the next, unless its root is violated


@cython.final
cdef class OutputTree:
    cdef Context context
    cdef Circuit circuit
    cdef Simulation simulation
    cdef Stack waiting    # literals of the tree at hand
    cdef Stack disjuncts  # its leaves, and the gates that are no plain ORs
    cdef Stack visited    # by variable: whether a tree has had it
    cdef Stack users      # by variable: how many gates it feeds
    cdef Stack widest     # the disjuncts of the best tree so far
    cdef size_t runner_up
    cdef Stack depths     # by variable: of its gate

    def __cinit__(self, Context context, Circuit circuit, Simulation simulation):
        self.context, self.circuit, self.simulation = context, circuit, simulation
        self.waiting, self.disjuncts, self.visited, self.widest = Stack(), Stack(), Stack(), Stack()
        self.users, self.depths = Stack(), Stack()

    cdef int count_users(self) except -1 nogil:
        cdef uint32_t index, definition
        cdef Variable variable
        self.users.fill(self.context.variables, 0)
        for variable in range(self.context.variables):
            definition = self.simulation.definitions.items[variable]
            for index in range(0 if definition == NONE else arity_of(self.circuit.at(definition))):
                self.users.items[variable_of(inputs_of(self.circuit.at(definition))[index])] += 1
        return 0

    cdef int take_children(self, Literal literal) except -1 nogil:
        """Takes the inputs that each make it true. Returns whether nothing else can."""
        cdef uint32_t index, cube, definition = self.simulation.definitions.items[variable_of(literal)]
        cdef bint is_disjunction = True
        if definition == NONE:
            return False
        cdef Gate* gate = self.circuit.at(definition)
        if arity_of(gate) == 1:
            self.waiting.push(inputs_of(gate)[0] ^ (literal != gate.output))
            return True
        if kind_of(gate) == AND_GATE and literal != gate.output:
            for index in range(arity_of(gate)):
                self.waiting.push(negation(inputs_of(gate)[index]))
            return True
        for index in range(cube_count(gate)):
            cube = cubes_of(gate)[index]
            if (cube & CUBE_VALUE != 0) == sign_of(literal):
                continue
            if count_bits(cube & ~CUBE_VALUE) == 1:
                self.waiting.push(literal_in_cube(gate, cube, lowest_bit(cube) % CUBE_ZEROS))
            else:
                is_disjunction = False
        return is_disjunction and kind_of(gate) == TABLE_GATE

    cdef bint is_violated(self, const Literal* literals, uint32_t size) noexcept nogil:
        cdef uint64_t holds = 0
        cdef uint32_t index
        for index in range(size):
            holds |= value_of(self.simulation.values, literals[index])
        return count_bits(~holds) >= FEWEST_VIOLATIONS

    cdef bint is_in_a_gate(self, const Literal* literals, uint32_t size) noexcept nogil:
        """Whether it has a gate's output, and one of that gate's inputs."""
        cdef uint32_t index, place, definition
        cdef bint found = False
        cdef Gate* gate
        for index in range(size):
            self.context.marks[literals[index] | 1] = 1
        for index in range(size):
            definition = self.simulation.definitions.items[variable_of(literals[index])]
            if definition != NONE and not found:
                gate = self.circuit.at(definition)
                for place in range(arity_of(gate)):
                    found |= self.context.marks[inputs_of(gate)[place] | 1]
        for index in range(size):
            self.context.marks[literals[index] | 1] = 0
        return found

    cdef int try_root(self, const Literal* literals, uint32_t size, bint only_violated) except -1 nogil:
        cdef Literal literal
        cdef uint32_t index
        self.context.counters.ticks += 1
        if not self.is_violated(literals, size) if only_violated else self.is_in_a_gate(literals, size):
            return 0
        self.disjuncts.size = 0
        for index in range(size):
            if self.users.items[variable_of(literals[index])] and not only_violated:
                self.disjuncts.push(literals[index])
            else:
                self.waiting.push(literals[index])
        while self.waiting.size:
            literal = self.waiting.pop()
            self.context.counters.ticks += 2
            if not self.visited.items[variable_of(literal)] and not self.context.trail.values[literal]:
                self.visited.items[variable_of(literal)] = True
                if self.users.items[variable_of(literal)] > 1 or not self.take_children(literal):
                    self.disjuncts.push(literal)
        if self.disjuncts.size > self.widest.size:
            self.widest.swap(self.disjuncts)
        self.runner_up = max(self.runner_up, self.disjuncts.size)
        return 0

    cdef int find_widest(self, bint only_violated) except -1 nogil:
        """Returns whether it stands out: many wide disjunctions are constraints, and no outputs."""
        cdef Reference reference = FIRST_CLAUSE
        cdef WatchList* watchers
        cdef Clause* clause
        cdef Literal pair[2]
        cdef Literal literal
        cdef uint32_t index
        self.visited.size = self.widest.size = self.runner_up = 0
        self.visited.fill(self.context.variables, 0)
        for literal in range(2 * self.context.variables):
            watchers = &self.context.watches.lists[literal]
            for index in range(watchers.start, watchers.middle):
                pair[0], pair[1] = literal, self.context.watches.pool[index]
                if pair[0] < pair[1]:
                    self.try_root(pair, 2, only_violated)
        while reference < self.context.arena.end() and not self.context.stopping():
            clause = self.context.arena.at(reference)
            if not clause.flags & (LEARNED | GARBAGE):
                self.try_root(literals_of(clause), clause.size, only_violated)
            reference = self.context.arena.after(reference)
        cdef double lead = 1 if only_violated else LEAD
        return self.widest.size >= max(<double>FEWEST_DISJUNCTS, lead * self.runner_up)

    cdef int sort_by_depth(self, Ranking in_order) except -1 nogil:
        """An early step of a model check, or a small output, gives lemmas for the deeper ones."""
        self.depths.fill(self.context.variables, 0)
        cdef uint32_t[::1] depths = self.depths.items
        cdef uint32_t index, definition
        cdef Variable variable
        cdef size_t position
        cdef Gate* gate
        for position in range(self.simulation.order.size):
            variable = self.simulation.order.items[position]
            definition = self.simulation.definitions.items[variable]
            if definition != NONE:
                gate = self.circuit.at(definition)
                for index in range(arity_of(gate)):
                    depths[variable] = max(depths[variable], depths[variable_of(inputs_of(gate)[index])] + 1)
        for position in range(self.widest.size):
            in_order.push(depths[variable_of(self.widest.items[position])], self.widest.items[position])
        in_order.sort()
        return 0


@cython.final
cdef class OutputSplitting(Technique):
    """It comes just before sweeping, which uses the same circuit and simulation."""

    cdef Circuit circuit
    cdef Simulation simulation

    def __cinit__(self, Circuit circuit, Simulation simulation):
        self.circuit, self.simulation = circuit, simulation
        self.form, self.urgent, self.keeps_gates = ATTACHED, True, True
        self.share, self.passes = 0.02, 2

    cdef bint prepare(self, Context context) noexcept nogil:
        """Only once, before elimination has blurred the gates. With threads, the leader does it for all."""
        if self.account.runs or context.counters.eliminated or context.exchange.following():
            return False
        return not (context.presumed_easy() or context.intake.has_objective or context.query.priorities.size)

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef OutputTree tree = OutputTree(context, self.circuit, self.simulation)
        cdef Ranking in_order = Ranking()
        cdef size_t index
        with nogil:
            if self.simulation.run(context, self.circuit, budget.end):
                tree.count_users()
                if tree.find_widest(True) or tree.find_widest(False):
                    tree.sort_by_depth(in_order)
            for index in range(in_order.size):
                context.query.disjuncts.push(in_order.item(index))
                context.flags[variable_of(in_order.item(index))] |= QUERIED
        context.schedule.is_circuit |= in_order.size > 0 and 2 * self.simulation.inputs < context.variables
        context.counters.disjuncts += in_order.size
        return 0
