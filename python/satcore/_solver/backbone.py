"""The literals that are true in every model."""

from __future__ import annotations

from satcore._base.limits import Limits, unanswered
from satcore._core.engine import Backbone
from satcore._solver.model import literals_of
from satcore._solver.portfolio import head_start_of
from satcore._solver.result import UNSATISFIABLE
from satcore._solver.session import Session
from satcore._solver.stream import occurring_variables

WANTED = "the whole backbone"
FEW_CONFLICTS = 20_000


def backbone(
    session: Session, assumptions: list[int], variables: list[int] | None, limits: Limits
) -> list[int] | None:
    """The engine settles the literals of a first model. Threads race for the hard ones."""
    if variables:
        session.engine.declare(max(variables))
    with session.held():
        model = session.decide(assumptions, limits, WANTED).model
        if model is None:
            return None
        chosen = occurring_variables(session, assumptions) if variables is None else variables
        candidates = literals_of(model, chosen)
        proven: list[int] = []
        while candidates:
            answer, implied, candidates = _settle(
                session, assumptions, candidates, limits, head_start_of(session.options)
            )
            if answer == UNSATISFIABLE:  # a propagator has grown stricter
                return None
            proven += implied
            if not candidates:
                break
            if session.stopped_by != "conflict_limit":
                raise unanswered(session.stopped_by, WANTED)
            model = session.decide([*assumptions, -candidates[-1]], limits, WANTED).model
            if model is None:
                proven.append(candidates.pop())
            else:
                now = literals_of(model, map(abs, candidates))
                candidates = [old for old, new in zip(candidates, now, strict=True) if old == new]
    return sorted(proven, key=abs)


def easy_backbone(
    session: Session, assumptions: list[int], limits: Limits, wanted: str
) -> list[int] | None:
    """The assumptions, and as much of the backbone as a few conflicts prove. It needs a hold."""
    model = session.decide(assumptions, limits, wanted).model
    if model is None or session.options.plain:
        return None if model is None else assumptions
    candidates = literals_of(model, occurring_variables(session, assumptions))
    return assumptions + _settle(session, assumptions, candidates, limits, FEW_CONFLICTS)[1]


def _settle(
    session: Session,
    assumptions: list[int],
    candidates: list[int],
    limits: Limits,
    conflicts: int | None,
) -> tuple[int, list[int], list[int]]:
    """The answer, the candidates that the assumptions imply, and those that a stop left open.

    With threads, a limit on conflicts stops it where a race would pay: at the last open one.
    """
    engine = session.engine
    if session.backbone_cache is None or session.backbone_cache[1] != engine.revision:
        session.backbone_cache = Backbone(), engine.revision
    question, _ = session.backbone_cache
    engine.set_literals(question, candidates)
    find, visitor = session.guarded(engine.find_backbone), limits.visitor(session.stats)
    return find(question, assumptions, limits.seconds(), visitor, conflicts)
