cimport cython
from libc.stdint cimport INT64_MAX, int32_t
from libc.string cimport memmove

from satcore._core.portable cimport CHECKED
from satcore._core.search cimport imply
from satcore._core.state cimport (
    AT_LEAST, HIDDEN, NONE, Literal, WatchList, binary_reason, conditions_of, magnitude, open_record,
    record_at, terms_of, variable_of, weights_of
)

# Uses from this folder: network

cdef enum:
    SUM_WORDS = 8
    # A sum is encoded as clauses after it has been in this many conflicts, plus one for every few clauses
    # of the encoding.
    LEAST_PATIENCE = 1000
    CLAUSES_PER_CONFLICT = 20
    LARGEST_ENCODING = 3000000  # clauses


cdef inline Literal literal_of(Sums self, uint32_t term) noexcept nogil:
    """The engine's literal for one of this constraint's."""
    return self.literals.items[self.terms.items[term] >> 1] ^ (self.terms.items[term] & 1)


cdef inline bint is_count(Sum* sum) noexcept nogil:
    return sum.heaviest == 1


cdef inline int enqueue_sum(Sums self, uint32_t number) except -1 nogil:
    self.at(number).queued = True
    return self.queue.push(number)


cdef int write_record(Sums self, Sum* sum, WideStack records) except -1 nogil:
    cdef int64_t number, bound = -sum.initial_slack
    cdef uint32_t term, literal, first = sum.start + sum.selectors, end = sum.start + sum.size
    for term in range(first, end):
        bound += self.weights.items[term]
    open_record(records, Record(AT_LEAST, bound, sum.selectors, end - first))
    for term in range(sum.start, end):
        literal = self.terms.items[term] ^ (term < first)
        number = self.numbers.items[literal >> 1]
        records.push(-number if literal & 1 else number)
    return records.extend(&self.weights.items[first], end - first)


# Reasons

cdef inline int note_use(Sums self, uint32_t number) except -1 nogil:
    self.at(number).patience -= 1
    return 0 if self.at(number).patience else self.hot.push(number)


cdef int blame_earliest(Sums self, Sum* sum, int64_t spared, Stack reason) except -1 nogil:
    """The reason of a count: its earliest false terms, one more than the `spared` that it can afford."""
    cdef uint32_t term, index = sum.start
    while spared >= 0:
        term = self.falsified.items[index]
        index += 1
        if term >= sum.start + sum.selectors:
            reason.push(literal_of(self, term))
            spared -= 1
    return 0


cdef int blame_heaviest(
    Sums self, Context context, Sum* sum, int64_t spared, uint32_t before, Stack reason
) except -1 nogil:
    """The fewest terms that were false before a position of the trail, and outweigh what is `spared`."""
    cdef uint32_t index = sum.start, term = sum.start + sum.selectors
    cdef Literal literal
    for index in range(sum.start, sum.start + sum.falsified):  # those of the root cost nothing
        literal = literal_of(self, self.falsified.items[index])
        if context.trail.assignments[variable_of(literal)].position >= context.trail.root_size():
            break
        spared -= self.weights.items[self.falsified.items[index]]
    while spared >= 0:
        literal = literal_of(self, term)
        if context.trail.values[literal] < 0 and (
            context.trail.root_size() <= context.trail.assignments[variable_of(literal)].position < before
        ):
            reason.push(literal)
            spared -= self.weights.items[term]
        term += 1
    cdef size_t ticks = ((<size_t>index - sum.start) + (term - sum.start)) // 4
    context.counters.ticks += ticks
    context.constraints.searched += ticks
    return 0


cdef int explain_sum(
    Sums self, Context context, uint32_t number, uint32_t implied, uint32_t before, Stack reason
) except -1 nogil:
    """Appends false literals that force the `implied` term or, with NONE, that break the sum."""
    cdef Sum* sum = self.at(number)
    cdef int64_t spared = sum.initial_slack - (0 if implied == NONE else self.weights.items[implied])
    cdef uint32_t term
    note_use(self, number)
    for term in range(sum.start, sum.start + sum.selectors):
        if term != implied:
            reason.push(literal_of(self, term))
    if is_count(sum):
        return blame_earliest(self, sum, spared, reason)
    return blame_heaviest(self, context, sum, spared, before, reason)


# Propagation

cdef inline void force_term(Sums self, Context context, uint32_t number, uint32_t term) noexcept nogil:
    cdef uint32_t variable = self.terms.items[term] >> 1
    self.implying.items[2 * variable], self.implying.items[2 * variable + 1] = number, term
    imply(self, context, literal_of(self, term))


cdef void force_heavy_terms(Sums self, Context context, uint32_t number) noexcept nogil:
    """Implies the terms that outweigh the slack. One that is already false is yet to be reported here."""
    cdef Sum* sum = self.at(number)
    cdef uint32_t term = sum.cursor, end = sum.start + sum.size, size = context.trail.size
    cdef Literal literal, cause = NONE
    if sum.falsified == 1 and not sum.selectors:  # as in an at-most-one: the reason needs no clause
        cause = literal_of(self, self.falsified.items[sum.start])
    while term < end and self.weights.items[term] > sum.slack:
        literal = literal_of(self, term)
        if not context.trail.values[literal]:
            if cause == NONE:
                force_term(self, context, number, term)
            else:
                context.trail.assign(literal, context.trail.level_of(cause), binary_reason(cause))
        term += 1
    context.counters.ticks += 1 + (term - sum.cursor) // 4
    context.counters.sum_propagations += context.trail.size - size
    sum.cursor = term


cdef int check_sum(Sums self, Context context, uint32_t number) except -1 nogil:
    """Returns false at a conflict."""
    cdef Sum* sum = self.at(number)
    cdef uint32_t term
    if sum.slack >= 0:
        if not sum.open_selectors:
            force_heavy_terms(self, context, number)
    elif not sum.open_selectors:
        self.conflict.size = 0
        explain_sum(self, context, number, NONE, context.trail.size, self.conflict)
        context.counters.sum_propagations += 1
        return self.report_conflict(context, self.conflict)
    elif sum.open_selectors == 1:
        for term in range(sum.start, sum.start + sum.selectors):
            if not context.trail.values[literal_of(self, term)]:
                force_term(self, context, number, term)
    return True


cdef int encode_hot(Sums self, Context context) except -1 nogil:
    """Encodes the sums that were in many conflicts. In a portfolio, only the leader may.

    The sum itself stays, so its clauses need not say all that it does.
    """
    cdef uint32_t number
    while self.hot.size:
        number, self.record.size = self.hot.pop(), 0
        if not context.exchange.following():
            write_record(self, self.at(number), self.record)
            self.encodings.push(number)
            self.encodings.push(<uint32_t>context.names.hidden.size)
            self.network.encode(context, record_at(self.record, 0))
            self.encodings.push(<uint32_t>context.names.hidden.size)
            context.counters.encoded_sums += 1
    return 0


# Adding and dropping

cdef bint is_sum_closed(Sums self, Context context, Sum* sum) noexcept nogil:
    """Whether it is satisfied for good, as the sums of a closed scope are."""
    cdef uint32_t term
    for term in range(sum.start, sum.start + sum.selectors):
        if context.trail.values[literal_of(self, term)] > 0:
            return True
    return False


cdef void forget_dropped(Sums self, Stack numbers) noexcept nogil:
    cdef size_t index, kept = 0
    for index in range(numbers.size):
        numbers.items[kept] = numbers.items[index]
        kept += numbers.items[index] < self.count
    numbers.size = kept


cdef int retire_encodings(Sums self, Context context) except -1 nogil:
    """Makes the variables of a dropped sum true, which its clauses allow, so that they go."""
    cdef uint32_t* encodings = self.encodings.data()
    cdef size_t index, kept = 0
    cdef uint32_t hidden
    for index in range(0, self.encodings.size, 3):
        if encodings[index] < self.count:
            memmove(encodings + kept, encodings + index, 3 * sizeof(uint32_t))
            kept += 3
            continue
        for hidden in range(encodings[index + 1], encodings[index + 2]):
            context.intake.pending.push(HIDDEN + hidden)
            context.intake.pending.push(0)
    self.encodings.size = kept
    return 0


cdef void drop_last(Sums self) noexcept nogil:
    cdef Sum* sum = self.at(self.count - 1)
    cdef uint32_t term
    for term in range(sum.start, sum.start + sum.size):
        self.occurrences.lists[self.terms.items[term]].end -= 2
    self.terms.size = self.weights.size = self.falsified.size = sum.start
    self.keep_variables(sum.variables)
    self.sums.size -= SUM_WORDS
    self.count -= 1


cdef int add_term(Sums self, Context context, int64_t external, int64_t weight) except -1 nogil:
    cdef uint32_t variable = self.index_of(context, magnitude(<int32_t>external))
    cdef uint32_t literal = 2 * variable + (external < 0)
    if 2 * variable >= <size_t>self.occurrences.lists.shape[0]:
        self.occurrences.resize(2 * variable + 16)
    self.occurrences.watch(literal, self.count, <uint32_t>self.terms.size)
    self.terms.push(literal)
    return self.weights.push(weight)


cdef int64_t patience_for(Context context, const Record* record) noexcept nogil:
    cdef double size = network_size(record)
    if not context.settings.encode or size > LARGEST_ENCODING:
        return INT64_MAX
    return 1 + <int64_t>((LEAST_PATIENCE + size / CLAUSES_PER_CONFLICT) / context.limits.speedup)


@cython.final
cdef class Sums(Constraint):
    def __cinit__(self):
        assert sizeof(Sum) == SUM_WORDS * sizeof(int64_t)
        self.sums, self.weights, self.record = WideStack(), WideStack(), WideStack()
        self.terms, self.falsified, self.false_literals = Stack(), Stack(), Stack()
        self.implying, self.queue, self.hot, self.conflict = Stack(), Stack(), Stack(), Stack()
        self.occurrences, self.network, self.encodings = Watches(), Network(), Stack()

    cdef int reopen(self, Context context) except -1 nogil:
        """At the root: drops the sums of closed scopes, and makes ready for `add`."""
        self.rewind(context)
        while self.count and is_sum_closed(self, context, self.at(self.count - 1)):
            drop_last(self)
        forget_dropped(self, self.queue)
        forget_dropped(self, self.hot)
        retire_encodings(self, context)
        return 0 if self.count else self.deactivate(context)

    cdef int clear(self, Context context) except -1 nogil:
        """At the root."""
        self.deactivate(context)
        while self.count:
            drop_last(self)
        self.queue.size = self.hot.size = self.encodings.size = 0
        return 0

    cdef int add(self, Context context, const Record* record) except -1 nogil:
        """Takes a sum in normal form, straight after `reopen` unless it has none."""
        cdef Sum sum
        cdef int64_t index
        if not self.active:
            self.activate(context)
        sum.start, sum.variables = <uint32_t>self.terms.size, <uint32_t>self.numbers.size
        sum.size = <uint32_t>(record.conditions + record.size)
        sum.selectors = sum.open_selectors = <uint32_t>record.conditions
        sum.falsified, sum.cursor = 0, sum.start + sum.selectors
        sum.slack, sum.heaviest = -record.bound, weights_of(record)[0]
        sum.patience = patience_for(context, record)
        for index in range(record.conditions):
            add_term(self, context, -conditions_of(record)[index], 0)
        for index in range(record.size):
            add_term(self, context, terms_of(record)[index], weights_of(record)[index])
            sum.slack += weights_of(record)[index]
        sum.initial_slack = sum.slack
        self.falsified.fill(self.terms.size, 0)
        self.false_literals.fill(self.numbers.size, 0)
        self.implying.fill(2 * self.numbers.size, 0)
        self.sums.extend(&sum, SUM_WORDS)
        self.count += 1
        context.counters.sums += 1
        context.counters.ticks += sum.size
        return enqueue_sum(self, self.count - 1)

    cdef int on_assign(self, Context context, uint32_t index, bint value) except -1 nogil:
        cdef WatchList* occurrences = &self.occurrences.lists[2 * index + value]
        cdef uint32_t[::1] pool = self.occurrences.pool
        cdef uint32_t at, term
        cdef Sum* sum
        self.false_literals.items[index] = 2 * index + value
        context.counters.ticks += (occurrences.end - occurrences.start) // 2
        for at in range(occurrences.start, occurrences.end, 2):
            sum, term = self.at(pool[at]), pool[at + 1]
            self.falsified.items[sum.start + sum.falsified] = term
            sum.falsified += 1
            sum.slack -= self.weights.items[term]
            sum.open_selectors -= not self.weights.items[term]
            if sum.slack < sum.heaviest and sum.open_selectors <= 1 and not sum.queued:
                enqueue_sum(self, pool[at])
        return 0

    cdef int on_unassign(self, Context context, uint32_t index) except -1 nogil:
        cdef WatchList* occurrences = &self.occurrences.lists[self.false_literals.items[index]]
        cdef uint32_t[::1] pool = self.occurrences.pool
        cdef uint32_t at
        cdef Sum* sum
        for at in range(occurrences.start, occurrences.end, 2):
            sum = self.at(pool[at])
            sum.falsified -= 1
            sum.slack += self.weights.items[pool[at + 1]]
            sum.open_selectors += not self.weights.items[pool[at + 1]]
            sum.cursor = sum.start + sum.selectors
        return 0

    cdef int propagate(self, Context context) except -1 nogil:
        cdef uint32_t number
        encode_hot(self, context)
        while self.queue.size:
            number = self.queue.last()
            if not check_sum(self, context, number):
                return False
            self.at(self.queue.pop()).queued = False
        return True

    cdef int explain(self, Context context, uint32_t index, Stack reason) except -1 nogil:
        cdef uint32_t position = context.trail.assignments[variable_of(self.literals.items[index])].position
        cdef uint32_t* implying = &self.implying.items[2 * index]
        return explain_sum(self, context, implying[0], implying[1], position, reason)

    cdef int check_model(self, Context context) except -1 nogil:
        cdef uint32_t number
        for number in range(self.count if CHECKED else 0):
            assert self.at(number).slack >= 0 or self.at(number).open_selectors
        return True

    cdef int export(self, Context context, WideStack records) except -1 nogil:
        cdef uint32_t number
        for number in range(self.count):
            write_record(self, self.at(number), records)
        return 0
