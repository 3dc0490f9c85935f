"""The formula as plain clauses in the user's numbers, for copying and storing an engine."""

from satcore._core.state cimport Context, Stack

cdef int export_formula(Context context, Stack clauses, bint with_removed) except -1 nogil
cdef int export_learned(Context context, Stack learned) except -1 nogil
cdef int import_learned(Context context, Stack learned) except -1 nogil
