"""Shows sums and XORs to the search for symmetries, as coloured sets of literals.

A symmetry takes each set to one of the same colour. An XOR is the set of its variables, coloured by its
parity, and a count the set of its terms, coloured by its bound. Any other sum has a set for each
weight, and one for its bound. A *stand-in*, a variable of the workspace alone, ties those together.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t

from satcore._core.search cimport import_literal
from satcore._core.state cimport (
    DERIVED_XOR, OBJECTIVE, Context, Flat, Literal, Ranking, Record, Stack, WideStack, conditions_of,
    is_sum, record_at, terms_of, variable_of, weights_of, words_in
)

cdef enum ColourRole:  # of a set's value
    PARITY = 1
    COUNT
    BOUND
    WEIGHT  # 0 for the negated conditions

cdef enum:
    ROLES = 4


@cython.final
cdef class Colouring:
    cdef WideStack records
    cdef Stack stand_ins    # the literal of each sum that needs one
    cdef Stack constrained  # by variable: it is in a record
    cdef Stack colours      # by set, the clauses included, whose colour is 0
    cdef WideStack values   # by set after the clauses: the parity, bound or weight behind its colour
    cdef Ranking by_value

    def __cinit__(self, WideStack records):
        self.records, self.values, self.by_value = records, WideStack(), Ranking()
        self.stand_ins, self.constrained, self.colours = Stack(), Stack(), Stack()

    cdef int start(self, Context context) except -1 nogil:
        """Adds the stand-ins to a workspace that is never compacted afterwards."""
        cdef size_t index, offset = 0
        cdef Record* record
        self.constrained.fill(context.variables, False)
        while offset < self.records.size:
            record = record_at(self.records, offset)
            offset += words_in(record)
            for index in range(record.conditions + record.size):
                self.constrained.items[
                    variable_of(placed_literal(context, conditions_of(record)[index]))
                ] = True
            if needs_stand_in(record):
                self.stand_ins.push(import_literal(context, context.names.new_hidden()))
        return self.constrained.fill(context.variables, True)

    cdef int append_sets(self, Context context, Flat clauses) except -1 nogil:
        """Of the constraints as the trail leaves them."""
        cdef size_t offset = 0, weighted = 0, first = clauses.count()
        cdef Record* record
        self.colours.size = self.values.size = 0
        self.colours.fill(first, 0)
        while offset < self.records.size:
            record = record_at(self.records, offset)
            offset += words_in(record)
            weighted += needs_stand_in(record)
            if not is_sum(record):
                if record.kind != DERIVED_XOR:
                    append_xor(self, context, clauses, record)
            elif bound_left(context, record) and needs_stand_in(record):
                append_weighted(self, context, clauses, record, self.stand_ins.items[weighted - 1])
            elif bound_left(context, record):
                append_class(context, clauses, terms_of(record), record.size, 1)
                close_set(self, clauses, COUNT, bound_left(context, record))
        context.counters.ticks += self.records.size // 2
        return choose_colours(self, first)


cdef inline bint needs_stand_in(const Record* record) noexcept nogil:
    if record.kind == OBJECTIVE:
        return True
    return is_sum(record) and (record.conditions or weights_of(record)[0] > 1)


cdef inline Literal placed_literal(Context context, int64_t external) noexcept nogil:
    return context.names.place_of(<int32_t>external)


cdef int close_set(Colouring self, Flat sets, ColourRole role, int64_t value) except -1 nogil:
    """Of the literals that were pushed. An empty one is left out."""
    if sets.literals.size > sets.starts.last():
        sets.add(NULL, 0)
        self.colours.push(role)
        self.values.push(value)
    return 0


cdef int append_xor(Colouring self, Context context, Flat sets, const Record* record) except -1 nogil:
    cdef int64_t index, parity = record.bound
    cdef Literal literal
    for index in range(record.size):
        literal = placed_literal(context, terms_of(record)[index])
        parity ^= context.trail.values[literal] > 0
        if not context.trail.values[literal]:
            sets.literals.push(literal)
    return close_set(self, sets, PARITY, parity)


cdef int64_t bound_left(Context context, const Record* record) noexcept nogil:
    """What the unassigned terms of a sum must weigh; 0 if it is satisfied."""
    cdef int64_t index, bound = record.bound
    if record.kind == OBJECTIVE:
        return INT64_MAX  # which no other sum has, so it is only ever taken to itself
    for index in range(record.conditions):
        if context.trail.values[placed_literal(context, conditions_of(record)[index])] < 0:
            return 0
    for index in range(record.size):
        if context.trail.values[placed_literal(context, terms_of(record)[index])] > 0:
            bound -= weights_of(record)[index]
    return max(bound, 0)


cdef int append_class(
    Context context, Flat sets, const int64_t* externals, int64_t size, int64_t sign
) except -1 nogil:
    cdef int64_t index
    for index in range(size):
        if not context.trail.values[placed_literal(context, externals[index])]:
            sets.literals.push(placed_literal(context, sign * externals[index]))
    return 0


cdef int close_class(Colouring self, Flat sets, Literal stand_in, int64_t weight) except -1 nogil:
    if sets.literals.size > sets.starts.last():
        sets.literals.push(stand_in)
    return close_set(self, sets, WEIGHT, weight)


cdef int append_weighted(
    Colouring self, Context context, Flat sets, const Record* record, Literal stand_in
) except -1 nogil:
    cdef int64_t end, start = 0
    sets.literals.push(stand_in)
    close_set(self, sets, BOUND, bound_left(context, record))
    append_class(context, sets, conditions_of(record), record.conditions, -1)
    close_class(self, sets, stand_in, 0)
    for end in range(1, record.size + 1):
        if end == record.size or weights_of(record)[end] != weights_of(record)[start]:
            append_class(context, sets, terms_of(record) + start, end - start, 1)
            close_class(self, sets, stand_in, weights_of(record)[start])
            start = end
    return 0


cdef int choose_colours(Colouring self, size_t first) except -1 nogil:
    """Turns each role into a colour that stands for the role and the value."""
    cdef uint32_t shade = 0
    cdef int64_t value, previous = -1
    cdef size_t index
    self.values.rank_falling(self.by_value)
    for index in range(self.by_value.size):
        value = self.values.items[self.by_value.item(index)]
        shade += value != previous
        previous = value
        self.colours.items[first + self.by_value.item(index)] += ROLES * shade
    return 0
