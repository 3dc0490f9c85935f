cimport cython
from libc.stdint cimport UINT32_MAX

from satcore._check.clauses cimport (
    ACTIVE, CORE, FIRST_CLAUSE, NO_CLAUSE, Clause, clause_after, clause_at, literals_of
)
from satcore._check.storage cimport out_of_memory, push, sort, spend
from satcore._check.variables cimport literal_count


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
                push(self.needed, self.propagator.assignments[literal >> 1].position)
    return spend(self.clauses.effort, 1 + clause.size)


cdef int cite(Hints self, Reference reference) except -1 nogil:
    if self.propagator.join_core(reference):
        push(self.last_used, reference)
    return push(self.log, reference)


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


@cython.final
cdef class Hints:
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
            spend(self.clauses.effort, 1)
            reference = clause_after(self.clauses, reference)

    cdef void assume(self, const Literal* literals, size_t size, int change) noexcept nogil:
        """With a `change` of 1 that these are false, and with -1 no longer."""
        cdef size_t place
        for place in range(size):
            self.is_assumed.items[literals[place]] += change

    cdef int begin_candidate(self, Reference candidate) except -1 nogil:
        push(self.log, CANDIDATE)
        return push(self.log, candidate)

    cdef int explain(self, Reference cause) except -1 nogil:
        """Logs the reasons that make a clause false, in order, and then that. All join the core."""
        cdef size_t index = 0
        if cause == NO_CLAUSE:
            return 0
        need_literals(self, cause)
        while index < self.needed.size:
            need_literals(self, reason_at(self, self.needed.items[index]))
            index += 1
        sort(self.needed)
        for index in range(self.needed.size):
            self.is_needed.items[self.propagator.trail[self.needed.items[index]] >> 1] = False
            cite(self, reason_at(self, self.needed.items[index]))
        self.needed.size = 0
        return cite(self, cause)

    cdef int end_record(self, uint32_t step, bint needs_witness) except -1 nogil:
        cdef size_t index
        drop_unused_candidates(self)
        push(self.log, END)
        for index in range(self.last_used.size):
            push(self.log, self.last_used.items[index])
        if self.log.size - self.start > UINT32_MAX:
            out_of_memory()
        push(self.log, <uint32_t>(self.log.size - self.start))
        push(self.log, step)
        push(self.log, needs_witness)
        self.start, self.last_used.size = self.log.size, 0
        return 0
