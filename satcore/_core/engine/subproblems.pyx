"""Hands a question that has become hard, or the part of it where the search is stuck, to a one-shot copy.

The copy's formula is an extract of the residual formula, so it has no guards or switches that would hide
its structure. It is asked only once, so it may break symmetries, while its owner keeps all its models.
If the copy is refuted, the owner gains the clause that forbids the assumptions on which the extract rests.
A model of the copy goes onto the owner's trail, where it is checked.

At first only the copy's specialists run, on what they would earn from the owner's search. The copy gets a
search of its own only if it knows more than its owner, as after it has broken symmetries.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.constraints cimport Store, store_of
from satcore._core.loop cimport search, start_schedule
from satcore._core.search cimport load_pending, return_to_root
from satcore._core.simplify cimport Budget, reconstruct
from satcore._core.state cimport (
    CONFLICT_LIMIT, DERIVED_XOR, HIDDEN, NONE, PROPAGATION_LIMIT, RUNNING, SATISFIABLE, UNKNOWN, Context,
    Counters, Record, Stack, copy_record, has_memory_for, record_at, scramble, words_in
)
from satcore._core.structure cimport Attempt, Specialist, new_workspace, take_findings

# Uses from this folder: parts, residual, specialists

cdef enum:
    STRETCH_CONFLICTS = 200  # of the copy's search, between two checks of its ticks
    STRETCH_PROPAGATIONS = 50000
    FEW_SWITCHES = 8
    # A part is looked for once the engine's effort is this many ticks, and this many passes over the input.
    FIRST_PART_TICKS = 20000000
    FIRST_PART_PASSES = 12
    CIRCUIT_PATIENCE = 30  # a factor on that: in a circuit, conflicts cluster without any hard part
    PART_BACKOFF = 3    # and again whenever the effort has grown by this factor

cdef double MOST_SEARCH = 8      # the copy's search, against its owner's
cdef double LEAST_SEARCH = 0.25
cdef double FULL_BREAKING = 0.02  # symmetry-breaking clauses for each variable, that deserve all of that
cdef double LEAST_TRUST = 1 / 32.0
cdef double BYTES_PER_EXTRACTED_WORD = 30


cdef Context new_copy(Context main, Extract extract):
    cdef Context copy = new_workspace(main)
    cdef size_t offset = 0
    cdef Record* record
    copy.one_shot, copy.settings, copy.intake.keeps_input = True, main.settings, True
    copy.settings.threads, copy.settings.subproblems = 1, False
    copy.specialists, copy.intake.has_objective = Specialists(), main.intake.has_objective
    start_schedule(copy)
    cdef Store store = store_of(copy)
    with nogil:
        copy.intake.add(extract.clauses)
        while offset < extract.records.size:
            record = record_at(extract.records, offset)
            offset += words_in(record)
            copy_record(copy.intake.original_constraints, record)
            if record.kind != DERIVED_XOR:
                copy_record(store.pending, record)
        copy.intake.constraints_due = store.pending.size > 0
    return copy


cdef inline bint has_matrix(Context context) noexcept nogil:
    return context.store is not None and (<Store>context.store).xors.gauss.active


@cython.final
cdef class Subproblem(Attempt):
    cdef Stack core
    cdef bint is_part
    cdef bint stands_alone    # little or nothing joins it to the rest, so its model is worth a try
    cdef bint is_switched     # a few assumptions have shortened much of it, which hides gates from the owner
    cdef uint32_t first_own   # the first number of the copy's own hidden variables
    cdef size_t variables
    cdef uint64_t paid_until  # in the owner's search ticks
    cdef double trust         # a factor on the share of its search
    cdef bint has_searched    # at the cost of its owner's search
    cdef Counters reported    # the copy's counters, as far as the owner has them

    cdef int take(self, Context main, Extract extract) except -1:
        self.core, self.first_own = extract.core, HIDDEN + <uint32_t>main.names.hidden.size
        self.is_switched = 0 < extract.core.size <= FEW_SWITCHES and 4 * extract.shortened > extract.items
        self.paid_until = main.schedule.search_ticks_at_query
        return 0

    cdef void report_work(self, Context main) noexcept nogil:
        cdef Counters* counters = &self.context.counters
        cdef uint64_t conflicts = counters.conflicts - self.reported.conflicts
        cdef size_t index
        main.counters.conflicts += conflicts
        main.counters.subproblem_conflicts += conflicts
        main.schedule.next_simplify += conflicts  # so that the owner gets its own stretch of search
        main.counters.decisions += counters.decisions - self.reported.decisions
        main.counters.propagations += counters.propagations - self.reported.propagations
        for index in range(&counters.sums - &counters.symmetries):
            (&main.counters.symmetries)[index] += (
                (&counters.symmetries)[index] - (&self.reported.symmetries)[index]
            )
        self.reported = counters[0]

    cdef int search_a_stretch(self, Context main) except -1 nogil:
        """Returns an Answer. The limits are shared, and those on counts are in the owner's terms."""
        cdef uint64_t conflicts = main.limits.conflicts, propagations = main.limits.propagations
        cdef uint64_t more_conflicts = STRETCH_CONFLICTS, more_propagations = STRETCH_PROPAGATIONS
        cdef int answer
        if main.limits.counts_bind:
            if main.out_of_budget():
                return UNKNOWN
            more_conflicts = min(more_conflicts, conflicts - main.counters.conflicts)
            more_propagations = min(more_propagations, propagations - main.counters.propagations)
        main.limits.conflicts = self.context.counters.conflicts + more_conflicts
        main.limits.propagations = self.context.counters.propagations + more_propagations
        answer = search(self.context)
        main.limits.conflicts, main.limits.propagations = conflicts, propagations
        if main.limits.stop in (CONFLICT_LIMIT, PROPAGATION_LIMIT):
            main.limits.stop = RUNNING
        self.report_work(main)
        return answer

    cdef int consult_specialists(self, Context main, uint64_t earned) except -1 nogil:
        """Returns an Answer."""
        self.context.counters.search_ticks += earned
        if load_pending(self.context) and return_to_root(self.context):
            self.context.specialists.run(self.context)
        self.report_work(main)
        if self.context.trail.level and not self.context.inconsistent:  # a model, which the search confirms
            return self.search_a_stretch(main)
        return UNKNOWN

    cdef double search_share(self, Context main) noexcept nogil:
        """What its search deserves, against the owner's."""
        cdef double breaking = self.context.counters.symmetry_units + self.context.counters.symmetry_clauses
        cdef double share = MOST_SEARCH * min(1.0, breaking / (FULL_BREAKING * self.variables))
        if self.is_switched or has_matrix(self.context) and not has_matrix(main):
            share = max(share, 1.0)
        return share * self.trust if share >= LEAST_SEARCH else 0

    cdef int take_model(self) except -1 with gil:
        cdef Stack truths = Stack()
        cdef uint32_t number
        cdef size_t slot
        with nogil:
            reconstruct(self.context, truths)
            for slot in range(1, truths.size):
                number = self.context.names.numbers.items[slot]
                if number < self.first_own:
                    self.model.push(number if truths.items[slot] else 0U - number)
        return 0

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef uint64_t end, earned = main.counters.search_ticks - self.paid_until
        cdef int answer = UNKNOWN
        cdef size_t index
        self.paid_until = main.counters.search_ticks
        if not self.variables:
            if not load_pending(self.context):
                return False
            self.variables = self.context.variables
            if self.is_part:  # most parts have a model that is soon found
                answer = self.search_a_stretch(main)
        if answer == UNKNOWN and (not self.has_searched or self.search_share(main) < 1):
            answer = self.consult_specialists(main, earned)
        cdef double share = self.search_share(main)
        if share >= 1:
            (<Specialists>self.context.specialists).only_symmetry = False
        end = self.context.counters.ticks + <uint64_t>(share * earned)
        while answer == UNKNOWN and not self.context.out_of_ticks(end):
            answer, self.has_searched = self.search_a_stretch(main), True
        if self.context.inconsistent:
            main.counters.subproblem_refutations += 1
            for index in range(self.core.size):
                self.facts.push(0U - self.core.items[index])
            self.facts.push(0)
        elif answer == SATISFIABLE and self.stands_alone:
            main.counters.subproblem_models += 1
            self.take_model()
        if self.context.inconsistent or answer == SATISFIABLE:
            return True
        if not self.stands_alone and not self.has_searched:  # a mere neighbourhood gets only one turn
            return True
        return not share and not (<Specialists>self.context.specialists).have_work(self.context)


cdef class SubproblemSpecialist(Specialist):
    """Its credit pays for starting a subproblem. That then earns its own turns, for as long as it lasts."""

    cdef double trust  # it falls whenever a copy has searched in vain

    def __cinit__(self):
        self.derives, self.trust = False, 1

    cdef Subproblem start_subproblem(self, Context main):
        """None if there is none, or on a stop."""
        raise NotImplementedError

    cdef bint is_due(self, Context context) noexcept nogil:
        """Whether a new subproblem may be started."""
        return True

    cdef uint64_t revision(self, Context main) noexcept nogil:
        """It stands for the question: the input, and the set of assumptions."""
        cdef uint64_t key = scramble(Specialist.revision(self, main) + scramble(main.intake.guarded_revision))
        cdef size_t index
        for index in range(main.query.assumptions.size):
            key += scramble(<uint32_t>main.names.external(main.query.assumptions.items[index]))
        return key

    cdef bint prepare(self, Context context) noexcept nogil:
        cdef size_t offsets = context.intake.original.size + context.intake.guarded.size
        offsets += context.intake.original_constraints.size + context.intake.guarded_constraints.size
        if context.exchange.member or context.presumed_easy() or not 0 < offsets < NONE:
            return False
        if self.attempt is not None and self.revision(context) != self.attempted:
            if (<Subproblem>self.attempt).has_searched:
                self.trust = max(self.trust / 2, LEAST_TRUST)
            with gil:
                self.attempt = None
        return self.attempt is not None or self.is_due(context)

    cdef double price(self, Context context) noexcept nogil:
        if self.attempt is not None:
            return -INFINITY
        return max(self.passes * context.intake.input_size(), 2.0 * self.attempt_ticks)

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef uint64_t ticks = context.counters.ticks
        cdef Budget unlimited = Budget(UINT64_MAX, 0, UINT64_MAX)
        cdef bint done, found
        if self.attempt is None:
            self.attempt = self.start_subproblem(context)
            self.attempted, self.attempt_ticks = self.revision(context), context.counters.ticks - ticks
            if self.attempt is None:
                self.attempted = 0 if context.stopping() else self.attempted
                return 0
            context.counters.subproblems += 1
            (<Subproblem>self.attempt).trust = self.trust
            ticks = context.counters.ticks
        with nogil:
            done = self.attempt.take_turn(context, &unlimited)
            found = take_findings(context, self.attempt, False)
        if not done or found or (<Subproblem>self.attempt).has_searched:
            self.account.credit += context.counters.ticks - ticks
        if found:  # the next hard question need not wait
            self.trust, self.attempt_ticks = min(2 * self.trust, 1.0), 0
            self.account.credit += self.passes * context.intake.input_size()
        if done:
            self.attempt = None
        return found


@cython.final
cdef class WholeQuestion(SubproblemSpecialist):
    def __cinit__(self):
        self.share, self.passes = 0.02, 3

    cdef bint prepare(self, Context context) noexcept nogil:
        """A one-shot search with nothing assumed is its own best copy."""
        if context.one_shot and not context.query.assumptions.size:
            return False
        return SubproblemSpecialist.prepare(self, context)

    cdef bint is_due(self, Context context) noexcept nogil:
        cdef bint may_gain = context.query.assumptions.size or context.settings.symmetry
        return may_gain and self.revision(context) != self.attempted

    cdef double memory(self, Context context) noexcept nogil:
        return 0 if self.attempt is not None else BYTES_PER_EXTRACTED_WORD * context.intake.input_size()

    cdef Subproblem start_subproblem(self, Context main):
        cdef Residual residual = Residual(main)
        cdef Extract extract = Extract()
        cdef bint extracted
        with nogil:
            residual.choose_all()
            extracted = (not main.query.assumptions.size or residual.assume()) and residual.extract(extract)
        if not extracted:
            return None
        cdef Subproblem subproblem = Subproblem(new_copy(main, extract))
        subproblem.stands_alone = True
        # With nothing assumed, the owner's own specialists see the same, but may not break symmetries.
        (<Specialists>subproblem.context.specialists).only_symmetry = not residual.assumed
        subproblem.take(main, extract)
        return subproblem


@cython.final
cdef class HardPart(SubproblemSpecialist):
    """It goes by the engine's whole effort, and not by credit: on a large formula, little is search."""

    cdef uint64_t last_ticks  # of the engine, when it last looked

    cdef bint is_due(self, Context context) noexcept nogil:
        cdef double first = FIRST_PART_TICKS + FIRST_PART_PASSES * <double>context.intake.input_size()
        first *= CIRCUIT_PATIENCE if context.schedule.is_circuit else 1
        first /= context.limits.speedup * context.limits.speedup
        return context.counters.ticks >= max(first, <double>(PART_BACKOFF * self.last_ticks))

    cdef double price(self, Context context) noexcept nogil:
        return -INFINITY

    cdef double memory(self, Context context) noexcept nogil:
        cdef double index_bytes = 4.0 * context.intake.input_size() + 20.0 * context.names.numbers.size
        return 0 if self.attempt is not None else index_bytes

    cdef Subproblem start_subproblem(self, Context main):
        cdef Part part = Part(main)
        cdef Extract extract = Extract()
        cdef bint separate = False, extracted = False
        if not part.is_stuck:
            return None
        self.last_ticks, part.residual = main.counters.ticks, Residual(main)
        with nogil:
            if part.residual.assume():
                separate = part.choose()
                extracted = part.reached.size and part.residual.extract(extract)
        part = None
        cdef size_t words = extract.clauses.size + extract.records.size
        if not extracted or not 0 < 4 * words <= 3 * main.intake.input_size():
            return None
        if not has_memory_for(main.limits.usage, BYTES_PER_EXTRACTED_WORD * words):
            return None
        main.counters.subproblem_parts += 1
        cdef Subproblem subproblem = Subproblem(new_copy(main, extract))
        subproblem.is_part, subproblem.stands_alone = True, separate
        subproblem.take(main, extract)
        return subproblem
