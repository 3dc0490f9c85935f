"""Tries the trivial assignments: one value for every variable, forwards and backwards.

These are the lucky phases of CaDiCaL and Kissat.
"""

from satcore._core.state cimport Context

cdef int try_lucky(Context context) except -1 nogil
