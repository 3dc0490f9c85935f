"""Enumerates models by walking a decision tree under assumptions, so no clause is ever added.

The *path* holds the projected literals that were decided for the last model. Its last literal that
is not yet flipped is flipped, and the rest dropped. Models on either side of a flip differ in that
literal, and no branch is left until it is refuted, so each model comes exactly once.
"""

cimport cython

from satcore._core.state cimport Context, Stack


@cython.final
cdef class Enumeration:
    cdef Stack path        # the assumptions first, then the branches; in the user's numbers
    cdef Stack flipped     # for each of them; an assumption counts as flipped
    cdef Stack projection
    cdef Stack wanted      # scratch
    cdef Stack projected   # by slot
    cdef bint at_model     # the path leads to a model that was reported
    cdef bint exhausted

    cdef int become_query(self, Context context) except -1 nogil
    cdef int next_model(self, Context context, Stack truths) except -1 nogil
