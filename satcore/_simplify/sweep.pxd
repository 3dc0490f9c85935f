"""SAT sweeping: proves the guesses of a simulation, from the inputs up, with a small inner solver.

That solver sees only a window: the gates just below the two variables. What was merged before makes
their cones meet early, so a small window is mostly enough.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int sweep(Context context, uint64_t end) except -1 with gil
