"""When to look for counting, parity and symmetry.

Each gets a small allowance, and then a small share of the search's ticks. A look that runs out of
budget is made again from the start once it can have twice as much, so little is done twice. None
of them can be written in DRAT, so a proof switches them off.
"""

from satcore._state.context cimport Context

cdef int look_for_structure(Context context) except -1 nogil
