"""Turns XORs into the rows of a system, or into chains of clauses."""

from libc.stdint cimport int32_t, uint32_t

from satcore._core.search cimport import_literal
from satcore._core.state cimport (
    CLAUSAL_XOR, NO_SLOT, NONE, XOR, Context, Literal, Record, conditions_of, record_at, terms_of
)

# Uses from this folder: normal, system, xors

cdef enum:
    DROPPED = -1  # a kind, until the records are slid together
    SEVERAL = 1  # in place of an offset. No record starts there
    LONGEST_CUT = 16  # a long search cuts equations of up to this many variables
    LARGEST_SPARSE = 1 << 20  # words of a matrix
    WORDS_PER_LITERAL = 4  # a matrix with more is sparse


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
