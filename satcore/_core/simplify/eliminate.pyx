"""Bounded variable elimination: replaces a variable's clauses by their resolvents, if those are few.

What is left is exactly the formula with that variable quantified away, so learned clauses stay true.

It is from Eén and Biere (SAT 2005). The rising bound follows Kissat's.
"""

cimport cython
from libc.stdint cimport int8_t, uint8_t, uint32_t, uint64_t

from satcore._core.search cimport derive_clause, derive_unit, drop_clause, tidy
from satcore._core.state cimport (
    DETACHED, FALSE, FOLLOWED, FROZEN, NONE, REMOVED, TO_ELIMINATE, UNTRACED, Clause, Context,
    Literal, Owner, Reference, Stack, Variable, literals_of, negation, positive, resized,
    variable_of
)

# Uses from this folder: buckets, definition, gates, occurrences, technique

cdef enum:
    LARGEST_RESOLVENT = 100
    MOST_OCCURRENCES = 2000
    LEAST_ROOM = 1 << 20  # words
    LARGEST_BOUND = 4  # on the clauses that an elimination may add, net
    FOLLOWING_BOUND = 32  # a follower's bound: it removes what the leader has, in another order
    STREAM_PASSES = 30    # the first turn's budget in a stream of easy queries, which all gain from it
    CATCH_UP_PASSES = 30  # that a follower is granted, to eliminate what the leader has


@cython.final
cdef class Eliminator(Owner):
    cdef Context context
    cdef BucketQueue candidates
    cdef uint32_t[::1] counts  # of each literal's clauses, without garbage
    cdef Stack resolvents      # each is its size, then its literals
    cdef uint8_t wanted        # the flags of a candidate
    cdef size_t full_at        # the words of clauses and lists at which their garbage is collected
    cdef Definition definition
    cdef Stack replaced          # the clauses of the variable at hand

    def __cinit__(self, Context context):
        self.context = context
        self.candidates = BucketQueue()
        self.resolvents = Stack()
        self.definition = Definition()
        self.replaced = Stack()
        self.wanted = TO_ELIMINATE
        self.full_at = <size_t>(LEAST_ROOM / context.limits.speedup / context.limits.speedup)

    cdef inline uint64_t cost_of(self, Variable variable) noexcept nogil:
        cdef uint64_t one = self.counts[positive(variable)], other = self.counts[negation(positive(variable))]
        return one * other + one + other

    cdef inline bint is_crowded(self, Variable variable) noexcept nogil:
        cdef size_t one = self.counts[positive(variable)], other = self.counts[negation(positive(variable))]
        return one and other and one + other > MOST_OCCURRENCES

    cdef inline int offer(self, Variable variable) except -1 nogil:
        if self.context.flags[variable] & (self.wanted | FROZEN | REMOVED) == self.wanted:
            self.candidates.offer(variable, self.cost_of(variable))
        return 0

    cdef int recount(self, Reference reference, int change) except -1 nogil:
        cdef Clause* clause = self.context.arena.at(reference)
        cdef uint32_t index
        for index in range(clause.size):
            self.counts[literals_of(clause)[index]] += change
            if change < 0:
                self.offer(variable_of(literals_of(clause)[index]))
        self.context.counters.ticks += clause.size
        return 0

    cdef int resolve(self, Clause* marked, Clause* clause, Literal pivot) except -1 nogil:
        """Appends the resolvent, and returns its size; 0 for a tautology. `marked` holds `pivot`."""
        cdef int8_t[::1] marks = self.context.marks
        cdef uint32_t index, size = 0
        cdef Literal literal
        for index in range(clause.size):
            if marks[negation(literals_of(clause)[index])]:
                return 0
        self.resolvents.reserve(marked.size + clause.size)
        cdef Literal* resolvent = self.resolvents.data() + self.resolvents.size + 1
        for index in range(marked.size):
            resolvent[size] = literals_of(marked)[index]
            size += resolvent[size] != pivot
        for index in range(clause.size):
            literal = literals_of(clause)[index]
            resolvent[size] = literal
            size += not marks[literal] and literal != negation(pivot)
        self.resolvents.items[self.resolvents.size] = size
        self.resolvents.size += 1 + size
        return size

    cdef int resolve_all(self, Side* one, Side* other) except -1 nogil:
        """Gathers the resolvents. Returns false as soon as they are too many or too long."""
        cdef int size, allowed = one.size + other.size + self.context.schedule.elimination_bound
        cdef uint32_t at, index, first, last
        cdef Clause* clause
        self.resolvents.size = 0
        for at in range(one.size):
            clause = self.context.arena.at(one.clauses[at])
            if not one.gates:
                first, last = 0, other.size
            elif at < one.gates:  # a defining clause meets only the others
                first, last = other.gates, other.size
            else:
                first, last = 0, other.gates
            if first == last:
                continue
            for index in range(clause.size):
                self.context.marks[literals_of(clause)[index]] = 1
            self.context.marks[one.pivot] = 0
            for index in range(first, last):
                size = self.resolve(clause, self.context.arena.at(other.clauses[index]), one.pivot)
                self.context.counters.ticks += 2
                if size > LARGEST_RESOLVENT:
                    allowed = -1
                elif size:
                    allowed -= 1
                if allowed < 0:
                    break
            for index in range(clause.size):
                self.context.marks[literals_of(clause)[index]] = 0
            if allowed < 0:
                return False
        return True

    cdef int add_resolvents(self) except -1 nogil:
        cdef size_t at = 0
        cdef Reference reference
        cdef uint32_t size
        while at < self.resolvents.size:
            size = self.resolvents.items[at]
            if size == 1:
                derive_unit(self.context, self.resolvents.items[at + 1])
            else:
                reference = derive_clause(self.context, &self.resolvents.items[at + 1], size, 0)
                add_occurrences(self.context, reference)
                self.recount(reference, 1)
            at += 1 + size
        return 0

    cdef int remove(self, Variable variable) except -1 nogil:
        cdef Reference reference
        cdef Clause* clause
        cdef size_t index
        self.context.flags[variable] |= REMOVED
        self.context.removed.open_record(self.context.names.slots.items[variable])
        for index in range(self.replaced.size):
            reference = self.replaced.items[index]
            clause = self.context.arena.at(reference)
            self.context.removed.store(self.context.names, literals_of(clause), clause.size)
            drop_clause(self.context, reference)
            if self.context.may_restore():
                clause.flags |= UNTRACED
            self.recount(reference, -1)
        return 0

    cdef bint too_costly(self) noexcept nogil:
        cdef size_t index
        for index in range(self.replaced.size):
            if self.context.arena.at(self.replaced.items[index]).size > LARGEST_RESOLVENT + 1:
                return True
        return False

    cdef int try_variable(self, Variable variable) except -1 nogil:
        cdef Side sides[2]
        cdef Literal literal
        cdef uint32_t sign, size
        self.replaced.size = 0
        for sign in range(2):
            literal = positive(variable) | sign
            size = flush_occurrences(self.context, literal)
            sides[sign] = Side(pivot=literal, clauses=NULL, size=size, gates=0)
            self.replaced.extend(
                &self.context.watches.pool[self.context.watches.lists[literal].middle], size
            )
        sides[0].clauses = self.replaced.data()
        sides[1].clauses = self.replaced.data() + sides[0].size
        cdef bint pure = not sides[0].size or not sides[1].size
        if not pure and self.too_costly():
            return 0
        cdef bint defined = not pure and self.context.settings.gates
        defined = defined and self.definition.find(self.context, &sides[0], &sides[1])
        if self.resolve_all(&sides[0], &sides[1]):
            self.add_resolvents()
            self.remove(variable)
            self.context.counters.eliminated += 1
            self.context.counters.eliminated_by_gates += defined
            return True
        return 0

    cdef void follow_leader(self) noexcept nogil:
        cdef Literal place
        cdef size_t index
        self.wanted |= FOLLOWED
        self.context.schedule.elimination_bound = FOLLOWING_BOUND
        for index in range(self.context.exchange.removed_by_leader.size):
            place = self.context.names.place_of(self.context.exchange.removed_by_leader.items[index])
            if FALSE < place < NONE:
                self.context.flags[variable_of(place)] |= self.wanted

    cdef void raise_bound(self) noexcept nogil:
        """Once nothing more goes under one bound, every variable is tried under the next."""
        cdef Variable variable
        cdef uint32_t bound = self.context.schedule.elimination_bound
        if bound < LARGEST_BOUND:
            self.context.schedule.elimination_bound = max(1U, 2 * bound)
            for variable in range(1, self.context.variables):
                self.context.flags[variable] |= TO_ELIMINATE

    cdef int list_clauses(self) except -1 nogil:
        """Returns false on a stop."""
        cdef Literal literal
        if not list_occurrences(self.context, NONE):
            return False
        self.counts = resized(self, self.counts, 2 * self.context.variables)
        for literal in range(2 * self.context.variables):
            self.counts[literal] = count_occurrences(self.context, literal)
        self.full_at = max(self.used_words() + self.used_words() // 3, self.full_at)
        return True

    cdef inline size_t used_words(self) noexcept nogil:
        return self.context.arena.words.size + self.context.watches.used

    cdef int make_room(self) except -1 nogil:
        """Collects the replaced clauses, which would double the memory. Returns false on a stop."""
        if self.used_words() < self.full_at or self.context.trail.head < self.context.trail.size:
            return True
        tidy(self.context, False)
        return self.list_clauses()

    cdef int run(self, Budget* budget) except -1 nogil:
        cdef uint64_t before = self.context.counters.eliminated
        cdef Variable variable = 0
        if not self.list_clauses():
            return 0
        if self.context.exchange.following():
            self.follow_leader()
        self.candidates.reset(self.context.variables)
        for variable in range(1, self.context.variables):
            self.offer(variable)
            self.context.counters.ticks += 1
            if self.context.stopping():
                return 0
        while not self.context.out_of_ticks(budget.end) and self.make_room():
            variable = self.candidates.pop(BUCKETS)
            if variable == NONE:
                break
            if bucket_for(self.cost_of(variable)) > self.candidates.lowest:  # it has risen meanwhile
                self.offer(variable)
                continue
            self.context.flags[variable] &= ~TO_ELIMINATE
            self.context.counters.ticks += 4
            if propagate_occurrences(self.context, budget.end) and not self.is_crowded(variable):
                if not self.context.trail.values[positive(variable)]:
                    reward(budget, self.try_variable(variable))
        cdef uint64_t eliminated = self.context.counters.eliminated - before
        if variable == NONE and 100 * eliminated <= self.context.variables:
            self.raise_bound()
        return <int>eliminated


@cython.final
cdef class Elimination(Technique):
    def __cinit__(self):
        self.form, self.urgent = DETACHED, True
        self.share, self.passes, self.worth = 0.07, 3, 5000
        self.bonus = 500  # in a fresh circuit most variables go, and until then the search is slow

    cdef bint prepare(self, Context context) noexcept nogil:
        if context.exchange.behind:
            context.exchange.behind = False
            self.grant(context, CATCH_UP_PASSES)
        if context.presumed_easy() and not self.account.runs:
            self.grant(context, STREAM_PASSES)
        return True

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Eliminator eliminator = Eliminator(context)
        context.schedule.has_eliminated = True
        with nogil:
            return eliminator.run(budget)
