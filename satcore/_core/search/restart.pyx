from libc.math cimport log10
from libc.stdint cimport uint64_t

from satcore._core.state cimport Schedule, Variable, variable_of

# Uses from this folder: backtrack, decide, disjuncts

cdef enum:
    LONGEST_RELUCTANCE = 1024  # in intervals; the doubling then starts over


cdef void schedule_restart(Context context) noexcept nogil:
    cdef uint64_t interval = <uint64_t>log10(context.counters.restarts + 10)
    if context.schedule.stable:
        interval = context.settings.restart_interval * context.schedule.reluctant_length
    context.schedule.next_restart = context.counters.conflicts + interval


cdef void start_restarts(Context context) noexcept nogil:
    context.schedule.reluctant_index = context.schedule.reluctant_length = 1
    schedule_restart(context)


cdef void double_reluctantly(Schedule* schedule) noexcept nogil:
    """Knuth's way to step through Luby's sequence 1, 1, 2, 1, 1, 2, 4..."""
    if schedule.reluctant_index & (0 - schedule.reluctant_index) == schedule.reluctant_length:
        schedule.reluctant_index += 1
        schedule.reluctant_length = 1
    elif schedule.reluctant_length < LONGEST_RELUCTANCE:
        schedule.reluctant_length *= 2
    else:
        schedule.reluctant_index = schedule.reluctant_length = 1


cdef bint outranks(Context context, Variable first, Variable second) noexcept nogil:
    if context.schedule.stable:
        return context.heap.scores[first] > context.heap.scores[second]
    return context.queue.links[first].stamp > context.queue.links[second].stamp


cdef void restart(Context context) noexcept nogil:
    """Keeps the levels that the search would only decide again."""
    cdef uint32_t level = <uint32_t>context.query.assumptions.size
    cdef Variable next_decision
    cdef bint is_splitting = context.query.disjuncts.size, goes_on = keeps_disjunct(context)
    level += goes_on
    if context.settings.reuse_trail and (goes_on or not is_splitting):
        next_decision = most_active(context)
        while level < context.trail.level and outranks(
            context, variable_of(context.trail.levels[level + 1].decision), next_decision
        ):
            level += 1
            context.counters.reused_levels += 1
    backtrack(context, level)
    context.counters.restarts += 1
    context.schedule.restart_ticks = context.counters.search_ticks
    if context.schedule.stable:
        double_reluctantly(&context.schedule)
    schedule_restart(context)
