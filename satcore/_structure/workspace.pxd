"""A second context that holds the input as it was given.

Learning and simplification blur a formula's structure, so it is looked for here. What is found goes
back as ordinary pending clauses, which restore any variable that the main context has removed.
"""

from libc.stdint cimport uint32_t

from satcore._state.context cimport Context
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal

cdef Context open_workspace(Context context, Stack clauses)
cdef int write_clause(Context workspace, Stack out, Literal* literals, uint32_t size) except -1 nogil
