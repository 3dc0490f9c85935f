"""Checks a refutation in DRAT, or in DSR, which is DRAT with witnesses.

Steps are first applied unchecked, until propagation meets a conflict. They are then undone from
last to first, and only those lemmas are checked that the conflict, or a later check, relied on.

Deleting the reason of a propagated literal is ignored. The clause stays in the formula for every
purpose, RAT included, so this is the check of a proof with fewer deletions, and sound.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t, uint64_t

from satcore._core.portable cimport point_view

# Uses from this folder: clauses, hints, propagation, redundancy, steps, storage, variables

cdef struct Step:
    Reference clause  # NO_CLAUSE for a deletion that was ignored
    Literal pivot  # the first literal of a lemma, if it has any
    uint32_t witness  # where its size stands in `witnesses`, before it; 0 if it has none
    uint32_t trail_size  # before the lemma was added; DELETION for a deletion
    uint32_t line  # 0 if not known

cdef uint32_t DELETION = UINT32_MAX


@cython.final
cdef class Checker(StepTaker):
    """Give it the formula, then the proof through a parser. Then call `verify`, once."""

    cdef Effort effort
    cdef Clauses clauses
    cdef Propagator propagator
    cdef Reference inputs_end
    cdef Reference conflict  # the first falsified clause; nothing is added after it
    cdef Redundancy redundancy
    cdef bint reads_witnesses  # in DRAT, a second pivot is only a literal that is written twice
    cdef readonly size_t longest_witness

    cdef Block step_block
    cdef Step[::1] steps
    cdef Words witnesses
    cdef bint deleting  # of the step that is being read
    cdef size_t witness  # likewise
    cdef uint64_t line

    def __cinit__(self, bint reads_witnesses):
        self.wants_literal, self.reads_witnesses = True, reads_witnesses
        self.effort = Effort()
        self.clauses = Clauses(self.effort)
        self.propagator = Propagator(self.clauses)
        self.redundancy = Redundancy(self.propagator)
        self.witnesses = Words()
        push_word(self.witnesses, 0)
        self.inputs_end = FIRST_CLAUSE
        self.step_block = Block()

    @property
    def has_conflict(self):
        return self.conflict != NO_CLAUSE

    @property
    def num_steps(self):
        return self.steps.shape[0]

    def add_inputs(self, const int32_t[::1] literals not None):
        """Add zero-terminated clauses of the formula."""
        cdef Py_ssize_t index
        with nogil:
            for index in range(literals.shape[0]):
                if self.conflict != NO_CLAUSE:
                    break
                if literals[index]:
                    self.clauses.extend_draft(literals[index])
                else:
                    self.conflict = self.propagator.add(self.clauses.store_draft())
        self.inputs_end = self.clauses.arena.size
        self.finished = self.conflict != NO_CLAUSE

    def verify(self, bint with_hints=False):
        """Whether there is a conflict, and every lemma that it depends on holds."""
        cdef bint verified = False
        self.redundancy.hints = Hints(self.propagator) if with_hints else None
        with nogil:
            if self.conflict != NO_CLAUSE:
                verified = self.check_backwards()
        return verified

    def core(self):
        """The indices of the input clauses that a verified proof relies on."""
        cdef Reference reference = FIRST_CLAUSE
        cdef Py_ssize_t index = 0
        indices = []
        while reference < self.inputs_end:
            if clause_at(self.clauses, reference).state & CORE:
                indices.append(index)
            index += 1
            spend_ticks(self.effort, 1)
            reference = clause_after(self.clauses, reference)
        return indices

    def first_failure(self, int64_t max_ticks):
        """The index of the first step that does not hold, or None if none is found in time."""
        cdef Py_ssize_t index, failure = -1
        cdef int64_t start
        cdef Step* step
        self.redundancy.hints = None
        with nogil:
            self.restart()
            start = self.effort.ticks
            for index in range(self.steps.shape[0]):
                step = &self.steps[index]
                if self.conflict != NO_CLAUSE or self.effort.ticks - start > max_ticks:
                    break
                if step.trail_size == DELETION:
                    self.delete(step.clause)
                elif self.check_step(step) != FAILS:
                    self.conflict = self.propagator.add(step.clause)
                else:
                    failure = index
                    break
                spend_ticks(self.effort, 1)
        return None if failure < 0 else failure

    def lemma(self, Py_ssize_t index):
        """The line of a step that adds a clause, its literals, pivot first, and whether it has a witness."""
        if not 0 <= index < self.steps.shape[0] or self.steps[index].trail_size == DELETION:
            raise IndexError("no lemma has this index")
        cdef Step* step = &self.steps[index]
        cdef Clause* clause = clause_at(self.clauses, step.clause)
        cdef uint32_t place
        pivot, others = [], []
        for place in range(clause.size):
            written = self.clauses.variables.written(literals_of(clause)[place])
            (pivot if literals_of(clause)[place] == step.pivot else others).append(written)
        return step.line, pivot + sorted(others, key=abs), step.witness != 0

    cdef void begin_step(self, bint deletion, uint64_t line) noexcept nogil:
        self.in_step, self.deleting, self.line, self.witness = True, deletion, line, 0

    cdef int take(self, int64_t number) except -1 nogil:
        if not number:
            self.finish_step()
            self.in_step, self.finished = False, self.conflict != NO_CLAUSE
            return True
        if not self.witness:
            if self.clauses.extend_draft(<int32_t>number) or self.deleting or not self.reads_witnesses:
                return True
            if self.clauses.variables.find(<int32_t>number) != self.clauses.draft.items[0]:
                return True
            self.witness = self.witnesses.size
            push_word(self.witnesses, 0)
        if self.witnesses.size >= UINT32_MAX:
            out_of_memory()
        push_word(self.witnesses, self.clauses.variables.intern(<int32_t>number))
        self.witnesses.items[self.witness] += 1
        self.longest_witness = max(self.longest_witness, <size_t>self.witnesses.items[self.witness])
        spend_ticks(self.effort, 1)
        return True

    cdef int finish_step(self) except -1 nogil:
        """Add or delete the clause that has been drafted."""
        cdef size_t count = self.steps.shape[0] + 1
        self.step_block.reserve(count * sizeof(Step))
        point_view(self.steps, self.step_block.address, count)
        cdef Step* step = &self.steps[count - 1]
        step.line = self.line if self.line <= UINT32_MAX else 0
        if self.deleting:
            step.trail_size = DELETION
            step.clause = self.delete(self.clauses.unlist_draft())
        else:
            step.trail_size, step.witness = self.propagator.trail_size, <uint32_t>self.witness
            step.pivot = self.clauses.draft.items[0] if self.clauses.draft.size else 0
            step.clause = self.clauses.store_draft()
            self.conflict = self.propagator.add(step.clause)
        return spend_ticks(self.effort, 1)

    cdef Reference delete(self, Reference reference) noexcept nogil:
        """Returns the clause, or NO_CLAUSE if the deletion is ignored."""
        if reference == NO_CLAUSE or self.propagator.is_reason(reference):
            return NO_CLAUSE
        deactivate_clause(self.clauses, reference)
        return reference

    cdef int check_backwards(self) except -1 nogil:
        cdef Py_ssize_t index, last = self.steps.shape[0] - 1
        cdef Step* step
        cdef int outcome
        self.redundancy.marking = True
        self.redundancy.rely_on(self.conflict)
        if self.redundancy.hints is not None:
            self.redundancy.hints.end_record(0, False)
        for index in range(last, -1, -1):
            step = &self.steps[index]
            spend_ticks(self.effort, 1)
            if step.trail_size == DELETION:
                if step.clause != NO_CLAUSE:
                    self.propagator.attach(step.clause)
                continue
            deactivate_clause(self.clauses, step.clause)
            self.propagator.backtrack(step.trail_size)
            if index == last:
                self.propagator.rewatch()
            if clause_at(self.clauses, step.clause).state & CORE:
                outcome = self.check_step(step)
                if outcome == FAILS:
                    return False
                if self.redundancy.hints is not None:
                    self.redundancy.hints.end_record(<uint32_t>index + 1, outcome == REDUNDANT)
        return True

    cdef int restart(self) except -1 nogil:
        """Return to the formula as it was before the first step."""
        cdef Reference reference = FIRST_CLAUSE
        self.redundancy.marking = False
        self.conflict = NO_CLAUSE
        self.propagator.backtrack(0)
        while reference < self.clauses.arena.size:
            clause_at(self.clauses, reference).state = 0
            spend_ticks(self.effort, 1)
            reference = clause_after(self.clauses, reference)
        self.propagator.rewatch()
        reference = FIRST_CLAUSE
        while reference < self.inputs_end and self.conflict == NO_CLAUSE:
            self.conflict = self.propagator.add(reference)
            reference = clause_after(self.clauses, reference)
        return 0

    cdef int check_step(self, Step* step) except -1 nogil:
        """Returns an Outcome. A lemma with no witness of its own has its pivot for one."""
        cdef Clause* clause = clause_at(self.clauses, step.clause)
        cdef Lemma lemma = Lemma(step.clause, literals_of(clause), clause.size, &step.pivot, 1)
        if step.witness:
            lemma.witness_size = self.witnesses.items[step.witness]
            lemma.witness = &self.witnesses.items[step.witness + 1]
        return self.redundancy.check(lemma)


cdef inline void deactivate_clause(Clauses clauses, Reference reference) noexcept nogil:
    clause_at(clauses, reference).state &= ~<uint32_t>ACTIVE
