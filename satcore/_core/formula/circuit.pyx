"""A circuit of AND, XOR, if-then-else and sum gates, in which equal gates are one gate.

A *wire* is twice the number of a gate, plus 1 if it is inverted. Gate 0 is the constant. Constants are
folded as gates are made, so no gate reads one.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp

from satcore._core.state cimport Ranking, Stack, scramble

ctypedef uint32_t Wire

cdef enum GateKind:
    AND_GATE
    INPUT_GATE
    XOR_GATE
    ITE_GATE
    AT_LEAST_GATE
    EXACTLY_GATE

cdef enum:  # flags of a gate
    REQUIRED = 1  # the next bit is for its negation
    INLINED = 4
    LINEAR = 8    # an input, or an XOR of nothing but such gates
    IN_NATIVE_XOR = 16
    KEPT_AS_GATE = 32  # an XOR that sweeping should match with others

cdef struct Gate:
    uint32_t kind
    uint32_t start     # of its inputs
    uint32_t size
    uint32_t fanout    # how many gates read it
    uint32_t width     # its number of terms, with nested XORs spread
    uint32_t variable  # in the solver, or 0
    uint32_t flags

cdef enum:
    ON = 0
    OFF = 1
    GATE_WORDS = 7
    WIDEST = 1 << 30  # a cap on the width, which shared XORs can double at each step


cdef Stack copy_of(Stack stack):
    cdef Stack twin = Stack()
    twin.extend(stack.data(), stack.size)
    return twin


@cython.final
cdef class Circuit:
    cdef Stack gates
    cdef Stack inputs    # of all gates
    cdef Stack table     # open hashing of the AND, XOR and if-then-else gates; 0 is an empty cell
    cdef size_t hashed
    cdef dict sum_gates  # by all that they are made of
    cdef dict sums       # by gate: its bound, and a positive weight for each input
    cdef dict orders     # by gate: the terms of a long XOR, in the order in which they were written
    cdef Stack operands  # of the gates that are being made
    cdef Ranking order

    def __cinit__(self):
        self.gates, self.inputs, self.table, self.operands = Stack(), Stack(), Stack(), Stack()
        self.sum_gates, self.sums, self.orders, self.order = {}, {}, {}, Ranking()
        self.table.fill(16, 0)
        self.append(AND_GATE, NULL, 0)

    cdef Circuit copy(self):
        cdef Circuit twin = Circuit()
        twin.gates, twin.inputs, twin.table = copy_of(self.gates), copy_of(self.inputs), copy_of(self.table)
        twin.sum_gates, twin.sums, twin.orders = self.sum_gates.copy(), self.sums.copy(), self.orders.copy()
        twin.hashed = self.hashed
        return twin

    cdef inline Gate* at(self, Wire wire) noexcept:
        """Stale once a gate is added."""
        return <Gate*>self.gates.data() + (wire >> 1)

    cdef inline Wire input_of(self, Wire wire, uint32_t index) noexcept:
        return self.inputs.items[self.at(wire).start + index]

    cdef list inputs_of(self, Wire wire):
        cdef uint32_t index
        return [self.input_of(wire, index) for index in range(self.at(wire).size)]

    cdef int append(self, GateKind kind, const Wire* inputs, size_t size) except -1:
        cdef Gate gate = Gate(kind, <uint32_t>self.inputs.size, <uint32_t>size, 0, kind != XOR_GATE, 0, 0)
        cdef size_t index
        if self.inputs.size + size >= WIDEST or self.gates.size // GATE_WORDS >= WIDEST - 1:
            raise MemoryError("the formulas have more than 2^30 gates or operands")
        self.gates.reserve(GATE_WORDS)
        self.inputs.extend(inputs, size)
        gate.flags = LINEAR if kind in (INPUT_GATE, XOR_GATE) else 0
        for index in range(size):
            self.at(inputs[index]).fanout += 1
            if kind == XOR_GATE:
                gate.width = min(gate.width + self.at(inputs[index]).width, <uint32_t>WIDEST)
                gate.flags &= self.at(inputs[index]).flags
        self.gates.extend(<uint32_t*>&gate, GATE_WORDS)
        return 2 * <int>(self.gates.size // GATE_WORDS - 1)

    cdef uint32_t* cell_for(self, uint32_t kind, const Wire* inputs, size_t size) noexcept:
        cdef uint64_t key = kind
        cdef size_t index, mask = self.table.size - 1
        cdef Gate* gate
        for index in range(size):
            key = key * 0x9E3779B97F4A7C15ULL + inputs[index]
        index = scramble(key) & mask
        while self.table.items[index]:
            gate = self.at(self.table.items[index])
            if gate.kind == kind and gate.size == size:
                if not memcmp(self.inputs.data() + gate.start, inputs, size * sizeof(Wire)):
                    break
            index = (index + 1) & mask
        return self.table.data() + index

    cdef int grow_table(self) except -1:
        cdef Stack old = Stack()
        cdef size_t index
        cdef Gate* gate
        old.fill(4 * self.table.size, 0)
        self.table.swap(old)
        for index in range(old.size):
            if old.items[index]:
                gate = self.at(old.items[index])
                self.cell_for(gate.kind, self.inputs.data() + gate.start, gate.size)[0] = old.items[index]
        return 0

    cdef int gate(self, GateKind kind, const Wire* inputs, size_t size) except -1:
        if 2 * self.hashed >= self.table.size:
            self.grow_table()
        cdef uint32_t* cell = self.cell_for(kind, inputs, size)
        if not cell[0]:
            cell[0] = self.append(kind, inputs, size)
            self.hashed += 1
        return cell[0]

    cdef int sort_operands(self, size_t start) except -1:
        cdef size_t index
        self.order.size = 0
        for index in range(start, self.operands.size):
            self.order.push(self.operands.items[index], 0)
        self.order.sort()
        for index in range(self.order.size):
            self.operands.items[start + index] = self.order.rank(index)
        return 0

    cdef int push_operands(self, wires) except -1:
        """Returns where they start."""
        cdef int start = <int>self.operands.size
        for wire in wires:
            self.operands.push(wire)
        return start

    cdef int conjoin(self, size_t start, uint32_t inverting) except -1:
        """Takes the operands from `start` on. With `inverting`, it gives their OR."""
        cdef size_t index, end = self.operands.size, size = 0
        cdef Wire* wires = self.operands.data() + start
        cdef Wire wire, previous = ON
        for index in range(end - start):
            wires[index] ^= inverting
        self.sort_operands(start)
        self.operands.size = start
        for index in range(end - start):
            wire = wires[size] = wires[index]
            if wire == previous ^ 1:
                return OFF ^ inverting
            size += wire != previous
            previous = wire
        return (previous if size < 2 else <Wire>self.gate(AND_GATE, wires, size)) ^ inverting

    cdef int all_of(self, wires) except -1:
        return self.conjoin(self.push_operands(wires), False)

    cdef int any_of(self, wires) except -1:
        return self.conjoin(self.push_operands(wires), True)

    cdef int both(self, Wire left, Wire right) except -1:
        cdef Wire wires[2]
        wires[0], wires[1] = min(left, right), max(left, right)
        if wires[0] == OFF or left == right ^ 1:
            return OFF
        return wires[1] if wires[0] == ON or left == right else self.gate(AND_GATE, wires, 2)

    cdef int either(self, Wire left, Wire right) except -1:
        return self.both(left ^ 1, right ^ 1) ^ 1

    cdef int differ(self, Wire left, Wire right) except -1:
        cdef uint32_t sign = (left ^ right) & 1
        cdef Wire wires[2]
        wires[0], wires[1] = min(left, right) & ~1U, max(left, right) & ~1U
        if wires[0] == wires[1]:
            return OFF ^ sign
        return (wires[1] ^ 1 if wires[0] == ON else <Wire>self.gate(XOR_GATE, wires, 2)) ^ sign

    cdef int cancel_pairs(self, size_t start) except -1:
        """Leaves the gates that the XOR of the operands depends on. Returns whether it is inverted."""
        cdef size_t index, kept = start
        cdef uint32_t sign = 0
        cdef Wire wire
        self.sort_operands(start)
        for index in range(start, self.operands.size):
            wire = self.operands.items[index]
            sign ^= wire & 1
            if kept > start and self.operands.items[kept - 1] == wire & ~1U:
                kept -= 1
            else:
                self.operands.items[kept] = wire & ~1U
                kept += 1
        self.operands.size = kept
        return sign

    cdef int parity(self, size_t start) except -1:
        """One gate for the XOR of the operands from `start` on, none of which is a constant."""
        cdef size_t index
        cdef list written = [self.operands.items[index] & ~1U for index in range(start, self.operands.size)]
        cdef uint32_t sign = self.cancel_pairs(start)
        cdef size_t size = self.operands.size - start
        cdef Wire wire = self.operands.items[start] if size else OFF
        if size > 1:
            wire = self.gate(XOR_GATE, self.operands.data() + start, size)
        if size > 2:
            self.orders.setdefault(wire, written)
        self.operands.size = start
        return wire ^ sign

    cdef int select(self, Wire condition, Wire then, Wire otherwise) except -1:
        cdef Wire wires[3]
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        if condition == ON or then == otherwise:
            return then
        if then == otherwise ^ 1:
            return self.differ(condition, otherwise)
        if then & ~1U in (ON, condition):
            return self.both(condition ^ 1, otherwise) if then & 1 else self.either(condition, otherwise)
        if otherwise in (ON, condition ^ 1):
            return self.either(condition ^ 1, then)
        if otherwise in (OFF, condition):
            return self.both(condition, then)
        wires[0], wires[1], wires[2] = condition, then & ~1U, otherwise ^ (then & 1)
        return self.gate(ITE_GATE, wires, 3) ^ (then & 1)

    # Sums. Their bounds are Python's integers until they are known to lie within the weights.

    cdef int sum_gate(self, GateKind kind, bound, wires, weights) except -1:
        key = <int>kind, bound, tuple(wires), tuple(weights)
        cdef size_t start
        if key not in self.sum_gates:
            start = self.push_operands(wires)
            self.operands.size = start
            wire = self.append(kind, self.operands.data() + start, len(wires))
            self.sums[wire], self.sum_gates[key] = (bound, key[3]), wire
        return self.sum_gates[key]

    cdef int at_least(self, bound, wires, weights) except -1:
        bound, wires, weights = normal_sum(bound, wires, weights)
        slack = sum(weights) - bound
        if bound <= 0 or slack < 0:
            return ON if bound <= 0 else OFF
        if bound <= min(weights):
            return self.any_of(wires)
        if slack < min(weights):
            return self.all_of(wires)
        return self.sum_gate(AT_LEAST_GATE, bound, wires, weights)

    cdef int exactly(self, bound, wires, weights) except -1:
        bound, wires, weights = normal_sum(bound, wires, weights)
        if 0 < bound < sum(weights):
            return self.sum_gate(EXACTLY_GATE, bound, wires, weights)
        return self.both(self.at_least(bound, wires, weights), self.at_least(bound + 1, wires, weights) ^ 1)


cdef tuple normal_sum(bound, wires, weights):
    """An equivalent bound and sum, with positive weights on distinct gates in ascending order."""
    cdef dict totals = {}
    cdef Wire wire
    for wire, weight in zip(wires, weights):
        if wire & 1:
            wire, weight, bound = wire ^ 1, -weight, bound - weight
        totals[wire] = totals.get(wire, 0) + weight
    bound -= totals.pop(ON, 0)
    wires, weights = [], []
    for wire in sorted(totals):
        weight = totals[wire]
        if weight < 0:
            wire, weight, bound = wire ^ 1, -weight, bound - weight
        if weight:
            wires.append(wire)
            weights.append(weight)
    return bound, wires, weights
