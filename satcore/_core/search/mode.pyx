from libc.stdint cimport UINT64_MAX, uint64_t

from satcore._core.state cimport Variable, growing_interval, positive

# Uses from this folder: backtrack, restart

# Frequent restarts pay only if they lower the glue. These are ratios of stable search's glue to focused
# search's.
cdef double SLIGHT_GAIN = 1.25
cdef double CLEAR_GAIN = 1.6
cdef double MOST_LEANING = 4
cdef double FOLLOWER_LEANING = 10
cdef double SPLITTING_LEANING = 0.25  # most disjuncts of an output are refuted
# Where each conflict takes this many ticks, as in plans and schedules, stable search does far better.
cdef double COSTLY_CONFLICT = 12000
cdef double COSTLY_LEANING = 8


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


cdef double stable_leaning(Context context, uint64_t ticks) noexcept nogil:
    """How many ticks a stable phase gets for each of the `ticks` of the focused phase before it.

    Where restarts hardly lower the glue, stable search is better on unsatisfiable formulas too, and gets
    more. Where they lower it much, stable search is still better on satisfiable ones, so only a follower
    in a portfolio may give it the shorter phases.
    """
    cdef double focused = context.schedule.modes[0].slow_glue.value
    cdef double stable = context.schedule.modes[1].slow_glue.value
    cdef double conflicts = context.counters.conflicts - context.schedule.conflicts_at_mode_start
    if context.query.disjuncts.size:
        return SPLITTING_LEANING
    cdef bint is_no_circuit = context.schedule.gates_read and not context.schedule.is_circuit
    if is_no_circuit and ticks > COSTLY_CONFLICT * conflicts:
        return COSTLY_LEANING
    if not focused or not stable:
        return 1
    cdef double doubt = min(1.0, max(0.0, (CLEAR_GAIN - stable / focused) / (CLEAR_GAIN - SLIGHT_GAIN)))
    if context.exchange.following():
        return FOLLOWER_LEANING if doubt > 0.5 else 1 / FOLLOWER_LEANING
    return 1 + doubt * (MOST_LEANING - 1)


cdef void switch_mode(Context context) noexcept nogil:
    cdef uint64_t ticks = context.counters.search_ticks, used = ticks - context.schedule.mode_start
    backtrack(context, <unsigned>context.query.assumptions.size)
    context.counters.mode_switches += 1
    context.schedule.stable = not context.schedule.stable
    if context.schedule.stable:
        context.schedule.mode_end = ticks + <uint64_t>(stable_leaning(context, used) * used) + 1
    else:
        context.schedule.mode_end = context.counters.conflicts + growing_interval(
            context.settings.mode_interval, context.counters.mode_switches // 2 + 1, 4
        )
    context.schedule.mode_start = ticks
    context.schedule.conflicts_at_mode_start = context.counters.conflicts
    offer_all_variables(context)
    start_restarts(context)
