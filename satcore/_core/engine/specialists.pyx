"""The order of the specialists, which run at the start of each round of simplification.

It stands above the search loop because one of them runs the optimizer, which calls the search.
"""

from satcore._core.constraints cimport store_of
from satcore._core.loop cimport Scheduler
from satcore._core.proof cimport EXTENDED, can_trace, trace_input
from satcore._core.state cimport Context, Counters, Routine, Settings
from satcore._core.structure cimport Specialist

from satcore._core.optimize import Budgets
from satcore._core.structure import (
    Counting, EncodedCounts, ExactParity, FewInputs, HiddenSymmetry, LateParity, Lookahead, Parity,
    SymmetryBreaking, WeightTransfer
)

# Uses from this folder: subproblems

cdef enum:
    MOST_HELD_WORDS = 1 << 22  # of the input. A second copy of more would burden the proof and its checker


cdef list plan_specialists(Scheduler turns, Scheduler symmetry_turns, Context context):
    """Returns the specialists that prove what they find in the input."""
    cdef Settings* on = &context.settings
    cdef Counters* time = &context.counters
    store = store_of(context)
    parity, counting, exact_parity, lookahead = Parity(store), Counting(), ExactParity(), Lookahead()
    turns.add(LateParity(store), on.parity, &time.parity_seconds)
    turns.add(parity, on.parity, &time.parity_seconds)
    turns.add(EncodedCounts(), on.counting, &time.counting_seconds)
    turns.add(counting, on.counting, &time.counting_seconds)
    turns.add(exact_parity, on.parity, &time.parity_seconds)
    for specialist in HiddenSymmetry(), SymmetryBreaking():
        turns.add(specialist, on.symmetry, &time.symmetry_seconds)
        symmetry_turns.add(specialist, on.symmetry, &time.symmetry_seconds)
    turns.add(WholeQuestion(), on.subproblems, &time.subproblem_seconds)
    turns.add(HardPart(), on.subproblems, &time.subproblem_seconds)
    turns.add(FewInputs(), on.simulate, &time.simulate_seconds)
    turns.add(WeightTransfer(), on.local_search and on.walk, &time.local_search_seconds)
    turns.add(Budgets(), on.budgets, &time.budget_seconds)
    turns.add(lookahead, on.lookahead, &time.lookahead_seconds)
    return [parity, exact_parity] * on.parity + [counting] * on.counting + [lookahead] * on.lookahead


cdef class Specialists(Routine):
    cdef Scheduler scheduler  # None while every query has been easy
    cdef Scheduler symmetry   # the turns of symmetry alone
    cdef bint only_symmetry
    cdef list provers         # those that derive from the input, if there is a proof
    cdef bint holds_input     # the proof has a second copy of the input for them, which no simplifier deletes

    cdef int plan(self, Context context) except -1 with gil:
        self.scheduler, self.symmetry = Scheduler(), Scheduler()
        provers = plan_specialists(self.scheduler, self.symmetry, context)
        if context.proof.enabled and context.intake.original_size() > MOST_HELD_WORDS:
            context.intake.forget_input()
        self.provers = provers if context.proof.enabled and can_trace(context, EXTENDED) else []
        return 0

    cdef bint have_work(self, Context context) except -1 with gil:
        cdef Scheduler scheduler = self.symmetry if self.only_symmetry else self.scheduler
        cdef size_t index
        return scheduler is None or any([
            scheduler.turns[index].enabled and (<Specialist>scheduler.techniques[index]).prepare(context)
            for index in range(scheduler.count)
        ])

    cdef int hold_input_while_needed(self, Context context) except -1 with gil:
        cdef Specialist prover
        self.provers = [prover for prover in self.provers if prover.needs_input_in_proof(context)]
        if self.holds_input != bool(self.provers) and not context.inconsistent:
            trace_input(context, context.intake.original.unpacked(), self.holds_input)
            self.holds_input = not self.holds_input
        return 0

    cdef int offer_models_again(self, Context context) except -1 with gil:
        """Returns whether one of them is now on the trail."""
        cdef Specialist specialist
        for specialist in self.scheduler.techniques:
            with nogil:
                if specialist.offer_model_again(context):
                    return True
        return False

    cdef int run(self, Context context) except -1 nogil:
        if self.scheduler is None:
            if context.presumed_easy() and not context.one_shot:
                return 0
            self.plan(context)
        if self.offer_models_again(context):
            return True
        if context.proof.enabled:
            self.hold_input_while_needed(context)
        return self.symmetry.run(context) if self.only_symmetry else self.scheduler.run(context)
