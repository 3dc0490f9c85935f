"""A circuit of AND, XOR and if-then-else gates, in which equal gates are one gate.

A wire is the number of a gate, negative if it is inverted. Constants are folded as gates are made,
so no gate reads one.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

Gate: TypeAlias = tuple[str, tuple[int, ...]]

ON, OFF = 1, -1  # gate 1 is the conjunction of nothing


class Circuit:
    def __init__(self) -> None:
        self.gates: list[Gate] = [("unused", ()), ("and", ())]
        self.readers = [0, 0]  # for each gate, how many gates read it
        self._numbers: dict[Gate, int] = {}

    def input(self) -> int:
        return self._append(("input", ()))

    def all_of(self, wires: Iterable[int]) -> int:
        distinct = set(wires)
        if OFF in distinct or any(-wire in distinct for wire in distinct):
            return OFF
        distinct.discard(ON)
        if len(distinct) < 2:
            return distinct.pop() if distinct else ON
        return self._gate("and", *sorted(distinct))

    def any_of(self, wires: Iterable[int]) -> int:
        return -self.all_of([-wire for wire in wires])

    def xor(self, left: int, right: int) -> int:
        sign = 1 if (left > 0) == (right > 0) else -1
        low, high = sorted((abs(left), abs(right)))
        if low == high:
            return sign * OFF
        return sign * (-high if low == ON else self._gate("xor", low, high))

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == ON or then == otherwise:
            return then
        if then == -otherwise:
            return self.xor(condition, otherwise)
        if abs(then) in (ON, condition):
            if then > 0:
                return self.any_of((condition, otherwise))
            return self.all_of((-condition, otherwise))
        if abs(otherwise) in (ON, condition):
            if otherwise in (ON, -condition):
                return self.any_of((-condition, then))
            return self.all_of((condition, then))
        sign = 1 if then > 0 else -1
        return sign * self._gate("ite", condition, sign * then, sign * otherwise)

    def _gate(self, kind: str, *inputs: int) -> int:
        gate = kind, inputs
        number = self._numbers.get(gate)
        if number is None:
            number = self._numbers[gate] = self._append(gate)
            for wire in inputs:
                self.readers[abs(wire)] += 1
        return number

    def _append(self, gate: Gate) -> int:
        self.readers.append(0)
        self.gates.append(gate)
        return len(self.gates) - 1
