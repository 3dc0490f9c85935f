from satcore._core.portable cimport CHECKED
from satcore._core.search cimport check_watches, freeze_constraints, return_to_root
from satcore._core.state cimport (
    ATTACHED, QUERIED, Context, Counters, Settings, Stack, Variable, growing_interval, simplify_interval,
    variable_of
)

from satcore._core.simplify import (
    Circuit, Congruence, Elimination, Factoring, NeighbourSweeping, OutputSplitting, PairFactoring, Probing,
    Simulation, Substitution, Subsumption, Sweeping, TransitiveReduction, Vivification
)

# Uses from this folder: scheduler


cdef int plan_simplifiers(Context context) except -1 with gil:
    cdef Scheduler turns = Scheduler()
    cdef Settings* on = &context.settings
    cdef Counters* time = &context.counters
    substitution, subsumption, elimination = Substitution(), Subsumption(), Elimination()
    factoring, circuit, simulation = Factoring(), Circuit(), Simulation()

    # New equivalences are worth nothing until they are substituted, so those turns are free.
    turns.add(substitution, on.substitute, &time.substitute_seconds)
    turns.add(Congruence(circuit), on.congruence, &time.congruence_seconds)
    turns.follow_up(substitution, free=True)
    turns.add(OutputSplitting(circuit, simulation), on.split_outputs, &time.split_seconds)
    turns.add(Sweeping(circuit, simulation), on.sweep, &time.sweep_seconds)
    turns.follow_up(substitution, free=True)
    turns.add(Probing(), on.probe, &time.probe_seconds)
    turns.add(Vivification(), on.vivify, &time.vivify_seconds)
    turns.add(TransitiveReduction(), on.transitive, &time.transitive_seconds)
    turns.add(NeighbourSweeping(), on.sweep, &time.sweep_seconds)
    turns.follow_up(substitution, free=True)
    turns.add(PairFactoring(factoring), on.factor, &time.factor_seconds)
    turns.add(subsumption, on.subsume, &time.subsume_seconds)
    turns.add(elimination, on.eliminate, &time.eliminate_seconds)
    turns.follow_up(subsumption, free=False)
    turns.follow_up(elimination, free=False)
    turns.add(factoring, on.factor, &time.factor_seconds)
    context.simplifiers = turns
    return 0


cdef void freeze_literals(Context context, Stack literals) noexcept nogil:
    cdef size_t index
    for index in range(literals.size):
        context.flags[variable_of(literals.items[index])] |= QUERIED


cdef int simplify(Context context) except -1 nogil:
    """Runs one round. It eliminates no variable of this query, or of any query since the last round."""
    cdef Variable variable
    if context.simplifiers is None:
        plan_simplifiers(context)
    context.counters.simplifications += 1
    context.schedule.next_simplify = context.counters.conflicts + 1 + growing_interval(
        simplify_interval(&context.settings), context.counters.simplifications, 1
    )
    context.schedule.next_simplify_ticks = 2 * context.counters.search_ticks
    if not return_to_root(context):
        return 0
    freeze_constraints(context)
    freeze_literals(context, context.query.assumptions)
    freeze_literals(context, context.query.projection)
    freeze_literals(context, context.query.disjuncts)
    if context.specialists is not None:
        context.specialists.run(context)
    if not context.trail.level:  # or else a specialist has put a model on the trail
        context.simplifiers.run(context)
    for variable in range(context.variables):
        context.flags[variable] &= ~QUERIED
    if context.intake.stage == ATTACHED and not context.constraints.count and not context.inconsistent:
        context.trim()
    if CHECKED:
        check_watches(context)
    return 0
