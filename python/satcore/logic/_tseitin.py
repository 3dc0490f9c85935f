"""Tseitin's encoding of a circuit, for the gates that are asked for.

A gate's variable is defined in both directions, so the inputs determine it. Definitions therefore
never constrain the inputs, and each assignment of the inputs extends in exactly one way.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from satcore.logic._circuit import Circuit


class Tseitin:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self.num_vars = 0
        # The dictionaries keep their order of insertion, which is what `rewind` goes by.
        self._variables: dict[int, int] = {}
        self._required: dict[int, None] = {}
        self._inlined: set[int] = set()
        self._undefined: list[int] = []
        self._clauses: list[list[int]] = []

    def literal(self, wire: int) -> int:
        """Its definition comes with the next `take_clauses`."""
        gate = abs(wire)
        variable = self._variables.get(gate)
        if variable is None:
            variable = self._variables[gate] = self.num_vars = self.num_vars + 1
            self._undefined.append(gate)
        return variable if wire > 0 else -variable

    def require(self, wires: Iterable[int]) -> None:
        """Conjunctions and clauses at the top need no variable, so a CNF stays as it is."""
        waiting = list(wires)[::-1]
        while waiting:
            wire = waiting.pop()
            if wire in self._required:
                continue
            self._required[wire] = None
            kind, inputs = self._circuit.gates[abs(wire)]
            if kind != "and" or abs(wire) in self._variables:
                self._clauses.append([self.literal(wire)])
            elif wire > 0:
                waiting += reversed(inputs)
            else:
                self._clauses.append([-literal for literal in self._conjuncts(-wire)])

    def take_clauses(self) -> list[list[int]]:
        """Those that are new since the last call."""
        while self._undefined:
            self._define(self._undefined.pop())
        clauses, self._clauses = self._clauses, []
        return clauses

    def mark(self) -> tuple[int, int]:
        return len(self._variables), len(self._required)

    def rewind(self, mark: tuple[int, int]) -> None:
        """Forgets what was encoded since `mark`, whose clauses the solver does not have."""
        self._undefined.clear()
        self._clauses.clear()
        truncate(self._variables, mark[0])
        truncate(self._required, mark[1])

    def _define(self, gate: int) -> None:
        kind, inputs = self._circuit.gates[gate]
        output, clauses = self._variables[gate], self._clauses
        if kind == "and":
            literals = self._conjuncts(gate)
            clauses += [[-output, literal] for literal in literals]
            clauses.append([output, *[-literal for literal in literals]])
        elif kind == "xor":
            left, right = map(self.literal, inputs)
            clauses += [-output, left, right], [-output, -left, -right]
            clauses += [output, -left, right], [output, left, -right]
        elif kind == "ite":
            condition, then, otherwise = map(self.literal, inputs)
            clauses += [-output, -condition, then], [-output, condition, otherwise]
            clauses += [output, -condition, -then], [output, condition, -otherwise]

    def _conjuncts(self, gate: int) -> list[int]:
        """The inputs of an AND gate, and of the AND gates that only it reads.

        A gate is inlined at most once, which keeps the size linear over many calls.
        """
        gates, readers = self._circuit.gates, self._circuit.readers
        literals = []
        self._inlined.add(gate)
        waiting = list(gates[gate][1])
        while waiting:
            wire = waiting.pop()
            private = wire > 0 and readers[wire] == 1 and gates[wire][0] == "and"
            if private and wire not in self._variables and wire not in self._inlined:
                self._inlined.add(wire)
                waiting += gates[wire][1]
            else:
                literals.append(self.literal(wire))
        return literals


def truncate(table: dict[Any, Any], length: int) -> None:
    """Drops the latest entries."""
    while len(table) > length:
        table.popitem()
