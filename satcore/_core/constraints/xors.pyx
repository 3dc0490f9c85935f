cimport cython
from libc.stdint cimport int32_t

from satcore._core.state cimport (
    CLAUSAL_XOR, DERIVED_XOR, NONE, XOR, copy_record, record_at, terms_of, words_in
)

# Uses from this folder: gauss, system, xor_changes, xor_groups, xor_rows


cdef void drop_closed(Xors self, Context context) noexcept nogil:
    """Marks the equations of closed scopes."""
    cdef size_t offset = 0
    cdef Record* record
    self.guard = 0
    while offset < self.equations.size:
        record = record_at(self.equations, offset)
        offset += words_in(record)
        if record.kind == DROPPED:
            continue
        if is_guard_closed(context, record_guard(record)):
            record.kind = DROPPED
            self.count -= 1
            self.changes += 1
        else:
            self.guard = record_guard(record) or self.guard


cdef bint has_verdict(Xors self, bint optional) noexcept nogil:
    """Whether a system has begun to rest, among those that are optional or among the others."""
    cdef uint32_t number
    cdef void* system
    for number in range(self.gauss.systems.size):
        system = self.gauss.at(number)
        if (<System>system).resting and (<System>system).equations.size:
            if (<System>system).optional == optional:
                return True
    return False


cdef int update_systems(Xors self, Context context) except -1 nogil:
    cdef uint32_t number
    drop_closed(self, context)
    cdef bint anew = self.changed or self.reducing or 2 * self.changes >= self.count
    if anew or has_verdict(self, True) or not change_systems(self, context):
        build_systems(self, context)
    for number in range(self.gauss.systems.size):
        if (<System>self.gauss.at(number)).changed:
            describe(self, context, <System>self.gauss.at(number))
    self.taken, self.changed, self.reducing = self.equations.size, False, True
    return 0


cdef bint is_placed(Context context, const Record* record) noexcept nogil:
    cdef size_t index
    for index in range(record.size):
        if context.names.place_of(<int32_t>terms_of(record)[index]) == NONE:
            return False
    return True


@cython.final
cdef class Xors:
    def __cinit__(self):
        self.gauss, self.equations, self.groups = Gauss(), WideStack(), Ranking()
        self.indices, self.loose, self.joining, self.touched = Stack(), Stack(), Stack(), Ranking()
        self.parents, self.link = Stack(), Stack()

    cdef int add(self, const Record* record) except -1 nogil:
        self.changed |= record.kind == DERIVED_XOR
        self.count += 1
        self.changes += 1
        return copy_record(self.equations, record)

    cdef int forget_derived(self) except -1 nogil:
        cdef size_t offset = 0
        while offset < self.equations.size:
            if record_at(self.equations, offset).kind == DERIVED_XOR:
                record_at(self.equations, offset).kind = DROPPED
                self.changed = True
            offset += words_in(record_at(self.equations, offset))
        return 0

    cdef int refresh(self, Context context) except -1 nogil:
        """At the root: brings the systems up to date. Returns false on a stop."""
        self.changed |= has_verdict(self, False)  # it asks to be cut
        if self.changed or self.taken < self.equations.size or is_guard_closed(context, self.guard):
            update_systems(self, context)
        self.reducing = self.reducing and not self.gauss.reduce(context)
        return not self.reducing

    cdef int export(self, Context context, WideStack records) except -1 nogil:
        """Writes out the equations. One that is also clauses is skipped if it has a removed variable."""
        cdef size_t offset = 0
        cdef Record* record
        while offset < self.equations.size:
            record = record_at(self.equations, offset)
            if record.kind == XOR or record.kind == CLAUSAL_XOR and is_placed(context, record):
                copy_record(records, record)
            offset += words_in(record)
        return 0
