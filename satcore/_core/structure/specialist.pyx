from libc.stdint cimport int32_t

from satcore._core.proof cimport EXTENDED, UNPROVABLE
from satcore._core.search cimport (
    fits_assumptions, follow_model, import_literal, load_pending, propagate_root, refute
)
from satcore._core.state cimport ATTACHED, NO_SLOT, Record, WideStack, conditions_of, record_at, words_in

cdef double LIGHT_INPUT = 100000  # words
cdef double PROMISING_SHARE = 0.04
cdef double BYTES_PER_WORD = 60  # of the input: what an attempt takes with its workspace, at a guess


cdef int name_constrained(Context workspace, WideStack records) except -1 nogil:
    """A workspace propagates only clauses, but has the variables of the other constraints too."""
    cdef size_t index, offset = 0
    cdef Record* record
    while offset < records.size and not workspace.inconsistent:
        record = record_at(records, offset)
        for index in range(record.conditions + record.size):
            import_literal(workspace, <int32_t>conditions_of(record)[index])
        offset += words_in(record)
    workspace.counters.ticks += records.size // 4
    return 0


cdef Context new_workspace(Context main):
    cdef Context workspace = Context()
    workspace.limits, workspace.one_shot = main.limits, main.one_shot
    workspace.names.largest = main.names.largest
    workspace.names.hidden.fill(main.names.hidden.size, NO_SLOT)
    return workspace


cdef int load_workspace(Context workspace, Context main, Stack clauses) except -1 nogil:
    """It is then propagated or refuted, unless the limits, which it shares, have stopped it."""
    workspace.counters.ticks = main.counters.ticks
    workspace.intake.pending.extend(clauses.data(), clauses.size)
    if load_pending(workspace):
        name_constrained(workspace, main.intake.original_constraints)
        propagate_root(workspace)
    main.counters.ticks = workspace.counters.ticks
    return 0


cdef int take_findings(Context main, Attempt attempt, bint deriving) except -1 nogil:
    """Returns whether there were any. A model that holds is left on the trail."""
    cdef bint found = attempt.facts.size or attempt.model.size
    if attempt.context.inconsistent and deriving:
        main.inconsistent |= attempt.context.proof.enabled  # which then has the empty clause
        refute(main)
        return True
    main.intake.pending.extend(attempt.facts.data(), attempt.facts.size)
    if load_pending(main) and propagate_root(main) and attempt.model.size:
        follow_model(main, attempt.model)
    attempt.facts.size = 0
    return found


cdef class Attempt(Owner):
    def __cinit__(self, Context workspace, *others):
        self.context, self.facts, self.model = workspace, Stack(), Stack()
        self.boost = 1

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        """Works until the budget ends, and counts its ticks in the workspace. Returns whether it is done."""
        with gil:
            raise NotImplementedError

    cdef bint is_due(self, Context main) noexcept nogil:
        """Whether it is time to run to the end, which gets it a turn whatever its credit."""
        return False

    cdef int take_turn(self, Context main, Budget* budget) except -1 nogil:
        """Resumes it, and moves its ticks to the main context, which counts those of a proof itself."""
        cdef uint64_t start = main.counters.ticks
        self.context.counters.ticks = start
        cdef bint done = not self.context.out_of_ticks(budget.end) and self.resume(main, budget)
        main.counters.ticks += self.context.counters.ticks - start
        return done

    cdef int add_fact(self, Literal* literals, uint32_t size) except -1 nogil:
        cdef uint32_t index
        for index in range(size):
            self.facts.push(<uint32_t>self.context.names.external(literals[index]))
        return self.facts.push(0)

    cdef int add_to_model(self, Literal literal) except -1 nogil:
        """A variable that is fixed in the workspace keeps its value."""
        literal ^= self.context.trail.values[literal] < 0
        return self.model.push(<uint32_t>self.context.names.external(literal))


cdef class Specialist(Technique):
    def __cinit__(self):
        self.form, self.reasoning, self.keeps_gates = ATTACHED, UNPROVABLE, True
        self.derives, self.model = True, Stack()
        self.allowance = 1.5e6  # some ten milliseconds
        self.share, self.passes, self.small_circuit, self.surcharge = 0.005, 4, LIGHT_INPUT, 16

    cdef Attempt start(self, Context main, Context workspace):
        raise NotImplementedError

    cdef Stack input(self, Context main):
        """Zero-terminated clauses for the workspace, in the user's numbers."""
        return main.intake.original.unpacked()

    cdef uint64_t input_size(self, Context main) noexcept nogil:
        return main.intake.original_size()

    cdef uint64_t revision(self, Context main) noexcept nogil:
        """A number that changes with the input, and is 0 while there is nothing to look at."""
        return main.intake.revision + main.intake.original.size  # symmetry breaking adds to the latter

    cdef bint prepare(self, Context context) noexcept nogil:
        cdef uint64_t facts = context.counters.symmetry_units + context.counters.symmetry_clauses
        cdef bint elsewhere = self.delegated and context.exchange.enabled and context.exchange.member != 1
        if self.attempt is not None and self.revision(context) == self.attempted:
            if self.attempt.is_due(context):
                self.account.credit = max(self.account.credit, self.price(context))
        if not context.exchange.enabled:
            self.shared_facts = facts
        if facts != self.shared_facts:  # the second engine's input lacks some, which may exclude its models
            elsewhere = False
        if context.proof.enabled and self.reasoning == EXTENDED:  # only the leader can add variables
            elsewhere = False
        if elsewhere or context.presumed_easy():
            return False
        if not context.intake.original_size():  # it is all in scopes, or was given up for want of memory
            return False
        return self.attempt is not None or self.revision(context) != self.attempted

    cdef bint needs_input_in_proof(self, Context main) noexcept nogil:
        return self.attempt is not None or self.revision(main) != self.attempted

    cdef bint may_be_circuit(self, Context main) noexcept nogil:
        return main.schedule.is_circuit

    cdef double price(self, Context context) noexcept nogil:
        """A new attempt needs twice the last one's cost in credit, so a changing input wastes little."""
        cdef double price = self.passes * self.input_size(context)
        if self.may_be_circuit(context) and self.input_size(context) > self.small_circuit:
            price *= self.surcharge  # it seldom has such structure, and a workspace doubles the memory
        if self.revision(context) != self.attempted:
            return max(price, 2.0 * self.attempt_ticks)
        return max(price, self.attempt.needed)

    cdef double memory(self, Context context) noexcept nogil:
        return 0 if self.attempt is not None else BYTES_PER_WORD * self.input_size(context)

    cdef bint is_burden(self, Context main) noexcept nogil:
        """Whether a paused attempt is not worth its memory. It starts over later, with twice the credit."""
        return self.input_size(main) > LIGHT_INPUT and self.share * self.attempt.boost < PROMISING_SHARE

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef uint64_t ticks = context.counters.ticks
        cdef bint done = False, found
        cdef Context workspace
        cdef Stack clauses
        if self.revision(context) != self.attempted:
            self.attempt = None  # frees the old workspace first
            workspace, clauses = new_workspace(context), self.input(context)
            with nogil:
                load_workspace(workspace, context, clauses)
            self.attempt, clauses = self.start(context, workspace), None
            self.attempted, self.attempt_ticks = self.revision(context), 0
        with nogil:
            done = self.attempt.take_turn(context, budget)
            self.attempt_ticks += context.counters.ticks - ticks
            found = take_findings(context, self.attempt, self.derives)
        if self.attempt.model.size:
            self.model, self.attempt.model = self.attempt.model, Stack()
            self.offered_at = context.counters.solves
        if context.stopping() and not done:  # a stop can come in the middle of any step
            self.attempted = 0
        if not done and self.is_burden(context):
            self.attempted = 0
        if done or not self.attempted or context.stopping():
            self.attempt = None
        self.account.weight = 1 if self.attempt is None else self.attempt.boost
        return found

    cdef int offer_model_again(self, Context main) except -1 nogil:
        """Tries the last model once in each later query, as no attempt would. Returns whether it holds."""
        if not self.model.size or self.offered_at == main.counters.solves or main.presumed_easy():
            return False
        self.offered_at = main.counters.solves
        return fits_assumptions(main, self.model) and follow_model(main, self.model)
