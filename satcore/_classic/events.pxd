"""Records a textbook search, for `satcore.explain`.

An event is its kind, a literal, a level, a count, and that many literals, in the user's numbers.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._state.context cimport Context
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal

cdef enum Event:
    DECISION
    FLIP         # the other value of a decision that has failed
    IMPLICATION  # with its reason
    CONFLICT     # with the false clause
    LEARNING     # with the clause
    BACKJUMP     # to the level, which stays whole
    REOPENING    # of the level: it is emptied, for a failure-driven assertion
    RESTART
    FORGETTING   # with the clause


@cython.final
cdef class Recorder:
    cdef Stack words
    cdef size_t room        # for more events; when it runs out the search stops
    cdef uint32_t reported  # literals of the trail

    cdef int note(
        self, Context context, Event event, Literal literal, uint32_t level, Literal* clause, size_t size
    ) except -1 nogil
    cdef int note_implications(self, Context context) except -1 nogil
