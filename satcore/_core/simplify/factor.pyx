"""Bounded variable addition: where each of m literals occurs with each of n clause bodies, a new
variable turns those m·n clauses into m + n. It can be quantified away, so no model is lost.

It is from Manthey, Heule and Biere (HVC 2012).
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.proof cimport EXTENDED, fresh_number, trace_redundant
from satcore._core.search cimport drop_clause, offer_all_variables, store_clause
from satcore._core.state cimport (
    DETACHED, GARBAGE, NONE, TO_FACTOR, Clause, Context, Literal, Ranking, Reference, Stack, literals_of,
    negation, variable_of
)

# Uses from this folder: occurrences, technique

cdef enum:
    LARGEST_FACTORED = 5
    DENSE = 50  # clauses for each variable
    WIDE = 4  # literals and bodies, with which factoring of pairs starts; gates make narrower ones
    MOST_PAIRED_WORDS = 1 << 21  # beyond, as in a plan, factoring pairs costs more than the search


cdef struct Match:  # the body of one of the first literal's clauses also occurs with `literal`
    uint32_t body
    Literal literal
    Reference clause


cdef inline int64_t factoring_gain(int64_t literals, int64_t bodies) noexcept nogil:
    return literals * bodies - literals - bodies


@cython.final
cdef class Factorizer:
    cdef Context context
    cdef Ranking by_frequency
    cdef Stack schedule  # the literals to try
    cdef Stack literals  # the factor so far
    cdef Stack bodies    # the first literal's clauses
    cdef Stack shared    # by body: how many of the factor's other literals occur with it
    cdef Stack matches
    cdef Stack counts    # by literal; zero between uses

    def __cinit__(self, Context context):
        self.context = context
        self.by_frequency = Ranking()
        self.schedule = Stack()
        self.literals = Stack()
        self.bodies = Stack()
        self.shared = Stack()
        self.matches = Stack()
        self.counts = Stack()

    cdef inline Match* match_at(self, size_t index) noexcept nogil:
        return <Match*>&self.matches.items[index]

    cdef Literal odd_one_out(self, Clause* clause) noexcept nogil:
        """The only literal that is not marked, or NONE."""
        cdef Literal odd = NONE
        cdef uint32_t index
        for index in range(clause.size):
            if not self.context.marks[literals_of(clause)[index]]:
                if odd != NONE:
                    return NONE
                odd = literals_of(clause)[index]
        return odd

    cdef int match_body(self, uint32_t body, Literal first) except -1 nogil:
        cdef Clause* clause = self.context.arena.at(self.bodies.items[body])
        cdef size_t index, start = self.matches.size
        cdef Literal literal, rarest = NONE
        cdef Reference reference
        cdef Clause* other
        for index in range(clause.size):
            literal = literals_of(clause)[index]
            if literal != first:
                self.context.marks[literal] = 1
                if rarest == NONE or (
                    count_occurrences(self.context, literal) < count_occurrences(self.context, rarest)
                ):
                    rarest = literal
        self.context.counters.ticks += 2 + count_occurrences(self.context, rarest)
        for index in range(count_occurrences(self.context, rarest)):
            reference = occurrence(self.context, rarest, <uint32_t>index)
            other = self.context.arena.at(reference)
            if other.size != clause.size or other.flags & GARBAGE:
                continue
            literal = self.odd_one_out(other)
            if literal != NONE and variable_of(literal) != variable_of(first):
                if not self.counts.items[literal]:
                    self.counts.items[literal] = 1
                    self.matches.push(body)
                    self.matches.push(literal)
                    self.matches.push(reference)
        for index in range(start, self.matches.size, 3):
            self.counts.items[self.match_at(index).literal] = 0
        for index in range(clause.size):
            self.context.marks[literals_of(clause)[index]] = 0
        return 0

    cdef inline bint in_play(self, uint32_t body) noexcept nogil:
        return self.shared.items[body] == self.literals.size - 1

    cdef int extend_factor(self, uint32_t* bodies) except -1 nogil:
        """Adds the literal that keeps the most bodies, if that saves more. Returns whether it did."""
        cdef Literal best = NONE
        cdef uint32_t most = 0
        cdef size_t index, kept = 0
        cdef Match* match
        for index in range(0, self.matches.size, 3):
            match = self.match_at(index)
            if self.in_play(match.body):
                self.match_at(kept)[0] = match[0]
                kept += 3
                if not self.context.marks[match.literal]:
                    self.counts.items[match.literal] += 1
                    if self.counts.items[match.literal] > most:
                        best, most = match.literal, self.counts.items[match.literal]
        self.context.counters.ticks += 1 + self.matches.size // 8
        self.matches.size = kept
        cdef bint better = most > 1 and (
            factoring_gain(self.literals.size + 1, most) > factoring_gain(self.literals.size, bodies[0])
        )
        for index in range(0, kept, 3):
            match = self.match_at(index)
            self.counts.items[match.literal] = 0
            self.shared.items[match.body] += better and match.literal == best
        if better:
            self.literals.push(best)
            self.context.marks[best] = 1
            bodies[0] = most
        return better

    cdef int new_variable(self) except -1 nogil:
        cdef uint32_t slot = self.context.names.add_slot(fresh_number(self.context))
        cdef Literal literal = self.context.add_variable(slot)
        self.context.queue.move_to_back(variable_of(literal))
        self.counts.fill(2 * self.context.variables, 0)
        return literal

    cdef int add_clause(self, Literal witness) except -1 nogil:
        cdef Literal* literals = self.context.clause.data()
        cdef uint32_t size = <uint32_t>self.context.clause.size
        trace_redundant(self.context, literals, size, witness)
        return add_occurrences(self.context, store_clause(self.context, literals, size, 0))

    cdef int rewrite(self) except -1 nogil:
        cdef Literal fresh = self.new_variable()
        cdef Clause* clause
        cdef Match* match
        cdef size_t index, at
        for index in range(self.literals.size):
            self.context.clause.size = 0
            self.context.clause.push(fresh)
            self.context.clause.push(self.literals.items[index])
            self.add_clause(fresh)
            self.schedule.push(self.literals.items[index])
        for index in range(self.bodies.size):
            if not self.in_play(<uint32_t>index):
                continue
            clause = self.context.arena.at(self.bodies.items[index])
            self.context.clause.size = 0
            self.context.clause.push(negation(fresh))
            for at in range(clause.size):
                if literals_of(clause)[at] != self.literals.items[0]:
                    self.context.clause.push(literals_of(clause)[at])
            self.add_clause(negation(fresh))
            drop_clause(self.context, self.bodies.items[index])
        for index in range(0, self.matches.size, 3):
            match = self.match_at(index)
            if self.context.marks[match.literal] and self.in_play(match.body):
                if not self.context.arena.at(match.clause).flags & GARBAGE:
                    drop_clause(self.context, match.clause)
        self.schedule.push(negation(fresh))
        self.context.counters.factored += 1
        return 0

    cdef int try_literal(self, Literal first, uint32_t narrowest, uint64_t end) except -1 nogil:
        """Returns how many clauses it saves."""
        cdef uint32_t index, bodies = flush_occurrences(self.context, first)
        if bodies < max(narrowest, 3U):
            return 0
        self.literals.size = self.bodies.size = self.shared.size = self.matches.size = 0
        self.literals.push(first)
        self.shared.fill(bodies, 0)
        for index in range(bodies):
            self.bodies.push(occurrence(self.context, first, index))
            if not self.context.out_of_ticks(end):
                self.match_body(index, first)
        while self.extend_factor(&bodies):
            pass
        # Elimination would undo a saving within its bound.
        cdef int64_t saved = factoring_gain(self.literals.size, bodies)
        cdef bint worthwhile = saved > self.context.schedule.elimination_bound
        worthwhile &= min(self.literals.size, bodies) >= narrowest
        if worthwhile:
            self.rewrite()
        for index in range(self.literals.size):
            self.context.marks[self.literals.items[index]] = 0
        return <int>min(saved, <int64_t>0xFFFF) if worthwhile else 0

    cdef int run(self, Budget* budget, bint pairs) except -1 nogil:
        cdef int64_t gain, saved = 0
        cdef Literal literal
        cdef size_t index, seeds
        if not list_occurrences(self.context, 2 if pairs else LARGEST_FACTORED):
            return 0
        self.counts.fill(2 * self.context.variables, 0)
        self.context.renew(TO_FACTOR)
        for literal in range(2, 2 * self.context.variables):
            if self.context.flags[variable_of(literal)] & TO_FACTOR:
                self.by_frequency.push(~count_occurrences(self.context, literal), literal)
        self.by_frequency.sort()
        for index in range(self.by_frequency.size):
            self.schedule.push(self.by_frequency.item(index))
        index, seeds = 0, self.schedule.size
        while index < self.schedule.size and not self.context.out_of_ticks(budget.end):
            literal = self.schedule.items[index]
            if pairs:
                gain = self.try_literal(literal, WIDE if index < seeds else 0, budget.end)
            else:
                self.context.flags[variable_of(literal)] &= ~TO_FACTOR
                gain = self.try_literal(literal, 0, budget.end)
            reward(budget, gain)
            saved += gain
            index += 1
        self.context.queue.restamp()
        offer_all_variables(self.context)
        return <int>min(saved, <int64_t>NONE)


@cython.final
cdef class Factoring(Technique):
    def __cinit__(self):
        self.form, self.reasoning = DETACHED, EXTENDED
        self.share, self.passes, self.worth = 0.02, 3, 500
        self.bonus = 300  # for each saved clause

    cdef bint prepare(self, Context context) noexcept nogil:
        """A formula with very many clauses for its variables mostly shrinks a lot, so it starts sooner."""
        cdef size_t clauses = context.arena.irredundant + context.watches.binaries
        if clauses > DENSE * <size_t>context.variables and not self.account.runs:
            if context.counters.search_ticks >= self.price(context):
                self.grant(context, self.passes)
        return True

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Factorizer factorizer = Factorizer(context)
        with nogil:
            return factorizer.run(budget, False)


@cython.final
cdef class PairFactoring(Technique):
    """An early turn of factoring, on just the binary clauses of large at-most-one constraints.

    A proof limits what counting can do. Factoring then gives short refutations, but only before
    elimination, which destroys the regularity of those constraints.
    """

    def __cinit__(self, Factoring factoring):
        self.form, self.reasoning, self.urgent = DETACHED, EXTENDED, True
        self.share, self.passes, self.worth = 0.02, 2, 500
        self.bonus = 500  # for each saved clause, so that no constraint is left half done
        self.account = factoring.account

    cdef bint prepare(self, Context context) noexcept nogil:
        cdef bint is_small = context.formula_words() <= MOST_PAIRED_WORDS
        return context.proof.enabled and is_small and not self.account.runs

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Factorizer factorizer = Factorizer(context)
        with nogil:
            return factorizer.run(budget, True)
