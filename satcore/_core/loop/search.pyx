from libc.stdint cimport uint64_t

from satcore._core.portable cimport CHECKED
from satcore._core.search cimport (
    analyze, check_satisfied, check_watches, clean_up, collect_reasons, decide, decided_externally,
    follow_phases, load_pending, mode_switch_due, propagate_all, reasons_pile_up, reduce, reduce_due,
    rephase, rephase_due, restart, restart_due, start_mode, start_reductions, switch_mode, try_lucky
)
from satcore._core.state cimport ATTACHED, SATISFIABLE, UNKNOWN, UNSATISFIABLE, simplify_interval

# Uses from this folder: inprocessing, query, sharing

cdef enum:
    # Where conflicts are slow to come, as in a huge formula, ticks start a simplification instead.
    FIRST_TICKS = 10000000
    FIRST_STREAM_TICKS = 200000
    WORDS_PER_QUERY = 8000
    NORMAL_INTERVAL = 200  # a shorter `simplify_interval` speeds up all that is scheduled by ticks


cdef void start_schedule(Context context) noexcept nogil:
    context.random = context.settings.seed
    context.limits.speedup = max(1.0, NORMAL_INTERVAL / simplify_interval(&context.settings))
    context.schedule.next_rephase = context.settings.rephase_interval
    context.schedule.next_random = context.settings.mode_interval // 2
    context.schedule.next_simplify = context.settings.simplify_interval
    start_mode(context)
    start_reductions(context)


cdef inline bint satisfied(Context context) noexcept nogil:
    return (
        context.trail.size == context.variables
        and context.trail.level >= context.query.assumptions.size
    )


cdef bint may_try_lucky(Context context) noexcept nogil:
    """Whether to try trivial assignments: only before any search, and if the user steers nothing."""
    return context.settings.lucky and not (
        context.counters.decisions
        or context.trail.level
        or context.query.assumptions.size
        or context.query.priorities.size
        or context.query.hinted.size
        or context.constraints.external
    )


cdef bint simplify_due(Context context) noexcept nogil:
    """In a stream it comes early, since each variable that goes is a gain for every later query.

    That does not pay if each query adds many clauses, as in bounded model checking.
    """
    cdef uint64_t words = context.formula_words()
    cdef bint early = in_stream(context) and words < WORDS_PER_QUERY * context.counters.solves
    cdef uint64_t wait = 3 * words + (FIRST_STREAM_TICKS if early else FIRST_TICKS)
    return not context.settings.plain and (
        context.counters.conflicts >= context.schedule.next_simplify and not context.presumed_easy()
        or context.counters.search_ticks >= context.schedule.next_simplify_ticks + wait
    )


cdef int search(Context context) except -1 nogil:
    """Returns an Answer. UNSATISFIABLE without `inconsistent` means that an assumption failed."""
    cdef uint64_t ticks
    cdef bint consistent
    if not load_pending(context):
        return UNKNOWN
    if context.inconsistent:
        return UNSATISFIABLE
    if context.settings.algorithm:
        return context.textbook.run(context)
    clean_up(context)
    if context.intake.stage == ATTACHED and may_try_lucky(context) and not context.out_of_budget():
        try_lucky(context)

    while not context.inconsistent:
        if context.intake.waiting():  # a constraint has added clauses, or a round was stopped half-way
            if context.stopping() or not load_pending(context):
                return UNKNOWN
            continue
        ticks = context.counters.ticks
        consistent = propagate_all(context)
        if not consistent:
            analyze(context)
        context.counters.search_ticks += context.counters.ticks - ticks

        if context.intake.waiting():
            continue
        elif consistent and satisfied(context):
            if CHECKED:
                check_satisfied(context)
            return SATISFIABLE
        elif context.out_of_budget() and not context.inconsistent:
            return UNKNOWN
        elif not consistent:
            continue
        elif reduce_due(context):
            reduce(context)
            if CHECKED:
                check_watches(context)
        elif reasons_pile_up(context):
            collect_reasons(context)
        elif mode_switch_due(context) and not context.presumed_easy():
            switch_mode(context)
        elif restart_due(context):
            restart(context)
            if import_due(context):
                import_shared(context)
        elif swap_due(context):
            swap_with_pool(context)
            if import_overdue(context):
                import_shared(context)
        elif rephase_due(context) and not context.presumed_easy():
            if rephase(context):
                follow_phases(context)
        elif simplify_due(context):
            simplify(context)
        elif not decided_externally(context) and not decide(context):
            return UNSATISFIABLE
    return UNSATISFIABLE
