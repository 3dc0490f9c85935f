"""The loop of the four textbook searches. They differ in what they do with a conflict."""

from satcore._core.state cimport Context, Stack

cdef int start_textbook_search(Context context) except -1
cdef int start_recording(Context context, size_t events, Stack script) except -1
cdef list recorded_events(Context context)
