"""Restarts: in focused mode when glue is rising, in stable mode by reluctant doubling.

Moving averages of glue are from Biere and Fröhlich (POS 2015), the sequence from Luby, Sinclair and
Zuckerman (1993), and reusing the trail from van der Tak, Ramos and Heule (JSAT 2011). The windows and
the margin follow Kissat's.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Mode, update_average

cdef enum:
    FAST_WINDOW = 33
    SLOW_WINDOW = 100000
    # In a huge formula, getting back to a conflict is costly. The next restart then waits a multiple of that.
    CHEAP_RESTART = 20000  # ticks
    RESTART_PAYBACK = 4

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
    if context.schedule.restart_ticks:
        context.schedule.next_restart_ticks = context.counters.search_ticks + RESTART_PAYBACK * (
            max(context.counters.search_ticks - context.schedule.restart_ticks, <uint64_t>CHEAP_RESTART)
            - CHEAP_RESTART
        )
        context.schedule.restart_ticks = 0


cdef inline bint restart_due(Context context) noexcept nogil:
    cdef double margin = 1.1  # less would restart on noise
    cdef Mode* mode = context.mode()
    return (
        context.counters.conflicts >= context.schedule.next_restart
        and context.counters.search_ticks >= context.schedule.next_restart_ticks
        and context.trail.level > context.query.assumptions.size
        and (context.schedule.stable or mode.fast_glue.value > margin * mode.slow_glue.value)
    )
