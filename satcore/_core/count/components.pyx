"""Splits what is left of a formula under the trail into parts that share no variable.

A component is a stretch of one array of all variables, and its own components lie within that stretch.
Its *key* is a 128-bit sum of pseudo-random numbers: one for each variable, and one for each constraint
that has been shortened, and how. Those say all about it, since the other constraints are whole.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from satcore._core.state cimport (
    AT_LEAST, NONE, XOR, Context, Flat, Literal, Record, Stack, Variable, WideStack, conditions_of,
    out_of_memory, positive, record_at, scramble, terms_of, variable_of, weights_of, words_in
)

# Uses from this folder: problem

cdef struct Key:
    uint64_t low
    uint64_t high

cdef struct Component:
    Key key
    uint32_t start
    uint32_t end

cdef struct Row:  # a clause of three or more literals, which follow it; or else a sum or an XOR
    uint32_t stamp
    Literal blocker  # it has satisfied the row before
    uint32_t size    # 0 for a sum or an XOR, and then the offset of its record follows

cdef enum:
    ROW_WORDS = 3
    COMPONENT_WORDS = 6


cdef inline void add_to_key(Key* key, uint64_t low, uint64_t high) noexcept nogil:
    key.low += scramble(low + 0x9E3779B97F4A7C15ULL)
    key.high += scramble(high * 0xD1B54A32D192ED03ULL + 0x8CB92BA72F3D8DD7ULL)


@cython.final
cdef class Splitter:
    cdef Context context
    cdef Flat scopes        # the variables of each constraint
    cdef Stack rows
    cdef WideStack records  # in the engine's literals
    cdef Stack firsts       # by variable: where its binary neighbours start in `links`, and its rows
    cdef Stack links
    cdef Stack order        # of the variables
    cdef Stack found        # the new order of the stretch at hand
    cdef Stack stamps       # by variable
    cdef Stack frequencies  # by variable: in how many constraints of its component it is
    cdef uint32_t stamp

    def __cinit__(self, Context context):
        self.context, self.scopes, self.rows, self.records = context, Flat(), Stack(), WideStack()
        self.firsts, self.links, self.order, self.found = Stack(), Stack(), Stack(), Stack()
        self.stamps, self.frequencies = Stack(), Stack()

    # Reading the problem, which the context has loaded

    cdef int open_row(self, Stack offsets, uint32_t size) except -1 nogil:
        cdef Row row = Row(0, 1, size)  # literal 1 is false
        if self.rows.size + size >= NONE:
            out_of_memory("the formula is too large to count")
        offsets.push(<uint32_t>self.rows.size)
        return self.rows.extend(<uint32_t*>&row, ROW_WORDS)

    cdef int read_clause(self, const int32_t* externals, Stack offsets) except -1 nogil:
        """Returns its length."""
        cdef int8_t[::1] marks = self.context.marks
        cdef bint is_satisfied = False
        cdef Literal literal
        cdef uint32_t index, length = 0
        self.found.size = 0
        while externals[length]:
            literal, length = self.context.names.place_of(externals[length]), length + 1
            # The engine gives no place to a variable that is only in clauses that always hold.
            if literal == NONE or self.context.trail.values[literal] > 0 or marks[literal ^ 1]:
                is_satisfied = True
            elif not self.context.trail.values[literal] and not marks[literal]:
                marks[literal] = 1
                self.found.push(literal)
        for index in range(self.found.size):
            marks[self.found.items[index]] = 0
        if is_satisfied:
            return length
        if self.found.size == 2:
            offsets.push(NONE)
        else:
            self.open_row(offsets, <uint32_t>self.found.size)
            self.rows.extend(self.found.data(), self.found.size)
        for index in range(self.found.size):
            self.found.items[index] >>= 1
        self.scopes.add(self.found.data(), <uint32_t>self.found.size)
        return length

    cdef int read_record(self, Record* record, Stack offsets) except -1 nogil:
        cdef int64_t index
        cdef Literal literal
        self.open_row(offsets, 0)
        self.rows.push(<uint32_t>(<int64_t*>record - self.records.data()))
        self.found.size = 0
        for index in range(record.conditions + record.size):
            literal = self.context.names.place_of(<int32_t>conditions_of(record)[index])
            conditions_of(record)[index] = literal
            if not self.context.trail.values[literal]:
                self.found.push(variable_of(literal))
        return self.scopes.add(self.found.data(), <uint32_t>self.found.size)

    cdef int read(self, Problem problem) except -1:
        cdef Stack offsets = Stack()  # by constraint: of its row, or NONE for a binary clause
        cdef size_t offset = 0
        cdef uint32_t variable, index, number
        cdef int is_row
        with nogil:
            while offset < problem.clauses.size:
                offset += 1 + self.read_clause(<int32_t*>problem.clauses.data() + offset, offsets)
            self.records.extend(problem.records.data(), problem.records.size)
            offset = 0
            while offset < self.records.size:
                self.read_record(record_at(self.records, offset), offsets)
                offset += words_in(record_at(self.records, offset))
            self.scopes.index_literals(self.context.variables)
            for variable in range(self.context.variables):
                for is_row in range(2):
                    self.firsts.push(<uint32_t>self.links.size)
                    for index in range(self.scopes.degree(variable)):
                        number = self.scopes.holding(variable, index)
                        if is_row and offsets.items[number] != NONE:
                            self.links.push(offsets.items[number])
                        elif not is_row and offsets.items[number] == NONE:
                            self.links.push(self.scopes.at(number)[0] ^ self.scopes.at(number)[1] ^ variable)
                self.order.push(variable)
            self.firsts.push(<uint32_t>self.links.size)
            self.found.fill(self.context.variables, 0)
            self.stamps.fill(self.context.variables, 0)
            self.frequencies.fill(self.context.variables, 0)
        return 0

    # Splitting

    cdef inline void reach(self, Variable variable) noexcept nogil:
        if self.stamps.items[variable] != self.stamp:
            self.stamps.items[variable], self.frequencies.items[variable] = self.stamp, 0
            self.found.items[self.found.size] = variable
            self.found.size += 1
        self.frequencies.items[variable] += 1

    cdef inline void visit_clause(self, Row* row, Key* key) noexcept nogil:
        cdef int8_t[::1] values = self.context.trail.values
        cdef Literal* literals = <Literal*>(row + 1)
        cdef uint32_t index, open_literals = 0
        cdef uint64_t low = 0, high = 0, word
        for index in range(row.size):
            if values[literals[index]] > 0:
                row.blocker = literals[index]
                return
        for index in range(row.size):
            if not values[literals[index]]:
                self.reach(variable_of(literals[index]))
                word = scramble(literals[index])
                low, high = low + word, high + word * (word >> 29 | 1)
                open_literals += 1
        if open_literals < row.size:  # by what is left of it, which other clauses may come to as well
            add_to_key(key, low, high)

    cdef void visit_record(self, uint32_t offset, Key* key) noexcept nogil:
        cdef int8_t[::1] values = self.context.trail.values
        cdef Record* record = record_at(self.records, offset)
        cdef int64_t index, missing = record.bound
        for index in range(record.conditions):
            if values[conditions_of(record)[index]] < 0:
                return
        for index in range(record.size):
            if values[terms_of(record)[index]] > 0:
                missing = missing ^ 1 if record.kind == XOR else missing - weights_of(record)[index]
        if record.kind == AT_LEAST and missing <= 0:
            return
        for index in range(record.conditions + record.size):
            if not values[conditions_of(record)[index]]:
                self.reach(variable_of(<Literal>conditions_of(record)[index]))
        self.context.counters.ticks += record.size // 2
        add_to_key(key, scramble(~<uint64_t>offset) + missing, scramble(missing) + ~<uint64_t>offset)

    cdef Key gather(self, Variable first) noexcept nogil:
        """Appends the variable's component to `found`."""
        cdef int8_t[::1] values = self.context.trail.values
        cdef uint32_t* links = self.links.data()
        cdef uint32_t* firsts
        cdef size_t position = self.found.size, visits = 0
        cdef uint32_t index, stamp = self.stamp
        cdef Variable variable
        cdef Row* row
        cdef Key key = Key(0, 0)
        self.reach(first)
        self.frequencies.items[first] = 0
        while position < self.found.size:
            variable, position = self.found.items[position], position + 1
            add_to_key(&key, variable, variable)
            firsts = self.firsts.data() + 2 * variable
            visits += 4 + firsts[2] - firsts[0]
            for index in range(firsts[0], firsts[1]):
                if not values[positive(links[index])]:
                    self.reach(links[index])
            for index in range(firsts[1], firsts[2]):
                row = <Row*>(self.rows.data() + links[index])
                if (row.stamp == stamp) | (values[row.blocker] > 0):
                    continue
                row.stamp = stamp
                if row.size:
                    self.visit_clause(row, &key)
                else:
                    self.visit_record((<uint32_t*>(row + 1))[0], &key)
        self.context.counters.ticks += visits // 3
        return key

    cdef void renew_stamp(self) noexcept nogil:
        cdef size_t offset = 0
        cdef Row* row
        self.stamp += 1
        if self.stamp:
            return
        self.stamp, self.stamps.size = 1, 0
        while offset < self.rows.size:
            row = <Row*>(self.rows.data() + offset)
            row.stamp, offset = 0, offset + ROW_WORDS + max(row.size, 1U)
        for offset in range(self.order.size):
            self.stamps.items[offset] = 0

    cdef int split(self, uint32_t start, uint32_t end, Stack components) except -1 nogil:
        """Pushes the components of a stretch, free variables too. Returns where its assigned ones start."""
        cdef Component component
        cdef uint32_t index, assigned = end - start
        cdef Variable variable
        self.renew_stamp()
        self.found.size = 0
        for index in range(start, end):
            variable = self.order.items[index]
            if self.context.trail.values[positive(variable)]:
                assigned -= 1
                self.found.items[assigned] = variable
            elif self.stamps.items[variable] != self.stamp:
                component.start = start + <uint32_t>self.found.size
                component.key = self.gather(variable)
                component.end = start + <uint32_t>self.found.size
                components.extend(<uint32_t*>&component, COMPONENT_WORDS)
        assert self.found.size == assigned
        memcpy(self.order.data() + start, self.found.data(), (end - start) * sizeof(Variable))
        return start + assigned
