cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._search.load cimport import_literal
from satcore._search.propagate cimport propagate
from satcore._state.context cimport QUERIED
from satcore._state.memory cimport resized
from satcore._state.portable cimport lowest_bit
from satcore._state.types cimport (
    FALSE, NONE, Literal, Reference, clause_reason, negation, variable_of
)

cdef enum:
    FIRST_TRIAL = 2000  # conflicts

# It stays on while it finds this many implications per conflict that the clauses had missed.
cdef double LEAST_YIELD = 0.5


cdef int look_up(Gauss self, Context context) except -1 nogil:
    cdef uint32_t column
    self.literals.size = 0
    for column in range(self.matrix.columns):
        self.literals.push(import_literal(context, <int32_t>self.numbers.items[column]))
    self.compactions = context.counters.compactions
    return 0


cdef void read_trail(Gauss self, Context context) noexcept nogil:
    """The parity counts as one more true column, so a satisfied row has an even number of them."""
    cdef uint32_t word, column, columns = self.matrix.columns
    cdef uint64_t unassigned, truths
    cdef int value
    for word in range(self.matrix.words):
        unassigned = truths = 0
        for column in range(64 * word, min(64 * word + 64, columns)):
            value = context.trail.values[self.literals.items[column]]
            unassigned |= <uint64_t>(value == 0) << (column & 63)
            truths |= <uint64_t>(value > 0) << (column & 63)
        self.unassigned[word], self.truths[word] = unassigned, truths
    self.truths[columns >> 6] |= 1ULL << (columns & 63)
    context.counters.ticks += 1 + (columns + self.matrix.rows * self.matrix.words) // 8


cdef void repair_pivots(Gauss self, Context context) noexcept nogil:
    """One pass is enough: a row with no unassigned column is never added to."""
    cdef uint32_t row, word, column
    cdef uint64_t free
    for row in range(self.matrix.rows):
        column = self.matrix.pivots.items[row]
        if self.unassigned[column >> 6] >> (column & 63) & 1:
            continue
        for word in range(self.matrix.words):
            free = self.matrix.row(row)[word] & self.unassigned[word]
            if free:
                context.counters.ticks += self.matrix.pivot(row, 64 * word + lowest_bit(free))
                break


cdef inline bint odd(uint64_t bits) noexcept nogil:
    bits ^= bits >> 32
    bits ^= bits >> 16
    bits ^= bits >> 8
    return 0x6996 >> ((bits ^ bits >> 4) & 15) & 1


cdef int explain(Gauss self, Context context, uint32_t row, Literal implied) except -1 nogil:
    """The row as a clause that is garbage from the start: analysis reads it, nothing watches it."""
    cdef uint32_t column = self.matrix.next_column(row, 0)
    cdef Literal literal
    context.clause.size = 0
    if implied != NONE:
        context.clause.push(implied)
    while column < self.matrix.columns:
        literal = self.literals.items[column]
        if context.trail.values[literal] and context.trail.level_of(literal):
            context.clause.push(negation(literal) if context.trail.values[literal] > 0 else literal)
        column = self.matrix.next_column(row, column + 1)
    context.clause.fill(2, FALSE)
    context.counters.ticks += 1 + context.clause.size // 4
    context.counters.parity_propagations += 1
    self.implications += 1
    return context.arena.add_garbage(context.clause.data(), <uint32_t>context.clause.size)


cdef int imply(Gauss self, Context context, uint32_t row, Literal literal) except -1 nogil:
    cdef Reference reason = explain(self, context, row, literal)
    cdef uint32_t level = 0
    cdef size_t index
    for index in range(1, context.clause.size):
        level = max(level, context.trail.level_of(context.clause.items[index]))
    context.trail.assign(literal, level, clause_reason(reason))
    return 0


cdef int check_rows(Gauss self, Context context) except -1 nogil:
    """Assigns the pivots that are alone in their rows. Returns false at a conflict."""
    cdef uint32_t row, word, column
    cdef uint64_t others, truths
    cdef uint64_t* bits
    cdef Literal pivot
    for row in range(self.matrix.rows):
        bits, column = self.matrix.row(row), self.matrix.pivots.items[row]
        others = truths = 0
        for word in range(self.matrix.words):
            others |= bits[word] & self.unassigned[word] & ~(
                <uint64_t>(word == column >> 6) << (column & 63)
            )
            truths ^= bits[word] & self.truths[word]
        if others:
            continue
        pivot = self.literals.items[column]
        if not context.trail.values[pivot]:
            imply(self, context, row, pivot if odd(truths) else negation(pivot))
        elif odd(truths):
            context.trail.conflict = explain(self, context, row, NONE)
            return False
    return True


@cython.final
cdef class Gauss(Module):
    def __cinit__(self):
        self.matrix = Matrix()
        self.numbers = Stack()
        self.literals = Stack()

    cdef int start(self, Context context) except -1 nogil:
        """Once `matrix` and `numbers` are filled. It may restore variables, and leave clauses pending."""
        self.unassigned = resized(self, self.unassigned, self.matrix.words)
        self.truths = resized(self, self.truths, self.matrix.words)
        context.deducing = True
        self.trial_length = FIRST_TRIAL
        self.trial_end = context.counters.conflicts + FIRST_TRIAL
        self.implications = 0
        return look_up(self, context)

    cdef int freeze(self, Context context) except -1 nogil:
        cdef size_t column
        if context.deducing:
            look_up(self, context)
            for column in range(self.literals.size):
                context.flags[variable_of(self.literals.items[column])] |= QUERIED
        return 0

    cdef int deduce(self, Context context) except -1 nogil:
        """From a fixed point of the clauses to one of clauses and equations. False at a conflict."""
        if context.counters.conflicts >= self.trial_end:
            context.deducing = self.implications >= LEAST_YIELD * self.trial_length
            self.implications = 0
            self.trial_length *= 2
            self.trial_end = context.counters.conflicts + self.trial_length
        if self.compactions != context.counters.compactions:
            look_up(self, context)
        while True:
            read_trail(self, context)
            repair_pivots(self, context)
            if not check_rows(self, context):
                return False
            if context.trail.head == context.trail.size:
                return True
            if not propagate(context):
                return False

    cdef int run(self, context) except -1 nogil:
        return self.deduce(<Context>context)
