"""Changes the systems in place: takes out the XORs of closed scopes, and puts in the new ones."""

from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, XOR, Context, Record, record_at, terms_of, words_in

# Uses from this folder: system, xor_rows, xors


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
