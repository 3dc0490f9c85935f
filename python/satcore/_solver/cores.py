"""Minimal cores, by one search for each candidate."""

from __future__ import annotations

from satcore._base.limits import Limits, unanswered
from satcore._formats.packed import PackedFormula
from satcore._solver.options import DEFAULTS
from satcore._solver.session import Session

WANTED = "a minimal core"


def minimal_core(session: Session, assumptions: list[int], limits: Limits) -> tuple[int, ...]:
    """Drops one assumption at a time. Each new core drops whatever else it did not need."""
    with session.held():
        core = session.decide(assumptions, limits, WANTED).core
        if core is None:
            raise ValueError("there is a model, so there is no core")
        needed: list[int] = []
        candidates = list(core)
        while candidates:
            candidate = candidates.pop()
            core = session.decide(needed + candidates, limits, WANTED).core
            if core is None:
                needed.append(candidate)
            else:
                used = set(core)
                candidates = [literal for literal in candidates if literal in used]
    kept = set(needed)
    return tuple(literal for literal in dict.fromkeys(assumptions) if literal in kept)


def minimal_subset(formula: PackedFormula, limits: Limits) -> list[int]:
    """The indices of its clauses. Clause i is switched on by variable i + 1, the selector."""
    session, count = Session(DEFAULTS), formula.num_clauses
    renamed: dict[int, int] = {}  # the formula's own variables come after the selectors
    for selector, clause in enumerate(formula.clauses(), 1):
        if limits.reached():
            break
        literals = [-selector]
        for literal in clause:
            variable = renamed.setdefault(abs(literal), count + len(renamed) + 1)
            literals.append(variable if literal > 0 else -variable)
        session.engine.add_clause(literals)
    if limits.reached():  # the formula may not even have been read to its end
        raise unanswered(limits.stopped_by, WANTED)
    return [selector - 1 for selector in minimal_core(session, [*range(1, count + 1)], limits)]
