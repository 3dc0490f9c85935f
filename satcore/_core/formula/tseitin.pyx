"""Tseitin's encoding of a circuit, for the gates that are asked for.

A gate's variable is defined in both directions, so the inputs determine it. Definitions therefore never
constrain the inputs, and each assignment of the inputs extends in exactly one way.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._core.state cimport AT_LEAST as AT_LEAST_RECORD
from satcore._core.state cimport AT_MOST as AT_MOST_RECORD
from satcore._core.state cimport EXACTLY as EXACTLY_RECORD
from satcore._core.state cimport XOR as XOR_RECORD
from satcore._core.state cimport LARGEST_NUMBER, Stack

# Uses from this folder: circuit

cdef enum:
    LONG_XOR = 5  # terms. The engine would write a shorter one as clauses
    DEFINED = 0   # in the log, in place of a flag


@cython.final
cdef class Tseitin:
    """With `native`, XORs become constraints for the engine, as the gates of sums always do."""

    cdef Circuit circuit
    cdef bint native
    cdef uint32_t num_vars
    cdef uint32_t num_gates  # how many of those stand for gates
    cdef size_t size         # of the gates that it has defined, with their edges
    cdef Stack log           # for rewinding: pairs of a wire and the flag that its gate has got
    cdef Stack undefined
    cdef Stack waiting
    cdef Stack terms         # of the AND or XOR at hand
    cdef Stack clauses       # that the engine does not have yet
    cdef list constraints    # likewise: the kind, bound, conditions, literals and weights of each

    def __cinit__(self, Circuit circuit, bint native):
        self.circuit, self.native, self.constraints = circuit, native, []
        self.log, self.undefined, self.waiting = Stack(), Stack(), Stack()
        self.terms, self.clauses = Stack(), Stack()

    cdef Tseitin copy(self, Circuit circuit):
        cdef Tseitin twin = Tseitin(circuit, self.native)
        twin.num_vars, twin.num_gates, twin.size = self.num_vars, self.num_gates, self.size
        twin.log = copy_of(self.log)
        return twin

    cdef int note(self, Wire wire, uint32_t flag) except -1:
        self.log.reserve(2)
        self.log.push(wire)
        self.circuit.at(wire).flags |= flag
        return self.log.push(flag)

    cdef void rewind(self, size_t size) noexcept:
        """Forgets what was encoded since the log had this size. The engine lacks it, or withdraws it."""
        cdef uint32_t flag
        cdef Gate* gate
        self.undefined.size = self.waiting.size = self.clauses.size = 0
        self.constraints.clear()
        while self.log.size > size:
            flag = self.log.pop()
            gate = self.circuit.at(self.log.pop())
            gate.flags &= ~flag
            if flag == DEFINED:
                gate.variable, self.num_gates = 0, self.num_gates - 1

    cdef int new_variable(self) except -1:
        if self.num_vars == LARGEST_NUMBER:
            raise MemoryError("the formulas need more than 2^30 variables")
        self.num_vars += 1
        return self.num_vars

    cdef int32_t literal(self, Wire wire) except 0:
        """If its gate is new, `define_all` has to follow."""
        if not self.circuit.at(wire).variable:
            self.note(wire, DEFINED)
            self.num_gates += 1
            self.circuit.at(wire).variable = self.new_variable()
            self.undefined.push(wire & ~1U)
        return -<int32_t>self.circuit.at(wire).variable if wire & 1 else self.circuit.at(wire).variable

    cdef int write(self, int32_t first, int32_t second=0, int32_t third=0) except -1:
        self.clauses.push(<uint32_t>first)
        if second:
            self.clauses.push(<uint32_t>second)
        if third:
            self.clauses.push(<uint32_t>third)
        return self.clauses.push(0)

    cdef int require(self, Wire wire) except -1:
        """Conjunctions, clauses, sums and XORs at the top need no variable."""
        cdef uint32_t index
        cdef Gate gate
        self.waiting.push(wire)
        while self.waiting.size:
            wire = self.waiting.pop()
            gate = self.circuit.at(wire)[0]
            if gate.flags & REQUIRED << (wire & 1):
                continue
            self.note(wire, REQUIRED << (wire & 1))
            if self.is_constraint(wire):
                self.write_sum(wire, [])
            elif gate.kind == XOR_GATE and not gate.variable and self.native and not self.is_miter(wire):
                self.write_xor(self.summands(wire), not wire & 1)
            elif gate.kind != AND_GATE or gate.variable:
                self.write(self.literal(wire))
            elif wire & 1:
                self.forbid(wire ^ 1)
            else:
                for index in range(gate.size, 0, -1):
                    self.waiting.push(self.circuit.input_of(wire, index - 1))
        return 0

    cdef int define_all(self) except -1:
        while self.undefined.size:
            self.define(self.undefined.pop())
        return 0

    cdef int define(self, Wire wire) except -1:
        cdef Gate gate = self.circuit.at(wire)[0]
        cdef int32_t output = gate.variable
        self.size += 1 + gate.size
        if gate.kind == AND_GATE:
            self.spread(wire)
            self.define_and(output)
        elif gate.kind == XOR_GATE:
            self.define_xor(wire)
        elif gate.kind == ITE_GATE:
            self.define_branch(output, self.circuit.input_of(wire, 0), self.circuit.input_of(wire, 1))
            self.define_branch(output, self.circuit.input_of(wire, 0) ^ 1, self.circuit.input_of(wire, 2))
        elif gate.kind == AT_LEAST_GATE:
            self.write_sum(wire, [output])
            self.write_sum(wire ^ 1, [-output])
        else:
            (bound, weights), wires = self.circuit.sums[wire], self.circuit.inputs_of(wire)
            self.terms.size = 0
            self.terms.push(self.circuit.at_least(bound, wires, weights))
            self.terms.push(self.circuit.at_least(bound + 1, wires, weights) ^ 1)
            self.define_and(output)
        return 0

    cdef int define_branch(self, int32_t output, Wire condition, Wire value) except -1:
        cdef int32_t unless = -self.literal(condition), equal = self.literal(value)
        self.write(-output, unless, equal)
        return self.write(output, unless, -equal)

    cdef int merges(self, Wire wire) except -1:
        """Whether to merge the gate into its only reader. Once only, to keep the size linear."""
        cdef Gate* gate = self.circuit.at(wire)
        if gate.fanout != 1 or gate.variable or gate.flags & INLINED:
            return False
        self.note(wire, INLINED)
        return True

    cdef int spread(self, Wire wire) except -1:
        """Leaves in `terms` the inputs of an AND or an XOR, and of the like gates that only it reads."""
        cdef uint32_t index, kind = self.circuit.at(wire).kind
        cdef size_t start = self.waiting.size
        self.terms.size = 0
        if kind == AND_GATE and not self.circuit.at(wire).flags & INLINED:
            self.note(wire, INLINED)
        wire &= ~1U
        while True:
            for index in range(self.circuit.at(wire).size, 0, -1):
                self.waiting.push(self.circuit.input_of(wire, index - 1))
            while True:
                if self.waiting.size == start:
                    return 0
                wire = self.waiting.pop()
                if not wire & 1 and self.circuit.at(wire).kind == kind and self.merges(wire):
                    break
                self.terms.push(wire)

    # Conjunctions and clauses

    cdef int write_not_all(self) except -1:
        """Ends a clause with the negations of the terms."""
        cdef size_t index
        for index in range(self.terms.size):
            self.clauses.push(<uint32_t>-self.literal(self.terms.items[index]))
        return self.clauses.push(0)

    cdef int define_and(self, int32_t output) except -1:
        cdef size_t index
        for index in range(self.terms.size):
            self.write(-output, self.literal(self.terms.items[index]))
        self.clauses.push(<uint32_t>output)
        return self.write_not_all()

    cdef int forbid(self, Wire conjunction) except -1:
        """If one of its terms is an unshared sum, the rest are the condition of that."""
        cdef size_t index, other
        cdef Wire term
        self.spread(conjunction)
        for index in range(self.terms.size):
            term = self.terms.items[index]
            if self.is_constraint(term ^ 1) and self.merges(term):
                others = [self.terms.items[other] for other in range(self.terms.size) if other != index]
                return self.write_sum(term ^ 1, [self.literal(wire) for wire in others])
        return self.write_not_all()

    # Sums

    cdef bint is_constraint(self, Wire wire) noexcept:
        """Whether the engine takes it as one sum. It has none for "not exactly"."""
        cdef uint32_t kind = self.circuit.at(wire).kind
        return kind == AT_LEAST_GATE or kind == EXACTLY_GATE and not wire & 1

    cdef int write_sum(self, Wire wire, list conditions) except -1:
        bound, weights = self.circuit.sums[wire & ~1U]
        kind = AT_MOST_RECORD if wire & 1 else AT_LEAST_RECORD
        kind = EXACTLY_RECORD if self.circuit.at(wire).kind == EXACTLY_GATE else kind
        literals = [self.literal(each) for each in self.circuit.inputs_of(wire)]
        self.constraints.append((kind, bound - (wire & 1), conditions, literals, weights))
        return 0

    # XORs

    cdef bint is_miter(self, Wire wire) noexcept:
        """Whether it compares two XORs of gates. Merging them would hide that they are alike."""
        cdef uint32_t index
        for index in range(self.circuit.at(wire).size):
            if self.circuit.at(self.circuit.input_of(wire, index)).kind != XOR_GATE:
                return False
        return not self.circuit.at(wire).flags & LINEAR

    cdef bint is_balanced_miter(self, Wire wire) noexcept:
        """Whether it compares XORs of equally many terms, which may be alike term by term."""
        cdef Wire left = self.circuit.input_of(wire, 0), right = self.circuit.input_of(wire, 1)
        return self.is_miter(wire) and self.circuit.at(left).width == self.circuit.at(right).width

    cdef int define_xor(self, Wire wire) except -1:
        """Within a circuit it stays a gate, since the simplifiers cannot see into a native XOR."""
        cdef Gate gate = self.circuit.at(wire)[0]
        cdef Wire chain = OFF, left = self.circuit.input_of(wire, 0), right = self.circuit.input_of(wire, 1)
        if gate.flags & KEPT_AS_GATE and gate.size > 2:
            for term in self.circuit.orders[wire]:
                chain = self.circuit.differ(chain, term)
            self.circuit.at(chain).flags |= KEPT_AS_GATE
            return self.write_xor([wire, chain], False)
        if gate.flags & KEPT_AS_GATE or self.native and self.is_balanced_miter(wire):
            self.circuit.at(left).flags |= KEPT_AS_GATE if self.circuit.at(left).flags & LINEAR else 0
            self.circuit.at(right).flags |= KEPT_AS_GATE if self.circuit.at(right).flags & LINEAR else 0
        elif self.native and gate.flags & LINEAR:
            summands = self.summands(wire)
            if len(summands) >= LONG_XOR or gate.size > 2 or gate.flags & IN_NATIVE_XOR:
                return self.write_xor([wire, *summands], False)
        self.define_branch(gate.variable, left, right ^ 1)
        return self.define_branch(gate.variable, left ^ 1, right)

    cdef list summands(self, Wire wire):
        """None is inverted."""
        cdef size_t index, start = self.circuit.operands.size
        self.spread(wire)
        self.circuit.operands.extend(self.terms.data(), self.terms.size)
        self.circuit.cancel_pairs(start)
        summands = [self.circuit.operands.items[index] for index in range(start, self.circuit.operands.size)]
        self.circuit.operands.size = start
        return summands

    cdef int write_xor(self, list wires, bint parity) except -1:
        cdef list literals = [self.literal(wire) for wire in wires]
        cdef bint has_gate = not all([self.circuit.at(wire).flags & LINEAR for wire in wires])
        if len(literals) == 2 or has_gate and len(literals) < LONG_XOR:  # a matrix would gain nothing
            return self.write_xor_clauses(literals, parity)
        for wire in wires:
            self.circuit.at(wire).flags |= IN_NATIVE_XOR
        self.constraints.append((XOR_RECORD, parity, (), literals, ()))
        return 0

    cdef int write_xor_clauses(self, list literals, bint parity) except -1:
        """One against each assignment of the wrong parity."""
        cdef uint32_t trues, index
        cdef int32_t literal
        for trues in range(1U << len(literals)):
            if (0x6996 >> trues & 1) != parity:  # the constant lists the parities of four bits
                for index, literal in enumerate(literals):
                    self.clauses.push(<uint32_t>(-literal if trues >> index & 1 else literal))
                self.clauses.push(0)
        return 0
