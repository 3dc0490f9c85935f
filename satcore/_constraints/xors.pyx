cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memmove

from satcore._constraints.normal cimport LONGEST_LINK, write_xor_clauses
from satcore._constraints.system cimport System
from satcore._search.load cimport import_literal
from satcore._state.names cimport NO_SLOT
from satcore._state.records cimport (
    CLAUSAL_XOR, DERIVED_XOR, RESTING_XOR, XOR, conditions_of, copy_record, record_at, terms_of, words_in
)
from satcore._state.types cimport NONE, Literal

cdef enum:
    DROPPED = -1  # a kind, until the records are slid together
    LONGEST_CUT = 16  # a long search cuts equations of up to this many variables
    LARGEST_SPARSE = 1 << 20  # words of a matrix
    WORDS_PER_LITERAL = 4  # a matrix with more is sparse

cdef struct Group:
    size_t first  # in `groups`
    size_t end
    size_t literals
    uint32_t longest_whole  # of the equations that are not clauses too; 0 if there is none
    bint whole
    bint awake
    uint32_t guard


cdef inline uint32_t guard_of(const Record* record) noexcept nogil:
    return <uint32_t>conditions_of(record)[0] if record.conditions else 0


cdef bint is_closed(Context context, uint32_t guard) noexcept nogil:
    cdef Literal literal = context.names.place_of(<int32_t>guard) if guard else NONE
    return literal != NONE and context.trail.values[literal] < 0


cdef inline int root_value(Context context, uint32_t number) noexcept nogil:
    """With a proof, a fixed variable keeps its column: a row is known by its variables."""
    cdef Literal literal = context.names.place_of(<int32_t>number)
    return 0 if literal == NONE or context.proof.enabled else context.trail.values[literal]


cdef int cut(Xors self, Context context, Record* record) except -1 nogil:
    """Writes it as a chain of short ones. Each link ends in a new variable, which starts the next."""
    cdef uint32_t joint
    cdef size_t index
    self.link.size = 0
    for index in range(record.size):
        if self.link.size == LONGEST_LINK - 1 and index + 1 < <size_t>record.size:
            joint = context.names.new_hidden()
            self.link.push(joint)
            write_xor_clauses(context.intake.pending, self.link.data(), self.link.size, False)
            self.link.size = 0
            self.link.push(joint)
        self.link.push(<uint32_t>terms_of(record)[index])
    record.kind = CLAUSAL_XOR
    context.counters.cut_xors += 1
    return write_xor_clauses(context.intake.pending, self.link.data(), self.link.size, record.bound)


cdef int take_verdicts(Xors self, Context context) except -1 nogil:
    """Acts on the systems that have begun to rest. Those that are not optional have asked to be cut."""
    cdef Record* record
    cdef void* system
    cdef size_t index
    for index in range(0, self.members.size, 2):
        record = record_at(self.equations, self.members.items[index])
        system = self.gauss.at(self.members.items[index + 1])
        if not (<System>system).resting:
            continue
        if record.kind == XOR:
            cut(self, context, record)
        elif (<System>system).optional and record.kind != DROPPED:
            record.kind = DROPPED if record.kind == DERIVED_XOR else RESTING_XOR
    self.members.size = 0
    return 0


cdef void drop_closed(Xors self, Context context) noexcept nogil:
    cdef size_t words, offset = 0, kept = 0
    cdef Record* record
    self.guard = 0
    while offset < self.equations.size:
        record = record_at(self.equations, offset)
        words = words_in(record)
        if record.kind != DROPPED and not is_closed(context, guard_of(record)):
            self.guard = guard_of(record) or self.guard
            if kept != offset:
                memmove(&self.equations.items[kept], record, words * sizeof(self.equations.items[0]))
            kept += words
        offset += words
    self.equations.size = kept


# Groups

cdef uint32_t root_of(Xors self, uint32_t slot) noexcept nogil:
    cdef uint32_t[::1] parents = self.parents.items
    while parents[slot] != slot:
        parents[slot] = parents[parents[slot]]
        slot = parents[slot]
    return slot


cdef int join_variables(Xors self, Context context, const Record* record) except -1 nogil:
    """Returns the slot of one of its unassigned variables, or NO_SLOT."""
    cdef uint32_t number, slot, root = NO_SLOT
    cdef size_t index
    for index in range(record.size):
        number = <uint32_t>terms_of(record)[index]
        if context.names.slot_of(number) == NO_SLOT:
            import_literal(context, <int32_t>number)
        slot = context.names.slot_of(number)
        while self.parents.size <= slot:
            self.parents.push(<uint32_t>self.parents.size)
        if not root_value(context, number):
            slot = root_of(self, slot)
            root = root or slot
            self.parents.items[slot] = root
    context.counters.ticks += 1 + record.size // 4
    return root


cdef int find_groups(Xors self, Context context) except -1 nogil:
    cdef size_t index, offset = 0
    self.parents.size = self.groups.size = 0
    self.parents.push(NO_SLOT)
    while offset < self.equations.size:
        self.groups.push(join_variables(self, context, record_at(self.equations, offset)), <uint32_t>offset)
        offset += words_in(record_at(self.equations, offset))
    for index in range(self.groups.size):
        self.groups.rerank(index, root_of(self, self.groups.rank(index)))
    self.groups.sort()
    self.columns.size = 0
    return self.columns.fill(self.parents.size, NONE)


cdef int read_group(Xors self, Context context, size_t first, size_t last, Group* group) except -1 nogil:
    """Describes the group that starts at `first`, and gives its unassigned variables their columns."""
    cdef Record* record
    cdef uint32_t number, slot
    cdef size_t index
    group[0] = Group(first, first, 0, 0, False, False, 0)
    self.variables.size = 0
    while group.end < last and self.groups.rank(group.end) == self.groups.rank(first):
        record = record_at(self.equations, self.groups.item(group.end))
        group.end += 1
        group.literals += record.size
        group.awake |= record.kind != RESTING_XOR
        group.guard = guard_of(record) or group.guard
        if record.kind == XOR:
            group.whole = True
            group.longest_whole = max(group.longest_whole, <uint32_t>record.size)
        for index in range(record.size):
            number = <uint32_t>terms_of(record)[index]
            slot = context.names.slot_of(number)
            if self.columns.items[slot] == NONE and not root_value(context, number):
                self.columns.items[slot] = <uint32_t>self.variables.size
                self.variables.push(number)
    return 0


cdef int fill_system(
    Xors self, Context context, Group* group, System system, uint32_t number
) except -1 nogil:
    cdef uint32_t row, column, variable
    cdef Record* record
    cdef size_t index
    cdef bint parity
    for row in range(system.matrix.rows):
        record = record_at(self.equations, self.groups.item(group.first + row))
        parity = record.bound
        for index in range(record.size):
            variable = <uint32_t>terms_of(record)[index]
            column = self.columns.items[context.names.slot_of(variable)]
            if column != NONE:
                system.matrix.toggle(row, column)
            else:
                parity ^= root_value(context, variable) > 0
        if parity:
            system.matrix.toggle(row, system.matrix.columns)
        self.members.push(self.groups.item(group.first + row))
        self.members.push(number)
    system.guard, system.optional = group.guard, not group.whole
    system.cuttable = group.whole and may_cut(context, group) and group.longest_whole <= LONGEST_CUT
    return 0


cdef inline bint may_cut(Context context, Group* group) noexcept nogil:
    """A scope would leave the new variables behind, and only the first of several engines adds any."""
    return not group.guard and not context.exchange.following()


cdef int keep_whole(Xors self, Context context, Group* group) except -1 nogil:
    """Narrows the group to the equations that are not clauses too."""
    cdef size_t index, kept = group.first
    for index in range(group.first, group.end):
        if record_at(self.equations, self.groups.item(index)).kind == XOR:
            self.groups.entries[kept] = self.groups.entries[index]
            kept += 1
    for index in range(self.variables.size):
        self.columns.items[context.names.slot_of(self.variables.items[index])] = NONE
    return read_group(self, context, group.first, kept, group)


cdef int build_system(Xors self, Context context, Group* group) except -1 nogil:
    """Unless the clauses serve better."""
    cdef size_t index, rows = group.end - group.first, words = rows * (self.variables.size // 64 + 1)
    cdef bint unwieldy = words > max(<size_t>LARGEST_SPARSE, WORDS_PER_LITERAL * group.literals)
    if not group.whole and (unwieldy or rows == 1 or not group.awake or not self.variables.size):
        return 0
    if unwieldy and may_cut(context, group):
        for index in range(group.first, group.end):
            if record_at(self.equations, self.groups.item(index)).kind == XOR:
                cut(self, context, record_at(self.equations, self.groups.item(index)))
        return 0
    if unwieldy:
        keep_whole(self, context, group)
    cdef uint32_t number = self.gauss.add_system(context, self.variables, <uint32_t>(group.end - group.first))
    return fill_system(self, context, group, <System>self.gauss.at(number), number)


cdef int build_systems(Xors self, Context context) except -1 nogil:
    cdef Group group
    cdef size_t first = 0
    take_verdicts(self, context)
    self.gauss.clear(context)
    drop_closed(self, context)
    find_groups(self, context)
    while first < self.groups.size:
        read_group(self, context, first, self.groups.size, &group)
        first = group.end
        build_system(self, context, &group)
    return 0


cdef bint asks_to_be_cut(Xors self) noexcept nogil:
    cdef uint32_t number
    for number in range(self.gauss.systems.size):
        if (<System>self.gauss.at(number)).resting and not (<System>self.gauss.at(number)).optional:
            return True
    return False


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
        self.members, self.parents, self.columns = Stack(), Stack(), Stack()
        self.variables, self.link = Stack(), Stack()

    cdef int add(self, const Record* record) except -1 nogil:
        self.changed = True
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
        if self.changed or is_closed(context, self.guard) or asks_to_be_cut(self):
            build_systems(self, context)
            self.changed, self.reducing = False, True
        self.reducing = self.reducing and not self.gauss.reduce(context)
        return not self.reducing

    cdef int export(self, Context context, WideStack records) except -1 nogil:
        """Those that are clauses too only help a copy, and need not bring back a removed variable."""
        cdef size_t offset = 0
        cdef Record* record
        while offset < self.equations.size:
            record = record_at(self.equations, offset)
            if record.kind == XOR or record.kind == CLAUSAL_XOR and is_placed(context, record):
                copy_record(records, record)
            offset += words_in(record)
        return 0
