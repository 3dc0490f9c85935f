"""The residual formula of a question: the input as it was given, simplified under the assumptions.

The engine's own clauses would not do, since learning has blurred their structure. So the assumptions are
propagated here, on the kept input. Each implied literal has its reason, so that the assumptions on which an
extract rests can be traced. An extract is always implied by the input and those assumptions.

An *item* is a clause or a record, known by its offset in the lasting clauses, the guarded ones and the
records, one after another. Literals are by slot.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from satcore._core.state cimport (
    HIDDEN, NO_SLOT, NONE, OBJECTIVE, RECORD_WORDS, TRUE, Context, Literal, Owner, Record, Stack, WideStack,
    conditions_of, magnitude, negation, open_record, positive, record_at, resized, sign_of,
    terms_of, variable_of, words_in
)

cdef enum:  # marks of a slot
    CHOSEN = 1  # an extract takes the items whose open variables all have this
    NEEDED = 2  # the extract rests on its value

cdef enum:
    PROPAGATION_PASSES = 4  # over the input. Stopping early only leaves more to the extract's own solver


@cython.final
cdef class Extract:
    """In the user's numbers."""

    cdef Stack clauses
    cdef WideStack records
    cdef Stack core         # the assumptions on which it rests
    cdef size_t items
    cdef size_t shortened   # how many of those have lost a literal

    def __cinit__(self):
        self.clauses, self.records, self.core = Stack(), WideStack(), Stack()


@cython.final
cdef class Residual(Owner):
    cdef Context context
    cdef WideStack records
    cdef size_t guarded_start  # these three are offsets of items
    cdef size_t records_start
    cdef size_t end
    cdef Stack item            # the literals of the last that was read; a record's conditions are negated
    cdef uint32_t[::1] first_occurrence  # by slot, and one more for the end
    cdef uint32_t[::1] occurrences
    cdef int8_t[::1] values
    cdef uint8_t[::1] marks
    cdef size_t assumed        # how many assumptions change the input
    cdef Stack trail
    cdef Stack reasons         # for each literal of the trail: an item, or NONE for an assumption

    def __cinit__(self, Context context):
        cdef WideStack lasting = context.intake.original_constraints
        cdef WideStack guarded = context.intake.guarded_constraints
        self.context, self.records = context, WideStack()
        self.item, self.trail, self.reasons = Stack(), Stack(), Stack()
        self.records.extend(lasting.data(), lasting.size)
        self.records.extend(guarded.data(), guarded.size)
        self.guarded_start = context.intake.original.size
        self.records_start = self.guarded_start + context.intake.guarded.size
        self.end = self.records_start + self.records.size
        self.values = resized(self, self.values, 2 * self.slots())
        self.marks = resized(self, self.marks, self.slots())
        # A fork lacks the variables whose clauses were all satisfied. Their slot is 0, and true both ways.
        self.values[TRUE] = self.values[negation(TRUE)] = 1

    cdef inline size_t slots(self) noexcept nogil:
        return self.context.names.numbers.size

    cdef inline uint64_t after_passes(self, uint32_t passes) noexcept nogil:
        """The tick at which that many passes over the input would end."""
        return self.context.counters.ticks + passes * <uint64_t>self.context.intake.input_size()

    cdef inline Literal by_slot(self, int64_t external) noexcept nogil:
        return positive(self.context.names.slot_of(magnitude(<int32_t>external))) | (<int32_t>external < 0)

    cdef inline uint32_t by_number(self, Literal literal) noexcept nogil:
        cdef uint32_t number = self.context.names.numbers.items[variable_of(literal)]
        return 0U - number if sign_of(literal) else number

    cdef inline Record* record(self, size_t item) noexcept nogil:
        """NULL for a clause."""
        return record_at(self.records, item - self.records_start) if item >= self.records_start else NULL

    cdef Py_ssize_t read(self, size_t item) except -1 nogil:
        """Returns the next item."""
        cdef Record* record = self.record(item)
        cdef size_t index, following
        self.item.size = 0
        if record:
            following = item + words_in(record)
            for index in range(0 if record.kind == OBJECTIVE else record.conditions + record.size):
                self.item.push(<uint32_t>conditions_of(record)[index])
        elif item < self.guarded_start:
            following = self.context.intake.original.read(item, self.item)
        else:
            following = self.context.intake.guarded.read(item - self.guarded_start, self.item)
            following += self.guarded_start
        for index in range(self.item.size):
            self.item.items[index] = self.by_slot(self.item.items[index])
        for index in range(record.conditions if record else 0):
            self.item.items[index] ^= 1
        self.context.counters.ticks += 1 + self.item.size // 4
        return following

    cdef bint is_void(self, size_t item) noexcept nogil:
        """Whether the item that was just read says nothing under these values."""
        cdef Record* record = self.record(item)
        cdef size_t index
        if record and record.kind == OBJECTIVE:
            return True
        for index in range(self.item.size):
            if self.values[self.item.items[index]] > 0:
                if not record or index < record.conditions or variable_of(self.item.items[index]) == NO_SLOT:
                    return True
        for index in range(record.conditions if record else 0):
            if conditions_of(record)[index] <= -HIDDEN and not self.values[self.item.items[index]]:
                return True  # the optimizer's bound on a core, which this question does not assume
        return False

    cdef int assign(self, Literal literal, uint32_t reason) except -1 nogil:
        """A contradiction is left for the extract's solver to find."""
        if not self.values[literal]:
            self.values[literal], self.values[negation(literal)] = 1, -1
            self.trail.push(literal)
            self.reasons.push(reason)
        return 0

    cdef int index(self) except -1 nogil:
        """Lists each variable's items, and assigns the unit clauses. Returns false on a stop."""
        cdef size_t index, following, item = 0, slots = self.slots()
        cdef uint32_t slot
        self.first_occurrence = resized(self, self.first_occurrence, slots + 2)
        while item < self.end and not self.context.stopping():
            following = self.read(item)
            for index in range(self.item.size):
                self.first_occurrence[variable_of(self.item.items[index]) + 2] += 1
            if self.item.size == 1 and not self.record(item):
                self.assign(self.item.items[0], <uint32_t>item)
            item = following
        for index in range(1, slots + 1):
            self.first_occurrence[index + 1] += self.first_occurrence[index]
        self.occurrences = resized(self, self.occurrences, self.first_occurrence[slots + 1])
        item = 0
        while item < self.end and not self.context.stopping():
            following = self.read(item)
            for index in range(self.item.size):
                slot = variable_of(self.item.items[index])
                self.occurrences[self.first_occurrence[slot + 1]] = <uint32_t>item
                self.first_occurrence[slot + 1] += 1
            item = following
        return not self.context.stopping()

    cdef int propagate_clause(self, uint32_t item) except -1 nogil:
        cdef Literal unit = NONE
        cdef size_t index
        self.read(item)
        for index in range(self.item.size):
            if self.values[self.item.items[index]] >= 0:
                if unit != NONE and unit != self.item.items[index]:
                    return 0
                unit = self.item.items[index]
        return 0 if unit == NONE else self.assign(unit, item)

    cdef int propagate(self, size_t head) except -1 nogil:
        cdef uint64_t end = self.after_passes(PROPAGATION_PASSES)
        cdef uint32_t slot, at
        while head < self.trail.size:
            slot = variable_of(self.trail.items[head])
            head += 1
            for at in range(self.first_occurrence[slot], self.first_occurrence[slot + 1]):
                if self.context.out_of_ticks(end):
                    return 0
                if not self.record(self.occurrences[at]):
                    self.propagate_clause(self.occurrences[at])
        return 0

    cdef int assume(self) except -1 nogil:
        """Indexes the input and propagates the query's assumptions. Returns false on a stop."""
        cdef Literal literal
        cdef size_t index, head
        cdef uint32_t slot
        if not self.index():
            return False
        self.propagate(0)  # first, so that what holds anyway does not seem to rest on an assumption
        head = self.trail.size
        for index in range(self.context.query.assumptions.size):
            literal = self.context.query.assumptions.items[index]
            slot = self.context.names.slots.items[variable_of(literal)]
            if self.first_occurrence[slot] < self.first_occurrence[slot + 1]:
                self.assign(positive(slot) | sign_of(literal), NONE)
        self.assumed = self.trail.size - head
        self.propagate(head)
        return not self.context.stopping()

    cdef bint is_chosen(self, size_t item) noexcept nogil:
        """Of the item that was just read."""
        cdef Literal literal
        cdef size_t index
        for index in range(self.item.size):
            literal = self.item.items[index]
            if not self.values[literal] and not self.marks[variable_of(literal)] & CHOSEN:
                return False
        return not self.is_void(item)

    cdef int take_clause(self, Extract extract) except -1 nogil:
        cdef size_t index, start = extract.clauses.size
        for index in range(self.item.size):
            if self.values[self.item.items[index]]:
                self.marks[variable_of(self.item.items[index])] |= NEEDED
            else:
                extract.clauses.push(self.by_number(self.item.items[index]))
        extract.shortened += extract.clauses.size - start < self.item.size
        return extract.clauses.push(0)

    cdef int take_record(self, Extract extract, const Record* record) except -1 nogil:
        """It loses its true conditions. A term with a value stays, and gets a unit clause."""
        cdef size_t index, start = extract.records.size
        cdef Literal literal
        open_record(extract.records, Record(record.kind, record.bound, 0, record.size))
        for index in range(self.item.size):
            literal = self.item.items[index]
            if index < record.conditions and not self.values[literal]:
                extract.records.push(conditions_of(record)[index])
                record_at(extract.records, start).conditions += 1
            elif index >= record.conditions and self.values[literal]:
                extract.clauses.push(self.by_number(literal ^ (self.values[literal] < 0)))
                extract.clauses.push(0)
            if self.values[literal]:
                self.marks[variable_of(literal)] |= NEEDED
        extract.shortened += record_at(extract.records, start).conditions < record.conditions
        return extract.records.extend(terms_of(record), words_in(record) - RECORD_WORDS - record.conditions)

    cdef int trace_core(self, Stack core) except -1 nogil:
        cdef size_t index, position = self.trail.size
        while position:
            position -= 1
            if not self.marks[variable_of(self.trail.items[position])] & NEEDED:
                continue
            if self.reasons.items[position] == NONE:
                core.push(self.by_number(self.trail.items[position]))
                continue
            self.read(self.reasons.items[position])
            for index in range(self.item.size):
                self.marks[variable_of(self.item.items[index])] |= NEEDED
        return 0

    cdef void choose_all(self) noexcept nogil:
        cdef size_t slot
        for slot in range(self.slots()):
            self.marks[slot] |= CHOSEN

    cdef int extract(self, Extract extract) except -1 nogil:
        """Takes the chosen items, in their order. Returns false on a stop."""
        cdef size_t following, item = 0
        while item < self.end and not self.context.stopping():
            following = self.read(item)
            if self.is_chosen(item):
                extract.items += 1
                if self.record(item):
                    self.take_record(extract, self.record(item))
                else:
                    self.take_clause(extract)
            item = following
        self.trace_core(extract.core)
        return not self.context.stopping()
