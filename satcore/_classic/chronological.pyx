from libc.stdint cimport uint32_t

from satcore._classic.events cimport BACKJUMP
from satcore._search.backtrack cimport backtrack
from satcore._search.clauses cimport refute
from satcore._state.types cimport NONE, Literal, negation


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
