"""XOR constraints as clauses, for a proof, a textbook search or a CNF that is read from a file."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import product

from satcore._formats.constraints import Constraint

# A longer constraint is cut into links of this size, each of 16 clauses.
LONGEST_LINK = 5


def xor_clauses(xors: Iterable[Constraint], new_variable: Callable[[], int]) -> memoryview:
    """Zero-terminated clauses as int32.

    The new variables are functions of the old, so the number of models stays the same.
    """
    words = array("i")
    for xor in xors:
        words.fromlist(_chain(xor.literals, bool(xor.bound), new_variable))
    return memoryview(words)


def _chain(literals: Iterable[int], parity: bool, new_variable: Callable[[], int]) -> list[int]:
    """Signs go into the parity, pairs cancel, and each link sums some variables into a new one."""
    counts: Counter[int] = Counter()
    for literal in literals:
        counts[abs(literal)] += 1
        parity ^= literal < 0
    variables = [variable for variable, count in counts.items() if count % 2]
    words: list[int] = []
    while len(variables) > LONGEST_LINK:
        link = [*(variables.pop() for _ in range(LONGEST_LINK - 1)), new_variable()]
        words += _direct(link, False)
        variables.append(link[-1])
    return words + _direct(variables, parity)


def _direct(variables: list[int], parity: bool) -> list[int]:
    """One clause against each assignment of the wrong parity."""
    words = []
    for truths in product((False, True), repeat=len(variables)):
        if sum(truths) % 2 != parity:
            words += [-v if truth else v for v, truth in zip(variables, truths, strict=True)]
            words.append(0)
    return words
