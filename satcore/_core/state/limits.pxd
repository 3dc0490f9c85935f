"""When a search must stop. Long loops, but for a few linear passes, count ticks and ask `stopping`.

A poll only ever stops the search, so a run that is not stopped does not depend on the clock.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

# Uses from this folder: allowance

cdef enum Stop:
    RUNNING
    TIME_LIMIT
    CONFLICT_LIMIT
    PROPAGATION_LIMIT
    INTERRUPT
    CALLBACK
    MEMORY_LIMIT = 7  # the Python layer has a reason of its own before it


@cython.final
@cython.no_gc
cdef class Limits:
    cdef Stop stop
    cdef int interrupted  # set from any thread
    cdef int* race_over   # likewise, if engines race; or NULL
    # Makes all that is scheduled by ticks come this many times as often: polls, sharing, and the turns of
    # techniques. It is 1 unless `simplify_interval` is below 200, and lets the fuzzer reach every
    # technique on tiny formulas.
    cdef double speedup
    cdef uint64_t next_poll
    cdef uint64_t conflicts
    cdef uint64_t propagations
    cdef bint counts_bind  # those two are the caller's limits, and not just the ends of a stretch of search
    cdef Usage* usage      # NULL without a memory limit
    cdef double deadline
    cdef double next_visit
    cdef uint32_t polls   # since the last visit
    cdef object visitor   # called with the GIL: see `Visitor` in `satcore._base.types`
    cdef object error     # what a signal handler or the visitor raised

    cdef void start(self, uint64_t ticks, double now, double time_limit) noexcept nogil
    cdef void poll(self, uint64_t ticks) noexcept nogil
    cdef void visit(self, bint at_start) noexcept
    cdef void check_signals(self) noexcept
