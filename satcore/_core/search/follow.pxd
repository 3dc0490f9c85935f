"""Puts a model that was found outside the search onto the trail, where it becomes the search's answer.

Its literals are only decided. So every clause and constraint in force checks them, the user's propagator
included, and a wrong model is never an answer.
"""

from satcore._core.state cimport Context, Stack

cdef int follow_model(Context context, Stack model) except -1 nogil
cdef int follow_phases(Context context) except -1 with gil
cdef bint fits_assumptions(Context context, Stack model) noexcept nogil
