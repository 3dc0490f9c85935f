"""The formula as it was before any search, with every clause and sum as a row: weights, at least a bound.

Local search and the linear relaxation work on it, since simplification and learning only blur what
they need. It has its own literals: the engine's of that time.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from satcore._core.constraints cimport Store
from satcore._core.state cimport (
    AT_LEAST, NONE, XOR, Context, Flat, Literal, Record, Stack, WideStack, conditions_of, has_memory_for,
    negation, record_at, sign_of, terms_of, variable_of, weights_of, words_in
)

# Uses from this folder: objective

cdef double BYTES_PER_PROBLEM_WORD = 60  # with what the methods build on it
cdef int64_t LARGEST_SUM = 1LL << 62


@cython.final
cdef class Rows:
    cdef Flat terms
    cdef WideStack weights  # by place in `terms.literals`; all positive
    cdef WideStack bounds

    def __cinit__(self):
        self.terms, self.weights, self.bounds = Flat(), WideStack(), WideStack()

    cdef int clear(self) except -1 nogil:
        self.weights.size = self.bounds.size = 0
        return self.terms.clear()

    cdef inline int add_term(self, uint32_t literal, int64_t weight) except -1 nogil:
        self.terms.literals.push(literal)
        return self.weights.push(weight)

    cdef inline int close(self, int64_t bound) except -1 nogil:
        """Ends a row of the terms that were added since the last, or drops them if it always holds."""
        if bound <= 0:
            self.terms.literals.size = self.weights.size = self.terms.starts.last()
            return 0
        self.terms.add(NULL, 0)
        return self.bounds.push(bound)

    cdef inline int64_t* row_weights(self, uint32_t row) noexcept nogil:
        return self.weights.data() + self.terms.starts.items[row]


@cython.final
cdef class Problem:
    cdef uint32_t variables  # 0 if there is no memory for the copy
    cdef bint complete       # the rows have no model that the formula lacks
    cdef Rows rows
    cdef WideStack costs     # by literal
    cdef Stack slots         # by variable
    cdef Stack fixed         # by slot: its value at the root, 1 or -1; or 0
    cdef WideStack records

    def __cinit__(self):
        self.rows, self.costs, self.records = Rows(), WideStack(), WideStack()
        self.slots, self.fixed = Stack(), Stack()

    cdef int copy(self, Context context, Objective objective) except -1 nogil:
        """At the propagated root, while no variable has been removed."""
        cdef Literal literal
        cdef size_t index
        if not has_memory_for(context.limits.usage, BYTES_PER_PROBLEM_WORD * context.formula_words()):
            return 0
        self.variables, self.complete = context.variables, not context.removed.count
        self.rows.terms.copy(context, True)
        self.rows.weights.fill(self.rows.terms.literals.size, 1)
        self.rows.bounds.fill(self.rows.terms.count(), 1)
        if context.store is not None:
            add_constraints(self, context, <Store>context.store)
        self.rows.terms.index(context)
        self.costs.fill(2 * self.variables, 0)
        for index in range(objective.literals.size):
            literal = context.names.place_of(<int32_t>objective.literals.items[index])
            self.costs.items[literal] += objective.weights.items[index]
        self.slots.extend(context.names.slots.data(), self.variables)
        for index in range(context.names.places.size):
            literal = context.names.places.items[index]
            self.fixed.push(0 if literal == NONE else <uint32_t>context.trail.values[literal])
        return 0

    cdef bint is_model(self, Stack truths) noexcept nogil:
        """Whether these truths, which are by slot, satisfy every row."""
        cdef uint32_t row, index
        cdef int64_t total
        cdef Literal literal
        for row in range(self.rows.terms.count()):
            total = 0
            for index in range(self.rows.terms.size_of(row)):
                literal = self.rows.terms.at(row)[index]
                if truths.items[self.slots.items[variable_of(literal)]] != sign_of(literal):
                    total += self.rows.row_weights(row)[index]
            if total < self.rows.bounds.items[row]:
                return False
        return self.complete


cdef int add_sum(Problem self, Context context, const Record* record) except -1 nogil:
    """A false condition weighs as much as the bound."""
    cdef int64_t index, bound = record.bound
    cdef Literal literal
    if record.conditions and bound >= LARGEST_SUM // record.conditions:
        self.complete = False
        return 0
    for index in range(record.size):
        literal = context.names.place_of(<int32_t>terms_of(record)[index])
        bound -= weights_of(record)[index] if context.trail.values[literal] > 0 else 0
        if not context.trail.values[literal]:
            self.rows.add_term(literal, weights_of(record)[index])
    for index in range(record.conditions):
        literal = negation(context.names.place_of(<int32_t>conditions_of(record)[index]))
        if context.trail.values[literal] > 0:
            return self.rows.close(0)
        if not context.trail.values[literal]:
            self.rows.add_term(literal, bound)
    return self.rows.close(bound)


cdef int add_constraints(Problem self, Context context, Store store) except -1 nogil:
    cdef size_t offset = 0
    cdef Record* record
    store.sums.export(context, self.records)
    store.xors.export(context, self.records)
    while offset < self.records.size:
        record = record_at(self.records, offset)
        offset += words_in(record)
        self.complete &= record.kind != XOR
        if record.kind == AT_LEAST:
            add_sum(self, context, record)
    return self.records.release()
