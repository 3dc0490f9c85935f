"""When a search must stop. Long loops, but for a few linear passes, count ticks and ask `stopping`.

A poll only ever stops the search, so a run that is not stopped does not depend on the clock.
"""

cimport cython
from libc.stdint cimport uint64_t


cdef enum Stop:
    RUNNING
    TIME_LIMIT
    CONFLICT_LIMIT
    PROPAGATION_LIMIT
    INTERRUPT
    CALLBACK


@cython.final
@cython.no_gc
cdef class Limits:
    cdef Stop stop
    cdef int interrupted  # set from any thread
    cdef int hurried      # likewise: the visitor should not wait for its time
    cdef uint64_t next_poll
    cdef uint64_t conflicts
    cdef uint64_t propagations
    cdef double deadline
    cdef double next_visit
    cdef bint eager       # poll and visit all the time, so that small tests reach what they do
    cdef bint brisk       # the visitor exchanges clauses
    cdef object visitor   # called now and then with the GIL; it returns true to stop
    cdef object error     # what a signal handler or the visitor raised

    cdef void start(self, uint64_t ticks, double now, double time_limit) noexcept nogil
    cdef void poll(self, uint64_t ticks) noexcept nogil
    cdef void check_signals(self) noexcept
