"""Renumbers the variables without those that are fixed or removed, so the rest stay dense."""

from satcore._state.context cimport Context

cdef int compact_variables(Context context) except -1 nogil
