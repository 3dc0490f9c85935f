"""The weights of literals in a count: as a caller gives them, and as the lines of a file do."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias

from satcore._base.checks import checked_literals
from satcore._base.errors import DimacsError

Weight: TypeAlias = Fraction | float

NUMBER = re.compile(
    r"[-+]?(\d{1,999}/0*[1-9]\d{0,999}|(\d{1,999}\.?|\d{0,999}\.\d{1,999})(e[-+]?\d{1,4})?)"
)
LITERAL = re.compile(r"-?[1-9]\d{0,9}")


def checked_literal_weights(weights: Any) -> dict[int, Weight]:
    if not isinstance(weights, Mapping):
        raise TypeError(f"weights must map literals to numbers, not be a {type(weights).__name__}")
    return dict(zip(checked_literals(list(weights)), map(_checked, weights.values()), strict=True))


def _checked(weight: Any) -> Weight:
    if isinstance(weight, bool) or not isinstance(weight, Real | Decimal):
        raise TypeError(f"a weight must be a number, not {type(weight).__name__}")
    if isinstance(weight, Rational):
        return Fraction(int(weight) if isinstance(weight, Integral) else weight)
    if not math.isfinite(weight):
        raise ValueError(f"a weight must be finite, not {weight}")
    return Fraction(weight) if isinstance(weight, Decimal) else float(weight)


def read_weights(lines: Iterable[tuple[int, str]], num_vars: int) -> dict[int, Weight]:
    """If only one literal of a variable has a weight, from 0 to 1, the other weighs the rest."""
    weights: dict[int, Weight] = {}
    places: dict[int, int] = {}
    for line, text in lines:
        for literal, weight in _pairs(text.split(), line):
            if abs(literal) > num_vars:
                raise _error(line, f"there is no variable {abs(literal)} to weigh")
            if weights.setdefault(literal, weight) != weight:
                raise _error(
                    line, f"literal {literal} has another weight in line {places[literal]}"
                )
            places[literal] = line
    for literal, line in places.items():
        if -literal not in places:
            if not 0 <= weights[literal] <= 1:
                raise _error(
                    line, f"literal {-literal} needs a weight too, as this is no probability"
                )
            weights[-literal] = 1 - weights[literal]
    return weights


def _pairs(words: list[str], line: int) -> Iterator[tuple[int, Fraction]]:
    """Of `c p weight L W 0`, of `w L W`, or of `c weights` and two for each variable."""
    if words[1] == "weights":
        literals = [str(sign * (index // 2 + 1)) for index, sign in enumerate([1, -1] * len(words))]
        pairs = list(zip(literals, words[2:], strict=False))
    else:
        rest = words[1:] if words[0] == "w" else words[words.index("weight") + 1 :]
        pairs = [(rest[0], rest[1])] if len(rest) > 1 and rest[2:] in ([], ["0"]) else [("", "")]
    for literal, weight in pairs:
        if not (LITERAL.fullmatch(literal) and NUMBER.fullmatch(weight)):
            raise _error(line, "expected a literal and its weight, as in 'c p weight 1 0.3 0'")
        if words[0] == "w" and weight == "-1":  # Cachet's way to leave a variable unweighted
            yield from ((sign * int(literal), Fraction(1)) for sign in (1, -1))
        else:
            yield int(literal), Fraction(weight)


def _error(line: int, message: str) -> DimacsError:
    return DimacsError(f"line {line}: {message}", line)
