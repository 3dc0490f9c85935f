"""Turns formulas into the wires of one circuit."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial, reduce
from typing import Any

from satcore._internal import LONGEST_LINK
from satcore.logic._circuit import OFF, ON, Circuit
from satcore.logic._counting import at_least
from satcore.logic._formula import Formula, unpack, walk
from satcore.logic._syntax import bound_and_weights
from satcore.logic._tables import truncate

# A count of so few, such as the carry of an adder, is made of gates, which the simplifiers can
# match with others. Asserted, they give the same clauses that the core would write for it.
MOST_IN_GATES = 3


class Lowering:
    """With `native`, a sum or a long XOR of variables is one gate, and otherwise many."""

    def __init__(self, *, native: bool) -> None:
        self.circuit = Circuit()
        self.size = 0  # the number of remembered nodes and their edges
        self._native = native
        self._inputs: dict[Hashable, int] = {}
        self._wires: dict[int, int] = {}  # by the `id` of a node

    def input(self, name: Hashable) -> int:
        wire = self._inputs.get(name)
        if wire is None:
            wire = self._inputs[name] = self.circuit.input()
        return wire

    def lower(self, formulas: Sequence[Formula]) -> tuple[list[int], dict[Hashable, int]]:
        """The wire of each formula, and the input wire of each name in the nodes that are new.

        It visits only nodes that it has not lowered before, and remembers them by `id`. So the
        caller must keep the formulas alive, or `rewind`.
        """
        wires = self._wires
        named: dict[Hashable, int] = {}
        for part in walk(formulas, wires):
            kind, label, operands = unpack(part)
            if kind == "var":
                wires[id(part)] = named[label] = self.input(label)
            else:
                wires[id(part)] = self._gate(kind, label, [wires[id(each)] for each in operands])
            self.size += 1 + len(operands)
        return [wires[id(formula)] for formula in formulas], named

    def mark(self) -> tuple[int, int]:
        return len(self._wires), self.size

    def rewind(self, mark: tuple[int, int]) -> None:
        """Forgets the nodes since `mark`. Their gates stay."""
        truncate(self._wires, mark[0])
        self.size = mark[1]

    def _gate(self, kind: str, label: Any, wires: list[int]) -> int:
        circuit = self.circuit
        match kind:
            case "constant":
                return ON if label else OFF
            case "not":
                return -wires[0]
            case "and":
                return circuit.all_of(wires)
            case "or":
                return circuit.any_of(wires)
            case "xor":
                is_long = self._native and len(wires) >= LONGEST_LINK
                if is_long and circuit.linear.issuperset(map(abs, wires)):
                    return circuit.parity(wires)
                return reduce(circuit.xor, wires)
            case "implies":
                return circuit.any_of((-wires[0], wires[1]))
            case "iff":
                return -circuit.xor(*wires)
            case "ite":
                return circuit.ite(*wires)
            case _:
                return self._sum(kind, wires, *bound_and_weights(label, len(wires)))

    def _sum(self, kind: str, wires: list[int], bound: int, weights: Sequence[int]) -> int:
        circuit = self.circuit
        native = self._native and (len(wires) > MOST_IN_GATES or set(weights) != {1})
        reaches = circuit.at_least if native else partial(at_least, circuit)
        if kind == "atleast":
            return reaches(bound, wires, weights)
        if kind == "atmost":
            return -reaches(bound + 1, wires, weights)
        if native:
            return circuit.exactly(bound, wires, weights)
        return circuit.all_of((reaches(bound, wires, weights), -reaches(bound + 1, wires, weights)))
