"""Questions that take a series of searches: minimal cores, and the backbone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from satcore._errors import SatcoreError
from satcore._result import Result, Status

if TYPE_CHECKING:
    from satcore._solver import Solver

# Variables that keep their values can imply the candidates, which then fall one to a model. Asking
# them all to flip ends that, but makes for a harder search, so only one model in this many does.
FLIP_ALL_PERIOD = 8


@contextmanager
def _holding(solver: Solver) -> Iterator[None]:
    """Makes the series one call: no other thread gets in between, and one interrupt ends it."""
    solver._engine.hold()
    try:
        yield
    finally:
        solver._engine.let_go()


def _decide(solver: Solver, assumptions: list[int]) -> Result:
    result = solver._search(assumptions)
    if result.status is Status.UNKNOWN:
        raise SatcoreError("the solver was interrupted")
    return result


def minimal_core(solver: Solver, assumptions: list[int]) -> tuple[int, ...]:
    """Drops one assumption at a time. Each new core drops whatever else it did not need."""
    with _holding(solver):
        core = _decide(solver, assumptions).core
        if core is None:
            raise ValueError("there is a model, so there is no core")
        needed: list[int] = []
        candidates = list(core)
        while candidates:
            candidate = candidates.pop()
            core = _decide(solver, needed + candidates).core
            if core is None:
                needed.append(candidate)
            else:
                used = set(core)
                candidates = [literal for literal in candidates if literal in used]
    kept = set(needed)
    return tuple(literal for literal in dict.fromkeys(assumptions) if literal in kept)


def backbone(solver: Solver) -> list[int] | None:
    """Tests one literal at a time. Each model that differs rules out all that it differs in."""
    with _holding(solver):
        model = _decide(solver, []).model
        if model is None:
            return None
        variables = solver._engine.variables()
        candidates = model._literals_of(variables)
        solver._engine.suggest([-literal for literal in candidates])
        proven: list[int] = []
        models = 0
        while candidates:
            candidate = candidates.pop()
            model = _decide(solver, [-candidate]).model
            if model is None:
                proven.append(candidate)
                continue
            models += 1
            now = model._literals_of(map(abs, candidates))
            candidates = [old for old, new in zip(candidates, now, strict=True) if old == new]
            flipped = candidates if models % FLIP_ALL_PERIOD else model._literals_of(variables)
            solver._engine.suggest([-literal for literal in flipped])
    return proven[::-1]
