"""STRIPS planning as satisfiability.

>>> from satcore.planning import blocks_world, solve
>>> print(solve(blocks_world(["AC", "B"], ["CBA"])).plan)
(move C A table)
(move B table C)
(move A table B)
"""

from satcore._base.naming import publish as _publish
from satcore.planning._blocks import BlocksProblem, blocks_world
from satcore.planning._errors import PddlError
from satcore.planning._grounding import LiftedProblem, Schema
from satcore.planning._outcome import Plan, Progress, Result
from satcore.planning._pddl import parse_pddl, read_pddl
from satcore.planning._planner import solve
from satcore.planning._problem import Action, Problem

__all__ = [
    "Action",
    "PddlError",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "blocks_world",
    "parse_pddl",
    "read_pddl",
    "solve",
]

_publish(__name__, [globals()[name] for name in __all__])
_publish(__name__, [BlocksProblem, LiftedProblem, Schema])  # only pickles name these
