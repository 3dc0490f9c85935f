"""Steers stable search towards its longest trails, and now and then starts it somewhere else.

Target phases and rephasing are from Biere and Fleury (POS 2020). The cycle follows Kissat's.
"""

from satcore._core.state cimport Context

cdef void record_trail(Context context) noexcept nogil
cdef int rephase(Context context) except -1 nogil


cdef inline bint rephase_due(Context context) noexcept nogil:
    return (
        context.schedule.stable
        and context.counters.conflicts >= context.schedule.next_rephase
        and context.settings.rephase
    )
