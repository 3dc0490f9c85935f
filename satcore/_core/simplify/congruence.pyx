"""Congruence closure: two gates of one kind with equivalent inputs have equivalent outputs.

It adds each equivalence as two binary clauses, and leaves their substitution to `substitute`.

It is from Biere, Fazekas, Fleury and Froleyks (SAT 2024).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.proof cimport trace_clause, trace_deletion
from satcore._core.search cimport derive_binary, derive_unit, propagate_root, refute
from satcore._core.state cimport (
    ATTACHED, FALSE, NONE, TRUE, Context, Literal, Owner, Stack, Variable, negation, positive, resized,
    scramble, sign_of, variable_of
)

# Uses from this folder: circuit, gates, normal, technique

cdef enum:
    FEW_MERGES = 1000  # one in so many variables


cdef inline uint32_t hash_of(Normal* gate) noexcept nogil:
    cdef uint64_t key = gate.kind
    cdef uint32_t index
    for index in range(gate.arity):
        key = key * 0x9E3779B97F4A7C15ULL + gate.inputs[index]
    return <uint32_t>scramble(key) | 0x80000000U  # never 0, which marks an empty cell


cdef bint same_function(Normal* one, Normal* other) noexcept nogil:
    cdef uint32_t index
    if one.kind != other.kind or one.arity != other.arity:
        return False
    for index in range(one.arity):
        if one.inputs[index] != other.inputs[index]:
            return False
    return True


@cython.final
cdef class Closure(Owner):
    """Gates stay as they were found, and are read through a union-find over literals."""

    cdef Context context
    cdef Circuit circuit
    cdef Literal[::1] parents   # by variable
    cdef Variable[::1] members  # a ring through each class
    cdef uint32_t[::1] weights  # of a class: how many inputs it feeds
    cdef uint64_t[::1] table    # open hashing: a gate's hash when it was entered, and the gate
    cdef size_t entries
    cdef Stack changed          # variables whose gates must be read again
    cdef Stack cases            # variables that a proof has to split on
    cdef Stack lemma

    def __cinit__(self, Context context, Circuit circuit):
        self.context = context
        self.circuit = circuit
        self.changed = Stack()
        self.cases = Stack()
        self.lemma = Stack()

    cdef inline Literal find(self, Literal literal) noexcept nogil:
        """Every member of a class points straight at its representative."""
        literal = self.parents[variable_of(literal)] ^ sign_of(literal)
        if self.context.trail.values[literal]:
            return TRUE if self.context.trail.values[literal] > 0 else FALSE
        return literal

    cdef void read(self, size_t offset, Normal* normal) noexcept nogil:
        cdef Gate* gate = self.circuit.at(offset)
        cdef uint32_t index
        normal.kind, normal.arity, normal.output = kind_of(gate), arity_of(gate), gate.output
        for index in range(normal.arity):
            normal.inputs[index] = self.find(inputs_of(gate)[index])
        normalize_gate(normal)
        self.context.counters.ticks += 2 + arity_of(gate) // 2

    # Proofs

    cdef int note_cases(self, size_t offset) except -1 nogil:
        """Propagation sees through an AND, but through other gates only once their inputs are set."""
        cdef Gate* gate = self.circuit.at(offset)
        cdef uint32_t index
        if self.context.proof.enabled and kind_of(gate) != AND_GATE:
            for index in range(arity_of(gate)):
                self.cases.push(variable_of(self.find(inputs_of(gate)[index])))
        return 0

    cdef int prove_cases(self, size_t first, bint deleting) except -1 nogil:
        """Writes, or deletes, the lemma's two extensions by the next case, and theirs before them."""
        cdef uint32_t sign
        cdef size_t index
        if first == self.cases.size:
            return 0
        cdef bint settled = self.cases.items[first] == variable_of(TRUE)
        for index in range(self.lemma.size):
            settled |= self.cases.items[first] == variable_of(self.lemma.items[index])
        if settled:
            return self.prove_cases(first + 1, deleting)
        for sign in range(2):
            self.lemma.push(positive(self.cases.items[first]) | sign)
            self.prove_cases(first + 1, deleting)
            if deleting:
                trace_deletion(self.context, self.lemma.data(), self.lemma.size)
            else:
                trace_clause(self.context, self.lemma.data(), self.lemma.size)
            self.lemma.size -= 1
        return 0

    cdef int derive_either(self, Literal one, Literal other) except -1 nogil:
        """Derives the clause of two literals, either of which may be a constant."""
        if one == TRUE or other == TRUE or self.context.inconsistent:
            return 0
        self.lemma.size = 0
        if one != FALSE:
            self.lemma.push(one)
        if other != FALSE and other != one:
            self.lemma.push(other)
        self.prove_cases(0, False)
        if self.lemma.size == 2:
            derive_binary(self.context, one, other)
        elif self.lemma.size == 1:
            derive_unit(self.context, self.lemma.items[0])
        else:
            return refute(self.context)
        return self.prove_cases(0, True)

    # The closure

    cdef int merge(self, Literal one, Literal other) except -1 nogil:
        cdef uint32_t position, assigned = self.context.trail.size
        cdef Variable member
        self.context.counters.congruent += 1
        self.derive_either(negation(one), other)
        self.derive_either(one, negation(other))
        if one <= FALSE or other <= FALSE or one == negation(other):
            propagate_root(self.context)
            for position in range(assigned, self.context.trail.size):
                self.changed.push(variable_of(self.context.trail.literals[position]))
            return 0
        if self.weights[variable_of(one)] < self.weights[variable_of(other)]:
            one, other = other, one
        self.weights[variable_of(one)] += self.weights[variable_of(other)]
        member = variable_of(other)
        while True:
            self.parents[member] = one if self.parents[member] == other else negation(one)
            self.changed.push(member)
            member = self.members[member]
            if member == variable_of(other):
                break
        self.members[member], self.members[variable_of(one)] = (
            self.members[variable_of(one)], self.members[member]
        )
        return 0

    cdef size_t enter(self, size_t offset, Normal* gate, Normal* twin) noexcept nogil:
        """Returns another gate of the same function, read into `twin`; or NONE, and enters this."""
        cdef uint32_t key = hash_of(gate)
        cdef size_t length = self.table.shape[0]
        cdef size_t index = (<uint64_t>(key << 1) * length) >> 32  # scales the hash to the table
        while self.table[index]:
            if self.table[index] >> 32 == key:
                if <uint32_t>self.table[index] == offset:
                    return NONE
                self.read(<uint32_t>self.table[index], twin)
                if same_function(gate, twin):
                    return <uint32_t>self.table[index]
            index = index + 1 if index + 1 < length else 0
        self.table[index] = <uint64_t>key << 32 | offset
        self.entries += 1
        return NONE

    cdef int visit(self, size_t offset) except -1 nogil:
        cdef Normal gate, twin
        cdef size_t found = NONE
        self.read(offset, &gate)
        cdef Literal equal = gate.inputs[0]
        if gate.arity > 1:
            found = self.enter(offset, &gate, &twin)
            if found == NONE:
                return 0
            equal = twin.output
        if self.find(gate.output) == self.find(equal):
            return 0
        self.cases.size = 0
        self.note_cases(offset)
        if found != NONE:
            self.note_cases(found)
        return self.merge(self.find(gate.output), self.find(equal))

    cdef int start_classes(self) except -1 nogil:
        cdef Variable variable, variables = self.context.variables
        self.parents = resized(self, self.parents, variables)
        self.members = resized(self, self.members, variables)
        self.weights = resized(self, self.weights, variables)
        self.table = resized(self, self.table, 2 * self.circuit.count + 16)
        for variable in range(variables):
            self.parents[variable] = positive(variable)
            self.members[variable] = variable
            self.weights[variable] = self.circuit.fan_out(variable)
        return 0

    cdef bint crowded(self) noexcept nogil:
        return 4 * self.entries > 3 * <size_t>self.table.shape[0]

    cdef int visit_all(self) except -1 nogil:
        """Starts on an empty table, which also rids it of entries that merges have outdated."""
        cdef size_t index, offset = self.circuit.first_gate
        for index in range(self.table.shape[0] if self.entries else 0):
            self.table[index] = 0
        self.entries = self.changed.size = 0
        while offset < self.circuit.gates.size and not self.context.out_of_ticks(~0ULL):
            self.visit(offset)
            offset = self.circuit.after(<uint32_t>offset)
        return 0

    cdef int run(self, uint64_t end) except -1 nogil:
        cdef uint64_t before = self.context.counters.congruent
        cdef Variable variable
        cdef uint32_t index
        if not self.circuit.extract(self.context, end):
            return 0
        self.start_classes()
        self.visit_all()
        while self.changed.size and not self.context.out_of_ticks(~0ULL):
            variable = self.changed.pop()
            for index in range(self.circuit.first_use[variable], self.circuit.first_use[variable + 1]):
                if self.crowded():
                    self.visit_all()
                    break
                if self.circuit.uses[index] >= self.circuit.first_gate:  # equivalences need no finding
                    self.visit(self.circuit.uses[index])
        return <int>(self.context.counters.congruent - before)


@cython.final
cdef class Congruence(Technique):
    """The budget bounds the search for gates. Their closure is near linear, and runs to its end."""

    cdef Circuit circuit

    def __cinit__(self, Circuit circuit):
        self.circuit = circuit
        self.form, self.keeps_gates, self.urgent = ATTACHED, True, True
        self.share, self.passes, self.worth = 0.04, 2, 20000

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Closure closure = Closure(context, self.circuit)
        cdef int merged
        with nogil:
            merged = closure.run(budget.end)
        if FEW_MERGES * <uint64_t>merged < context.variables and context.variables > LARGE_FORMULA:
            return 0  # substituting them now would have the sweeping extract all gates again
        if merged:
            self.circuit.clear()
        return merged
