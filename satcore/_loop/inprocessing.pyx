"""The order of the simplifiers, which run in rounds between stretches of search.

Specialists come first in each round: what they look for is plainest before anything is simplified.

(Järvisalo, Heule and Biere, "Inprocessing Rules", IJCAR 2012.)
"""

from satcore._loop.scheduler cimport Scheduler
from satcore._loop.search cimport load_part
from satcore._search.backtrack cimport return_to_root
from satcore._search.constraint cimport freeze_constraints
from satcore._search.invariants cimport check_watches
from satcore._state.context cimport QUERIED, Context
from satcore._state.counters cimport Counters
from satcore._state.module cimport Module
from satcore._state.portable cimport CHECKED
from satcore._state.schedule cimport growing
from satcore._state.settings cimport Settings, simplify_interval
from satcore._state.stack cimport Stack
from satcore._state.types cimport Variable, variable_of

from satcore._simplify.circuit import Circuit
from satcore._simplify.congruence import Congruence
from satcore._simplify.eliminate import Elimination
from satcore._simplify.factor import Factoring, PairFactoring
from satcore._simplify.neighbours import NeighbourSweeping
from satcore._simplify.probe import Probing
from satcore._simplify.substitute import Substitution
from satcore._simplify.subsume import Subsumption
from satcore._simplify.sweep import Sweeping
from satcore._simplify.transitive import TransitiveReduction
from satcore._simplify.vivify import Vivification


cdef int plan_round(Scheduler turns, Context context) except -1:
    cdef Settings* on = &context.settings
    cdef Counters* time = &context.counters
    substitution, subsumption, elimination = Substitution(), Subsumption(), Elimination()
    factoring, circuit = Factoring(), Circuit()

    # New equivalences are worth nothing until they are substituted, so those turns are free.
    turns.add(substitution, on.substitute, &time.substitute_seconds)
    turns.add(Congruence(circuit), on.congruence, &time.congruence_seconds)
    turns.follow_up(substitution, free=True)
    turns.add(Sweeping(circuit), on.sweep, &time.sweep_seconds)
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
    return 0


cdef void freeze(Context context, Stack literals) noexcept nogil:
    cdef size_t index
    for index in range(literals.size):
        context.flags[variable_of(literals.items[index])] |= QUERIED


cdef int simplify(Context context, Module specialists, Scheduler scheduler) except -1 nogil:
    """Spares the variables of this query, and those of any other since the last round."""
    cdef Variable variable
    context.counters.simplifications += 1
    context.schedule.next_simplify = context.counters.conflicts + 1 + growing(
        simplify_interval(&context.settings), context.counters.simplifications, 1
    )
    context.schedule.next_simplify_ticks = 2 * context.counters.search_ticks
    if not return_to_root(context):
        return 0
    freeze_constraints(context)
    freeze(context, context.query.assumptions)
    freeze(context, context.query.projection)
    if specialists is not None:
        specialists.run(context)
    if not context.trail.level:  # or else a specialist has put a model on the trail
        scheduler.run_round(context)
    for variable in range(context.variables):
        context.flags[variable] &= ~QUERIED
    if CHECKED:
        check_watches(context)
    return 0


cdef class Inprocessing(Module):
    cdef Scheduler scheduler
    cdef Module specialists  # None while every query has been easy

    def __cinit__(self, Context context):
        self.scheduler = Scheduler()
        plan_round(self.scheduler, context)

    cdef int load_specialists(self, Context context) except -1 with gil:
        self.specialists = load_part(context, "satcore._loop.specialists", "Specialists")
        return self.specialists is not None

    cdef int run(self, context) except -1 nogil:
        cdef bint wanted = (<Context>context).one_shot or not (<Context>context).presumed_easy()
        if wanted and self.specialists is None and not self.load_specialists(<Context>context):
            return 0
        return simplify(<Context>context, self.specialists, self.scheduler)
