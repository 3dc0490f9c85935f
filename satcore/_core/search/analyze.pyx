from libc.stdint cimport uint32_t

from satcore._core.state cimport (
    BINARY_CONFLICT, GARBAGE, LEARNED, NONE, SEEN, Assignment, Clause, Level, Literal, Reference,
    binary_reason, cause_of, clause_reason, is_binary, literals_of, negation, ticks_to_read, variable_of
)

# Uses from this folder: backtrack, bump, clauses, constraint, learn, minimize, rephase, restart

cdef enum:
    ANALYSIS_LAZY_EFFORT = 1 << 21  # that may go into the reasons for one conflict

cdef enum Outcome:
    DERIVED       # `analysis.clause` is the clause to learn
    STRENGTHENED  # `trail.conflict` is another conflict to analyze
    TOO_COSTLY      # the lazy reasons would take too long to make

cdef struct Resolvent:
    uint32_t unresolved  # literals of the conflict's level
    uint32_t size        # of the clause: the others, and one for the implication point
    uint32_t seen


cdef int watch_highest(Context context, Reference reference) except -1 nogil:
    """Has a conflict watch its highest literals, so that any backtrack frees the watches first."""
    cdef Clause* clause = context.arena.at(reference)
    cdef Literal* literals = literals_of(clause)
    cdef Literal first = literals[0], second = literals[1]
    if context.trail.level_of(first) == context.trail.level_of(second) == context.trail.level:
        return 0
    raise_highest(context, literals, clause.size)
    cdef bint same_watches = literals[0] in (first, second) and literals[1] in (first, second)
    if same_watches or clause.flags & GARBAGE:
        return 0
    context.watches.unwatch(first, reference)
    context.watches.unwatch(second, reference)
    return watch_clause(context, reference)


cdef inline bint resolve_in(
    Context context, Assignment[::1] assignments, Resolvent* resolvent, Literal literal
) noexcept nogil:
    """Adds a false literal to the resolvent. Returns false for one of the root, which is left out."""
    cdef Assignment* assignment = &assignments[variable_of(literal)]
    cdef Level* level
    if not assignment.level:
        return False
    if assignment.mark:
        return True
    assignment.mark = SEEN
    context.analysis.seen[resolvent.seen] = variable_of(literal)
    resolvent.seen += 1
    if assignment.level == context.trail.level:
        resolvent.unresolved += 1
        return True
    context.analysis.clause[resolvent.size] = literal
    resolvent.size += 1
    level = &context.trail.levels[assignment.level]
    if not level.count:
        context.analysis.levels[context.analysis.level_count] = assignment.level
        context.analysis.level_count += 1
        level.earliest = level.latest = assignment.position
    level.count += 1
    level.earliest = min(level.earliest, assignment.position)
    level.latest = max(level.latest, assignment.position)
    return True


cdef inline uint32_t resolve_with(
    Context context, Assignment[::1] assignments, Resolvent* resolvent, Clause* clause, uint32_t first
) noexcept nogil:
    """Returns how many of the clause's literals from `first` on are above the root."""
    cdef uint32_t index, count = 0
    context.counters.ticks += ticks_to_read(clause)
    if clause.flags & LEARNED:
        bump_clause(context, clause)
    for index in range(first, clause.size):
        count += resolve_in(context, assignments, resolvent, literals_of(clause)[index])
    return count


cdef inline bint may_strengthen(Context context, Clause* clause) noexcept nogil:
    """Changing an input clause could hide its gate from congruence closure, which needs them all."""
    return (
        context.settings.otfs
        and not clause.flags & GARBAGE
        and (clause.flags & LEARNED or context.schedule.gates_read or not context.settings.congruence)
    )


cdef int strengthen_reason(Context context, Reference reference, bint subsumes) except -1 nogil:
    """Strengthening on the fly: the resolvent equals this reason without its implied literal.

    So the reason loses that literal, and becomes the new conflict.
    """
    cdef Clause* clause = context.arena.at(reference)
    cdef Reference conflict = context.trail.conflict
    cdef Literal* literals = &context.analysis.spare[0]
    cdef uint32_t index, size = 0
    for index in range(1, clause.size):
        if context.trail.level_of(literals_of(clause)[index]):
            literals[size] = literals_of(clause)[index]
            size += 1
    raise_highest(context, literals, size)
    if subsumes and conflict != BINARY_CONFLICT and not context.arena.at(conflict).flags & GARBAGE:
        if not context.arena.at(conflict).flags & LEARNED:
            context.arena.make_irredundant(reference)
        drop_clause(context, conflict)
    context.trail.conflict = replace_clause(context, reference, literals, size)
    literals_of(context.arena.at(BINARY_CONFLICT))[0] = literals[0]
    literals_of(context.arena.at(BINARY_CONFLICT))[1] = literals[1]
    context.counters.strengthened_on_the_fly += 1
    return 0


cdef int derive_first_uip(Context context) except -1 nogil:
    """Returns an `Outcome`."""
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef Literal[::1] trail = context.trail.literals
    cdef Resolvent resolvent = Resolvent(unresolved=0, size=1, seen=0)
    cdef uint32_t position = context.trail.size, level = context.trail.level
    cdef uint32_t size, reason_size, steps = 0
    cdef size_t limit = lazy_effort(context) + ANALYSIS_LAZY_EFFORT
    cdef Assignment* assignment
    cdef Clause* clause = context.arena.at(context.trail.conflict)
    cdef uint32_t conflict_size = resolve_with(context, assignments, &resolvent, clause, 0)
    while True:
        position -= 1
        assignment = &assignments[variable_of(trail[position])]
        if not assignment.mark or assignment.level != level:
            continue
        resolvent.unresolved -= 1
        if not resolvent.unresolved:
            break
        steps += 1
        if is_binary(assignment.reason):
            resolve_in(context, assignments, &resolvent, cause_of(assignment.reason))
            continue
        if is_too_costly(context, assignment, limit):
            context.analysis.seen_count = resolvent.seen
            return TOO_COSTLY
        require_clause(context, assignment)
        clause = context.arena.at(cause_of(assignment.reason))
        reason_size = resolve_with(context, assignments, &resolvent, clause, 1)
        size = resolvent.unresolved + resolvent.size - 1
        if size > 1 and size == reason_size and may_strengthen(context, clause):
            context.analysis.seen_count = resolvent.seen
            strengthen_reason(
                context, cause_of(assignment.reason), steps == 1 and size < conflict_size
            )
            return STRENGTHENED
    context.analysis.clause[0] = negation(trail[position])
    context.analysis.size = resolvent.size
    context.analysis.seen_count = resolvent.seen
    return DERIVED


cdef void clear_marks(Context context) noexcept nogil:
    cdef Assignment[::1] assignments = context.trail.assignments
    cdef uint32_t index
    for index in range(context.analysis.seen_count):
        assignments[context.analysis.seen[index]].mark = 0
    for index in range(context.analysis.judged_count):
        assignments[context.analysis.judged[index]].mark = 0
    for index in range(context.analysis.level_count):
        context.trail.levels[context.analysis.levels[index]].count = 0
    context.analysis.seen_count = context.analysis.judged_count = context.analysis.level_count = 0


cdef uint32_t glue_of_learned(Context context) noexcept nogil:
    """The levels of assumptions do not count: no search can choose them differently."""
    cdef uint32_t skipped = 0, count = context.analysis.level_count
    while skipped < count and context.analysis.levels[skipped] <= context.query.assumptions.size:
        skipped += 1
    return count - skipped


cdef int blame_decisions(Context context) except -1 nogil:
    """Learns that the decisions cannot all hold. That clause is weak, but it outlasts a restart."""
    cdef uint32_t level, size = 0
    for level in range(context.trail.level, 0, -1):
        if context.trail.levels[level].decision != NONE:
            context.analysis.clause[size] = negation(context.trail.levels[level].decision)
            size += 1
    if not size:
        return refute(context)
    context.analysis.size = size
    backtrack(context, context.trail.level_of(context.analysis.clause[0]))
    return learn_clause(context, size)


cdef int analyze(Context context) except -1 nogil:
    """Resolves `trail.conflict`: afterwards a new literal is implied, or the formula is refuted."""
    cdef Reference conflict
    cdef Literal* literals
    cdef uint32_t level, second_level, glue
    cdef int outcome
    context.counters.conflicts += 1
    while True:
        conflict = context.trail.conflict
        watch_highest(context, conflict)
        literals = literals_of(context.arena.at(conflict))
        level = context.trail.level_of(literals[0])
        second_level = context.trail.level_of(literals[1])
        if not level:
            return refute(context)
        if second_level < level:  # the conflict is itself the clause that analysis would learn
            backtrack(context, level - 1)
            context.trail.assign(
                literals[0],
                second_level,
                clause_reason(conflict) if conflict else binary_reason(literals[1]),
            )
            return 0
        backtrack(context, level)
        outcome = derive_first_uip(context)
        if outcome == DERIVED:
            break
        bump_variables(context)
        clear_marks(context)
        if outcome == TOO_COSTLY:
            return blame_decisions(context)

    minimize_clause(context)
    glue = glue_of_learned(context)
    note_glue(context, glue)
    if context.settings.bump_reasons:
        add_reason_side(context)
    bump_variables(context)
    clear_marks(context)
    if context.schedule.stable and not context.presumed_easy():
        record_trail(context)
    return learn_clause(context, glue)
