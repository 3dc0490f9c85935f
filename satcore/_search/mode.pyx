from libc.stdint cimport UINT64_MAX, uint64_t

from satcore._search.backtrack cimport backtrack
from satcore._search.restart cimport start_restarts
from satcore._state.schedule cimport growing
from satcore._state.types cimport Variable, positive


cdef void start_mode(Context context) noexcept nogil:
    context.schedule.stable = context.settings.mode == ONLY_STABLE
    context.schedule.mode_end = UINT64_MAX
    if context.settings.mode == BOTH:
        context.schedule.mode_end = context.settings.mode_interval
    start_restarts(context)


cdef void offer_all_variables(Context context) noexcept nogil:
    """Backtracking keeps only the current mode's order complete. This completes it anew."""
    cdef Variable variable
    context.queue.cursor = context.queue.front()
    if context.schedule.stable:
        for variable in range(context.variables - 1, 0, -1):
            if not context.trail.values[positive(variable)]:
                context.heap.insert(variable)


cdef void switch_mode(Context context) noexcept nogil:
    """A stable phase gets as many ticks as the focused one before it used."""
    cdef uint64_t ticks = context.counters.search_ticks
    backtrack(context, <unsigned>context.query.assumptions.size)
    context.counters.mode_switches += 1
    context.schedule.stable = not context.schedule.stable
    if context.schedule.stable:
        context.schedule.mode_end = 2 * ticks - context.schedule.mode_start + 1
    else:
        context.schedule.mode_end = context.counters.conflicts + growing(
            context.settings.mode_interval, context.counters.mode_switches // 2 + 1, 4
        )
    context.schedule.mode_start = ticks
    offer_all_variables(context)
    start_restarts(context)
