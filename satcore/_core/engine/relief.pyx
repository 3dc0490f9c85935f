"""What an engine does at its memory limit: it gives up what it can do without, and then goes on.

The limit stops a task as any other does, so nothing is under way when the memory is freed.
"""

from libc.stdint cimport uint64_t

from satcore._core.constraints cimport Store
from satcore._core.loop cimport Request, Task, first_model_task, next_model_task
from satcore._core.search cimport drop_most_learned
from satcore._core.state cimport MEMORY_LIMIT, RUNNING, UNKNOWN, Context, Usage, has_memory_for


cdef void charge_input(Context context) noexcept nogil:
    """Adding clauses never fails for the limit. What they take is charged afterwards."""
    cdef Usage* usage = context.limits.usage
    context.intake.pending.charge_to(usage)
    context.intake.original.charge_to(usage)
    context.intake.guarded.charge_to(usage)
    context.intake.original_constraints.charge_to(usage)
    context.intake.guarded_constraints.charge_to(usage)
    if context.store is not None:
        (<Store>context.store).pending.charge_to(usage)


cdef int relieve(Context context) except -1 nogil:
    """Returns whether it is then clear of the limit."""
    context.counters.memory_reliefs += 1
    with gil:
        context.specialists = context.simplifiers = None  # the simplifiers come back, with empty tables
    context.intake.forget_input()
    if not context.intake.waiting() and not context.settings.algorithm:
        drop_most_learned(context)
    return has_memory_for(context.limits.usage, 0)


cdef int run_with_relief(Context context, Request request, Task task) except -1 nogil:
    """It gives up if one relief follows another so soon that the search would only crawl."""
    cdef uint64_t next_relief = 0
    cdef int answer
    context.intake.pending.trim()
    charge_input(context)
    while True:
        answer = task(context, request)
        if answer != UNKNOWN or context.limits.stop != MEMORY_LIMIT:
            return answer
        context.limits.stop = RUNNING
        if not relieve(context) or context.counters.ticks < next_relief:
            context.limits.stop = MEMORY_LIMIT
        if context.limits.stop:
            return UNKNOWN
        next_relief = context.counters.ticks + context.formula_words()
        if task == next_model_task:
            task = first_model_task
