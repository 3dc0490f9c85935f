"""Checks one lemma against the active clauses: by unit propagation, or else with its witness.

The whole proof must have been read.
"""

cimport cython
from libc.stdint cimport uint32_t

# Uses from this folder: clauses, hints, propagation, storage, variables, witness

cdef enum Outcome:
    FAILS
    IMPLIED
    REDUNDANT  # by its witness

cdef struct Lemma:
    Reference reference  # the clauses before it are the earlier ones
    const Literal* literals
    size_t size
    const Literal* witness
    size_t witness_size


@cython.final
cdef class Redundancy:
    cdef Clauses clauses
    cdef Propagator propagator
    cdef bint marking  # whether a check puts what it relies on in the core
    cdef Hints hints   # None unless it keeps that too
    cdef Witness witness
    cdef Words candidates
    cdef Words image

    def __cinit__(self, Propagator propagator not None):
        self.propagator, self.clauses = propagator, propagator.clauses
        self.witness, self.candidates, self.image = Witness(), Words(), Words()

    cdef int check(self, Lemma lemma) except -1 nogil:
        """Returns an Outcome."""
        cdef uint32_t root = self.propagator.trail_size
        cdef Outcome outcome = FAILS
        assume_false(self, lemma.literals, lemma.size, 1)
        if follows_by_propagation(self, lemma.literals, lemma.size):
            outcome = IMPLIED
        elif lemma.size and witness_holds(self, lemma):
            outcome = REDUNDANT
        assume_false(self, lemma.literals, lemma.size, -1)
        self.propagator.backtrack(root)
        return outcome

    cdef int rely_on(self, Reference cause) except -1 nogil:
        if not self.marking:
            return 0
        return self.propagator.mark_core(cause) if self.hints is None else self.hints.explain(cause)


cdef int follows_by_propagation(Redundancy self, const Literal* literals, size_t size) except -1 nogil:
    """Whether making these false leads to a conflict. It leaves them so."""
    cdef Reference cause
    cdef Literal literal
    cdef size_t place
    spend_ticks(self.clauses.effort, size)
    for place in range(size):
        literal = literals[place]
        if self.propagator.values[literal] > 0:
            cause = self.propagator.assignments[literal >> 1].reason
            break
        if not self.propagator.values[literal]:
            self.propagator.assign(literal ^ 1, NO_CLAUSE)
    else:
        cause = self.propagator.propagate()
        if cause == NO_CLAUSE:
            return False
    self.rely_on(cause)
    return True


cdef inline void assume_false(
    Redundancy self, const Literal* literals, size_t size, int change
) noexcept nogil:
    if self.hints is not None:
        self.hints.assume(literals, size, change)


cdef int image_follows(
    Redundancy self, Reference reference, const Literal* literals, size_t size
) except -1 nogil:
    """Of a clause under the witness, once the lemma is false and propagated."""
    cdef uint32_t assumed = self.propagator.trail_size
    cdef size_t place
    spend_ticks(self.clauses.effort, size)
    if self.witness.satisfies(literals, size):
        return True
    self.image.size = 0
    for place in range(size):
        if self.witness.image(literals[place]) != FALSE:
            push_word(self.image, self.witness.image(literals[place]))
    if self.hints is not None:
        self.hints.begin_candidate(reference)
    assume_false(self, &self.image.items[0], self.image.size, 1)
    cdef bint holds = follows_by_propagation(self, &self.image.items[0], self.image.size)
    assume_false(self, &self.image.items[0], self.image.size, -1)
    self.propagator.backtrack(assumed)
    return holds


cdef int list_candidates(Redundancy self, Reference end) except -1 nogil:
    """The active clauses that have a literal which the witness changes, but does not make true."""
    cdef uint32_t index, candidate
    cdef Literal literal, variable
    cdef size_t place
    self.candidates.size = 0
    if self.clauses.occurrences.size == 0:
        self.clauses.index_occurrences()
    cdef uint32_t[::1] starts = self.clauses.occurrence_starts.items
    for place in range(self.witness.moved.size):
        variable = self.witness.moved.items[place] >> 1
        for literal in range(2 * variable, 2 * variable + 2):
            if self.witness.image(literal) in (literal, TRUE):
                continue
            for index in range(starts[literal], starts[literal + 1]):
                candidate = self.clauses.occurrences.items[index]
                if candidate >= end:
                    break
                if clause_at(self.clauses, candidate).state & ACTIVE:
                    push_word(self.candidates, candidate)
                spend_ticks(self.clauses.effort, 1)
    sort_words(self.candidates)
    return 0


cdef int witness_holds(Redundancy self, Lemma lemma) except -1 nogil:
    cdef Reference candidate
    cdef Clause* clause
    cdef size_t index
    if not self.witness.load(lemma.witness, lemma.witness_size, literal_count(self.clauses.variables)):
        return False
    list_candidates(self, lemma.reference)
    for index in range(self.candidates.size):
        candidate = self.candidates.items[index]
        if index == 0 or candidate != self.candidates.items[index - 1]:
            clause = clause_at(self.clauses, candidate)
            if not image_follows(self, candidate, literals_of(clause), clause.size):
                return False
    return image_follows(self, lemma.reference, lemma.literals, lemma.size)
