"""Estimates a count by hashing, where the exact one is out of reach.

Each random XOR keeps about half of the models. So with enough of them the rest can be listed, and
their number is doubled once for each (ApproxMC: Chakraborty, Meel and Vardi, IJCAI 2016). The
threshold, the rounding and the chances of error are those of Yang and Meel (CAV 2023).
"""

from __future__ import annotations

import math
import random
from array import array
from itertools import count
from numbers import Real

from satcore._base.limits import unanswered
from satcore._core.count import Counter
from satcore._formats.constraints import xor_record
from satcore._solver.counting import WANTED, Question
from satcore._solver.enumeration import Enumerator
from satcore._solver.session import Session

EXACT_EFFORT = 2e7  # ticks
CHANCE_TOO_HIGH = 0.169  # of one measurement


def estimate_count(
    question: Question, tolerance: float, confidence: float
) -> tuple[int, int, bool]:
    """A number, how often it is doubled, and whether that is exact."""
    for name, value, most in (("tolerance", tolerance, math.inf), ("confidence", confidence, 1)):
        if isinstance(value, bool) or not isinstance(value, Real):
            raise TypeError(f"{name} must be a number, not {type(value).__name__}")
        if not 0 < value < most:
            raise ValueError(f"{name} must lie between 0 and {most}, and be neither")
    session = question.session
    effort = 0 if session.options.plain else EXACT_EFFORT
    counter = Counter(question.shown, (), {}, effort)
    is_exact = question.compile(counter, question.assumptions)
    answers, _, doublings = question.evaluated(counter, {})
    if is_exact:
        return answers.count, doublings, True
    clauses, records, support = counter.reduced()
    with session.held(), session.helped_by(Session(session.options), question.interrupts) as helper:
        helper.engine.add_clauses(array("i", clauses))
        helper.add_constraints(array("q", records))
        chance = session.new_chance()
        found, is_exact = Cells(question, helper, support, chance, min(tolerance, 2.9)).estimate(
            confidence
        )
    return found, doublings, is_exact


class Cells:
    """The XORs of a measurement are in one scope each, so that the last can be taken back."""

    def __init__(
        self,
        question: Question,
        session: Session,
        support: list[int],
        chance: random.Random,
        tolerance: float,
    ) -> None:
        self._question, self._session, self._support, self._chance = (
            question,
            session,
            support,
            chance,
        )
        pivot = 9.84 * (1 + 1 / tolerance) ** 2
        self._threshold = math.ceil(1 + pivot * (1 + tolerance / (1 + tolerance)))
        if tolerance < math.sqrt(2) - 1:
            self._least, self._chance_too_low = pivot * math.sqrt(1 + 2 * tolerance) / 2, 0.262
        else:
            self._least, self._chance_too_low = (
                (pivot / math.sqrt(2), 0.157) if tolerance < 1 else (pivot, 0.085)
            )
        self._xors: list[array[int]] = []

    def estimate(self, confidence: float) -> tuple[int, bool]:
        if (size := self._size(0)) < self._threshold:
            return size, True
        errors = self._chance_too_low, CHANCE_TOO_HIGH
        rounds = next(
            n for n in count(1, 2) if sum(_majority(n, each) for each in errors) <= 1 - confidence
        )
        found, depth = [], len(self._support) // 2
        for index in range(rounds):
            depth, size = self._measure(depth, is_first=not index)
            found.append(max(size, math.ceil(self._least)) << depth)
        return sorted(found)[rounds // 2], False

    def _measure(self, depth: int, *, is_first: bool) -> tuple[int, int]:
        """The fewest XORs that leave a small cell, and its size. It starts at `depth`."""
        self._descend(0)
        self._xors, large, small, size, step = [], 0, None, 0, 1
        while small != large + 1:
            if (found := self._size(depth := max(depth, 1))) < self._threshold:
                small, size = depth, found
            else:
                large = depth
            if small is None:
                depth, step = large + step, 2 * step
            elif found and small == depth:  # the size tells how many are too many
                depth = max(large + 1, small - max(1, int(math.log2(self._threshold / found))))
            else:
                depth = (large + small + 1) // 2 if is_first or found == 0 else large + 1
        return large + 1, size

    def _descend(self, depth: int) -> None:
        session, chance = self._session, self._chance
        while session.engine.depth > depth:
            session.pop()
        while session.engine.depth < depth:
            if session.engine.depth == len(self._xors):
                chosen = [each for each in self._support if chance.getrandbits(1)]
                self._xors.append(xor_record(chosen, bool(chance.getrandbits(1))))
            session.engine.push()
            session.add_constraints(self._xors[session.engine.depth - 1])

    def _size(self, depth: int) -> int:
        """Of the cell, up to the threshold."""
        self._question.check()
        self._descend(depth)
        enumerator = Enumerator(self._session, self._support, (), self._threshold)
        size = sum(1 for _ in enumerator.until_stopped(self._question.limits))
        if enumerator.stopped_by is not None:
            raise unanswered(enumerator.stopped_by, WANTED)
        return size


def _majority(rounds: int, chance: float) -> float:
    """The chance that something happens in most of the rounds."""
    times = range(rounds // 2 + 1, rounds + 1)
    return sum(math.comb(rounds, k) * chance**k * (1 - chance) ** (rounds - k) for k in times)
