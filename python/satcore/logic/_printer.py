"""Writes a formula as text whose length is linear in the number of distinct subformulas."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import count

from satcore.logic._syntax import COUNTS, PRECEDENCE, SYMBOLS, Row, bound_and_weights, name_text

LARGEST_REPEAT = 12  # nodes; a larger part that occurs twice is written once, as a definition
LONGEST_REPR = 200  # characters of the text


def repr_of(kind: str, text: str) -> str:
    return f"<{kind} {text[:LONGEST_REPR]}{'...' if len(text) > LONGEST_REPR else ''}>"


def text_of(rows: list[Row]) -> str:
    shared = _name_shared_parts(rows)
    definitions = [f"{name} := {_write(rows, row, shared)}; " for row, name in shared.items()]
    return "".join(definitions) + _write(rows, len(rows) - 1, shared)


def _name_shared_parts(rows: list[Row]) -> dict[int, str]:
    uses = Counter(operand for _, _, operands in rows for operand in operands)
    taken = {label for kind, label, _ in rows if kind == "var"}
    fresh = (name for number in count(1) if (name := f"_{number}") not in taken)
    shared: dict[int, str] = {}
    sizes: list[int] = []
    for row, (_, _, operands) in enumerate(rows):
        size = 1 + sum(sizes[operand] for operand in operands)
        if uses[row] > 1 and size > LARGEST_REPEAT:
            shared[row], size = next(fresh), 1
        sizes.append(size)
    return shared


def _write(rows: list[Row], root: int, shared: Mapping[int, str]) -> str:
    written: list[str] = []
    waiting = _pieces(rows, root, shared)[::-1]
    while waiting:
        piece = waiting.pop()
        if isinstance(piece, str):
            written.append(piece)
        elif piece in shared:
            written.append(shared[piece])
        else:
            waiting += reversed(_pieces(rows, piece, shared))
    return "".join(written)


def _pieces(rows: list[Row], row: int, shared: Mapping[int, str]) -> list[str | int]:
    """The text of one node, with row numbers in place of its operands."""
    kind, label, operands = rows[row]
    if kind == "var":
        return [name_text(label)]
    if kind == "constant":
        return ["true" if label else "false"]
    if kind == "ite":
        return ["ite(", operands[0], ", ", operands[1], ", ", operands[2], ")"]

    def bracketed(operand: int, needed: int = PRECEDENCE["not"]) -> list[str | int]:
        bare = operand in shared or PRECEDENCE.get(rows[operand][0], needed) >= needed
        return [operand] if bare else ["(", operand, ")"]

    pieces: list[str | int] = []
    if kind in COUNTS:
        bound, weights = bound_and_weights(label, len(operands))
        for weight, operand in zip(weights, operands, strict=True):
            pieces += [", ", operand] if weight == 1 else [f", {weight}*", *bracketed(operand)]
        return [f"{kind}({bound}", *pieces, ")"]
    if kind == "sum":
        bound, weights = label
        for weight, operand in zip(weights, operands, strict=True):
            factor = "" if abs(weight) == 1 else f"{abs(weight)}*"
            pieces += _sign(weight, first=not pieces), factor, *bracketed(operand)
        if bound or not pieces:
            pieces += _sign(-bound, first=not pieces), str(abs(bound))
        return pieces
    leaning = 1 if kind == "implies" else 0  # the operand that may be of the same kind, unbracketed
    for position, operand in enumerate(operands):
        pieces.append(f" {SYMBOLS[kind]} ")
        pieces += bracketed(operand, PRECEDENCE[kind] + (position != leaning))
    return [SYMBOLS[kind], *pieces[1:]] if kind == "not" else pieces[1:]


def _sign(number: int, *, first: bool) -> str:
    if first:
        return "-" if number < 0 else ""
    return " - " if number < 0 else " + "
