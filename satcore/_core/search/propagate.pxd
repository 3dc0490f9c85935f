"""Unit propagation with two watched literals.

Invariant: once the trail is propagated, a clause with a false watch has a true literal, and that
literal is undone no later than the watch is undone or propagated again.

Watches are from Chaff (Moskewicz and others, DAC 2001), blockers from Chu, Harwood and Stuckey (JSAT
2009), and going on from the last search for a watch from Gent (JAIR 2013).
"""

from satcore._core.state cimport NONE, Context, Reference

cdef int propagate_without(Context context, Reference ignored) except -1 nogil
cdef int propagate_root(Context context) except -1 nogil


cdef inline int propagate(Context context) except -1 nogil:
    """Returns true at a fixed point; false at a conflict, which is left in `trail.conflict`."""
    return propagate_without(context, NONE)
