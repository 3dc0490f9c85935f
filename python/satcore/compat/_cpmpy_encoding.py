"""CPMpy's constraints as clauses, sums and XORs.

CPMpy decomposes them into linear ones, and chooses Booleans for each integer. Only an inequality
between two integers is written here: in the order encoding (Tamura and others, 2009), where a
clause for each value carries one's bound to the other. Schedules consist of little else.
"""

from __future__ import annotations

from typing import Any

from cpmpy.expressions.core import BoolVal, Comparison
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _IntVarImpl
from cpmpy.transformations import int2bool, linearize, normalize, reification
from cpmpy.transformations.flatten_model import flatten_constraint
from cpmpy.transformations.negation import push_down_negation
from cpmpy.transformations.safening import no_partial_functions
from cpmpy.transformations.to_cnf import to_cnf_objective

import satcore

GLOBALS = frozenset({"xor"})
OPERATORS = frozenset({"sum", "wsum", "->", "and", "or", *GLOBALS})
MOST_ORDERED_VALUES = 5000  # each is a variable, and a clause in each inequality


class Encoding:
    def __init__(self, shared: Any) -> None:
        self.pending = satcore.CNF()  # what the solver does not have yet
        self.integers: dict[str, Any] = {}  # CPMpy's encoding of each, by name
        self._shared = shared  # CPMpy's table of common subexpressions
        self._variables: dict[str | None, int] = {None: 1}  # variable 1 is true
        self._known: dict[int, tuple[int, Any]] = {}  # by `id`, which holding it keeps unique
        self._ladders: dict[str, list[int]] = {}
        self.pending.add_clause([1])

    def take(self) -> satcore.CNF:
        """What is pending, with every variable declared."""
        taken, self.pending = self.pending, satcore.CNF()
        taken.add_clause([1, len(self._variables)])
        return taken

    def literal(self, boolean: Any) -> int:
        if isinstance(boolean, NegBoolView):
            return -self._variable(boolean._bv)
        if isinstance(boolean, _BoolVarImpl):
            return self._variable(boolean)
        if isinstance(boolean, BoolVal) or boolean in (True, False):
            return 1 if boolean else -1
        raise TypeError(f"expected a Boolean variable or its negation, not {boolean}")

    def terms(self, variable: Any) -> tuple[list[tuple[int, int]], int]:
        """The weights and literals, and the constant, that add up to its value."""
        if variable.is_bool():
            return [(1, self.literal(variable))], 0
        terms, constant = self._integer(variable, "auto").encode_term()
        return [(int(weight), self.literal(each)) for weight, each in terms], int(constant)

    def literals_for(self, variable: Any, value: int) -> list[int]:
        """Those that give it this value."""
        if variable.is_bool():
            return [self.literal(variable) * (1 if value else -1)]
        encoded = self._integer(variable, "auto")
        return [self.literal(each) for each in encoded.encode_comparison("==", int(value))]

    def objective(self, expression: Any) -> tuple[dict[int, int], int]:
        """The weight of each literal, and the constant."""
        weights, booleans, constant, definitions = to_cnf_objective(
            expression, csemap=self._shared, ivarmap=self.integers
        )
        for constraint in self.linear(definitions):
            self.post(constraint)
        total: dict[int, int] = {}
        for weight, literal in zip(weights, map(self.literal, booleans), strict=True):
            total[literal] = total.get(literal, 0) + int(weight)
        return total, int(constant)

    def linear(self, expressions: Any) -> list[Any]:
        """Clauses, XORs and linear comparisons. All but the XORs may have a condition."""
        shared = self._shared
        found = push_down_negation(no_partial_functions(normalize.toplevel_list(expressions)))
        found = linearize.decompose_linear(found, supported=GLOBALS, csemap=shared)
        found = flatten_constraint(normalize.simplify_boolean(found), csemap=shared)
        found = linearize.linearize_reified_variables(
            found, min_values=2, csemap=shared, ivarmap=self.integers
        )
        found = reification.only_bv_reifies(found, csemap=shared)
        found = reification.only_implies(found, csemap=shared)
        return list(linearize.linearize_constraint(found, supported=OPERATORS, csemap=shared))

    def post(self, constraint: Any) -> None:
        """One of those that `linear` gives."""
        if constraint.name == "xor" and not isinstance(constraint, _BoolVarImpl):
            self.pending.add_xor(list(map(self.literal, constraint.args)))
        elif not self._post_between_two(constraint):
            for each in int2bool.int2bool([constraint], self.integers, csemap=self._shared):
                self._post_boolean(each, [])

    def _variable(self, boolean: Any) -> int:
        """Variables of one name are one. But CPMpy may rename its own, to help with debugging."""
        if id(boolean) not in self._known:
            number = self._variables.setdefault(boolean.name, len(self._variables) + 1)
            self._known[id(boolean)] = number, boolean
        return self._known[id(boolean)][0]

    def _integer(self, variable: Any, kind: str) -> Any:
        """The first encoding that it gets is its only one."""
        if variable.name not in self.integers:
            kind = int2bool._decide_encoding(variable, None, kind)
            _, domain = int2bool._encode_int_var(self.integers, variable, kind, csemap=self._shared)
            for constraint in domain:
                self._post_boolean(constraint, [])
        return self.integers[variable.name]

    def _post_boolean(self, constraint: Any, when: list[int]) -> None:
        unless = [-literal for literal in when]
        if isinstance(constraint, _BoolVarImpl) or not hasattr(constraint, "args"):
            self.pending.add_clause([*unless, self.literal(constraint)])
        elif constraint.name == "->":
            self._post_boolean(constraint.args[1], [*when, self.literal(constraint.args[0])])
        elif constraint.name in ("or", "boolval"):
            self.pending.add_clause([*unless, *map(self.literal, constraint.args)])
        else:
            weights, booleans = _terms_of(constraint.args[0])
            cnf, literals = self.pending, list(map(self.literal, booleans))
            add = {"<=": cnf.add_at_most, ">=": cnf.add_at_least, "==": cnf.add_exactly}
            add[constraint.name](literals, constraint.args[1], weights=weights, when=when)

    def _post_between_two(self, constraint: Any) -> bool:
        """Returns false unless it compares two integers that can have the order encoding."""
        is_conditional = constraint.name == "->" and not isinstance(constraint, _BoolVarImpl)
        condition, comparison = constraint.args if is_conditional else (True, constraint)
        if not isinstance(comparison, Comparison):
            return False
        weights, variables = _terms_of(comparison.args[0])
        if len(variables) != 2 or 0 in weights or not all(map(self._can_order, variables)):
            return False
        unless = [-self.literal(condition)] if is_conditional else []
        for sign in {"<=": [1], ">=": [-1], "==": [1, -1]}[comparison.name]:
            first, second = (self._levels(sign * weights[side], variables[side]) for side in (0, 1))
            bound = sign * int(comparison.args[1])
            for value, reached in first:
                while len(second) > 1 and value + second[-2][0] > bound:
                    second.pop()
                if value + second[-1][0] > bound:
                    self.pending.add_clause([*unless, -reached, -second[-1][1]])
        return True

    def _can_order(self, variable: Any) -> bool:
        if not isinstance(variable, _IntVarImpl) or variable.is_bool():
            return False
        if variable.name in self.integers:
            return isinstance(self.integers[variable.name], int2bool.IntVarEncOrder)
        return bool(variable.ub - variable.lb < MOST_ORDERED_VALUES)

    def _levels(self, weight: int, variable: Any) -> list[tuple[int, int]]:
        """Each value of the product, the least first, and the literal that it is at least that."""
        if variable.name not in self._ladders:
            booleans = self._integer(variable, "order").vars()
            self._ladders[variable.name] = list(map(self.literal, booleans))
        ladder, values = self._ladders[variable.name], range(variable.lb, variable.ub + 1)
        if weight < 0:
            ladder, values = [-literal for literal in reversed(ladder)], values[::-1]
        return [(weight * value, each) for value, each in zip(values, [1, *ladder], strict=True)]


def _terms_of(total: Any) -> tuple[list[int], list[Any]]:
    if isinstance(total, _IntVarImpl):
        return [1], [total]
    if total.name == "sum":
        return [1] * len(total.args), list(total.args)
    return list(map(int, total.args[0])), list(total.args[1])
