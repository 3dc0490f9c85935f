"""Builds all systems anew: one for each group of XORs that share variables."""

from libc.stdint cimport uint32_t
from libc.string cimport memmove

from satcore._core.state cimport (
    DERIVED_XOR, NO_SLOT, NONE, RESTING_XOR, XOR, Context, Record, record_at, terms_of, words_in
)

# Uses from this folder: system, xor_rows, xors

cdef struct Group:
    size_t end  # in `groups`
    size_t variables
    size_t literals
    bint whole  # it has an equation that is not clauses too
    bint awake
    uint32_t guard


cdef int take_verdict(Xors self, Context context, System system) except -1 nogil:
    """Acts on a system that has begun to rest. One that is not optional has asked to be cut."""
    cdef Record* record
    cdef size_t index
    for index in range(0, system.equations.size, 2):
        record = record_at(self.equations, system.equations.items[index])
        if record.kind == XOR:
            cut_into_chain(self, context, record)
        elif system.optional and record.kind != DROPPED:
            record.kind = DROPPED if record.kind == DERIVED_XOR else RESTING_XOR
    return 0


cdef void slide_together(Xors self) noexcept nogil:
    cdef size_t words, offset = 0, kept = 0
    cdef Record* record
    self.count = 0
    while offset < self.equations.size:
        record = record_at(self.equations, offset)
        words = words_in(record)
        if record.kind != DROPPED:
            if kept != offset:
                memmove(&self.equations.items[kept], record, words * sizeof(self.equations.items[0]))
            kept += words
            self.count += 1
        offset += words
    self.equations.size = kept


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
        slot = slot_for(self, context, number)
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
    return 0


cdef int read_group(Xors self, Context context, size_t first, Group* group) except -1 nogil:
    """Describes the group that starts at `first`. Its equations are then `joining`, and count as loose."""
    cdef Record* record
    cdef uint32_t number, slot
    cdef size_t index
    group[0] = Group(first, 0, 0, False, False, 0)
    self.joining.size = 0
    while group.end < self.groups.size and self.groups.rank(group.end) == self.groups.rank(first):
        self.joining.push(self.groups.item(group.end))
        record = record_at(self.equations, self.joining.last())
        group.end += 1
        group.literals += record.size
        group.whole |= record.kind == XOR
        group.awake |= record.kind != RESTING_XOR
        group.guard = record_guard(record) or group.guard
        for index in range(record.size):
            number = <uint32_t>terms_of(record)[index]
            slot = context.names.slot_of(number)
            if self.loose.items[slot] == NONE and not root_value(context, number):
                self.loose.items[slot] = SEVERAL
                group.variables += 1
    return 0


cdef void keep_whole(Xors self) noexcept nogil:
    """Narrows `joining` to the equations that are not clauses too."""
    cdef size_t index, kept = 0
    for index in range(self.joining.size):
        self.joining.items[kept] = self.joining.items[index]
        kept += record_at(self.equations, self.joining.items[index]).kind == XOR
    self.joining.size = kept


cdef int build_system(Xors self, Context context, Group* group) except -1 nogil:
    """Gives the group a system, unless its clauses alone would do better."""
    cdef bint unwieldy = is_unwieldy(self.joining.size, group.variables, group.literals)
    cdef size_t index
    if not group.whole and self.joining.size == 1:
        mark_loose(self, context, record_at(self.equations, self.joining.last()), self.joining.last())
        return 0
    if not group.whole and (unwieldy or not group.awake or not group.variables):
        return 0
    if unwieldy:
        keep_whole(self)
    if unwieldy and may_cut(context, group.guard):
        for index in range(self.joining.size):
            cut_into_chain(self, context, record_at(self.equations, self.joining.items[index]))
        return 0
    for index in range(0 if unwieldy else self.joining.size):
        mark_loose(self, context, record_at(self.equations, self.joining.items[index]), NONE)
    cdef uint32_t number = self.gauss.add_system(context)
    return extend_system(self, context, <System>self.gauss.at(number), number)


cdef int build_systems(Xors self, Context context) except -1 nogil:
    cdef Group group
    cdef size_t first = 0
    cdef uint32_t number
    for number in range(self.gauss.systems.size):
        if (<System>self.gauss.at(number)).resting:
            take_verdict(self, context, <System>self.gauss.at(number))
    self.gauss.clear(context)
    self.indices.size = self.loose.size = self.changes = 0
    slide_together(self)
    find_groups(self, context)
    while first < self.groups.size:
        read_group(self, context, first, &group)
        first = group.end
        build_system(self, context, &group)
    return 0
