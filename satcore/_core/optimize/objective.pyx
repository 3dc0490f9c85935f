"""What is minimized: a constant, plus a positive weight for each true literal of a list.

A soft clause of two or more literals gets a hidden *relaxation variable*, which is true if it is
broken, and carries its weight. Once built, an objective never changes, so threads can share one.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from satcore._core.state cimport (
    NO_SLOT, OBJECTIVE, Context, Ranking, Record, Stack, WideStack, magnitude, open_record
)


@cython.final
cdef class Objective:
    cdef int64_t constant
    cdef Stack literals    # in the user's numbers, on distinct variables
    cdef WideStack weights
    cdef Stack relaxed     # each soft clause that has such a variable: that, its literals, and a zero
    cdef Stack clauses     # that tie those variables to their soft clauses

    def __cinit__(
        self,
        Context context not None,
        const int32_t[::1] literals not None,
        const int64_t[::1] weights not None,
        const int32_t[::1] soft_clauses not None,
        const int64_t[::1] soft_weights not None,
    ):
        """For an engine with no scope, that has all these variables.

        The arrays must have been checked, and the sizes of all weights add up to at most 2^62.
        """
        cdef size_t index, start = 0, count = 0
        self.literals, self.weights, self.relaxed, self.clauses = Stack(), WideStack(), Stack(), Stack()
        for index in range(literals.shape[0]):
            self.literals.push(<uint32_t>literals[index])
            self.weights.push(weights[index])
        for index in range(soft_clauses.shape[0]):
            if not soft_clauses[index]:
                add_soft(self, context, &soft_clauses[start], index - start, soft_weights[count])
                start, count = index + 1, count + 1
        merge_terms(self)
        show_to_specialists(self, context)
        context.intake.add(self.clauses)

    cdef int64_t cost_of(self, Context context, Stack truths) noexcept nogil:
        """First makes false each relaxation variable whose clause is not broken after all."""
        cdef int64_t cost = self.constant
        cdef size_t index = 0
        cdef uint32_t slot
        while index < self.relaxed.size:
            slot = context.names.slot_of(self.relaxed.items[index])
            index += 1
            while self.relaxed.items[index]:
                if truths.items[slot] and is_true(context, truths, self.relaxed.items[index]):
                    truths.items[slot] = False
                index += 1
            index += 1
        for index in range(self.literals.size):
            cost += self.weights.items[index] if is_true(context, truths, self.literals.items[index]) else 0
        context.counters.ticks += (self.relaxed.size + self.literals.size) // 8
        return cost


cdef inline bint is_true(Context context, Stack truths, uint32_t external) noexcept nogil:
    """In a model by slot. A variable that it does not have is false."""
    cdef uint32_t slot = context.names.slot_of(magnitude(<int32_t>external))
    return (slot != NO_SLOT and slot < truths.size and truths.items[slot] != 0) != (<int32_t>external < 0)


cdef int add_soft(
    Objective self, Context context, const int32_t* clause, size_t size, int64_t weight
) except -1:
    cdef uint32_t relaxer
    cdef size_t index
    if not size or not weight:
        self.constant += weight
        return 0
    self.weights.push(weight)
    if size == 1:
        return self.literals.push(<uint32_t>-clause[0])
    relaxer = context.names.new_hidden()
    self.literals.push(relaxer)
    self.relaxed.push(relaxer)
    self.relaxed.extend(<const uint32_t*>clause, size + 1)
    self.clauses.push(relaxer)
    self.clauses.extend(<const uint32_t*>clause, size + 1)
    for index in range(size if weight < 0 else 0):  # a negative weight counts only if it is broken
        self.clauses.push(0U - relaxer)
        self.clauses.push(<uint32_t>-clause[index])
        self.clauses.push(0)
    return 0


cdef int merge_terms(Objective self) except -1:
    """Leaves one term for each variable: the literal that costs more, with the difference as its weight."""
    cdef Stack literals = self.literals
    cdef WideStack weights = self.weights
    cdef Ranking by_variable = Ranking()
    cdef int64_t if_true, if_false
    cdef uint32_t variable, term
    cdef size_t index
    self.literals, self.weights = Stack(), WideStack()
    for index in range(literals.size):
        by_variable.push(magnitude(<int32_t>literals.items[index]), <uint32_t>index)
    by_variable.sort()
    index = 0
    while index < by_variable.size:
        variable, if_true, if_false = by_variable.rank(index), 0, 0
        while index < by_variable.size and by_variable.rank(index) == variable:
            term = by_variable.item(index)
            if literals.items[term] == variable:
                if_true += weights.items[term]
            else:
                if_false += weights.items[term]
            index += 1
        self.constant += min(if_true, if_false)
        if if_true != if_false:
            self.literals.push(variable if if_true > if_false else 0U - variable)
            self.weights.push(max(if_true, if_false) - min(if_true, if_false))
    return 0


cdef int show_to_specialists(Objective self, Context context) except -1:
    cdef WideStack records = context.intake.original_constraints
    cdef Ranking heaviest = Ranking()
    cdef size_t index, size = self.literals.size
    if not size or not context.intake.keeps_input:
        return 0
    self.weights.rank_falling(heaviest)
    open_record(records, Record(OBJECTIVE, 0, 0, size))
    for index in range(size):
        records.push(<int32_t>self.literals.items[heaviest.item(index)])
    for index in range(size):
        records.push(self.weights.items[heaviest.item(index)])
    return 0
