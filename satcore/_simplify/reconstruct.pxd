"""Extends a model of the simplified formula to the variables that were removed from it."""

from satcore._state.context cimport Context
from satcore._state.stack cimport Stack

cdef int reconstruct(Context context, Stack truths) except -1 nogil
