"""Records a textbook search, to be read as events or watched as a page.

>>> from satcore import explain
>>> run = explain.record([[1, 2], [1, -2]])
>>> [event.clause for event in run.events if isinstance(event, explain.Learning)]
[(1,)]
"""

from satcore._base.naming import publish as _publish
from satcore.explain._events import (
    Backjump,
    Conflict,
    Decision,
    Event,
    Forgetting,
    Implication,
    Learning,
    Reopening,
    Restart,
)
from satcore.explain._graph import ImplicationGraph, Node
from satcore.explain._run import Run, record

__all__ = [
    "Backjump",
    "Conflict",
    "Decision",
    "Event",
    "Forgetting",
    "Implication",
    "ImplicationGraph",
    "Learning",
    "Node",
    "Reopening",
    "Restart",
    "Run",
    "record",
]

_publish(__name__, [globals()[name] for name in __all__])
