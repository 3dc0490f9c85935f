cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport UINT64_MAX

from satcore._core.portable cimport load_flag, seconds

from threading import get_ident, main_thread

# Uses from this folder: allowance

cdef enum:
    POLL_TICKS = 20000  # between a tenth of a millisecond and two, by how often the cache misses
    VISIT_POLLS = 1000  # a visitor waits for no more than these, whatever the clock says

# Taking the GIL can mean a wait of 5 ms, so it is done only as often as Ctrl-C needs.
cdef double VISIT_SECONDS = 0.02


cdef void call_visitor(Limits limits) noexcept with gil:
    limits.check_signals()
    limits.visit(False)


@cython.final
@cython.no_gc
cdef class Limits:
    def __cinit__(self):
        self.speedup = 1

    cdef void start(self, uint64_t ticks, double now, double time_limit) noexcept nogil:
        self.stop = RUNNING
        self.next_poll = ticks + <uint64_t>(POLL_TICKS / self.speedup)
        self.conflicts = self.propagations = UINT64_MAX
        self.counts_bind = False
        self.deadline = now + time_limit
        self.next_visit = now + VISIT_SECONDS
        self.polls = 0
        if load_flag(&self.interrupted):
            self.stop = INTERRUPT
        elif time_limit <= 0:
            self.stop = TIME_LIMIT

    cdef void poll(self, uint64_t ticks) noexcept nogil:
        cdef double now = seconds()
        self.next_poll = ticks + <uint64_t>(POLL_TICKS / self.speedup)
        self.polls += self.visitor is not None
        if self.stop:
            return
        if load_flag(&self.interrupted) or self.race_over and load_flag(self.race_over):
            self.stop = INTERRUPT
        elif now >= self.deadline:
            self.stop = TIME_LIMIT
        elif is_at_limit(self.usage):
            self.stop = MEMORY_LIMIT
        elif now >= self.next_visit or self.polls * self.speedup >= VISIT_POLLS:
            call_visitor(self)

    cdef void visit(self, bint at_start) noexcept:
        try:
            if self.visitor is None:
                if get_ident() != main_thread().ident:  # which alone handles signals
                    self.next_visit = INFINITY
                    return
            elif not self.stop and (wish := self.visitor(at_start)):
                self.stop = INTERRUPT if wish == "interrupt" else CALLBACK
        except BaseException as error:
            self.error = error
            self.stop = INTERRUPT
        self.next_visit = seconds() + VISIT_SECONDS
        self.polls = 0

    cdef void check_signals(self) noexcept:
        """An exception waits in `error` until the search has come to a safe stop."""
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.error = error
            self.stop = INTERRUPT
