"""Takes garbage out of the arena while the formula stays watched."""

from satcore._core.state cimport Context

cdef int collect_garbage(Context context) except -1 nogil
