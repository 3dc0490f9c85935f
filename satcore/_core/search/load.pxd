"""Takes the user's pending clauses into the formula.

A clause or literal that names a removed variable restores it: the variable's old clauses join the
pending ones, and may restore others in turn.

Restoring on demand is from Fazekas, Biere and Scholl (SAT 2019).
"""

from libc.stdint cimport int32_t

from satcore._core.state cimport Context


cdef int import_literal(Context context, int32_t external) except -1 nogil
cdef int restore_all(Context context) except -1 nogil
cdef int load_pending(Context context) except -1 nogil
