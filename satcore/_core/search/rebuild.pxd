"""Rewrites a detached formula without what is satisfied, false, removed or garbage."""

from satcore._core.state cimport Context

cdef int tidy(Context context, bint split_binaries) except -1 nogil
cdef int rebuild(Context context) except -1 nogil
cdef int clean_up(Context context) except -1 nogil
