"""When a search must stop. Long loops, but for a few linear passes, count ticks and ask `stopping`.

A poll only ever stops the search, so a run that is not stopped does not depend on the clock.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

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
    cdef int* race_over   # likewise, if engines race; or NULL
    # The scale of all that is scheduled by ticks; 1 by default. Polls and sharing come this many
    # times as often, and each turn of a technique earns as from this many more passes of search.
    cdef double haste
    cdef uint64_t next_poll
    cdef uint64_t conflicts
    cdef uint64_t propagations
    cdef double deadline
    cdef double next_visit
    cdef uint32_t polls   # since the last visit
    cdef object visitor   # called now and then with the GIL; it returns true to stop
    cdef object error     # what a signal handler or the visitor raised

    cdef void start(self, uint64_t ticks, double now, double time_limit) noexcept nogil
    cdef void poll(self, uint64_t ticks) noexcept nogil
    cdef void check_signals(self) noexcept
