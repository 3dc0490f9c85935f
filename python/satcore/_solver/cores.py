"""Minimal cores, by one search for each candidate."""

from __future__ import annotations

import time

from satcore._formats.packed import PackedFormula
from satcore._solver.limits import decide, unanswered
from satcore._solver.options import DEFAULTS
from satcore._solver.session import Session

WANTED = "a minimal core"


def minimal_core(session: Session, assumptions: list[int], deadline: float) -> tuple[int, ...]:
    """Drops one assumption at a time. Each new core drops whatever else it did not need."""
    with session.held():
        core = decide(session, assumptions, deadline, WANTED).core
        if core is None:
            raise ValueError("there is a model, so there is no core")
        needed: list[int] = []
        candidates = list(core)
        while candidates:
            candidate = candidates.pop()
            core = decide(session, needed + candidates, deadline, WANTED).core
            if core is None:
                needed.append(candidate)
            else:
                used = set(core)
                candidates = [literal for literal in candidates if literal in used]
    kept = set(needed)
    return tuple(literal for literal in dict.fromkeys(assumptions) if literal in kept)


def minimal_subset(formula: PackedFormula, deadline: float) -> list[int]:
    """The indices of its clauses. Clause i is switched on by variable i + 1, the selector."""
    session, count = Session(DEFAULTS), formula.num_clauses
    renamed: dict[int, int] = {}  # the formula's own variables come after the selectors
    for selector, clause in enumerate(formula.clauses(), 1):
        if time.monotonic() >= deadline:
            break
        literals = [-selector]
        for literal in clause:
            variable = renamed.setdefault(abs(literal), count + len(renamed) + 1)
            literals.append(variable if literal > 0 else -variable)
        session.engine.add_clause(literals)
    if time.monotonic() >= deadline:  # the formula may not even have been read to its end
        raise unanswered("time_limit", WANTED)
    return [selector - 1 for selector in minimal_core(session, [*range(1, count + 1)], deadline)]
