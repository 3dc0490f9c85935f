"""Finds the clauses of which exactly one literal is true in every model. Each is also an XOR."""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint32_t, uint64_t

from satcore._core.search cimport propagate, undo_probes
from satcore._core.state cimport (
    AT_LEAST, Context, Flat, Literal, Record, Stack, WideStack, negation, record_at, terms_of, weights_of,
    words_in
)


@cython.final
cdef class ExactlyOnes:
    cdef Flat clauses
    cdef Stack exclusive  # by clause: how many of its literals are known to make the others false
    cdef Stack refused    # by clause: it is too short, or one of its literals does not
    cdef Literal cursor

    def __cinit__(self):
        self.clauses, self.exclusive, self.refused = Flat(), Stack(), Stack()

    cdef int find(self, Context context, WideStack constraints, uint64_t end) except -1 nogil:
        """Returns false if the budget ends. The next call goes on from there."""
        if not self.cursor:
            start_exactly_ones(self, context, constraints)
            self.cursor = 2
        while self.cursor < 2 * context.variables:
            if context.out_of_ticks(end):
                return False
            probe_exactly_ones(self, context, self.cursor)
            self.cursor += 1
        return True

    cdef inline bint is_exact(self, size_t clause) noexcept nogil:
        return self.exclusive.items[clause] >= self.clauses.size_of(<unsigned>clause)


cdef bint is_at_most_one(const Record* record) noexcept nogil:
    """Of the negations of its terms."""
    return (
        record.kind == AT_LEAST
        and not record.conditions
        and weights_of(record)[0] == 1
        and record.bound == record.size - 1
    )


cdef inline Literal member_of(Context context, const Record* record, size_t index) noexcept nogil:
    return negation(context.names.place_of(<int32_t>terms_of(record)[index]))


cdef void mark_members(Context context, const Record* record, int8_t mark) noexcept nogil:
    cdef size_t index
    for index in range(record.size):
        context.marks[member_of(context, record, index)] = mark


cdef void accept_subsets(ExactlyOnes self, Context context, Literal literal) noexcept nogil:
    """Those of the clauses that start with a marked literal, that hold only marked ones."""
    cdef uint32_t at, index, clause
    for at in range(self.clauses.degree(literal)):
        clause = self.clauses.holding(literal, at)
        context.counters.ticks += 1
        if self.clauses.at(clause)[0] != literal or self.refused.items[clause]:
            continue
        for index in range(self.clauses.size_of(clause)):
            if not context.marks[self.clauses.at(clause)[index]]:
                break
        else:
            self.exclusive.items[clause] = self.clauses.size_of(clause)


cdef int start_exactly_ones(ExactlyOnes self, Context context, WideStack constraints) except -1 nogil:
    cdef size_t index, offset = 0
    cdef Record* record
    self.clauses.copy(context, True)
    self.clauses.index(context)
    self.exclusive.fill(self.clauses.count(), 0)
    for index in range(self.clauses.count()):
        self.refused.push(self.clauses.size_of(<uint32_t>index) < 3)
    while offset < constraints.size:
        record = record_at(constraints, offset)
        offset += words_in(record)
        if is_at_most_one(record):
            mark_members(context, record, 1)
            for index in range(record.size):
                accept_subsets(self, context, member_of(context, record, index))
            mark_members(context, record, 0)
    return 0


cdef int probe_exactly_ones(ExactlyOnes self, Context context, Literal literal) except -1 nogil:
    """Only a literal with a clause that is still in doubt is decided."""
    cdef uint32_t at, index, clause
    cdef Literal other
    cdef bint possible = True
    for at in range(self.clauses.degree(literal)):
        clause = self.clauses.holding(literal, at)
        if self.refused.items[clause] or self.is_exact(clause):
            continue
        if not context.trail.level:
            context.trail.decide(literal)
            possible = propagate(context)
        for index in range(self.clauses.size_of(clause) if possible else 0):
            other = self.clauses.at(clause)[index]
            if other != literal and context.trail.values[other] >= 0:
                self.refused.items[clause] = True
                break
        else:
            self.exclusive.items[clause] += 1
    context.counters.ticks += 1 + self.clauses.degree(literal) // 4
    undo_probes(context, 0)
    return 0
