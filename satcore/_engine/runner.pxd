"""Owns an engine's context: says who may use it, and runs its tasks without the GIL.

Python code can run in the middle of a call: a generator of clauses, a callback, another thread. So
a call first packs its arguments, and only then, with no Python code in between, checks that the
engine is free and takes it.

Where Python has no GIL, a critical section around each call stands in for it. Like the GIL, that is
given up during a search, so another thread is refused and does not wait.
"""

from satcore._engine.access cimport Access
from satcore._loop.tasks cimport Request, Task
from satcore._state.context cimport Context


cdef class Runner:
    cdef Context context
    cdef Request request
    cdef Access access
    cdef object external  # for the user's propagator, once there has been one
    cdef double started

    cdef int run(self, Task task, double time_limit=*, visitor=*, conflicts=*, propagations=*) except -1
    cdef int run_to_end(self, Task task) except -1
