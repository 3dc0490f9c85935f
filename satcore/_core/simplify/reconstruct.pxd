"""Extends a model of the simplified formula to the variables that were removed from it.

The stack of removed clauses is from Järvisalo and Biere (SAT 2010).
"""

from satcore._core.state cimport Context, Stack

cdef int reconstruct(Context context, Stack truths) except -1 nogil
