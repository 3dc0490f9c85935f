"""Alternates focused search, which is quick to refute, with stable search, quick to satisfy.

The idea is Oh's (SAT 2015), and the lengths of the focused phases follow Kissat's.
"""

from satcore._core.state cimport Context

cdef enum:  # values of the option `mode`
    BOTH = 0
    ONLY_FOCUSED = 1
    ONLY_STABLE = 2

cdef void start_mode(Context context) noexcept nogil
cdef void offer_all_variables(Context context) noexcept nogil
cdef void switch_mode(Context context) noexcept nogil


cdef inline bint mode_switch_due(Context context) noexcept nogil:
    if context.schedule.stable:
        return context.counters.search_ticks >= context.schedule.mode_end
    return context.counters.conflicts >= context.schedule.mode_end
