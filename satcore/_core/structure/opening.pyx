from libc.stdint cimport uint64_t

from satcore._core.portable cimport seconds
from satcore._core.proof cimport append_draft, open_draft, trace_input, trace_units
from satcore._core.simplify cimport Budget
from satcore._core.state cimport DSR, NO_SLOT, Context, Stack

# Uses from this folder: fixing, hidden_symmetry, specialist, symmetry

cdef enum:
    ALLOWANCES = 4  # the first turn is this many allowances long, and each later one doubles
    LONGEST_TURN = 12000000  # ticks, beside what its successes earn


cdef int run_opening_turns(Context main, SymmetrySpecialist specialist, Attempt attempt) except -1 nogil:
    cdef uint64_t end, ticks = <uint64_t>(ALLOWANCES * specialist.allowance)
    cdef Budget budget
    while ticks <= LONGEST_TURN:
        end = main.counters.ticks + ticks
        budget = Budget(end, specialist.bonus, end + specialist.most_bonus)
        if attempt.take_turn(main, &budget) or attempt.boost <= 1 or attempt.context.inconsistent:
            break
        ticks *= 2
    return 0


cdef bint is_affordable(Context main, SymmetrySpecialist specialist) noexcept:
    return 0 < specialist.price(main) <= ALLOWANCES * specialist.allowance


cdef int refute_cleaned(Context main) except -1:
    """Cleaning deletes clauses that the search would need, so its steps go into a draft."""
    cdef SymmetrySpecialist specialist = HiddenSymmetry()
    if main.query.given.size or not is_affordable(main, specialist):  # cleaning ignores assumptions
        return 0
    cdef Context workspace = new_workspace(main)
    open_draft(workspace, main)
    cdef Attempt attempt = specialist.start(main, workspace)
    cdef Stack clauses = main.intake.original.unpacked()
    with nogil:
        load_workspace(workspace, main, clauses)
        if not workspace.inconsistent and not main.stopping():
            trace_units(workspace)
            trace_input(workspace, clauses, True)  # the workspace has traced its own copies
            run_opening_turns(main, specialist, attempt)
        if workspace.inconsistent:
            append_draft(main, workspace)
            main.inconsistent = True
    return 0


cdef int break_symmetries(Context main) except -1:
    cdef SymmetrySpecialist specialist = SymmetryBreaking()
    if main.inconsistent or main.stopping() or not is_affordable(main, specialist):
        return 0
    cdef Context workspace = new_workspace(main)
    cdef Stack clauses = main.intake.original.unpacked()
    with nogil:
        load_workspace(workspace, main, clauses)
    if workspace.inconsistent or main.stopping():
        return 0
    workspace.proof = main.proof
    cdef Attempt attempt = specialist.start(main, workspace)
    with nogil:
        run_opening_turns(main, specialist, attempt)
        main.names.hidden.fill(workspace.names.hidden.size, NO_SLOT)
        take_findings(main, attempt, True)
    return 0


cdef int break_symmetry_first(Context main) except -1 with gil:
    cdef double start = seconds()
    refute_cleaned(main)
    break_symmetries(main)
    main.counters.symmetry_seconds += seconds() - start
    return 0


cdef int open_with_symmetry(Context context) except -1 nogil:
    """Does so only with a proof that has witnesses, and before the first clause is loaded."""
    if not context.proof.enabled or context.settings.proof_format != DSR or context.settings.algorithm:
        return 0
    if context.settings.symmetry and context.one_shot and not context.intake.loads:
        break_symmetry_first(context)
    return 0
