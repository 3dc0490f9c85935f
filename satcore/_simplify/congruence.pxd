"""Congruence closure: two gates of one kind with equivalent inputs have equivalent outputs.

It adds each equivalence as two binary clauses, and leaves their substitution to `substitute`.
"""

from libc.stdint cimport uint64_t

from satcore._state.context cimport Context

cdef int congruence(Context context, uint64_t end) except -1 with gil
