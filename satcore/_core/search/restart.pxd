"""Restarts: in focused mode when glue is rising, in stable mode by reluctant doubling.

Moving averages of glue are from Biere and Fröhlich (POS 2015), the sequence from Luby, Sinclair and
Zuckerman (1993), and reusing the trail from van der Tak, Ramos and Heule (JSAT 2011). The windows and
the margin follow Kissat's.
"""

from libc.stdint cimport uint32_t

from satcore._core.state cimport Context, Mode, update_average

cdef enum:
    FAST_WINDOW = 33
    SLOW_WINDOW = 100000

cdef void start_restarts(Context context) noexcept nogil
cdef void restart(Context context) noexcept nogil


cdef inline void note_glue(Context context, uint32_t glue) noexcept nogil:
    cdef Mode* mode = context.mode()
    update_average(&mode.fast_glue, glue, FAST_WINDOW)
    update_average(&mode.slow_glue, glue, SLOW_WINDOW)
    update_average(
        &mode.decision_rate,
        context.counters.decisions - context.schedule.decisions_at_conflict,
        SLOW_WINDOW,
    )
    context.schedule.decisions_at_conflict = context.counters.decisions


cdef inline bint restart_due(Context context) noexcept nogil:
    cdef double margin = 1.1  # less would restart on noise
    cdef Mode* mode = context.mode()
    return (
        context.counters.conflicts >= context.schedule.next_restart
        and context.trail.level > context.query.assumptions.size
        and (context.schedule.stable or mode.fast_glue.value > margin * mode.slow_glue.value)
    )
