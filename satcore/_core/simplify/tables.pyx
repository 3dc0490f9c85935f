"""Finds the gates that are no AND, XOR or if-then-else: any function of a few inputs, in any clauses.

Encoders that cover a circuit by cuts write those. Without a variable, each of its clauses is a *cube*: values
of some inputs that force it. A definition is a set of cubes that covers all values of its inputs, and never
forces both ways.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.portable cimport count_bits, lowest_bit
from satcore._core.simulate cimport variable_word
from satcore._core.state cimport (
    FIRST_CLAUSE, GARBAGE, LEARNED, NONE, Clause, Context, Literal, Reference, Stack, Variable, WatchList,
    literals_of, negation, positive, sign_of, variable_of
)

# Uses from this folder: circuit, gates

cdef enum:
    LARGEST_TABLE = 6    # inputs, so that a truth table is one word
    MOST_CUBES = 64      # of one variable, and as many neighbours, so that a set of either is one word
    TABLE_EFFORT = 8     # passes over the formula
    TABLE_PASSES = 3     # a variable with many clauses has to wait until the gates that it feeds are known

cdef enum:  # what is known of a variable
    OPEN
    CROWDED  # the clauses of the gates that it feeds were in the way
    SETTLED

cdef uint64_t INPUT_ROWS[<int>LARGEST_TABLE]  # the truth table of each input
INPUT_ROWS[:] = [variable_word(place, 0) for place in range(LARGEST_TABLE)]

cdef struct Cube:  # the sets are of neighbours
    uint64_t ones
    uint64_t zeros
    uint64_t opposed  # the cubes that force the other value, and exclude this one
    bint value


cdef inline bint excludes_cube(Cube* one, Cube* other) noexcept nogil:
    return one.ones & other.zeros != 0 or one.zeros & other.ones != 0


@cython.final
cdef class TableFinder:
    cdef Context context
    cdef Circuit circuit
    cdef Stack states        # by variable
    cdef Stack first_clause  # by variable, in `references`
    cdef Stack references    # of the short clauses of the open variables
    cdef Variable neighbours[MOST_CUBES]  # of the variable at hand. `marks` has their places, from 1
    cdef uint32_t neighbour_count
    cdef Cube cubes[MOST_CUBES]
    cdef uint32_t cube_count
    cdef uint64_t forcing[2]  # the cubes for each value

    def __cinit__(self, Context context, Circuit circuit):
        self.context, self.circuit = context, circuit
        self.states, self.first_clause, self.references = Stack(), Stack(), Stack()

    cdef int settle_outputs(self) except -1 nogil:
        cdef uint32_t offset = self.circuit.first_gate
        self.states.fill(self.context.variables, OPEN)
        while offset < self.circuit.gates.size:
            if kind_of(self.circuit.at(offset)) == AND_GATE and not is_reversible(self.circuit.at(offset)):
                self.states.items[variable_of(self.circuit.at(offset).output)] = SETTLED
            offset = self.circuit.after(offset)
        return 0

    cdef int list_clauses(self) except -1 nogil:
        """Returns false on a stop."""
        cdef Reference reference
        cdef Variable variable
        cdef Clause* clause
        cdef uint32_t index
        cdef int filling
        self.first_clause.fill(self.context.variables + 1, 0)
        cdef uint32_t[::1] first = self.first_clause.items
        for filling in range(2):
            reference = FIRST_CLAUSE
            while reference < self.context.arena.end():
                clause = self.context.arena.at(reference)
                if not clause.flags & (GARBAGE | LEARNED) and clause.size <= LARGEST_TABLE + 1:
                    for index in range(clause.size):
                        variable = variable_of(literals_of(clause)[index])
                        if self.states.items[variable] == OPEN:
                            first[variable] += 1 - 2 * filling
                            if filling:
                                self.references.items[first[variable]] = reference
                reference = self.context.arena.after(reference)
                self.context.counters.ticks += 1
                if self.context.stopping():
                    return False
            for variable in range(0 if filling else self.context.variables):
                first[variable + 1] += first[variable]
            self.references.fill(first[self.context.variables], 0)
        return True

    # The cubes of one variable

    cdef void mark_users(self, Variable variable, int8_t mark) noexcept nogil:
        """A clause with the output of a gate that it feeds belongs to that gate, unless that is chance."""
        cdef bint is_retry = self.states.items[variable] == CROWDED
        cdef uint32_t index
        cdef Gate* gate
        for index in range(self.circuit.first_use[variable], self.circuit.first_use[variable + 1]):
            gate = self.circuit.at(self.circuit.uses[index])
            if not is_reversible(gate) and (kind_of(gate) == AND_GATE or is_retry):
                self.context.marks[gate.output | 1] = mark
        self.context.counters.ticks += self.circuit.fan_out(variable)

    cdef bint add_cube(self, Variable variable, const Literal* literals, uint32_t size) noexcept nogil:
        """Returns false if there is no room for it."""
        cdef int8_t[::1] marks = self.context.marks
        cdef Cube cube = Cube(0, 0, 0, False)
        cdef Literal literal
        cdef uint32_t index
        for index in range(size):
            if marks[literals[index] | 1] or self.context.trail.values[literals[index]] > 0:
                return True
        if self.cube_count == MOST_CUBES or self.neighbour_count + size > MOST_CUBES:
            return False
        for index in range(size):
            literal = literals[index]
            if variable_of(literal) == variable:
                cube.value = not sign_of(literal)
            elif not self.context.trail.values[literal]:
                if not marks[literal & ~1U]:
                    self.neighbours[self.neighbour_count] = variable_of(literal)
                    self.neighbour_count += 1
                    marks[literal & ~1U] = <int8_t>self.neighbour_count
                cube.ones |= <uint64_t>sign_of(literal) << (marks[literal & ~1U] - 1)
                cube.zeros |= <uint64_t>sign_of(negation(literal)) << (marks[literal & ~1U] - 1)
        self.forcing[cube.value] |= 1ULL << self.cube_count
        self.cubes[self.cube_count] = cube
        self.cube_count += 1
        return True

    cdef bint read_cubes(self, Variable variable) noexcept nogil:
        """Returns false if they are too many."""
        cdef bint fits = True
        cdef WatchList* watchers
        cdef Clause* clause
        cdef Literal pair[2]
        cdef uint32_t index, sign
        self.cube_count = self.neighbour_count = 0
        self.forcing[0] = self.forcing[1] = 0
        self.mark_users(variable, 1)
        for index in range(self.first_clause.items[variable], self.first_clause.items[variable + 1]):
            clause = self.context.arena.at(self.references.items[index])
            fits = fits and self.add_cube(variable, literals_of(clause), clause.size)
            self.context.counters.ticks += 2 * fits
        for sign in range(2 if self.cube_count else 0):
            pair[0] = positive(variable) | sign
            watchers = &self.context.watches.lists[pair[0]]
            for index in range(watchers.start, watchers.middle):
                pair[1] = self.context.watches.pool[index]
                fits = fits and self.add_cube(variable, pair, 2)
        self.mark_users(variable, 0)
        for index in range(self.neighbour_count):
            self.context.marks[positive(self.neighbours[index])] = 0
        return fits

    cdef uint64_t find_opposed(self) noexcept nogil:
        """Returns the cubes that have any."""
        cdef uint64_t others, found = 0, pending = self.forcing[0]
        cdef int one, other
        while pending:
            one, pending, others = lowest_bit(pending), pending & (pending - 1), self.forcing[1]
            while others:
                other, others = lowest_bit(others), others & (others - 1)
                if excludes_cube(&self.cubes[one], &self.cubes[other]):
                    self.cubes[one].opposed |= 1ULL << other
                    self.cubes[other].opposed |= 1ULL << one
                    found |= 1ULL << one | 1ULL << other
        self.context.counters.ticks += self.cube_count * self.cube_count // 32
        return found

    # Definitions among them

    cdef inline uint64_t support_of(self, int cube) noexcept nogil:
        return self.cubes[cube].ones | self.cubes[cube].zeros

    cdef uint32_t packed(self, int cube, uint64_t support) noexcept nogil:
        """As a gate stores it, by the places of its inputs."""
        cdef uint32_t word = self.cubes[cube].value * CUBE_VALUE, place = 0
        while support:
            word |= <uint32_t>(self.cubes[cube].ones >> lowest_bit(support) & 1) << place
            word |= <uint32_t>(self.cubes[cube].zeros >> lowest_bit(support) & 1) << (CUBE_ZEROS + place)
            support, place = support & (support - 1), place + 1
        return word

    cdef uint64_t rows_of(self, uint64_t chosen, uint64_t support) noexcept nogil:
        """The truth table of the union of some cubes."""
        cdef uint64_t rows, table = 0
        cdef uint32_t word, place
        while chosen:
            word, rows = self.packed(lowest_bit(chosen), support), ~0ULL
            for place in range(LARGEST_TABLE):
                if word >> place & 1:
                    rows &= INPUT_ROWS[place]
                elif word >> (CUBE_ZEROS + place) & 1:
                    rows &= ~INPUT_ROWS[place]
            table, chosen = table | rows, chosen & (chosen - 1)
            self.context.counters.ticks += 1
        return table

    cdef uint64_t grow_definition(self, int seed, uint64_t allowed, uint64_t* inputs) noexcept nogil:
        """Adds the cube that brings the fewest new inputs, until they cover all. Returns the cubes, or 0."""
        cdef uint64_t pending, chosen = 0, reached = 0, support = 0
        cdef int cube, size, fewest, best = seed
        while True:
            chosen, support = chosen | 1ULL << best, support | self.support_of(best)
            reached |= self.cubes[best].opposed
            allowed &= (self.forcing[self.cubes[best].value] | self.cubes[best].opposed) & ~chosen
            pending, fewest = allowed & reached, LARGEST_TABLE + 1
            while pending:
                cube, pending = lowest_bit(pending), pending & (pending - 1)
                size = count_bits(support | self.support_of(cube))
                if size < fewest:
                    best, fewest = cube, size
            self.context.counters.ticks += 1
            if fewest > count_bits(support) and not ~self.rows_of(chosen, support):
                inputs[0] = support
                return chosen
            if fewest > LARGEST_TABLE:
                return 0

    cdef int add_table(self, Variable variable, uint64_t chosen, uint64_t support) except -1 nogil:
        """Unless it is an XOR, an AND or an if-then-else, which have been found before."""
        cdef uint64_t pending = support, table = self.rows_of(chosen & self.forcing[1], support)
        cdef uint32_t place, arity = count_bits(support), swaps = 0
        for place in range(arity):
            swaps |= (not ~((table ^ table >> (1 << place)) | INPUT_ROWS[place])) << place
        if swaps + 1 == 1U << arity or min(count_bits(table), count_bits(~table)) << arity == 64:
            return 0
        if arity == 3 and count_bits(chosen) == 4 and count_bits(table) == 32 and not swaps:
            return 0
        self.circuit.gates.push(table_shape(arity, count_bits(chosen), swaps))
        self.circuit.gates.push(positive(variable))
        while pending:
            self.circuit.gates.push(positive(self.neighbours[lowest_bit(pending)]))
            pending &= pending - 1
        while chosen:
            self.circuit.gates.push(self.packed(lowest_bit(chosen), support))
            chosen &= chosen - 1
        self.context.counters.table_gates += 1
        return 0

    cdef int define(self, Variable variable) except -1 nogil:
        """Returns its new state."""
        cdef uint64_t chosen, support
        if not self.read_cubes(variable):
            return CROWDED
        cdef uint64_t allowed = self.find_opposed(), seeds = allowed, known = 0
        while seeds:
            chosen = self.grow_definition(lowest_bit(seeds), allowed, &support)
            if chosen & ~known:
                self.add_table(variable, chosen, support)
            known |= chosen
            seeds &= (seeds - 1) & ~chosen
        return CROWDED if allowed and not known and self.states.items[variable] == OPEN else SETTLED

    cdef int run(self, uint64_t end) except -1 nogil:
        """Adds the gates to the circuit. Returns false on a stop."""
        cdef Variable variable
        cdef size_t known
        cdef bint crowded = True
        cdef int _
        self.settle_outputs()
        if not self.list_clauses():
            return False
        for _ in range(TABLE_PASSES):
            known, crowded = self.circuit.gates.size, False
            for variable in range(1, self.context.variables):
                if self.context.out_of_ticks(end):
                    break
                if self.states.items[variable] == SETTLED or self.context.trail.values[positive(variable)]:
                    continue
                self.states.items[variable] = self.define(variable)
                crowded |= self.states.items[variable] == CROWDED
            if self.circuit.gates.size == known:
                break
            if self.circuit.gates.size >= NONE or not index_uses(self.circuit, self.context):
                return False
            if not crowded:
                break
        return not self.context.stopping()


cdef int add_table_gates(Context context, Circuit circuit) except -1 with gil:
    """Returns false on a stop."""
    cdef TableFinder finder = TableFinder(context, circuit)
    with nogil:
        return finder.run(context.counters.ticks + TABLE_EFFORT * context.formula_words())
