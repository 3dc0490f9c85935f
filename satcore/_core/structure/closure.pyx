"""The variables whose values can be computed from some chosen inputs, whatever the encoding.

A clause is *ready* when just one of its variables is unknown. That variable becomes known
- if it is *forced*: whatever the known values, some ready clause is a unit;
- if all the clauses of one of its literals are ready. That literal need be true only where one of them
  is a unit, as with a gate that is encoded in one direction (Plaisted and Greenbaum, 1986);
- if a relation determines it.

So if the formula has a model, it has one in which every known variable has its computed value.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.simulate cimport set_cube, words_of_table
from satcore._core.state cimport (
    NONE, Context, Flat, Literal, Stack, Variable, negation, positive, sign_of, variable_of
)

# Uses from this folder: relations

cdef enum Cause:  # why a variable is known
    NEEDED_TRUE     # these two are the sign of the literal whose clauses were all ready
    NEEDED_FALSE
    FORCED
    CHOSEN
    FIRST_RELATION  # plus the relation's number

cdef enum:
    WIDEST = 10         # variables, of the table that shows one to be forced
    TABLE_WORDS = 16
    ALL_PATTERNS = 1 << WIDEST

cdef struct Cubes:  # the patterns in which some ready clause is a unit
    uint64_t table[TABLE_WORDS]
    Variable support[WIDEST]
    uint32_t width


@cython.final
cdef class Closure:
    cdef Context context
    cdef Flat clauses
    cdef uint32_t variables
    cdef Relations relations
    cdef Stack order      # the known variables, each after those that it is computed from
    cdef Stack positions  # by variable: in the order, or NONE
    cdef Stack causes     # by variable

    cdef size_t head      # the variables before it count as known in what follows
    cdef Stack unknown    # by clause: how many literals
    cdef Stack last       # by clause: their XOR, which is the literal when there is one
    cdef Stack ready      # by literal: how many of its clauses
    cdef Stack coverage   # by variable: the sum of the shares of all patterns in which a clause is a unit
    cdef Stack examined   # by variable: scratch
    cdef Stack candidates
    cdef Stack marks      # by literal: scratch

    def __cinit__(self, Context context):
        self.context, self.clauses, self.relations = context, Flat(), Relations()
        self.order, self.positions, self.causes = Stack(), Stack(), Stack()
        self.unknown, self.last, self.ready, self.coverage = Stack(), Stack(), Stack(), Stack()
        self.examined, self.candidates, self.marks = Stack(), Stack(), Stack()

    cdef int start(self) except -1 nogil:
        """From `clauses`, which are indexed and have no unit, and from `relations`."""
        cdef uint32_t clause, index
        cdef Variable variable
        self.positions.fill(self.variables, NONE)
        self.causes.fill(self.variables, CHOSEN)
        self.coverage.fill(self.variables, 0)
        self.examined.fill(self.variables, False)
        self.ready.fill(2 * self.variables, 0)
        self.marks.fill(2 * self.variables, False)
        self.last.fill(self.clauses.count(), 0)
        for clause in range(self.clauses.count()):
            self.unknown.push(self.clauses.size_of(clause))
            for index in range(self.clauses.size_of(clause)):
                self.last.items[clause] ^= self.clauses.at(clause)[index]
        self.context.counters.ticks += self.clauses.count() // 2
        for variable in range(self.variables):
            examine_variable(self, variable)
        return complete_closure(self)

    cdef int choose(self, Variable variable) except -1 nogil:
        """Makes an unknown variable an input."""
        add_to_closure(self, variable, CHOSEN)
        return complete_closure(self)

    cdef void undo(self, size_t size) noexcept nogil:
        """Back to an earlier size of the order."""
        cdef uint32_t index, clause
        cdef Variable variable
        cdef Literal literal
        while self.order.size > size:
            variable = self.order.pop()
            self.positions.items[variable] = NONE
            if self.order.size >= self.head:
                continue
            self.head -= 1
            for literal in range(positive(variable), positive(variable) + 2):
                for index in range(self.clauses.degree(literal)):
                    clause = self.clauses.holding(literal, index)
                    if self.unknown.items[clause] == 1:
                        count_ready(self, clause, -1)
                    self.unknown.items[clause] += 1
                    self.last.items[clause] ^= literal
                self.context.counters.ticks += 1 + self.clauses.degree(literal) // 2

    cdef inline bint knows(self, Variable variable) noexcept nogil:
        return self.positions.items[variable] != NONE

    cdef inline bint complete(self) noexcept nogil:
        return self.order.size == self.variables


cdef inline int add_to_closure(Closure self, Variable variable, uint32_t cause) except -1 nogil:
    self.positions.items[variable] = <uint32_t>self.order.size
    self.causes.items[variable] = cause
    return self.order.push(variable)


cdef inline bint is_ready(Closure self, uint32_t clause, uint32_t size) noexcept nogil:
    """With a `size` of 2 it must be binary, and with 0 it must not."""
    return self.unknown.items[clause] == 1 and (self.clauses.size_of(clause) == 2) == (size == 2)


cdef void add_cube(Closure self, Cubes* cubes, uint32_t clause, Literal own) noexcept nogil:
    """Among the patterns that make all marked literals true. One that is too wide is left out."""
    cdef uint32_t index, place, fixed = 0, ones = 0, width = cubes.width
    cdef Literal literal
    for index in range(self.clauses.size_of(clause)):
        literal = self.clauses.at(clause)[index]
        if literal == own or self.marks.items[negation(literal)]:
            continue
        place = 0
        while place < width and cubes.support[place] != variable_of(literal):
            place += 1
        if self.marks.items[literal] or place == WIDEST:
            return
        cubes.support[place], width = variable_of(literal), max(width, place + 1)
        fixed |= 1 << place
        ones |= sign_of(literal) << place
    cubes.width = width
    set_cube(cubes.table, WIDEST, fixed, ones)


cdef bint mark_partners(Closure self, Variable variable, bint mark) noexcept nogil:
    """Those in ready binary clauses: if one is false, the variable is forced. True if they clash."""
    cdef uint32_t index, clause
    cdef Literal own, partner
    cdef bint clash = False
    for own in range(positive(variable), positive(variable) + 2):
        for index in range(self.clauses.degree(own)):
            clause = self.clauses.holding(own, index)
            if is_ready(self, clause, 2):
                partner = self.clauses.at(clause)[0] ^ self.clauses.at(clause)[1] ^ own
                self.marks.items[partner] = mark
                clash |= self.marks.items[negation(partner)]
        self.context.counters.ticks += 1 + self.clauses.degree(own) // 4
    return clash


cdef bint is_forced(Closure self, Variable variable) noexcept nogil:
    cdef bint forced = mark_partners(self, variable, True)
    cdef uint64_t covered = UINT64_MAX
    cdef uint32_t index
    cdef Literal own
    cdef Cubes cubes
    cubes.width = 0
    for index in range(TABLE_WORDS):
        cubes.table[index] = 0
    for own in range(positive(variable), positive(variable) + (0 if forced else 2)):
        for index in range(self.clauses.degree(own)):
            if is_ready(self, self.clauses.holding(own, index), 0):
                add_cube(self, &cubes, self.clauses.holding(own, index), own)
                self.context.counters.ticks += 2
    mark_partners(self, variable, False)
    for index in range(words_of_table(WIDEST)):
        covered &= cubes.table[index]
    return forced or covered == UINT64_MAX


cdef int examine_variable(Closure self, Variable variable) except -1 nogil:
    cdef Literal literal = positive(variable)
    cdef uint32_t sign
    if self.ready.items[literal] and self.ready.items[negation(literal)]:
        if self.coverage.items[variable] >= ALL_PATTERNS and is_forced(self, variable):
            return add_to_closure(self, variable, FORCED)
    for sign in range(2):
        if self.ready.items[literal | sign] == self.clauses.degree(literal | sign):
            return add_to_closure(self, variable, NEEDED_TRUE + sign)
    return 0


cdef int examine_relation(Closure self, uint32_t relation) except -1 nogil:
    cdef Variable* members = self.relations.members.at(relation)
    cdef uint32_t index, known = 0, patterns = 1, size = self.relations.members.size_of(relation)
    for index in range(size):
        known |= self.knows(members[index]) << index
        patterns <<= self.knows(members[index])
    self.context.counters.ticks += 2
    if patterns < self.relations.rows.size_of(relation) or patterns >> size:
        return 0
    self.context.counters.ticks += self.relations.rows.size_of(relation) // 4
    cdef uint32_t gained = self.relations.determined(relation, known) & ~known
    for index in range(size):
        if gained >> index & 1:
            add_to_closure(self, members[index], FIRST_RELATION + relation)
    return 0


cdef inline void count_ready(Closure self, uint32_t clause, int change) noexcept nogil:
    cdef uint32_t others = self.clauses.size_of(clause) - 1
    self.ready.items[self.last.items[clause]] += change
    if others <= WIDEST:
        self.coverage.items[variable_of(self.last.items[clause])] += change * (ALL_PATTERNS >> others)


cdef int follow_variable(Closure self, Variable variable) except -1 nogil:
    cdef uint32_t index, clause
    cdef Variable other
    cdef Literal literal
    for literal in range(positive(variable), positive(variable) + 2):
        for index in range(self.clauses.degree(literal)):
            clause = self.clauses.holding(literal, index)
            self.unknown.items[clause] -= 1
            self.last.items[clause] ^= literal
            if self.unknown.items[clause] == 1:
                count_ready(self, clause, 1)
                other = variable_of(self.last.items[clause])
                if not self.knows(other) and not self.examined.items[other]:
                    self.examined.items[other] = True
                    self.candidates.push(other)
        self.context.counters.ticks += 1 + self.clauses.degree(literal) // 2
    while self.candidates.size:
        other = self.candidates.pop()
        self.examined.items[other] = False
        examine_variable(self, other)
    for index in range(self.relations.members.degree(variable)):
        examine_relation(self, self.relations.members.holding(variable, index))
    return 0


cdef int complete_closure(Closure self) except -1 nogil:
    while self.head < self.order.size and not self.context.stopping():
        self.head += 1
        follow_variable(self, self.order.items[self.head - 1])
    return 0
