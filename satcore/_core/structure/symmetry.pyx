"""Breaks symmetries. This discards models, so it is only for a one-shot search.

When the rounds of `fixing` are stuck, a last round pins literals one after another, and keeps just the
greatest model in that order. If a symmetry that fixes the earlier ones takes `m` to the pinned literal
`l`, then in that model `m` implies `l`. It adds those implications, as units where `m` and `l` exclude
each other, and short lex-leader constraints, among them those for the swaps of neighbouring rows, columns
or vertices. Those have no short proof, and are left out of a run that writes one.

The implications are from BreakID (Devriendt, Bogaerts, Bruynooghe and Denecker, SAT 2016).
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.search cimport propagate, undo_probes
from satcore._core.simplify cimport Budget
from satcore._core.state cimport NONE, Context, Literal, Ranking, Stack, negation, variable_of

# Uses from this folder: fixing, lex, regularity

cdef enum:
    FAILURES = 3  # searches that may fail for one orbit
    # The constraints of a few generators leave most symmetries unbroken. Conjugates make up this many.
    LEX_LEADERS = 32


@cython.final
cdef class Breaker(Fixer):
    cdef Stack priorities  # by literal: where it first comes in `by_size`
    cdef Stack by_priority
    cdef Stack ranks       # by literal: its place in the order of models, or NONE for its negation
    cdef uint32_t ranked
    cdef Literal next_pin  # that the last one was linked to, or NONE
    cdef uint32_t link     # the generator that does so
    cdef Ranking ordered   # for sorting literals by priority
    cdef LexLeader lex_leader
    cdef Stack held_back   # the facts of a last round that is paused

    def __cinit__(self, *arguments):
        self.ordered, self.lex_leader = Ranking(), LexLeader()
        self.priorities, self.by_priority, self.ranks, self.held_back = Stack(), Stack(), Stack(), Stack()

    cdef bint only_beside(self, Literal literal, Literal other) noexcept nogil:
        """Whether a literal's only clause holds the other, so that it need never be true with it.

        That holds in a model with the fewest such literals true, and so in all its symmetric images.
        """
        cdef uint32_t clause, index
        if self.colouring.constrained.items[variable_of(literal)]:
            return False
        if self.proofs is not None and self.group.classes.items[negation(literal)]:
            return False  # in the proof, a cut has given it another clause
        if self.clauses.degree(literal) != 1 or self.clauses.degree(negation(literal)) == 1:
            return False
        clause = self.clauses.holding(literal, 0)
        for index in range(self.clauses.size_of(clause)):
            if self.clauses.at(clause)[index] == other:
                return True
        return False

    cdef int cut_orbit(self, Literal pinned) except -1 nogil:
        cdef Literal pair[2]
        cdef Literal member
        cdef size_t index
        if self.proofs is not None and not self.proofs.prove_cut():
            return 0
        self.wanted.size = 0
        self.context.trail.decide(pinned)
        cdef bint possible = propagate(self.context)
        for index in range(1, self.group.orbit.size):
            member = self.group.orbit.items[index]
            if member == negation(pinned):
                self.wanted.push(pinned)
            elif not possible or self.context.trail.values[member] < 0 or self.only_beside(member, pinned):
                self.wanted.push(negation(member))
            else:
                pair[0], pair[1] = pinned, negation(member)
                self.add_fact(pair, 2)
                self.context.counters.symmetry_clauses += 1
        undo_probes(self.context, 0)
        for index in range(self.wanted.size):
            self.fix(self.wanted.items[index])
        return 0

    cdef void rank(self, Literal literal) noexcept nogil:
        if self.ranks.items[literal] == NONE and self.ranks.items[negation(literal)] == NONE:
            self.ranks.items[literal] = self.ranked
            self.ranked += 1

    cdef int rank_settled(self) except -1 nogil:
        """Ranks next the literals that pinning has distinguished, in the order of their cells.

        That order is the same for each row.
        """
        cdef Literal literal
        cdef size_t index
        self.ordered.size = 0
        for index in range(self.group.search.left.moved_literals.size):
            literal = self.group.search.left.moved_literals.items[index]
            if self.group.search.left.is_alone(literal):
                if self.priorities.items[literal] < self.priorities.items[negation(literal)]:
                    self.ordered.push(self.priorities.items[literal], literal)
        self.ordered.sort()
        for index in range(self.ordered.size):
            self.rank(self.ordered.item(index))
        return 0

    cdef int rank_images(self, uint32_t generator) except -1 nogil:
        """A row that is set apart gets the order of the row before it, which the generator takes to it."""
        cdef Literal* moves = self.group.generators.at(generator)
        cdef size_t index
        self.ordered.size = 0
        for index in range(0, self.group.generators.size_of(generator), 2):
            if self.ranks.items[moves[index]] != NONE and self.group.search.left.is_alone(moves[index + 1]):
                self.ordered.push(self.ranks.items[moves[index]], moves[index + 1])
        self.ordered.sort()
        for index in range(self.ordered.size):
            self.rank(self.ordered.item(index))
        return 0

    cdef int pin_and_cut(self, Literal literal) except -1 nogil:
        cdef uint32_t position, cell = self.cell_of(literal)
        cdef Literal member
        self.ordered.size = self.wanted.size = 0
        for position in range(cell, cell + self.group.search.left.sizes[cell]):
            member = self.group.search.left.elements[position]
            self.ordered.push(0 if member == literal else self.priorities.items[member], member)
        self.ordered.sort()
        for position in range(self.ordered.size):
            self.wanted.push(self.ordered.item(position))
        self.context.counters.ticks += self.wanted.size
        if not self.group.find_orbit(self.wanted, FAILURES, self.budget) and self.pausing():
            return 0
        cdef uint32_t link = self.link if literal == self.next_pin else NONE
        self.cut_orbit(literal)
        self.next_pin = NONE
        if self.clauses.degree(literal) > MOST_CLAUSES:  # otherwise its clause is the row to run along
            self.link = self.group.link_to_next(self.priorities, &self.next_pin)
        self.rank(literal)
        self.group.pin(literal)
        if link != NONE:
            self.rank_images(link)
        return self.rank_settled()

    cdef int set_priorities(self) except -1 nogil:
        cdef uint32_t clause, at, literals = 2 * self.context.variables
        cdef Literal literal
        cdef size_t index
        self.priorities.fill(literals, NONE)
        self.ranks.fill(literals, NONE)
        self.next_pin = NONE
        for index in range(self.by_size.size):
            clause = self.by_size.item(index)
            for at in range(self.clauses.size_of(clause)):
                literal = self.clauses.at(clause)[at]
                if self.priorities.items[literal] == NONE:
                    self.by_priority.push(literal)
                    self.priorities.items[literal] = <uint32_t>self.by_priority.size
        return 0

    cdef inline bint may_pin(self, Literal literal) noexcept nogil:
        if literal == NONE:
            return False
        return not self.group.search.left.is_alone(literal) and not self.context.trail.values[literal]

    cdef int last_round(self, Context main) except -1 nogil:
        cdef Literal literal
        cdef size_t index
        while self.cursor < self.by_priority.size:
            literal = self.next_pin if self.may_pin(self.next_pin) else self.by_priority.items[self.cursor]
            if self.may_pin(literal):
                self.pin_and_cut(literal)
                if self.pausing():
                    return False
            else:
                self.cursor += 1
        for index in range(self.by_priority.size):
            self.rank(self.by_priority.items[index])
        if self.proofs is not None:
            return True
        self.group.add_conjugates(LEX_LEADERS, self.budget.end)
        for index in range(self.group.generators.count()):
            self.lex_leader.write(
                main, self.context, self.group.generators, <uint32_t>index, self.ranks, self.facts
            )
        return True

    cdef int note_assumptions(self, Context main) except -1 nogil:
        cdef Literal literal
        cdef size_t index
        self.assumed.fill(self.context.variables, False)
        for index in range(main.query.given.size):
            literal = self.context.names.place_of(<int32_t>main.query.given.items[index])
            if literal != NONE:
                self.assumed.items[variable_of(literal)] = True
        return 0

    cdef int commit(self, Context main, size_t first) except -1 nogil:
        """The facts from `first` on join the copy of the input too, for later attempts."""
        main.counters.symmetries += self.context.counters.symmetries
        main.counters.symmetry_units += self.context.counters.symmetry_units
        main.counters.symmetry_clauses += self.context.counters.symmetry_clauses
        main.counters.matched_symmetries += self.context.counters.matched_symmetries
        main.counters.conjugated_symmetries += self.context.counters.conjugated_symmetries
        self.context.counters.matched_symmetries = self.context.counters.conjugated_symmetries = 0
        self.context.counters.symmetries = self.context.counters.symmetry_units = 0
        self.context.counters.symmetry_clauses = 0
        return main.intake.original.extend(self.facts.data() + first, self.facts.size - first)

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef size_t committed = self.facts.size
        cdef bint done
        self.start_turn(budget)
        if self.step != STUCK:
            done = self.run_rounds()
            self.commit(main, committed)
            if self.step != STUCK:
                return done
            self.set_priorities()
            if not self.few_cells:  # a last round can slow the search for a model, so it is not hurried
                self.group.advance.left = 0
        # Half of a last round is held back: it would spoil the symmetries that it has not broken.
        committed = self.facts.size
        self.facts.extend(self.held_back.data(), self.held_back.size)
        self.held_back.size = 0
        done = self.last_round(main) or self.context.inconsistent
        if done or self.proofs is not None:  # with a proof, no other attempt follows
            self.commit(main, committed)
        else:
            self.held_back.extend(self.facts.data() + committed, self.facts.size - committed)
            self.facts.size = committed
        return done


@cython.final
cdef class SymmetryBreaking(SymmetrySpecialist):
    cdef uint64_t screened  # the revision of the input
    cdef bint regular

    cdef double price(self, Context context) noexcept nogil:
        """A regular input gets its first turn at once, whatever its size."""
        cdef double price = SymmetrySpecialist.price(self, context)
        if price <= self.allowance or self.attempted:
            return price
        if self.screened != self.revision(context):
            self.screened, self.regular = self.revision(context), seems_regular(context)
        return self.allowance if self.regular else price

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef uint64_t loading = <uint64_t>(self.passes * self.input_size(context))
        if self.regular and not self.attempted:  # so that loading the workspace does not use up the turn
            budget.end += loading
            budget.last_end += loading
        return SymmetrySpecialist.run(self, context, budget)

    cdef Attempt start(self, Context main, Context workspace):
        cdef Breaker breaker = Breaker(workspace, main.intake.original_constraints)
        if not workspace.inconsistent and not workspace.stopping():
            breaker.colouring.start(workspace)
        breaker.note_assumptions(main)
        return breaker
