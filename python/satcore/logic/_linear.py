"""The parts of a sum, in a form that makes each step of Python's `sum()` take constant time.

Parts are pairs of a weight and either a term or further parts. They are merged only when they are
read. They may be very deep, and shared along exponentially many paths.
"""

from __future__ import annotations

from typing import Any, TypeAlias

Parts: TypeAlias = tuple[tuple[int, Any], ...]


def merged(root: Parts) -> dict[Any, int]:
    """The whole weight of each term, in order of first appearance. A weight of 0 stays."""
    weights: dict[Any, int] = {}
    factors = {id(root): 1}
    finished: list[Parts] = []  # each after all that it holds
    path = [(root, iter(root))]
    while path:
        for _, part in path[-1][1]:
            if type(part) is not tuple:
                weights[part] = 0
            elif id(part) not in factors:
                factors[id(part)] = 0
                path.append((part, iter(part)))
                break
        else:
            finished.append(path.pop()[0])
    for parts in reversed(finished):
        factor = factors[id(parts)]
        for weight, part in parts:
            if type(part) is tuple:
                factors[id(part)] += factor * weight
            else:
                weights[part] += factor * weight
    return weights
