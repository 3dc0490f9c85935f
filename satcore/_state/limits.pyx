cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport UINT64_MAX

from satcore._state.portable cimport load_flag, seconds, store_flag

import sys

cdef enum:
    POLL_TICKS = 20000  # between a tenth of a millisecond and two, by how often the cache misses
    EAGER_TICKS = 50

# Taking the GIL can mean a wait of 5 ms, so it is done only as often as Ctrl-C needs.
cdef double VISIT_SECONDS = 0.02
# Shared clauses go stale sooner. For them it may come this often, while that costs little.
cdef double BRISK_SECONDS = 0.002
cdef double BRISK_COST = 0.05


cdef bint handles_signals() except -1:
    threading = sys.modules.get("threading")
    return threading is None or threading.get_ident() == threading.main_thread().ident


cdef void visit(Limits limits, double start) noexcept with gil:
    limits.check_signals()
    try:
        if limits.visitor is None:
            if not handles_signals():
                limits.next_visit = INFINITY
                return
        elif not limits.stop and limits.visitor():
            limits.stop = CALLBACK
    except BaseException as error:
        limits.error = error
        limits.stop = INTERRUPT
    cdef double now = seconds(), pause = VISIT_SECONDS
    if limits.brisk:
        pause = min(max((now - start) / BRISK_COST, BRISK_SECONDS), VISIT_SECONDS)
    limits.next_visit = now + pause


@cython.final
@cython.no_gc
cdef class Limits:
    cdef void start(self, uint64_t ticks, double now, double time_limit) noexcept nogil:
        self.stop = RUNNING
        self.next_poll = ticks + (0 if self.eager else POLL_TICKS)
        self.conflicts = self.propagations = UINT64_MAX
        self.deadline = now + time_limit
        self.next_visit = now + VISIT_SECONDS
        if load_flag(&self.interrupted):
            self.stop = INTERRUPT
        elif time_limit <= 0:
            self.stop = TIME_LIMIT

    cdef void poll(self, uint64_t ticks) noexcept nogil:
        cdef double now = seconds()
        self.next_poll = ticks + (EAGER_TICKS if self.eager else POLL_TICKS)
        if self.stop:
            return
        if load_flag(&self.interrupted):
            self.stop = INTERRUPT
        elif now >= self.deadline:
            self.stop = TIME_LIMIT
        elif now >= self.next_visit or self.eager or load_flag(&self.hurried):
            store_flag(&self.hurried, False)
            visit(self, now)

    cdef void check_signals(self) noexcept:
        """An exception waits in `error` until the search has come to a safe stop."""
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.error = error
            self.stop = INTERRUPT
