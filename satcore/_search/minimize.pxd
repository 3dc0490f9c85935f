"""Shortens the clause being learned.

A literal goes if the others imply it (recursive minimization). All the literals of one level give
way to that level's own unique implication point, if that brings in no other level (shrinking).
"""

from satcore._state.context cimport Context

cdef int minimize_clause(Context context) except -1 nogil
