"""Refutes a formula by adding up its at-most-k constraints, each with some weight.

Whichever value a variable has, it adds at least the lesser weight of its two literals to the left
side of the sum. If that alone exceeds the right side, there is no model. Any weights will do for
soundness, and the sum is checked in integers. Such weights exist just when the constraints have
no fractional solution, so the argument includes every matching and pigeonhole one.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int refute_by_counting(Context context, Context workspace, uint64_t end) except -1
