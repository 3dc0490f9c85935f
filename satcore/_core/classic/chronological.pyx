"""How `split` and `dpll` answer a conflict: they flip the latest decision that is still untried.

It is from Davis, Logemann and Loveland (1962).
"""

from libc.stdint cimport uint32_t

from satcore._core.search cimport backtrack, refute
from satcore._core.state cimport NONE, Context, Literal, negation

# Uses from this folder: events, textbook


cdef int flip_latest(Context context, Textbook textbook) except -1 nogil:
    """Returns false if none is left. With no learned clause to tell which, all assumptions fail."""
    cdef uint32_t level = context.trail.level
    while level > context.query.assumptions.size and textbook.flipped.items[level]:
        level -= 1
    if not level:
        refute(context)
        return False
    cdef Literal decision = context.trail.levels[level].decision
    backtrack(context, level - 1)
    if level <= context.query.assumptions.size:
        context.query.failed = NONE
        return False
    textbook.recorder.note(context, BACKJUMP, NONE, level - 1, NULL, 0)
    textbook.open_level(context, negation(decision), True)
    return True
