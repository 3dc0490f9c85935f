"""Unit propagation with two watched literals, in waves.

Propagation mostly waits for memory: each clause that it visits is likely a cache miss. The textbook loop
takes those misses one after another. This one overlaps them, by working in *waves*:

1. Gather. It takes literals off the trail and follows their binary clauses. From each one's watch list it
   removes the watches whose blocker is not true, until it has about `WAVE` of them.
2. Prefetch. It asks the processor for all of those clauses at once.
3. Visit. Each clause gets a new watch, implies a literal, or is the conflict. A watch that stays goes
   back on its list, as do all that are still unvisited at a conflict.

Invariant: once the trail is propagated, a clause with a false watch has a true literal, and that literal
is undone no later than the watch is undone or propagated again.

Watches are from Chaff (Moskewicz and others, DAC 2001), blockers from Chu, Harwood and Stuckey (JSAT
2009), and going on from the last search for a watch from Gent (JAIR 2013).
"""

from satcore._core.state cimport NONE, Context, Reference

cdef int propagate_without(Context context, Reference ignored) except -1 nogil
cdef int propagate_root(Context context) except -1 nogil


cdef inline int propagate(Context context) except -1 nogil:
    """Returns true at a fixed point; false at a conflict, which is left in `trail.conflict`."""
    return propagate_without(context, NONE)
