"""Keeps what each check relied on, so that a verified proof can be written with hints.

Checking goes backwards, so the log is read from its end. A lemma's record is its hints, END, the clauses
whose last use it is, and a `Trailer`. A clause that a witness changes comes as CANDIDATE, the clause, and
its own hints.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, uint32_t

# Uses from this folder: clauses, propagation, storage, variables

cdef enum:  # no clause has these references
    END = 0
    CANDIDATE = 2

cdef struct Trailer:
    uint32_t words  # of the record before it
    uint32_t step   # counted from 1; 0 for the empty clause
    uint32_t needs_witness


@cython.final
cdef class Hints:
    cdef Clauses clauses
    cdef Propagator propagator
    cdef Words log
    cdef size_t start       # of the record at hand
    cdef Words last_used    # in it
    cdef Words units        # by literal: its first unit clause, which is a shorter reason than any other
    cdef Words is_assumed   # by literal: how often the reader of these hints takes it to be false
    cdef Words is_needed    # by variable
    cdef Words needed       # their places on the trail

    def __cinit__(self, Propagator propagator not None):
        """Once the whole proof is read."""
        cdef Reference reference = FIRST_CLAUSE
        cdef Clause* clause
        self.propagator, self.clauses = propagator, propagator.clauses
        self.log, self.last_used, self.units = Words(), Words(), Words()
        self.is_assumed, self.is_needed, self.needed = Words(), Words(), Words()
        self.units.reserve(literal_count(self.clauses.variables))
        self.is_assumed.reserve(literal_count(self.clauses.variables))
        self.is_needed.reserve(literal_count(self.clauses.variables) // 2)
        while reference < self.clauses.arena.size:
            clause = clause_at(self.clauses, reference)
            if clause.size == 1 and self.units.items[literals_of(clause)[0]] == NO_CLAUSE:
                self.units.items[literals_of(clause)[0]] = reference
            spend_ticks(self.clauses.effort, 1)
            reference = clause_after(self.clauses, reference)

    cdef void assume(self, const Literal* literals, size_t size, int change) noexcept nogil:
        """With a `change` of 1, notes that these literals are assumed false. With -1, takes that back."""
        cdef size_t place
        for place in range(size):
            self.is_assumed.items[literals[place]] += change

    cdef int begin_candidate(self, Reference candidate) except -1 nogil:
        push_word(self.log, CANDIDATE)
        return push_word(self.log, candidate)

    cdef int explain(self, Reference cause) except -1 nogil:
        """Logs the reasons that make a clause false, in order, and then that. All join the core."""
        cdef size_t index = 0
        if cause == NO_CLAUSE:
            return 0
        need_literals(self, cause)
        while index < self.needed.size:
            need_literals(self, reason_at(self, self.needed.items[index]))
            index += 1
        sort_words(self.needed)
        for index in range(self.needed.size):
            self.is_needed.items[self.propagator.trail[self.needed.items[index]] >> 1] = False
            cite_clause(self, reason_at(self, self.needed.items[index]))
        self.needed.size = 0
        return cite_clause(self, cause)

    cdef int end_record(self, uint32_t step, bint needs_witness) except -1 nogil:
        cdef size_t index
        drop_unused_candidates(self)
        push_word(self.log, END)
        for index in range(self.last_used.size):
            push_word(self.log, self.last_used.items[index])
        if self.log.size - self.start > UINT32_MAX:
            out_of_memory()
        push_word(self.log, <uint32_t>(self.log.size - self.start))
        push_word(self.log, step)
        push_word(self.log, needs_witness)
        self.start, self.last_used.size = self.log.size, 0
        return 0


cdef Reference reason_at(Hints self, uint32_t position) noexcept nogil:
    cdef Literal literal = self.propagator.trail[position]
    cdef Reference unit = self.units.items[literal]
    if unit != NO_CLAUSE and clause_at(self.clauses, unit).state & ACTIVE:
        return unit
    return self.propagator.assignments[literal >> 1].reason


cdef int need_literals(Hints self, Reference reference) except -1 nogil:
    cdef Clause* clause = clause_at(self.clauses, reference)
    cdef Literal literal
    cdef uint32_t place
    for place in range(clause.size):
        literal = literals_of(clause)[place]
        if self.propagator.values[literal] < 0:
            if not self.is_assumed.items[literal] and not self.is_needed.items[literal >> 1]:
                self.is_needed.items[literal >> 1] = True
                push_word(self.needed, self.propagator.assignments[literal >> 1].position)
    return spend_ticks(self.clauses.effort, 1 + clause.size)


cdef int cite_clause(Hints self, Reference reference) except -1 nogil:
    if self.propagator.join_core(reference):
        push_word(self.last_used, reference)
    return push_word(self.log, reference)


cdef void drop_unused_candidates(Hints self) noexcept nogil:
    """A clause that no step has needed by now is deleted before this one."""
    cdef size_t index, kept = self.start
    cdef bint keeping = True
    for index in range(self.start, self.log.size):
        if self.log.items[index] == CANDIDATE:
            keeping = clause_at(self.clauses, self.log.items[index + 1]).state & CORE
        self.log.items[kept] = self.log.items[index]
        kept += keeping != 0
    self.log.size = kept
