"""The n queens, with a variable for each square that is named by its row and its column."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from typing import Any, TypeAlias, TypeVar

from satcore import logic

Square: TypeAlias = tuple[int, int]
Variable = TypeVar("Variable")


def by_name(size: int) -> list[Square]:
    queens = {square: logic.Var(square) for square in _squares(size)}
    straight, diagonal = _lines(queens)
    solver = logic.Solver()
    for line in straight:
        solver.add(logic.Exactly(1, line))
    for line in diagonal:
        solver.add(logic.AtMost(1, line))
    return [square for square, taken in (solver.solve().model or {}).items() if taken]


def with_pysat(pysat: Any, back_end: str, size: int) -> list[Square]:
    """A back end that has no counts of its own gets those of PySAT's default encoder."""
    pool, solver = pysat.formula.IDPool(), pysat.solvers.Solver(back_end)
    queens = {square: pool.id(square) for square in _squares(size)}
    straight, diagonal = _lines(queens)
    solver.append_formula(straight)
    for line in straight + diagonal:
        if solver.supports_atmost():
            solver.add_atmost(line, 1)
        else:
            solver.append_formula(pysat.card.CardEnc.atmost(line, 1, vpool=pool).clauses)
    model = solver.get_model() if solver.solve() else []
    return [pool.obj(literal) for literal in model[: len(queens)] if literal > 0]


def is_solution(size: int, queens: list[Square]) -> bool:
    directions = zip(*((row, col, row - col, row + col) for row, col in queens), strict=True)
    return len(queens) == size and all(len(set(places)) == size for places in directions)


def _squares(size: int) -> list[Square]:
    return list(product(range(size), range(size)))


def _lines(queens: Mapping[Square, Variable]) -> tuple[list[list[Variable]], list[list[Variable]]]:
    """The rows and columns, and the diagonals."""
    lines: list[defaultdict[int, list[Variable]]] = [defaultdict(list) for _ in range(4)]
    rows, columns, falling, rising = lines
    for (row, column), queen in queens.items():
        rows[row].append(queen)
        columns[column].append(queen)
        falling[row - column].append(queen)
        rising[row + column].append(queen)
    return [*rows.values(), *columns.values()], [*falling.values(), *rising.values()]
