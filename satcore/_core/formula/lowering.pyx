"""Turns formulas into the wires of one circuit, and a formula that is a clause straight into one."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Stack

from itertools import count as counter_from

# Uses from this folder: circuit, counting, memo, nodes, tseitin

cdef enum:
    # A count of so few, such as the carry of an adder, is made of gates, which the simplifiers can match
    # with others. Asserted, they give the same clauses that the engine would write for it.
    MOST_IN_GATES = 3
    DEEPEST_CLAUSE = 64  # connectives. A longer chain, whose parts may be shared, goes through the circuit
    STEPS_PER_SIGNAL_CHECK = 0xFFFF
    VARIABLE_BITS = 30

cdef object stamps = counter_from(1)


cdef uint64_t new_stamp() except? 0:
    """It leaves room for a variable below it. When they run out, it is 0."""
    stamp = next(stamps)
    return 0 if stamp >> 64 - VARIABLE_BITS else stamp << VARIABLE_BITS


@cython.final
cdef class Lowering:
    """With `native`, a sum or a long XOR of variables is one gate, and otherwise many.

    A name keeps its variable for good, and is in exactly one of two dictionaries.
    """

    cdef Circuit circuit
    cdef Tseitin tseitin
    cdef Memo memo
    cdef dict in_force    # the variables of the names of the formulas in force, in their order
    cdef dict idle
    cdef dict of_query    # where idle names are noted. None while formulas are added
    cdef uint64_t stamp   # marks the leaves that know their variable; it changes as names leave force
    cdef Stack inputs     # wires, by variable
    cdef size_t size      # of the nodes that it has read, with their edges
    cdef size_t steps
    cdef int connectives  # that the clause at hand may yet have

    def __cinit__(self, bint native):
        self.circuit, self.memo, self.inputs = Circuit(), Memo(), Stack()
        self.tseitin, self.in_force, self.idle = Tseitin(self.circuit, native), {}, {}
        self.stamp = new_stamp()

    cdef Lowering copy(self):
        cdef Lowering twin = Lowering(self.tseitin.native)
        twin.circuit, twin.memo, twin.inputs = self.circuit.copy(), self.memo.copy(), copy_of(self.inputs)
        twin.tseitin, twin.size = self.tseitin.copy(twin.circuit), self.size
        twin.in_force, twin.idle = self.in_force.copy(), self.idle.copy()
        return twin

    cdef int input_for(self, uint32_t variable) except -1:
        """A variable that is in nothing but clauses needs no gate."""
        self.inputs.fill(variable + 1, ON)
        if self.inputs.items[variable] == ON:
            self.inputs.items[variable] = self.circuit.append(INPUT_GATE, NULL, 0)
            self.circuit.at(self.inputs.items[variable]).variable = variable
        return self.inputs.items[variable]

    cdef int variable_of(self, name) except -1:
        variable = self.in_force.get(name)
        if variable is not None:
            return variable
        variable = self.idle.get(name) or self.tseitin.new_variable()
        if self.of_query is not None:
            self.idle[name] = self.of_query[name] = variable
            return variable
        self.in_force[name] = variable
        if self.idle:
            self.idle.pop(name, None)
        return variable

    cdef inline int variable_at(self, Node node) except -1:
        """A leaf remembers it, which saves several misses of the cache."""
        if not isinstance(node, Leaf):
            raise TypeError("a formula is made with Var(), parse() or an operator")
        cdef uint64_t variable = (<Leaf>node).numbering ^ self.stamp
        if variable >> VARIABLE_BITS or not self.stamp:
            variable = self.variable_of(node._label)
            if self.of_query is None and not variable >> VARIABLE_BITS:
                (<Leaf>node).numbering = self.stamp | variable
        return <int>variable

    cdef int withdraw_names(self, size_t kept) except -1:
        if <size_t>len(self.in_force) > kept:
            self.stamp = new_stamp()
        while <size_t>len(self.in_force) > kept:
            name, variable = self.in_force.popitem()
            self.idle[name] = variable
        return 0

    cdef int take_step(self) except -1:
        self.steps += 1
        self.size += 2
        return 0 if self.steps & STEPS_PER_SIGNAL_CHECK else PyErr_CheckSignals()

    # Clauses

    cdef int write_disjuncts(self, Node node, bint negative) except -1:
        """Returns false if the formula, or else its negation, is no plain clause."""
        cdef uint32_t index, variable
        self.take_step()
        if node.kind == VAR:
            variable = self.variable_at(node)
            self.tseitin.clauses.push(0U - variable if negative else variable)
            return True
        if node.kind == NOT and operand_of(node, 0).kind == VAR:
            return self.write_disjuncts(operand_of(node, 0), not negative)
        self.connectives -= 1
        cdef bint is_disjunction = node.kind == AND if negative else node.kind in (OR, IMPLIES)
        if self.connectives < 0 or not (is_disjunction or node.kind == NOT):
            return False
        for index in range(node.size):
            if not self.write_disjuncts(
                operand_of(node, index), negative != (node.kind == NOT or node.kind == IMPLIES and not index)
            ):
                return False
        return True

    cdef int write_clause(self, Node node) except -1:
        """Returns false, and writes nothing, if it is no plain clause."""
        cdef size_t start = self.tseitin.clauses.size
        self.connectives = DEEPEST_CLAUSE
        if self.write_disjuncts(node, False):
            self.tseitin.clauses.push(0)
            return True
        self.tseitin.clauses.size = start
        return False

    cdef int require(self, list formulas) except -1:
        """All are lowered before any is encoded, so that it is known which gates are shared."""
        cdef list waiting = formulas[::-1], wires = []
        cdef set split = set()
        cdef Node node
        while waiting:
            node = waiting.pop()
            if node.kind != AND:
                if not self.write_clause(node):
                    wires.append(self.lower(node))
            elif id(node) not in split:
                split.add(id(node))
                waiting += node._operands[::-1]
        for wire in wires:
            self.tseitin.require(wire)
        return self.tseitin.define_all()

    # Gates

    cdef int known_wire(self, Node node) except -1:
        """NONE if its operands have to come first."""
        cdef uint32_t variable, sign = node.kind == NOT and operand_of(node, 0).kind == VAR
        self.take_step()
        if node.kind == CONSTANT:
            return ON if node._label else OFF
        if node.kind != VAR and not sign:
            return self.memo.find(<void*>node)
        variable = self.variable_at(operand_of(node, 0) if sign else node)
        return self.input_for(variable) ^ sign

    cdef int lower(self, Node node) except -1:
        """The wires of a node's operands gather on the circuit's stack."""
        cdef Stack operands = self.circuit.operands
        cdef Wire wire = self.known_wire(node)
        cdef list path = [], starts = []
        cdef size_t start = 0
        cdef Node operand
        if wire != NONE:
            return wire
        operands.size = 0
        while True:
            if operands.size - start < node.size:
                operand = operand_of(node, <uint32_t>(operands.size - start))
                wire = self.known_wire(operand)
                if wire == NONE:
                    path.append(node)
                    starts.append(start)
                    node, start = operand, operands.size
                    continue
            else:
                wire = self.make_gate(node, start)
                operands.size = start
                self.memo.add(<void*>node, wire)
                if not path:
                    return wire
                node, start = path.pop(), starts.pop()
            operands.push(wire)

    cdef int make_gate(self, Node node, size_t start) except -1:
        cdef Wire* wires = self.circuit.operands.data() + start
        cdef uint32_t index
        if node.kind == NOT:
            return wires[0] ^ 1
        if node.kind == AND and node.size == 2:
            return self.circuit.both(wires[0], wires[1])
        if node.kind in (AND, OR):
            return self.circuit.conjoin(start, node.kind == OR)
        if node.kind == XOR:
            return self.make_xor(start)
        if node.kind == IMPLIES:
            return self.circuit.either(wires[0] ^ 1, wires[1])
        if node.kind == IFF:
            return self.circuit.differ(wires[0], wires[1]) ^ 1
        if node.kind == ITE:
            return self.circuit.select(wires[0], wires[1], wires[2])
        return self.make_sum(node, [wires[index] for index in range(node.size)])

    cdef int make_xor(self, size_t start) except -1:
        cdef size_t index, end = self.circuit.operands.size
        cdef bint is_one_gate = self.tseitin.native and end - start >= LONG_XOR
        cdef Wire wire = OFF
        for index in range(start, end):
            is_one_gate &= self.circuit.at(self.circuit.operands.items[index]).flags & LINEAR != 0
        if is_one_gate:
            return self.circuit.parity(start)
        for index in range(start, end):
            wire = self.circuit.differ(wire, self.circuit.operands.items[index])
        return wire

    cdef int make_sum(self, Node node, list wires) except -1:
        bound, weights = bound_and_weights(node)
        cdef bint native = self.tseitin.native and (node.size > MOST_IN_GATES or set(weights) != {1})
        cdef Wire enough = ON, too_much = OFF
        if native and node.kind == EXACTLY:
            return self.circuit.exactly(bound, wires, weights)
        if node.kind != AT_MOST:
            enough = self.weigh(native, bound, wires, weights)
        if node.kind != AT_LEAST:
            too_much = self.weigh(native, bound + 1, wires, weights)
        return self.circuit.both(enough, too_much ^ 1)

    cdef int weigh(self, bint native, bound, list wires, weights) except -1:
        if native:
            return self.circuit.at_least(bound, wires, weights)
        return weigh_in_gates(self.circuit, bound, wires, weights)
