"""Finds small sets of variables on which many clauses leave few rows, as those of an S-box do.

No one output of such a *relation* need be a gate of its inputs, since a clause can name several.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.portable cimport lowest_bit
from satcore._core.simulate cimport set_cube, words_of_table
from satcore._core.state cimport (
    NONE, Context, Flat, Literal, Stack, Variable, WideStack, positive, sign_of, variable_of
)

cdef enum:
    MOST_RELATION_MEMBERS = 16
    LEAST_RELATION_MEMBERS = 6  # a smaller relation is gates already
    SHORTEST_CLAUSE = 4
    MOST_RELATION_ROWS = 1024


@cython.final
cdef class Relations:
    cdef Flat members  # by relation: its variables, indexed as if they were literals
    cdef Flat rows     # by relation: its models, with bit i for member i
    cdef Stack homes   # by clause: a relation that has all its variables, or NONE

    cdef Stack tried   # by clause: it lies in a set that has been grown
    cdef Stack places  # by variable: 1 plus its place in the set at hand, or 0
    cdef Stack ties    # by variable: how many members it shares a clause with
    cdef Stack shared  # by variable: how often
    cdef Stack touched
    cdef Stack inside  # the clauses of the set at hand
    cdef WideStack table
    cdef Stack first_rows  # scratch for `determined`, by the known part of a row

    def __cinit__(self):
        self.members, self.rows, self.table = Flat(), Flat(), WideStack()
        self.homes, self.tried, self.places, self.ties = Stack(), Stack(), Stack(), Stack()
        self.shared, self.touched, self.inside, self.first_rows = Stack(), Stack(), Stack(), Stack()

    cdef int find(self, Context context, Flat clauses, uint32_t variables) except -1 nogil:
        """It gives up once the sets that came to nothing have cost a pass over the clauses."""
        cdef uint32_t clause
        cdef uint64_t start, end = context.counters.ticks + clauses.literals.size
        self.homes.fill(clauses.count(), NONE)
        self.tried.fill(clauses.count(), False)
        self.places.fill(variables, 0)
        self.ties.fill(variables, 0)
        self.shared.fill(variables, 0)
        for clause in range(clauses.count()):
            if (
                SHORTEST_CLAUSE < clauses.size_of(clause) <= MOST_RELATION_MEMBERS
                and not self.tried.items[clause]
            ):
                if context.out_of_ticks(end):
                    break
                start = context.counters.ticks
                if grow_relation(self, context, clauses, clause):
                    end += context.counters.ticks - start
        self.first_rows.fill(1 << MOST_RELATION_MEMBERS if self.members.count() else 0, NONE)
        return self.members.index_literals(variables)

    cdef uint32_t determined(self, uint32_t relation, uint32_t known) noexcept nogil:
        """The members on which any two rows agree, if they agree on the known ones. Both are bit sets."""
        cdef uint32_t* rows = self.rows.at(relation)
        cdef uint32_t* first
        cdef uint32_t index, varying = 0
        for index in range(self.rows.size_of(relation)):
            first = &self.first_rows.items[rows[index] & known]
            if first[0] == NONE:
                first[0] = rows[index]
            varying |= first[0] ^ rows[index]
        for index in range(self.rows.size_of(relation)):
            self.first_rows.items[rows[index] & known] = NONE
        return ~varying


cdef inline Variable* set_at_hand(Relations self) noexcept nogil:
    return self.members.at(self.members.count())


cdef inline uint32_t size_at_hand(Relations self) noexcept nogil:
    return <uint32_t>self.members.literals.size - self.members.starts.last()


cdef int tie_clause(Relations self, Flat clauses, uint32_t clause) except -1 nogil:
    """Of the newest member. Only a variable that is tied to all earlier members can join."""
    cdef uint32_t index, size = size_at_hand(self)
    cdef bint inside = True
    cdef Variable variable
    for index in range(clauses.size_of(clause)):
        variable = variable_of(clauses.at(clause)[index])
        inside &= self.places.items[variable] != 0
        if clauses.size_of(clause) >= SHORTEST_CLAUSE and self.ties.items[variable] >= size - 1:
            if not self.ties.items[variable]:
                self.touched.push(variable)
            self.ties.items[variable] = size
            self.shared.items[variable] += 1
    return self.inside.push(clause) if inside else 0


cdef int admit_to_relation(Relations self, Context context, Flat clauses, Variable variable) except -1 nogil:
    cdef uint32_t index
    cdef Literal literal
    self.members.literals.push(variable)
    self.places.items[variable] = size_at_hand(self)
    for literal in range(positive(variable), positive(variable) + 2):
        for index in range(clauses.degree(literal)):
            tie_clause(self, clauses, clauses.holding(literal, index))
        context.counters.ticks += 2 * clauses.degree(literal)
    return 0


cdef Variable closest_outsider(Relations self) noexcept nogil:
    cdef Variable variable, best = NONE
    cdef size_t index
    for index in range(self.touched.size):
        variable = self.touched.items[index]
        if not self.places.items[variable] and self.ties.items[variable] == size_at_hand(self):
            if best == NONE or self.shared.items[variable] > self.shared.items[best]:
                best = variable
    return best


cdef int list_rows(Relations self, Context context, Flat clauses) except -1 nogil:
    """Returns whether they are few: so few that at least two members can follow from the others."""
    cdef uint32_t at, bit, fixed, ones, size = size_at_hand(self), count = 0
    cdef uint64_t allowed
    cdef Literal literal
    cdef size_t index
    self.table.size = 0
    self.table.fill(words_of_table(size), 0)
    for index in range(self.inside.size):
        fixed = ones = 0
        for at in range(clauses.size_of(self.inside.items[index])):
            literal = clauses.at(self.inside.items[index])[at]
            bit = 1 << self.places.items[variable_of(literal)] - 1
            fixed |= bit
            ones |= bit if sign_of(literal) else 0
        set_cube(<uint64_t*>self.table.data(), size, fixed, ones)
    context.counters.ticks += self.inside.size * (2 + self.table.size // 64)
    for index in range(self.table.size):
        allowed = ~self.table.items[index]
        while allowed:
            count += 1
            if count > min(<uint32_t>MOST_RELATION_ROWS, 1U << size - 2):
                return False
            self.rows.literals.push(<uint32_t>(64 * index + lowest_bit(allowed)))
            allowed &= allowed - 1
    return count > 0


cdef int grow_relation(Relations self, Context context, Flat clauses, uint32_t seed) except -1 nogil:
    cdef Variable variable
    cdef size_t index
    self.inside.size = 0
    for index in range(clauses.size_of(seed)):
        admit_to_relation(self, context, clauses, variable_of(clauses.at(seed)[index]))
    while size_at_hand(self) < MOST_RELATION_MEMBERS:
        variable = closest_outsider(self)
        if variable == NONE:
            break
        admit_to_relation(self, context, clauses, variable)
    cdef bint kept = size_at_hand(self) >= LEAST_RELATION_MEMBERS and list_rows(self, context, clauses)
    for index in range(self.inside.size):
        self.tried.items[self.inside.items[index]] = True
        if kept:
            self.homes.items[self.inside.items[index]] = self.members.count()
    for index in range(size_at_hand(self)):
        self.places.items[set_at_hand(self)[index]] = 0
    while self.touched.size:
        variable = self.touched.pop()
        self.ties.items[variable] = self.shared.items[variable] = 0
    if kept:
        self.members.add(NULL, 0)
        self.rows.add(NULL, 0)
    self.members.literals.size, self.rows.literals.size = self.members.starts.last(), self.rows.starts.last()
    return kept
