"""Recovers at-most-k constraints from a formula's clauses, and adds the sums that it was given.

At-most-one constraints are cliques of literals that exclude each other by propagation, whatever
the encoding. For a larger k, they are sets of which every k + 1 literals are forbidden by a clause.

Both ways are from Biere, Le Berre, Lonca and Manthey (SAT 2014).
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.search cimport propagate, undo_probes
from satcore._core.state cimport (
    AT_LEAST, NONE, Context, Flat, Literal, Ranking, Record, Stack, WideStack, negation, record_at,
    terms_of, weights_of, words_in
)

cdef enum RecoveryStep:
    COPYING
    FINDING_EXCLUSIONS
    GROWING_CLIQUES
    GROWING_CLAUSES

cdef enum:
    MOST_EXCLUSIONS = 1 << 24
    LARGEST_SUBSET = 8  # k + 1
    LARGEST_COEFFICIENT = 1 << 11  # so that the weight of any sum that is searched fits in 32 bits


@cython.final
cdef class Cardinalities:
    cdef Context context
    cdef WideStack given   # the records of the constraints that are not clauses
    cdef WideStack recovered  # and of the counts that the clauses encode
    cdef Flat constraints  # the true literals of constraint i weigh at most `bounds[i]`
    cdef Stack coefficients  # their weights, by their place in `constraints.literals`
    cdef Stack bounds
    cdef uint32_t found    # how many say more than a clause does

    cdef RecoveryStep step         # that the recovery has come to
    cdef uint32_t cursor   # in that step: a literal or a clause
    cdef Flat clauses
    cdef Stack covered     # by clause: a constraint implies it
    cdef Stack demanded    # by literal: it is in a clause of three or more, or is a term of a sum
    cdef Flat exclusions   # row l holds the demanded literals that l makes false
    cdef Stack members     # of the constraint at hand
    cdef Stack candidates
    cdef Ranking by_degree  # for sorting those
    cdef Stack stamps      # by literal
    cdef uint32_t stamp
    cdef Stack met         # by literal: the last literal with which it was seen to share a clique
    cdef Stack cliques     # by literal: the head of a list in `links`
    cdef Stack links       # pairs of a constraint and the next link

    def __cinit__(self, Context context, WideStack given, WideStack recovered):
        self.given, self.recovered, self.coefficients = given, recovered, Stack()
        self.context, self.by_degree = context, Ranking()
        self.constraints, self.clauses, self.exclusions = Flat(), Flat(), Flat()
        self.bounds, self.covered, self.demanded = Stack(), Stack(), Stack()
        self.members, self.candidates, self.stamps = Stack(), Stack(), Stack()
        self.met, self.cliques, self.links = Stack(), Stack(), Stack()

    cdef int recover(self, uint64_t end) except -1 nogil:
        """Turns every clause into a constraint, or into part of one.

        Returns false if the budget ends. The next call goes on from there.
        """
        if self.step == COPYING:
            copy_clauses(self)
            add_sums(self, self.given)
            add_sums(self, self.recovered)
            self.step = FINDING_EXCLUSIONS
        if self.step == FINDING_EXCLUSIONS and find_exclusions(self, end):
            self.step = GROWING_CLIQUES
        if self.step == GROWING_CLIQUES and cover_exclusions(self, end):
            self.clauses.drop_repeats(self.context)
            self.clauses.index(self.context)
            self.covered.fill(self.clauses.count(), False)
            self.step, self.cursor = GROWING_CLAUSES, 0
        return self.step == GROWING_CLAUSES and grow_clauses(self, end)


cdef int add_constraint(Cardinalities self, uint32_t bound) except -1 nogil:
    self.found += self.members.size > bound + 1
    self.constraints.add(self.members.data(), <uint32_t>self.members.size)
    self.coefficients.fill(self.constraints.literals.size, 1)
    return self.bounds.push(bound)


cdef int add_sum(Cardinalities self, const Record* record) except -1 nogil:
    """Its false terms weigh at most its slack, and still do if all of these are rounded down."""
    cdef int64_t index, weight, slack = -record.bound
    cdef Literal term
    cdef int shift = 0
    while weights_of(record)[0] >> shift > LARGEST_COEFFICIENT:
        shift += 1
    for index in range(record.size):
        term = self.context.names.place_of(<int32_t>terms_of(record)[index])
        weight = weights_of(record)[index]
        slack += weight if self.context.trail.values[term] >= 0 else 0
        if not self.context.trail.values[term] and weight >> shift:
            self.constraints.literals.push(negation(term))
            self.coefficients.push(<uint32_t>(weight >> shift))
            self.demanded.items[term] = True
    self.constraints.add(NULL, 0)
    self.found += 1
    return self.bounds.push(<uint32_t>min(max(slack, 0) >> shift, <int64_t>NONE * 2))


# At most one

cdef int find_exclusions(Cardinalities self, uint64_t end) except -1 nogil:
    cdef Literal literal, excluded
    cdef uint32_t position
    for literal in range(self.exclusions.count(), 2 * self.context.variables):
        if self.context.out_of_ticks(end):
            return False
        if self.demanded.items[literal] and self.exclusions.literals.size < MOST_EXCLUSIONS:
            self.context.trail.decide(literal)
            if not propagate(self.context):
                self.members.size = 0
                self.members.push(literal)
                add_constraint(self, 0)
            for position in range(self.context.trail.root_size() + 1, self.context.trail.size):
                excluded = negation(self.context.trail.literals[position])
                if self.demanded.items[excluded]:
                    self.exclusions.literals.push(excluded)
            undo_probes(self.context, 0)
        self.exclusions.add(NULL, 0)
    return True


cdef void stamp_literals(Cardinalities self, Literal* literals, size_t count) noexcept nogil:
    cdef size_t index
    self.stamp += 1
    for index in range(count):
        self.stamps.items[literals[index]] = self.stamp
    self.context.counters.ticks += 1 + count // 8


cdef int admit_to_clique(Cardinalities self, Literal member) except -1 nogil:
    """Keeps the candidates that the new member excludes, in their order."""
    cdef size_t index, kept = 0
    stamp_literals(self, self.exclusions.at(member), self.exclusions.size_of(member))
    for index in range(self.candidates.size):
        self.candidates.items[kept] = self.candidates.items[index]
        kept += self.stamps.items[self.candidates.items[index]] == self.stamp
    self.candidates.size = kept
    return self.members.push(member)


cdef int order_candidates(Cardinalities self) except -1 nogil:
    """Those that exclude the most others last: they lead to the largest clique."""
    cdef uint32_t at, degree
    cdef Literal literal
    cdef size_t index
    stamp_literals(self, self.candidates.data(), self.candidates.size)
    self.by_degree.size = 0
    for index in range(self.candidates.size):
        literal, degree = self.candidates.items[index], 0
        for at in range(self.exclusions.size_of(literal)):
            degree += self.stamps.items[self.exclusions.at(literal)[at]] == self.stamp
        self.by_degree.push(degree, literal)
        self.context.counters.ticks += 1 + self.exclusions.size_of(literal) // 8
    self.by_degree.sort()
    for index in range(self.candidates.size):
        self.candidates.items[index] = self.by_degree.item(index)
    return 0


cdef int grow_at_most_one(Cardinalities self, Literal first, Literal second) except -1 nogil:
    cdef size_t index
    self.members.size = self.candidates.size = 0
    self.members.push(first)
    self.candidates.extend(self.exclusions.at(first), self.exclusions.size_of(first))
    admit_to_clique(self, second)
    order_candidates(self)
    while self.candidates.size:
        admit_to_clique(self, self.candidates.pop())
    for index in range(self.members.size):
        self.met.items[self.members.items[index]] = first
        self.links.push(self.constraints.count())
        self.links.push(self.cliques.items[self.members.items[index]])
        self.cliques.items[self.members.items[index]] = <uint32_t>self.links.size - 2
    return add_constraint(self, 1)


cdef int cover_exclusions(Cardinalities self, uint64_t end) except -1 nogil:
    """Grows a clique around each exclusion that none holds yet."""
    cdef uint32_t link, clique, index
    cdef Literal literal
    for literal in range(self.cursor, 2 * self.context.variables):
        self.cursor = literal
        link = self.cliques.items[literal]
        while link != NONE:
            clique, link = self.links.items[link], self.links.items[link + 1]
            for index in range(self.constraints.size_of(clique)):
                self.met.items[self.constraints.at(clique)[index]] = literal
            self.context.counters.ticks += 1 + self.constraints.size_of(clique) // 8
        for index in range(self.exclusions.size_of(literal)):
            if self.met.items[self.exclusions.at(literal)[index]] != literal:
                if self.context.out_of_ticks(end):
                    return False
                grow_at_most_one(self, literal, self.exclusions.at(literal)[index])
    return True


# At most k. Here `members` are the clauses' own literals, all marked, until the constraint is made.

cdef Literal outsider(Cardinalities self, uint32_t clause, uint32_t size) noexcept nogil:
    """The only unmarked literal of a clause of this size, or NONE."""
    cdef Literal literal, found = NONE
    cdef uint32_t index
    self.context.counters.ticks += 1
    if self.clauses.size_of(clause) != size:
        return NONE
    for index in range(size):
        literal = self.clauses.at(clause)[index]
        if not self.context.marks[literal]:
            if found != NONE:
                return NONE
            found = literal
    return found


cdef int try_member(Cardinalities self, Literal literal, uint32_t size) except -1 nogil:
    """A literal may join if each subset with it has its clause.

    The clauses are distinct, so they can be counted.
    """
    cdef uint32_t index, count = 0
    cdef double subsets = 1
    for index in range(size - 1):
        subsets = subsets * (self.members.size - index) / (index + 1)
    if self.clauses.degree(literal) < subsets:
        return 0
    for index in range(self.clauses.degree(literal)):
        count += outsider(self, self.clauses.holding(literal, index), size) == literal
    if count < subsets:
        return 0
    for index in range(self.clauses.degree(literal)):
        if outsider(self, self.clauses.holding(literal, index), size) == literal:
            self.covered.items[self.clauses.holding(literal, index)] = True
    self.context.marks[literal] = 1
    return self.members.push(literal)


cdef int grow_clause(Cardinalities self, uint32_t clause) except -1 nogil:
    """Reads a clause as an at-most-k constraint on its negated literals, and adds literals to that."""
    cdef uint32_t index, size = self.clauses.size_of(clause)
    cdef Literal literal, rarest = self.clauses.at(clause)[0]
    self.members.size = 0
    self.members.extend(self.clauses.at(clause), size)
    for index in range(size):
        literal = self.members.items[index]
        self.context.marks[literal] = 1
        if self.clauses.degree(literal) < self.clauses.degree(rarest):
            rarest = literal
    if 2 < size <= min(<uint32_t>LARGEST_SUBSET, self.clauses.degree(rarest)):
        for index in range(self.clauses.degree(rarest)):
            literal = outsider(self, self.clauses.holding(rarest, index), size)
            if literal != NONE and not self.context.marks[negation(literal)]:
                try_member(self, literal, size)
    for index in range(self.members.size):
        self.context.marks[self.members.items[index]] = 0
        self.members.items[index] = negation(self.members.items[index])
    return add_constraint(self, size - 1)


cdef int grow_clauses(Cardinalities self, uint64_t end) except -1 nogil:
    cdef uint32_t clause
    cdef Literal* pair
    cdef bint in_clique
    for clause in range(self.cursor, self.clauses.count()):
        self.cursor = clause
        pair = self.clauses.at(clause)
        in_clique = self.clauses.size_of(clause) == 2 and (
            self.demanded.items[negation(pair[0])] and self.demanded.items[negation(pair[1])]
        )
        if not in_clique and not self.covered.items[clause]:
            if self.context.out_of_ticks(end):
                return False
            grow_clause(self, clause)
    return True


cdef int copy_clauses(Cardinalities self) except -1 nogil:
    cdef uint32_t clause, index, literals = 2 * self.context.variables
    self.clauses.copy(self.context, True)
    self.demanded.fill(literals, False)
    self.stamps.fill(literals, 0)
    self.met.fill(literals, NONE)
    self.cliques.fill(literals, NONE)
    for clause in range(self.clauses.count()):
        if self.clauses.size_of(clause) > 2:
            for index in range(self.clauses.size_of(clause)):
                self.demanded.items[self.clauses.at(clause)[index]] = True
    return 0


cdef int add_sums(Cardinalities self, WideStack records) except -1 nogil:
    cdef size_t offset = 0
    cdef Record* record
    while offset < records.size:
        record = record_at(records, offset)
        offset += words_in(record)
        if record.kind == AT_LEAST and not record.conditions:
            add_sum(self, record)
    return 0
