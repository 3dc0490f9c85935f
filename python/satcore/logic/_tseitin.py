"""Tseitin's encoding of a circuit, for the gates that are asked for.

A gate's variable is defined in both directions, so the inputs determine it. Definitions therefore
never constrain the inputs, and each assignment of the inputs extends in exactly one way.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from satcore._internal import AT_LEAST, AT_MOST, EXACTLY, LONGEST_LINK, XOR, Constraint
from satcore.logic._circuit import INPUT, Circuit, cancelled
from satcore.logic._tables import truncate


class Tseitin:
    """With `native`, XORs become constraints for the core, as the gates of sums always do."""

    def __init__(self, circuit: Circuit, *, native: bool) -> None:
        self.circuit = circuit
        self.num_vars = 0
        self.size = 0  # of the gates that it has defined, with their edges
        self._native = native
        self._inputs: dict[int, int] = {}  # the variables of inputs, which no rewind takes back
        self._variables: dict[int, int] = {}  # of the other gates
        self._required: dict[int, None] = {}
        self._inlined: dict[int, None] = {}
        self._in_native_xors: set[int] = set()  # the gates that a native XOR reads
        self._kept_as_gates: set[int] = set()  # XORs that sweeping should match with others
        self._undefined: list[int] = []
        self._clauses: list[list[int]] = []
        self._constraints: list[Constraint] = []

    @property
    def num_gates(self) -> int:
        """How many variables stand for gates."""
        return len(self._variables)

    def literal(self, wire: int) -> int:
        """The wire's literal. If its gate is new, the next `take` has the definition."""
        gate = abs(wire)
        variable = self._inputs.get(gate) or self._variables.get(gate)
        if variable is None:
            variable = self.num_vars = self.num_vars + 1
            if self.circuit.gates[gate] is INPUT:
                self._inputs[gate] = variable
            else:
                self._variables[gate] = variable
                self._undefined.append(gate)
        return variable if wire > 0 else -variable

    def require(self, wires: Iterable[int]) -> None:
        """Asserts the wires. Conjunctions, clauses, sums and XORs at the top need no variable."""
        waiting = list(wires)[::-1]
        while waiting:
            wire = waiting.pop()
            if wire in self._required:
                continue
            self._required[wire] = None
            kind, inputs = self.circuit.gates[abs(wire)]
            if self._is_constraint(wire):
                self._write_sum(wire, when=[])
            elif abs(wire) in self._variables:
                self._clauses.append([self.literal(wire)])
            elif kind == "xor" and self._native and not self._is_miter(abs(wire)):
                self._write_xor(self._summands(abs(wire)), parity=wire > 0)
            elif kind != "and":
                self._clauses.append([self.literal(wire)])
            elif wire > 0:
                waiting += reversed(inputs)
            else:
                self._forbid(self._conjuncts(-wire))

    def take(self) -> tuple[list[list[int]], list[Constraint]]:
        """The clauses and the constraints that are new since the last call."""
        while self._undefined:
            self._define(self._undefined.pop())
        new = self._clauses, self._constraints
        self._clauses, self._constraints = [], []
        return new

    def mark(self) -> tuple[int, ...]:
        return len(self._variables), len(self._required), len(self._inlined)

    def rewind(self, mark: tuple[int, ...]) -> None:
        """Forgets what was encoded since `mark`, whose clauses the solver does not have."""
        self._undefined, self._clauses, self._constraints = [], [], []
        truncate(self._variables, mark[0])
        truncate(self._required, mark[1])
        truncate(self._inlined, mark[2])

    def _define(self, gate: int) -> None:
        kind, inputs = self.circuit.gates[gate]
        output, clauses = self._variables[gate], self._clauses
        self.size += 1 + len(inputs)
        if kind == "and":
            self._define_and(output, self._conjuncts(gate))
        elif kind == "xor":
            self._define_xor(gate)
        elif kind == "ite":
            condition, then, otherwise = map(self.literal, inputs)
            clauses += [-output, -condition, then], [-output, condition, otherwise]
            clauses += [output, -condition, -then], [output, condition, -otherwise]
        elif kind == "atleast":
            self._write_sum(gate, when=[output])
            self._write_sum(-gate, when=[-output])
        else:
            bound, weights = self.circuit.sums[gate]
            self._define_and(output, self.circuit.both_bounds(bound, inputs, weights))

    # Conjunctions and clauses

    def _define_and(self, output: int, wires: list[int]) -> None:
        literals = list(map(self.literal, wires))
        self._clauses += [[-output, literal] for literal in literals]
        self._clauses.append([output, *[-literal for literal in literals]])

    def _forbid(self, wires: list[int]) -> None:
        """Requires that not all are true. If one is an unshared sum, the rest are its condition."""
        for wire in wires if self.circuit.sums else ():
            if self._is_constraint(-wire) and self._inline(abs(wire)):
                self._write_sum(-wire, [self.literal(each) for each in wires if each != wire])
                return
        self._clauses.append([-self.literal(wire) for wire in wires])

    def _conjuncts(self, gate: int) -> list[int]:
        """The inputs of an AND gate, and of the AND gates that only it reads."""
        gates = self.circuit.gates
        wires = []
        self._inlined[gate] = None
        waiting = list(gates[gate][1])
        while waiting:
            wire = waiting.pop()
            if wire > 0 and gates[wire][0] == "and" and self._inline(wire):
                waiting += gates[wire][1]
            else:
                wires.append(wire)
        return wires

    def _inline(self, gate: int) -> bool:
        """Whether to merge the gate into its only reader. Once only, to keep the size linear."""
        if self.circuit.fanout[gate] != 1 or gate in self._variables or gate in self._inlined:
            return False
        self._inlined[gate] = None
        return True

    # Sums

    def _is_constraint(self, wire: int) -> bool:
        """Whether the core takes it as one sum. It has none for "not exactly"."""
        kind = self.circuit.gates[abs(wire)][0]
        return kind == "atleast" or (kind == "exactly" and wire > 0)

    def _write_sum(self, wire: int, when: list[int]) -> None:
        kind, inputs = self.circuit.gates[abs(wire)]
        bound, weights = self.circuit.sums[abs(wire)]
        relation = EXACTLY if kind == "exactly" else AT_LEAST if wire > 0 else AT_MOST
        literals = list(map(self.literal, inputs))
        self._constraints.append(Constraint(relation, bound - (wire < 0), when, literals, weights))

    # XORs

    def _is_miter(self, gate: int) -> bool:
        """Whether it compares two XORs of gates. Merging them would hide that they are alike."""
        gates = self.circuit.gates
        return gate not in self.circuit.linear and all(
            gates[wire][0] == "xor" for wire in gates[gate][1]
        )

    def _is_balanced_miter(self, gate: int) -> bool:
        """Whether it compares XORs of equally many terms, which may be alike term by term."""
        widths, inputs = self.circuit.widths, self.circuit.gates[gate][1]
        return self._is_miter(gate) and widths[inputs[0]] == widths[inputs[1]]

    def _define_xor(self, gate: int) -> None:
        """Within a circuit it stays a gate, since the simplifiers cannot see into a native XOR."""
        circuit, wires = self.circuit, self.circuit.gates[gate][1]
        if gate in self._kept_as_gates and len(wires) > 2:
            chain = abs(reduce(circuit.xor, circuit.orders[gate]))
            self._kept_as_gates.add(chain)
            self._write_xor([gate, chain], parity=False)
            return
        if gate in self._kept_as_gates or (self._native and self._is_balanced_miter(gate)):
            self._kept_as_gates.update(circuit.linear.intersection(wires))
        elif self._native and gate in circuit.linear:
            summands = self._summands(gate)
            if len(summands) >= LONGEST_LINK or len(wires) > 2 or gate in self._in_native_xors:
                self._write_xor([gate, *summands], parity=False)
                return
        output, (left, right) = self._variables[gate], map(self.literal, wires)
        self._clauses += [-output, left, right], [-output, -left, -right]
        self._clauses += [output, -left, right], [output, left, -right]

    def _summands(self, gate: int) -> list[int]:
        """The inputs of an XOR gate, and of the XOR gates that only it reads. None is inverted."""
        gates = self.circuit.gates
        summands = []
        waiting = list(gates[gate][1])
        while waiting:
            wire = waiting.pop()
            if gates[wire][0] == "xor" and self._inline(wire):
                waiting += gates[wire][1]
            else:
                summands.append(wire)
        return cancelled(summands)[0]

    def _write_xor(self, gates: list[int], parity: bool) -> None:
        literals = list(map(self.literal, gates))
        if len(literals) == 2:
            left, right = literals[0], literals[1] if parity else -literals[1]
            self._clauses += [left, right], [-left, -right]
        else:
            self._in_native_xors.update(gates)
            self._constraints.append(Constraint(XOR, parity, (), literals, ()))
