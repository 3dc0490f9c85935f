"""The order of the specialists and simplifiers, which run in rounds between stretches of search.

(Järvisalo, Heule and Biere, "Inprocessing Rules", IJCAR 2012.)
"""

from satcore._constraints.store cimport store_of
from satcore._loop.scheduler cimport Scheduler
from satcore._proof.lemmas cimport trace_input
from satcore._proof.trace cimport EXTENDED, can_trace
from satcore._search.backtrack cimport return_to_root
from satcore._search.constraint cimport freeze_constraints
from satcore._search.invariants cimport check_watches
from satcore._state.context cimport QUERIED, Context
from satcore._state.counters cimport Counters
from satcore._state.module cimport Module, load_module
from satcore._state.portable cimport CHECKED
from satcore._state.schedule cimport growing
from satcore._state.settings cimport Settings, simplify_interval
from satcore._state.stack cimport Stack
from satcore._state.types cimport Variable, variable_of
from satcore._structure.specialist cimport Specialist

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
from satcore._structure.counting import Counting
from satcore._structure.few_inputs import FewInputs
from satcore._structure.hidden_symmetry import HiddenSymmetry
from satcore._structure.parity import ExactParity, LateParity, Parity
from satcore._structure.symmetry import SymmetryBreaking
from satcore._structure.transfer import WeightTransfer


cdef list plan_round(Scheduler turns, Context context):
    """Returns the specialists that prove what they find in the input."""
    cdef Settings* on = &context.settings
    cdef Counters* time = &context.counters
    store = store_of(context)
    substitution, subsumption, elimination = Substitution(), Subsumption(), Elimination()
    factoring, circuit = Factoring(), Circuit()
    parity, counting, exact_parity = Parity(store), Counting(), ExactParity()

    # Specialists come first: what they look for is plainest before anything is simplified.
    turns.add(LateParity(store), on.parity, &time.parity_seconds)
    turns.add(parity, on.parity, &time.parity_seconds)
    turns.add(counting, on.counting, &time.counting_seconds)
    turns.add(exact_parity, on.parity, &time.parity_seconds)
    turns.add(HiddenSymmetry(), on.symmetry, &time.symmetry_seconds)
    turns.add(SymmetryBreaking(), on.symmetry, &time.symmetry_seconds)
    turns.add(FewInputs(), on.simulate, &time.simulate_seconds)
    turns.add(WeightTransfer(), on.local_search and on.walk, &time.local_search_seconds)
    if context.intake.original_constraints.size:  # plain clauses need not wait for the import
        refutation = load_module("satcore._optimize.refuting", "SumRefutation", context)
        turns.add(refutation, on.core_guided, &time.core_guided_seconds)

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
    return [parity, exact_parity] * on.parity + [counting] * on.counting


cdef void freeze(Context context, Stack literals) noexcept nogil:
    cdef size_t index
    for index in range(literals.size):
        context.flags[variable_of(literals.items[index])] |= QUERIED


cdef int simplify(Context context, Scheduler scheduler) except -1 nogil:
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
    scheduler.run_round(context)
    for variable in range(context.variables):
        context.flags[variable] &= ~QUERIED
    if CHECKED:
        check_watches(context)
    return 0


cdef class Inprocessing(Module):
    cdef Scheduler scheduler
    cdef list provers      # the specialists that derive from the input, if there is a proof
    cdef bint holds_input  # the proof has a second copy of it for them, which no simplifier deletes

    def __cinit__(self, Context context):
        self.scheduler = Scheduler()
        provers = plan_round(self.scheduler, context)
        self.provers = provers if context.proof.enabled and can_trace(context, EXTENDED) else []

    cdef int hold_input_while_needed(self, Context context) except -1 with gil:
        cdef Specialist prover
        self.provers = [prover for prover in self.provers if prover.needs_input_in_proof(context)]
        if self.holds_input != bool(self.provers) and not context.inconsistent:
            trace_input(context, context.intake.original, self.holds_input)
            self.holds_input = not self.holds_input
        return 0

    cdef int run(self, context) except -1 nogil:
        if (<Context>context).proof.enabled:
            self.hold_input_while_needed(<Context>context)
        return simplify(<Context>context, self.scheduler)
