"""What formulas, their parser and their printer agree on."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from satcore._internal import checked_weights

# A node's kind, its label, and the numbers of its operands' rows.
Row: TypeAlias = tuple[str, Any, tuple[int, ...]]

SYMBOLS = {"iff": "<->", "implies": "->", "or": "|", "xor": "^", "and": "&", "not": "!"}
PRECEDENCE = {kind: level for level, kind in enumerate(SYMBOLS, 1)}
COUNTS = ("atmost", "atleast", "exactly")
KINDS = {"var", "constant", "ite", "sum", *SYMBOLS, *COUNTS}

# Other notations, and what each stands for.
SIGNS = {
    sign: meaning
    for meaning, signs in {
        "!": "~ ¬",
        "&": "&& ∧ /\\",
        "^": "⊕ ⊻",
        "|": "|| \N{LOGICAL OR} \\/",
        "->": "=> --> ==> → ⇒ ⟶ ⟹ ⊃",
        "<->": "<=> <--> <==> ↔ ⇔ ⟷ ⟺ ≡",
        "true": "\N{DOWN TACK}",
        "false": "⊥",
    }.items()
    for sign in signs.split()
}
# The same for words, in any case. A variable of such a name needs quotes.
WORDS = SYMBOLS | {"true": "true", "false": "false"}

# It has no dot and no slash, so that most paths are not formulas.
NAME = re.compile(r"[^\W\d]\w*(?:\[[0-9]+\])*")


def name_text(name: object) -> str:
    """A string as the parser reads it back. Any other name goes in braces, which it refuses."""
    if not isinstance(name, str):
        return f"{{{name!r}}}"
    if NAME.fullmatch(name) and name.lower() not in WORDS:
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def count_label(bound: int, weights: Sequence[int]) -> object:
    """The label of a count is its bound, with the weights beside it unless they are all 1."""
    if weights.count(1) == len(weights):
        return bound
    return bound, tuple(checked_weights(weights))


def bound_and_weights(label: Any, size: int) -> tuple[int, tuple[int, ...]]:
    """Reads the label of a count that has `size` operands."""
    return label if isinstance(label, tuple) else (label, (1,) * size)
