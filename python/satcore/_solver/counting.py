"""Counts, marginals and uniform samples. The core compiles the formula, and the session keeps that.

A variable that is in no constraint is not compiled. It is *unused*, and doubles the count.
"""

from __future__ import annotations

import decimal
import math
import random
import sys
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from satcore._base.checks import FOREVER, checked_count, checked_literals, checked_variables
from satcore._base.errors import SatcoreError
from satcore._base.limits import Limits, unanswered
from satcore._base.types import Literals
from satcore._core.count import Answers, Counter
from satcore._formats.weights import Weight, checked_literal_weights
from satcore._solver.backbone import easy_backbone
from satcore._solver.model import Model
from satcore._solver.result import UNKNOWN
from satcore._solver.session import Session

WANTED = "the count"
# For weights that are not exact. Its exponent is all but unlimited, so no product underflows.
ROUNDING = decimal.Context(prec=38, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
# The ticks that a second question may spend on a form that answers all later ones.
LEAST_GENERAL_EFFORT, GENERAL_EFFORT_FACTOR = 3e8, 10


class Compiled(NamedTuple):
    counter: Counter
    revision: int
    shown: frozenset[int] | None  # None stands for all variables
    kept: frozenset[int] | None  # those that a question may name
    assumed: frozenset[int]
    ticks: float  # that this revision has cost so far

    def answers_for(self, named: set[int] | None, assumed: frozenset[int]) -> bool:
        further = {abs(literal) for literal in assumed - self.assumed}
        return (
            self.assumed <= assumed
            and (self.shown is None or further <= self.shown)
            and (self.kept is None or (named is not None and named | further <= self.kept))
        )


class Question:
    """It checks its arguments at once, and searches only when it is asked."""

    def __init__(
        self, session: Session, project: Literals | None, assumptions: Literals, limits: Limits
    ) -> None:
        session.require_cdcl("a count")
        if session.listener is not None:
            raise SatcoreError("a count cannot use a propagator: disconnect() it, or use models()")
        self.session, self.assumptions, self.limits = session, checked_literals(assumptions), limits
        self.shown = None if project is None else frozenset(checked_variables(project))
        session.engine.declare(max(map(abs, [0, *self.assumptions, *(self.shown or ())])))
        self.interrupts = session.interrupts

    @property
    def variables(self) -> Iterable[int]:
        return (
            range(1, self.session.engine.num_vars + 1) if self.shown is None else sorted(self.shown)
        )

    def check(self) -> None:
        if self.limits.reached() or self.session.interrupts != self.interrupts:
            raise unanswered(self.limits.stopped_by, WANTED)

    def compile(self, counter: Counter, assumptions: list[int]) -> bool:
        """Returns false if its effort is spent. The whole engine finds the first model."""
        session, limits = self.session, self.limits
        with session.held():
            self.check()
            facts = easy_backbone(session, assumptions, limits, WANTED)
            if facts is None:
                return True
            compile = session.guarded(session.engine.compile)
            answer = compile(counter, facts, limits.seconds(), limits.visitor(session.stats))
        if answer == UNKNOWN and session.stopped_by is not None:
            raise unanswered(session.stopped_by, WANTED)
        return answer != UNKNOWN

    def counter(self, named: set[int] | None) -> Counter:
        """One that can answer for these variables, or for all, under the assumptions."""
        session, assumed = self.session, frozenset(self.assumptions)
        old, revision = session.compiled, session.engine.revision
        if old is not None and (old.revision, old.shown) != (revision, self.shown):
            old = session.compiled = None
        if old is not None and old.answers_for(named, assumed):
            return old.counter  # type: ignore[no-any-return]
        start = session.stats().ticks - (0 if old is None else old.ticks)
        attempts = [(None if named is None else frozenset(named), assumed, FOREVER)]
        if old is not None:  # more questions are likely, as in a configurator
            hidden = (
                each for each in assumed if self.shown is not None and abs(each) not in self.shown
            )
            effort = max(LEAST_GENERAL_EFFORT, GENERAL_EFFORT_FACTOR * old.ticks)
            attempts.insert(0, (None, frozenset(hidden), effort))
        old = session.compiled = None
        for kept, base, effort in attempts:
            counter = Counter(self.shown, kept, None, effort)
            if self.compile(counter, sorted(base)):
                break
        ticks = session.stats().ticks - start
        session.compiled = Compiled(counter, revision, self.shown, kept, base, ticks)
        return counter

    def evaluated(self, counter: Counter, weights: dict[int, Any]) -> tuple[Answers, Any, int]:
        """The answers; and for the unused variables, a factor and a number of doublings."""
        answers = counter.evaluate(weights, self.check)
        unused = {abs(literal) for literal in weights} - counter.variables.keys()
        factor = math.prod(weights.get(each, 1) + weights.get(-each, 1) for each in unused)
        shown = self.session.engine.num_vars if self.shown is None else len(self.shown)
        return answers, factor, shown - counter.covered - len(unused)

    def conditions(self) -> dict[int, Any]:
        """The assumptions that the kept form does not have, as weights."""
        return {-each: 0 for each in set(self.assumptions) - self.session.compiled.assumed}


def count(question: Question, *, once: bool) -> tuple[int, int]:
    """The count is the first number, doubled as often as the second says."""
    return _total(question, {}, once)


def any_count(question: Question, weights: object, *, once: bool) -> int | Weight:
    if weights is None:
        found, doublings = count(question, once=once)
        return found << doublings
    checked = checked_literal_weights(weights)
    if all(isinstance(weight, Fraction) for weight in checked.values()):
        return _exact_count(question, checked, once)
    value = rounded_count(question, checked, once=once)
    if value and not sys.float_info.min <= abs(float(value)) < math.inf:
        raise OverflowError(f"no float holds the count, {value:.6e}: give the weights as fractions")
    return float(value)


def rounded_count(question: Question, weights: dict[int, Weight], *, once: bool) -> decimal.Decimal:
    """To well over 20 digits. Weights of both signs could cancel those, so they stay exact."""
    with decimal.localcontext(ROUNDING):
        if min(weights.values(), default=0) < 0:
            return _rounded(_exact_count(question, weights, once))
        found, doublings = _total(
            question, {each: _rounded(weights[each]) for each in weights}, once
        )
        return decimal.Decimal(found) * decimal.Decimal(2) ** doublings


def _rounded(weight: Weight) -> decimal.Decimal:
    numerator, denominator = weight.as_integer_ratio()
    return decimal.Decimal(numerator) / denominator


def _exact_count(question: Question, weights: dict[int, Weight], once: bool) -> Fraction:
    """The two weights of each variable are scaled to integers."""
    scaled, scale = {}, 1
    for variable in {abs(literal) for literal in weights}:
        pair = [Fraction(weights.get(literal, 1)) for literal in (variable, -variable)]
        scale *= (factor := math.lcm(*(each.denominator for each in pair)))
        scaled[variable], scaled[-variable] = (int(factor * each) for each in pair)
    found, doublings = _total(question, scaled, once)
    return Fraction(found << doublings, scale)


def _total(question: Question, weights: dict[int, Any], once: bool) -> tuple[Any, int]:
    """With `once`, nothing is kept, and the memory stays bounded."""
    question.session.engine.declare(max(map(abs, weights), default=0))
    weights = {literal: weight for literal, weight in weights.items() if weight != 1}
    named = {abs(literal) for literal in weights}
    if question.shown is not None and (strangers := named - question.shown):
        raise ValueError(f"variable {min(strangers)} has a weight, but is not in the projection")
    if once:
        counter = Counter(question.shown, named, weights, FOREVER)
        question.compile(counter, question.assumptions)
    else:
        counter = question.counter(named)
        weights |= question.conditions()
    answers, factor, doublings = question.evaluated(counter, weights)
    return (answers.count * factor, doublings) if answers.count else (0, 0)


def marginals(question: Question) -> dict[int, int]:
    counter = question.counter(None)
    weights = question.conditions()
    answers, factor, doublings = question.evaluated(counter, weights)
    if not (total := answers.count * factor << doublings):
        return dict.fromkeys(question.variables, 0)
    trues = answers.marginals()

    def marginal(variable: int) -> int:
        if variable in trues:
            return trues[variable] << doublings
        return 0 if variable in weights else total if -variable in weights else total >> 1

    return {variable: marginal(variable) for variable in question.variables}


def uniform_sample(question: Question, n: int) -> Iterator[Model]:
    """Each model has a place among all, and the places are drawn without replacement."""
    session, wanted = question.session, checked_count("n", n)
    revision = session.engine.revision

    def require_unchanged() -> None:
        question.check()
        if session.engine.revision != revision:
            raise SatcoreError("the clauses changed after their models were asked for")

    def models() -> Iterator[Model]:
        require_unchanged()
        counter = question.counter(None)
        weights, variables, length = (
            question.conditions(),
            question.variables,
            session.engine.num_vars,
        )
        answers, factor, doublings = question.evaluated(counter, weights)
        total = answers.count * factor << doublings
        unused = [each for each in variables if each not in counter.variables] if total else []
        free = [each for each in unused if each not in weights and -each not in weights]
        start = bytearray(length)
        for variable in unused:
            start[variable - 1] = -variable in weights
        chance = session.new_chance()
        for place in _distinct(chance, total, min(total, wanted or 0)):
            require_unchanged()
            answers.model_at(place >> doublings, truths := start.copy())
            for variable, digit in zip(free, reversed(f"{place:0{doublings}b}"), strict=False):
                truths[variable - 1] = digit == "1"
            if question.shown is None:
                yield Model(bytes(truths), length)
            else:
                literals = [each if truths[each - 1] else -each for each in variables]
                yield session.decide(question.assumptions + literals, question.limits, WANTED).model

    def within_limits() -> Iterator[Model]:
        with question.limits:
            yield from models()

    return within_limits()


def _distinct(chance: random.Random, total: int, wanted: int) -> Iterator[int]:
    """The start of a shuffle of `range(total)`, which only notes what it has moved."""
    moved: dict[int, int] = {}
    for index in range(wanted):
        other = chance.randrange(index, total)
        yield moved.get(other, other)
        moved[other] = moved.pop(index, index)
