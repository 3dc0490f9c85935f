"""A counter's own copy of a formula, with dense variables from 1, and the role of each in the count."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.constraints cimport store_of
from satcore._core.loop cimport start_schedule
from satcore._core.search cimport ONLY_STABLE, export_formula
from satcore._core.state cimport (
    AT_LEAST, HIDDEN, NO_SLOT, XOR, Context, Names, Record, Stack, WideStack, conditions_of,
    magnitude, open_record, record_at, terms_of, weights_of, words_in
)
from satcore._core.structure cimport new_workspace

cdef enum Role:
    PROJECTED_AWAY  # models that differ only in such variables count once
    DEFINED         # the variables of the next two roles determine it, so it may be decided or removed
    SHOWN           # it tells models apart
    KEPT            # and questions may name it, so the diagram has its literals


@cython.final
cdef class Problem:
    cdef Names names        # a variable is the slot of the user's number
    cdef Stack clauses      # zero-terminated and signed, as the user's are
    cdef WideStack records  # sums and XORs in normal form
    cdef Stack roles

    def __cinit__(self, Context main):
        self.names = new_workspace(main).names
        self.clauses, self.records, self.roles = Stack(), WideStack(), Stack()

    cdef inline uint32_t variables(self) noexcept nogil:
        return <uint32_t>self.names.numbers.size - 1

    cdef int renamed(self, int32_t external) except 0 nogil:
        cdef int32_t slot = self.names.slot_of(magnitude(external))
        if slot == NO_SLOT:
            slot = self.names.add_slot(magnitude(external))
        return -slot if external < 0 else slot

    cdef int read(self, Context main) except -1:
        """Takes the formula under the query's assumptions. As it was given, it has fewer edges."""
        cdef WideStack exported = WideStack()
        cdef size_t index
        if main.intake.keeps_input:
            main.intake.original.unpack(self.clauses, 0, main.intake.original.size)
            main.intake.guarded.unpack(self.clauses, 0, main.intake.guarded.size)
            exported.extend(main.intake.original_constraints.data(), main.intake.original_constraints.size)
            exported.extend(main.intake.guarded_constraints.data(), main.intake.guarded_constraints.size)
        else:
            export_formula(main, self.clauses, True)
            words = b"" if main.store is None else store_of(main).export(main)
            exported.extend(<char*>words, len(words) // sizeof(int64_t))
        for index in range(main.query.given.size):
            self.clauses.push(main.query.given.items[index])
            self.clauses.push(0)
        self.names.expect(self.clauses.size + exported.size)
        for index in range(self.clauses.size):
            if self.clauses.items[index]:
                self.clauses.items[index] = <uint32_t>self.renamed(<int32_t>self.clauses.items[index])
        guards = {main.query.given.items[index] for index in range(main.query.given.size)}
        index = 0
        while index < exported.size:
            self.take_record(record_at(exported, index), guards)
            index += words_in(record_at(exported, index))
        return self.roles.fill(self.variables() + 1, PROJECTED_AWAY)

    cdef Stack lasting_variables(self):
        """Those that tell models apart, and those of the sums and XORs. Some come more than once."""
        cdef Stack variables = Stack()
        cdef size_t index, offset = 0
        cdef Record* record
        for index in range(1, self.roles.size):
            if self.roles.items[index] >= SHOWN:
                variables.push(<uint32_t>index)
        while offset < self.records.size:
            record = record_at(self.records, offset)
            offset += words_in(record)
            for index in range(record.conditions + record.size):
                variables.push(magnitude(<int32_t>conditions_of(record)[index]))
        return variables

    cdef int take_record(self, const Record* record, set guards) except -1:
        """It loses the guards of open scopes. One that follows from the others is left out."""
        cdef int64_t index
        cdef list conditions = [conditions_of(record)[index] for index in range(record.conditions)]
        conditions = [each for each in conditions if each < HIDDEN or each not in guards]
        if record.kind not in (XOR, AT_LEAST) or any([each >= HIDDEN for each in conditions]):
            return 0
        open_record(self.records, Record(record.kind, record.bound, len(conditions), record.size))
        for condition in conditions:
            self.records.push(self.renamed(condition))
        for index in range(record.size):
            self.records.push(self.renamed(<int32_t>terms_of(record)[index]))
        return self.records.extend(weights_of(record), record.size if record.kind == AT_LEAST else 0)


cdef Context new_scratch(Context main):
    """An engine without specialists, which keeps every model, and stops when its owner must."""
    cdef Context scratch = new_workspace(main)
    scratch.settings, scratch.one_shot = main.settings, False
    scratch.settings.threads, scratch.settings.mode = 1, ONLY_STABLE
    scratch.settings.factor = scratch.settings.split_outputs = scratch.settings.encode = False
    scratch.settings.lucky = scratch.settings.rephase = scratch.settings.target = False
    start_schedule(scratch)
    scratch.counters.ticks = main.counters.ticks
    return scratch


cdef inline uint64_t ticks_from_now(Context context, double effort) noexcept nogil:
    return context.counters.ticks + <uint64_t>effort
