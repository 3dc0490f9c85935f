"""A circuit of AND, XOR, if-then-else and sum gates, in which equal gates are one gate.

A wire is the number of a gate, negative if it is inverted. Constants are folded as gates are made,
so no gate reads one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeAlias

Gate: TypeAlias = tuple[str, tuple[int, ...]]
Threshold: TypeAlias = tuple[int, tuple[int, ...]]  # a bound, and a positive weight for each input

ON, OFF = 1, -1  # gate 1 is the conjunction of nothing
INPUT: Gate = "input", ()
WIDEST = 2**30  # a cap on `widths`, which shared XORs can double at each step


class Circuit:
    def __init__(self) -> None:
        self.gates: list[Gate] = [("unused", ()), ("and", ())]
        self.fanout = [0, 0]  # for each gate, how many gates read it
        self.sums: dict[int, Threshold] = {}  # of the gates "atleast" and "exactly"
        self.linear: set[int] = set()  # the inputs, and the XORs of nothing but such gates
        self.widths: dict[int, int] = {}  # of each XOR, its number of terms with nested XORs spread
        self.orders: dict[int, Sequence[int]] = {}  # of each long XOR, its terms in written order
        self._numbers: dict[tuple[Gate, Threshold | None], int] = {}

    def input(self) -> int:
        number = self._append(INPUT)
        self.linear.add(number)
        return number

    def all_of(self, wires: Iterable[int]) -> int:
        distinct = set(wires)
        if OFF in distinct or any(-wire in distinct for wire in distinct):
            return OFF
        distinct.discard(ON)
        if len(distinct) < 2:
            return distinct.pop() if distinct else ON
        return self._gate("and", sorted(distinct))

    def any_of(self, wires: Iterable[int]) -> int:
        return -self.all_of([-wire for wire in wires])

    def xor(self, left: int, right: int) -> int:
        sign = 1 if (left > 0) == (right > 0) else -1
        low, high = sorted((abs(left), abs(right)))
        if low == high:
            return sign * OFF
        return sign * (-high if low == ON else self._gate("xor", (low, high)))

    def parity(self, wires: Sequence[int]) -> int:
        """One gate for the XOR of them all, none of which is a constant."""
        gates, inverted = cancelled(wires)
        wire = self._gate("xor", gates) if len(gates) > 1 else gates[0] if gates else OFF
        if len(gates) > 2:
            self.orders.setdefault(wire, [abs(each) for each in wires])
        return -wire if inverted else wire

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
        return sign * self._gate("ite", (condition, sign * then, sign * otherwise))

    def at_least(self, bound: int, wires: Sequence[int], weights: Sequence[int]) -> int:
        bound, wires, weights = normal_sum(bound, wires, weights)
        slack = sum(weights) - bound
        if bound <= 0 or slack < 0:
            return ON if bound <= 0 else OFF
        if bound <= min(weights):
            return self.any_of(wires)
        if slack < min(weights):
            return self.all_of(wires)
        return self._gate("atleast", wires, (bound, tuple(weights)))

    def exactly(self, bound: int, wires: Sequence[int], weights: Sequence[int]) -> int:
        bound, wires, weights = normal_sum(bound, wires, weights)
        if 0 < bound < sum(weights):
            return self._gate("exactly", wires, (bound, tuple(weights)))
        return self.all_of(self.both_bounds(bound, wires, weights))

    def both_bounds(self, bound: int, wires: Sequence[int], weights: Sequence[int]) -> list[int]:
        """`exactly`, as two inequalities."""
        return [self.at_least(bound, wires, weights), -self.at_least(bound + 1, wires, weights)]

    def _gate(self, kind: str, inputs: Sequence[int], threshold: Threshold | None = None) -> int:
        gate = kind, tuple(inputs)
        number = self._numbers.get((gate, threshold))
        if number is None:
            number, fanout = self._append(gate), self.fanout
            if threshold is not None:
                self.sums[number] = threshold
            elif kind == "xor":
                self._note_xor(number, inputs)
            self._numbers[gate, threshold] = number
            for wire in inputs:
                fanout[abs(wire)] += 1
        return number

    def _note_xor(self, gate: int, inputs: Sequence[int]) -> None:
        width = 0
        for wire in inputs:
            width += self.widths.get(wire, 1)
        self.widths[gate] = min(width, WIDEST)
        if self.linear.issuperset(inputs):
            self.linear.add(gate)

    def _append(self, gate: Gate) -> int:
        self.fanout.append(0)
        self.gates.append(gate)
        return len(self.gates) - 1


def cancelled(wires: Sequence[int]) -> tuple[list[int], bool]:
    """The gates that an XOR of the wires depends on, and whether it is their XOR inverted."""
    gates = sorted(gate for gate, count in Counter(map(abs, wires)).items() if count % 2)
    return gates, sum(wire < 0 for wire in wires) % 2 == 1


def normal_sum(
    bound: int, wires: Sequence[int], weights: Sequence[int]
) -> tuple[int, Sequence[int], Sequence[int]]:
    """An equivalent bound and sum, with positive weights on distinct gates in ascending order."""
    if weights.count(1) == len(wires) == len({ON, *map(abs, wires)}) - 1:
        return bound, sorted(wires, key=abs), weights
    totals: dict[int, int] = {}
    for wire, weight in zip(wires, weights, strict=True):
        if wire < 0:
            wire, weight, bound = -wire, -weight, bound - weight
        totals[wire] = totals.get(wire, 0) + weight
    bound -= totals.pop(ON, 0)
    bound -= sum(weight for weight in totals.values() if weight < 0)
    gates = sorted(gate for gate, weight in totals.items() if weight)
    signed = [gate if totals[gate] > 0 else -gate for gate in gates]
    return bound, signed, [abs(totals[gate]) for gate in gates]
