"""The solver as the Python layer sees it."""

include "engine/access.pyx"
include "engine/runner.pyx"
include "engine/scopes.pyx"
include "engine/storing.pyx"
include "engine/builder.pyx"
include "engine/engine.pyx"
include "engine/propagator.pyx"
