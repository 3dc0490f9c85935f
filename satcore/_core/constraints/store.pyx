cimport cython
from libc.stdint cimport int32_t

from satcore._core.state cimport (
    CLAUSAL_XOR, HIDDEN, LARGEST_NUMBER, NONE, RECORD_WORDS, Intake, Literal, Record, conditions_of,
    copy_record, is_sum, open_record, record_at, terms_of, words_in
)

# Uses from this folder: normal, sums, xors

cdef enum:
    LARGE_BATCH = 1 << 16  # words; only such a batch is worth stopping


cdef Store store_of(Context context):
    if context.store is None:
        context.store = Store()
    return <Store>context.store


cdef bint is_scoped(const Record* record) noexcept nogil:
    cdef int64_t index
    for index in range(record.conditions):
        if conditions_of(record)[index] >= HIDDEN:
            return True
    return False


cdef int keep_records(Intake intake, WideStack records, uint32_t guard, bint has_scopes) except -1:
    """Keeps a copy for the specialists. It leaves out the XORs that are clauses too."""
    cdef size_t offset = 0
    cdef Record* record
    while offset < records.size:
        record = record_at(records, offset)
        offset += words_in(record)
        if record.kind == CLAUSAL_XOR:
            continue
        if guard:
            copy_into_scope(intake.guarded_constraints, record, guard)
        elif has_scopes and is_scoped(record):
            copy_record(intake.guarded_constraints, record)
        else:
            copy_record(intake.original_constraints, record)
    return 0


cdef int copy_into_scope(WideStack records, const Record* record, uint32_t guard) except -1:
    open_record(records, Record(record.kind, record.bound, record.conditions + 1, record.size))
    records.extend(conditions_of(record), record.conditions)
    records.push(guard)
    return records.extend(terms_of(record), words_in(record) - RECORD_WORDS - record.conditions)


cdef bint is_void(Context context, const Record* record) noexcept nogil:
    """Whether a condition is false for good, as when its scope was closed before it came here."""
    cdef Literal literal
    cdef int64_t index
    for index in range(record.conditions):
        literal = context.names.place_of(<int32_t>conditions_of(record)[index])
        if literal != NONE and context.trail.values[literal] < 0:
            return True
    return False


cdef int take_pending(Store self, Context context) except -1 nogil:
    """Returns false on a stop."""
    cdef Record* record
    if self.sums.count:
        self.sums.reopen(context)
    while self.taken < self.pending.size:
        record = record_at(self.pending, self.taken)
        self.taken += words_in(record)
        if is_void(context, record):
            continue
        if is_sum(record):
            self.sums.add(context, record)
        else:
            self.xors.add(record)
        if self.pending.size > LARGE_BATCH and context.stopping():
            return False
    self.taken = 0
    self.pending.release()
    return True


@cython.final
cdef class Store(Routine):
    def __cinit__(self):
        self.normalizer, self.pending = Normalizer(), WideStack()
        self.sums, self.xors = Sums(), Xors()

    cdef int normalize(self, Context context, const int64_t[::1] records, bint from_copy) except -1:
        """The first half of adding records, which changes nothing.

        Returns the user's largest variable. The small constraints become clauses, which are left in
        `normalizer.clauses`. Only a copy's records may hold hidden variables.
        """
        cdef size_t offset = 0, size = records.shape[0]
        cdef uint32_t largest = 0, last_number = LARGEST_NUMBER + from_copy * context.names.hidden.size
        self.normalizer.clauses.size = self.normalizer.records.size = self.normalizer.derived.size = 0
        while offset < size:
            largest = max(largest, <uint32_t>check_record(&records[offset], size - offset, last_number))
            self.normalizer.add(<const Record*>&records[offset])
            offset += words_in(<const Record*>&records[offset])
        # With a guard, a record grows by less than its header.
        self.pending.reserve(2 * self.normalizer.records.size)
        return largest

    cdef int commit(self, Context context, uint32_t guard, bint has_scopes) except -1:
        """The second half, once those clauses are pending.

        The guard is 0 outside of scopes, and for a copy, whose records name any guards that it has.
        """
        cdef WideStack records = self.normalizer.records
        cdef size_t offset = 0
        context.intake.constraints_due |= records.size > 0
        while guard and offset < records.size:
            copy_into_scope(self.pending, record_at(records, offset), guard)
            offset += words_in(record_at(records, offset))
        if not guard:
            self.pending.extend(records.data(), records.size)
        if context.intake.keeps_input:
            keep_records(context.intake, records, guard, has_scopes)
            keep_records(context.intake, self.normalizer.derived, guard, has_scopes)
        return records.release()

    cdef bytes export(self, Context context):
        """As bytes, once nothing is pending."""
        cdef WideStack records = WideStack()
        if not context.inconsistent:
            self.sums.export(context, records)
            self.xors.export(context, records)
        return (<char*>records.data())[:records.size * sizeof(int64_t)] if records.size else b""

    cdef int run(self, Context context) except -1 nogil:
        """At the root: takes in what is pending, and drops what closed scopes held. False on a stop."""
        if not take_pending(self, context) or not self.xors.refresh(context):
            return False
        context.intake.constraints_due = False
        return True
