"""The loop of the four textbook searches. They differ in what they do with a conflict."""

from satcore._classic.textbook cimport Textbook
from satcore._state.context cimport Context

cdef int run_textbook(Context context, Textbook textbook) except -1 nogil
