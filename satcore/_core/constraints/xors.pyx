cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memmove

from satcore._core.search cimport import_literal
from satcore._core.state cimport (
    CLAUSAL_XOR, DERIVED_XOR, NO_SLOT, NONE, RESTING_XOR, XOR, Literal, conditions_of, copy_record,
    record_at, terms_of, words_in
)

# Uses from this folder: gauss, normal, system

cdef enum:
    DROPPED = -1  # a kind, until the records are slid together
    SEVERAL = 1  # in place of an offset. No record starts there
    LONGEST_CUT = 16  # a long search cuts equations of up to this many variables
    LARGEST_SPARSE = 1 << 20  # words of a matrix
    WORDS_PER_LITERAL = 4  # a matrix with more is sparse

cdef struct Group:
    size_t end  # in `groups`
    size_t variables
    size_t literals
    bint whole  # it has an equation that is not clauses too
    bint awake
    uint32_t guard


cdef inline uint32_t record_guard(const Record* record) noexcept nogil:
    return <uint32_t>conditions_of(record)[0] if record.conditions else 0


cdef bint is_guard_closed(Context context, uint32_t guard) noexcept nogil:
    cdef Literal literal = context.names.place_of(<int32_t>guard) if guard else NONE
    return literal != NONE and context.trail.values[literal] < 0


cdef inline int root_value(Context context, uint32_t number) noexcept nogil:
    """With a proof, a fixed variable keeps its column: a row is known by its variables."""
    cdef Literal literal = context.names.place_of(<int32_t>number)
    return 0 if literal == NONE or context.proof.enabled else context.trail.values[literal]


cdef int cut_into_chain(Xors self, Context context, Record* record) except -1 nogil:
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


cdef inline bint may_cut(Context context, uint32_t guard) noexcept nogil:
    """Cutting adds variables. It is not done in a scope, which would leave them behind, or by a follower."""
    return not guard and not context.exchange.following()


cdef inline bint is_unwieldy(size_t rows, size_t columns, size_t literals) noexcept nogil:
    return rows * (columns // 64 + 1) > max(<size_t>LARGEST_SPARSE, WORDS_PER_LITERAL * literals)


cdef int slot_for(Xors self, Context context, uint32_t number) except -1 nogil:
    """Gives the variable one, if it has none."""
    if context.names.slot_of(number) == NO_SLOT:
        import_literal(context, <int32_t>number)
    cdef uint32_t slot = context.names.slot_of(number)
    if slot >= self.indices.size:
        self.indices.fill(slot + 1, NONE)
        self.loose.fill(slot + 1, NONE)
    return slot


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


# Filling a system

cdef int give_columns(Xors self, Context context, const Record* record, uint32_t number) except -1 nogil:
    cdef uint32_t variable, slot
    cdef size_t index
    for index in range(record.size):
        variable = <uint32_t>terms_of(record)[index]
        if not root_value(context, variable):
            slot = context.names.slot_of(variable)
            if self.indices.items[slot] == NONE:
                self.indices.items[slot] = self.gauss.add_variable(variable)
            self.gauss.give_column(self.indices.items[slot], number)
    return 0


cdef void fill_row(Xors self, Context context, System system, uint32_t row) noexcept nogil:
    """A new row has the number of its equation."""
    cdef Record* record = record_at(self.equations, system.equations.items[2 * row])
    cdef uint32_t variable, slot, tag = system.equations.items[2 * row + 1]
    cdef bint parity = record.bound
    cdef size_t index
    for index in range(record.size):
        variable = <uint32_t>terms_of(record)[index]
        if root_value(context, variable):
            parity ^= root_value(context, variable) > 0
        else:
            slot = context.names.slot_of(variable)
            system.matrix.toggle(row, self.gauss.columns.items[self.indices.items[slot]])
    if parity:
        system.matrix.toggle(row, PARITY)
    if tag != NONE:
        system.matrix.toggle(row, tag)


cdef int extend_system(Xors self, Context context, System system, uint32_t number) except -1 nogil:
    """Gives it a row for each equation that is `joining`."""
    cdef uint32_t row, old_rows = system.matrix.rows
    cdef Record* record
    cdef size_t index
    for index in range(self.joining.size):
        record = record_at(self.equations, self.joining.items[index])
        give_columns(self, context, record, number)
        system.equations.push(self.joining.items[index])
        system.equations.push(<uint32_t>system.new_tag() if record_guard(record) else NONE)
        system.literals += record.size
        context.counters.ticks += 1 + record.size // 4
    system.resize(old_rows + <uint32_t>self.joining.size)
    for row in range(old_rows, system.matrix.rows):
        fill_row(self, context, system, row)
    return 0


cdef void describe(Xors self, Context context, System system) noexcept nogil:
    """Tells `Gauss` what follows from the kinds and the scopes of its equations."""
    cdef size_t index, offset, innermost = 0, longest_whole = 0
    cdef Record* record
    system.guard, system.optional = 0, True
    for index in range(0, system.equations.size, 2):
        offset = system.equations.items[index]
        record = record_at(self.equations, offset)
        if record_guard(record) and offset >= innermost:
            system.guard, innermost = record_guard(record), offset
        if record.kind == XOR:
            system.optional, longest_whole = False, max(longest_whole, <size_t>record.size)
    system.cuttable = not system.optional and may_cut(context, system.guard) and longest_whole <= LONGEST_CUT


cdef void mark_loose(Xors self, Context context, const Record* record, uint32_t mark) noexcept nogil:
    cdef size_t index
    for index in range(record.size):
        if not root_value(context, <uint32_t>terms_of(record)[index]):
            self.loose.items[context.names.slot_of(<uint32_t>terms_of(record)[index])] = mark


# Building all systems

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


# Changing the systems

cdef int remove_dropped(Xors self, Context context, System system, uint32_t number) except -1 nogil:
    cdef uint32_t[::1] equations = system.equations.items
    cdef size_t index, kept = 0
    for index in range(0, system.equations.size, 2):
        if record_at(self.equations, equations[index]).kind == DROPPED:
            system.literals -= record_at(self.equations, equations[index]).size
            system.remove_tagged(equations[index + 1])
            context.counters.ticks += 1 + <size_t>system.matrix.rows * system.matrix.words // 32
        else:
            equations[kept], equations[kept + 1] = equations[index], equations[index + 1]
            kept += 2
    system.equations.size = kept
    return 0 if kept else self.gauss.empty_system(number)


cdef uint32_t system_of(Xors self, uint32_t slot) noexcept nogil:
    """NONE unless the variable is in one that has equations."""
    if self.indices.items[slot] == NONE:
        return NONE
    cdef uint32_t number = self.gauss.owners.items[self.indices.items[slot]]
    return number if (<System>self.gauss.at(number)).equations.size else NONE


cdef int find_neighbours(Xors self, Context context, uint32_t offset) except -1 nogil:
    """Notes the systems and the lone equations that share a variable with a new equation.

    Returns false if a larger group that has no system does so.
    """
    cdef Record* record = record_at(self.equations, offset)
    cdef uint32_t variable, slot, lone
    cdef size_t index
    self.joining.size = self.touched.size = 0
    for index in range(record.size):
        variable = <uint32_t>terms_of(record)[index]
        slot = slot_for(self, context, variable)
        if root_value(context, variable):
            continue
        lone = self.loose.items[slot]
        if system_of(self, slot) != NONE:
            self.touched.push(system_of(self, slot), 0)
        elif lone == SEVERAL:
            return False
        elif lone != NONE and record_at(self.equations, lone).kind != DROPPED:
            self.joining.push(lone)
            mark_loose(self, context, record_at(self.equations, lone), NONE)
    self.touched.sort()
    return True


cdef inline bint is_repeat(Xors self, size_t place) noexcept nogil:
    """In `touched`, which has a system once for each variable that it shares."""
    return place and self.touched.rank(place) == self.touched.rank(place - 1)


cdef bint union_is_unwieldy(Xors self) noexcept nogil:
    """Of the systems that are `touched`, and the equations that are `joining`."""
    cdef size_t index, rows = self.joining.size, literals = 0
    cdef void* system
    for index in range(self.joining.size):
        literals += record_at(self.equations, self.joining.items[index]).size
    cdef size_t columns = literals
    for index in range(self.touched.size):
        if not is_repeat(self, index):
            system = self.gauss.at(self.touched.rank(index))
            rows += (<System>system).matrix.rows
            columns += (<System>system).matrix.columns
            literals += (<System>system).literals
    return is_unwieldy(rows, columns, literals)


cdef int merge_touched(Xors self) except -1 nogil:
    """Returns the largest of those systems. The equations of the others are then `joining`."""
    cdef uint32_t number, largest = self.touched.rank(0)
    cdef size_t index, place
    for index in range(self.touched.size):
        number = self.touched.rank(index)
        if (<System>self.gauss.at(number)).matrix.rows > (<System>self.gauss.at(largest)).matrix.rows:
            largest = number
    for index in range(self.touched.size):
        number = self.touched.rank(index)
        if number != largest and not is_repeat(self, index):
            for place in range(0, (<System>self.gauss.at(number)).equations.size, 2):
                self.joining.push((<System>self.gauss.at(number)).equations.items[place])
            self.gauss.empty_system(number)
    return largest


cdef int insert(Xors self, Context context, uint32_t offset) except -1 nogil:
    """Puts a new equation into a system. Returns false if that takes building them all anew."""
    cdef Record* record = record_at(self.equations, offset)
    if not find_neighbours(self, context, offset):
        return False
    if record.kind != XOR and not self.joining.size and not self.touched.size:
        mark_loose(self, context, record, offset)
        return True
    self.joining.push(offset)
    if union_is_unwieldy(self):
        return False
    cdef uint32_t number = merge_touched(self) if self.touched.size else self.gauss.add_system(context)
    extend_system(self, context, <System>self.gauss.at(number), number)
    return True


cdef int change_systems(Xors self, Context context) except -1 nogil:
    """Returns false if they have to be built anew after all."""
    cdef size_t offset = self.taken
    cdef uint32_t number
    self.gauss.deactivate(context)
    for number in range(self.gauss.systems.size):
        if is_guard_closed(context, (<System>self.gauss.at(number)).guard):
            remove_dropped(self, context, <System>self.gauss.at(number), number)
    while offset < self.equations.size:
        if record_at(self.equations, offset).kind != DROPPED and not insert(self, context, <uint32_t>offset):
            return False
        offset += words_in(record_at(self.equations, offset))
    return True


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
