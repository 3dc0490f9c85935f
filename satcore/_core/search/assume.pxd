"""Finds the assumptions that made another one false.

Assumptions and their cores are MiniSat's (Eén and Sörensson, SAT 2003).
"""

from satcore._core.state cimport Context, Stack

cdef int find_core(Context context, Stack core) except -1 nogil
