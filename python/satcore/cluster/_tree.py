"""The tree of cubes, and the account of which of them are refuted.

A cube is the assumptions plus the literals on a path from the root. It is closed with a core: some
of its literals that cannot hold together. A core has one of three sources: a solver, another cube's
core that this cube contains, or the cores of its two halves resolved on their variable. So the
root's core is the end of a resolution proof, whatever order the reports come in and however many
are lost or repeated. Nothing else says "unsatisfiable".
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass

from satcore import SatcoreError

# For each literal. Every split scans them, and a forgotten one costs at most a search.
MOST_CORES = 500


@dataclass(eq=False)
class Cube:
    literals: tuple[int, ...]
    parent: Cube | None = None
    halves: tuple[Cube, ...] = ()
    core: frozenset[int] | None = None


class Tree:
    def __init__(self, assumptions: Iterable[int] = ()) -> None:
        self.root = Cube(tuple(dict.fromkeys(assumptions)))
        # The open leaves. Together they hold every model that the assumptions allow.
        self.open: dict[Cube, frozenset[int]] = {self.root: frozenset(self.root.literals)}
        # By literal: the newest cores that are short enough to fit a cube of another branch.
        self._cores = defaultdict[int, deque[frozenset[int]]](lambda: deque(maxlen=MOST_CORES))

    @property
    def core(self) -> tuple[int, ...] | None:
        """The assumptions that fail together, once every cube is refuted. Until then None."""
        if self.root.core is None:
            return None
        return tuple(literal for literal in self.root.literals if literal in self.root.core)

    @property
    def open_share(self) -> float:
        """Of all assignments under the assumptions, the share that lies in an open cube."""
        return sum(0.5 ** (len(cube.literals) - len(self.root.literals)) for cube in self.open)

    def split(self, cube: Cube, variable: int) -> list[Cube]:
        """Returns the halves that are open. A cube that is no open leaf stays as it is."""
        if cube not in self.open:
            return []
        if variable <= 0 or not self.open[cube].isdisjoint((variable, -variable)):
            raise SatcoreError(f"the cube {cube.literals} cannot be split on {variable}")
        del self.open[cube]
        cube.halves = tuple(Cube((*cube.literals, sign * variable), cube) for sign in (1, -1))
        self.open |= {half: frozenset(half.literals) for half in cube.halves}
        for half in cube.halves:
            # A core without the new literal would have closed the cube already.
            known = self._cores.get(half.literals[-1], ())
            if core := next(filter(frozenset(half.literals).issuperset, known), None):
                self.refute(half, core)
        return [half for half in cube.halves if half in self.open]

    def refute(self, cube: Cube, core: Iterable[int]) -> None:
        """Closes the cube, and all that follows from it."""
        failed = frozenset(core)
        if not failed.issubset(cube.literals):
            raise SatcoreError(f"{sorted(failed)} is no core of the cube {cube.literals}")
        waiting = [(cube, failed)]
        while waiting:
            cube, failed = waiting.pop()
            if cube.core is None:
                cube, failed = self._close_upwards(cube, failed)
                if len(failed) < len(cube.literals):
                    for literal in failed:
                        self._cores[literal].append(failed)
                    waiting += [(leaf, failed) for leaf, has in self.open.items() if failed <= has]

    def _close_upwards(self, cube: Cube, core: frozenset[int]) -> tuple[Cube, frozenset[int]]:
        """Returns the highest cube that it could close, and its core."""
        while True:
            self._close(cube, core)
            if cube.parent is None:
                return cube, core
            literal = cube.literals[-1]
            if literal in core:
                [other] = (half for half in cube.parent.halves if half is not cube)
                if other.core is None:
                    return cube, core
                core = (core - {literal}) | (other.core - {-literal})
            cube = cube.parent

    def _close(self, top: Cube, core: frozenset[int]) -> None:
        """With all the cubes below it, which are then forgotten."""
        below = [top]
        while below:
            cube = below.pop()
            cube.core = core
            self.open.pop(cube, None)
            below += cube.halves
            cube.halves = ()
