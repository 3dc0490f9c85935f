"""The rows of OPB that its scanner does not take: with names, products, huge weights or a price.

They wait for the end of the file, and then get variables above all of its own: first one for each
name, and then *helpers*, which stand for a product or for whether a soft constraint holds.
"""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from satcore._base.errors import DimacsError, LimitError
from satcore._base.wording import quote
from satcore._core.scan import MAX_VARIABLE
from satcore._formats.constraints import AT_LEAST, LARGEST_SUM, Constraint, records_of
from satcore._formats.diagnosis import explain_word
from satcore._formats.objective import Objective

NAME = r"[A-Za-z_][A-Za-z0-9_\[\]{}^.(),]*"
MARK = r"(?i:min|max|soft) ?:|\[ ?\+?[0-9]{1,99} ?\]|[<>]=?|[-+=;*]"
WORD = re.compile(rf"{MARK}|[0-9]+(?![^-+\s;*~xX])|~?{NAME}(?![^-+\s;*~<>=])|(?P<stranger>[^\s;]+)")
NUMBERED = re.compile(r"[xX]0*([1-9]\d*)")
RELATIONS = {">=": [(1, 0)], ">": [(1, 1)], "<=": [(-1, 0)], "<": [(-1, 1)], "=": [(1, 0), (-1, 0)]}
MOST_DIGITS = 1000

Factor: TypeAlias = tuple[int | str, bool]  # a variable's number or name, and whether it is negated
Term: TypeAlias = tuple[int, tuple[Factor, ...]]


class Row(NamedTuple):
    line: int
    terms: list[Term]
    relation: str  # or "min:" or "max:"
    bound: int = 0
    price: int | None = None  # of breaking it


class Helper(NamedTuple):
    """It is true exactly if the true literals weigh at least the bound."""

    variable: int
    weights: dict[int, int]
    bound: int


class Naming(NamedTuple):
    """How a file's own variables differ from the solver's, if they do."""

    names: dict[int, str]
    helpers: list[Helper]

    def completed(self, model: Iterable[int]) -> array[int]:
        """With the value that each helper has by its definition."""
        first = self.helpers[0].variable if self.helpers else math.inf
        literals = {literal for literal in model if abs(literal) < first}
        for variable, weights, bound in self.helpers:
            if all(each in literals or -each in literals for each in weights):
                total = sum(weights[each] for each in weights if each in literals)
                literals.add(variable if total >= bound else -variable)
        return array("i", literals)


PLAIN = Naming({}, [])


def explain_stranger(word: str) -> str:
    if "\0" in word:
        return explain_word(word)
    hint = (
        "; scale weights and bounds to whole numbers" if re.fullmatch(r"\d*\.\d+.*", word) else ""
    )
    return f"expected a number, a variable or a relation, found {quote(word)}{hint}"


def parse_row(words: list[str], line: int, tolerate: Callable[[str], None]) -> Row:
    """The words end in ";"."""
    rest, terms, price, relation = words[::-1], [], None, ""

    def unexpected(expected: str) -> DimacsError:
        return DimacsError(f"expected {expected}, found {quote(rest[-1])}", line)

    def signed_number() -> tuple[int, bool]:
        """It is 1 or -1 if there are no digits, and the second says whether there are."""
        sign = 1
        while rest[-1] in "+-":
            sign *= -1 if rest.pop() == "-" else 1
        is_written = rest[-1].isdigit()
        if is_written and len(rest[-1]) > MOST_DIGITS:
            raise LimitError(f"a number is past the limit of {MOST_DIGITS} digits", line)
        return sign * (int(rest.pop()) if is_written else 1), is_written

    if rest[-1].endswith(":"):
        relation = rest.pop().lower().replace(" ", "")
    elif rest[-1].startswith("["):
        price = int(rest.pop()[1:-1])
    if relation == "soft:":
        top, is_written = signed_number()
        if rest != [";"]:
            raise unexpected("the top cost or ';'")
        return Row(line, [], relation, price=top if is_written else None)
    while rest[-1] != ";" and rest[-1] not in RELATIONS:
        weight, is_written = signed_number()
        factors: list[Factor] = []
        if rest[-1] == "*" and is_written:
            tolerate(repr(rest.pop()))
        while re.fullmatch(f"~?{NAME}", rest[-1]):
            if factors and not is_written:
                raise unexpected("a sign or a weight, or else a weight before the product")
            word = rest.pop()
            factors.append((_variable(word.lstrip("~"), line, tolerate), word[0] == "~"))
        if not factors:
            raise unexpected("a variable such as x1" if is_written else "a term such as '+2 x1'")
        if not is_written:
            tolerate("a term without its weight")
        terms.append((weight, tuple(factors)))
    if relation:
        if rest != [";"] or relation not in ("min:", "max:"):
            raise DimacsError(f"the objective of line {line} does not end in ';'", line)
        return Row(line, terms, relation)
    if rest[-1] == ";":
        raise unexpected("a term, '>=', '<=' or '='")
    relation, (bound, is_written) = rest.pop(), signed_number()
    if not is_written or rest != [";"]:
        raise unexpected("';'" if is_written else "a bound")
    return Row(line, terms, relation, bound, price)


def _variable(name: str, line: int, tolerate: Callable[[str], None]) -> int | str:
    if not (match := NUMBERED.fullmatch(name)):
        tolerate(f"the name {quote(name)}")
        return name
    if len(match[1]) > 10 or int(match[1]) > MAX_VARIABLE:
        raise LimitError(f"{quote(name)} is past the limit of {MAX_VARIABLE} variables", line)
    return int(match[1])


class Translation:
    """Of the rows into sums and an objective. `numbered` is the highest x of the other rows."""

    def __init__(self, rows: list[Row], numbered: int, declared: int) -> None:
        variables = dict.fromkeys(each for row in rows for _, term in row.terms for each, _ in term)
        names = [each for each in variables if isinstance(each, str)]
        numbers = [each for each in variables if isinstance(each, int)]
        self.num_vars = max(numbered, 0 if names else declared, *numbers)
        self._numbers = {name: number for number, name in enumerate(names, self.num_vars + 1)}
        self.num_vars += len(names)
        self.naming = Naming({number: name for name, number in self._numbers.items()}, [])
        self.objective: Objective | None = None
        self._total_price = 0
        self._sums: list[Constraint] = []
        self._products: dict[frozenset[int], int] = {}
        self._prices: dict[int, int] = {}  # by the literal that a soft constraint is broken
        for row in rows:
            self._line = row.line
            self._translate(row)
        for row in rows:
            if row.relation == "soft:" and row.price is not None:  # the cost must stay below it
                self._require({each: -price for each, price in self._prices.items()}, 1 - row.price)
        if self.num_vars > MAX_VARIABLE:
            raise LimitError(f"its names and products pass the limit of {MAX_VARIABLE} variables")
        self.records = records_of(self._sums)

    def _translate(self, row: Row) -> None:
        weights: dict[int, int] = {}
        for weight, factors in row.terms:
            literal = self._product(factors)
            weights[literal] = weights.get(literal, 0) + weight
        if row.relation.endswith(":"):
            self._require_small(weights.values())
            self.objective = Objective(row.relation == "max:", weights, weights.values())
            return
        sides = [
            ({each: sign * weight for each, weight in weights.items()}, sign * row.bound + margin)
            for sign, margin in RELATIONS[row.relation]
        ]
        if row.price is None:
            for side in sides:
                self._require(*side)
            return
        if self.objective is None or self.objective.literals:
            raise DimacsError("a constraint with a price needs a line 'soft: ;' above it", row.line)
        holds = [self._helper(*side) for side in sides]
        whole = holds[0] if len(holds) == 1 else self._helper(dict.fromkeys(holds, 1), 2)
        self._prices[-whole] = row.price
        self._require_small([row.price, self._total_price])
        self._total_price += row.price
        self.objective.add_soft([whole], row.price)

    def _product(self, factors: tuple[Factor, ...]) -> int:
        literals = frozenset(
            (self._numbers[each] if isinstance(each, str) else each) * (-1 if is_negated else 1)
            for each, is_negated in factors
        )
        if len(literals) == 1:
            return min(literals)
        if literals not in self._products:
            self._products[literals] = self._helper(
                dict.fromkeys(sorted(literals), 1), len(literals)
            )
        return self._products[literals]

    def _helper(self, weights: dict[int, int], bound: int) -> int:
        self.num_vars += 1
        self.naming.helpers.append(Helper(self.num_vars, weights, bound))
        self._require(weights, bound, self.num_vars)
        self._require(
            {each: -weight for each, weight in weights.items()}, 1 - bound, -self.num_vars
        )
        return self.num_vars

    def _require(self, weights: dict[int, int], bound: int, *when: int) -> None:
        """No weight need pass the bound, and a common factor can go."""
        bound -= sum(weight for weight in weights.values() if weight < 0)
        if bound <= 0:
            return
        literals = [each if weight > 0 else -each for each, weight in weights.items() if weight]
        sizes = [abs(weight) for weight in weights.values() if weight]
        for _ in range(2):  # clipping may leave a new common factor
            factor = math.gcd(*sizes) or 1
            bound = -(-bound // factor)
            sizes = [min(size // factor, bound) for size in sizes]
        if bound > sum(sizes):
            bound, literals, sizes = 1, [], []
        self._require_small(sizes)
        self._sums.append(Constraint(AT_LEAST, bound, when, literals, sizes))

    def _require_small(self, weights: Iterable[int]) -> None:
        if sum(map(abs, weights)) > LARGEST_SUM:
            message = "the weights add up to more than the limit of 2^62, whatever their signs"
            raise LimitError(message, self._line)
