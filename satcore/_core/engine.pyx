"""The solver as the Python layer sees it: `Engine`, and the objects that its calls take and give."""

from satcore._core.loop import Backbone, PartialModel, Sample
from satcore._core.optimize import Incumbent, Objective, Optimizer

__all__ = [
    "CHECKED_BUILD",
    "Backbone",
    "Configuration",
    "Engine",
    "Incumbent",
    "Objective",
    "Optimizer",
    "PartialModel",
    "Sample",
]

include "engine/access.pyx"
include "engine/scopes.pyx"
include "engine/storing.pyx"
include "engine/propagator.pyx"
include "engine/residual.pyx"
include "engine/parts.pyx"
include "engine/specialists.pyx"
include "engine/subproblems.pyx"
include "engine/relief.pyx"
include "engine/runner.pyx"
include "engine/builder.pyx"
include "engine/engine.pyx"
