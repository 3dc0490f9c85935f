"""Reads counts back from sequential counters, totalizers and sorting networks, in any order and signs.

It starts at the *comparators*: two literals that imply a common third, and together a fourth. It then merges
each counter with those that share a clause with it, from the inputs up. A counter that has a bound and is
merged no further is a count, which is left for counting and the relaxation in `Intake.recovered_sums`.

(After Reeves, Heule and Bryant, "From Clauses to Klauses", CAV 2024, who guess and then verify.)
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.simplify cimport Budget, reward
from satcore._core.state cimport (
    AT_LEAST, NO_REASON, NONE, TRUE, Archive, Context, Flat, Literal, Ranking, Record, Stack, WideStack,
    negation, open_record, variable_of
)

# Uses from this folder: pure_literals, specialist, unary

cdef enum:
    MOST_SINGLE_PARTNERS = 6  # with more, a level's partner is a counter and not a single input
    PATIENCE_PASSES = 10      # over the clauses, beyond the ticks that large counters have earned
    LARGE_COUNTER = 5         # inputs. Smaller ones turn up in any circuit
    TICKS_PER_LEVEL = 500     # that a level of a large counter earns
    COUNTS_BOOST = 20         # on its share of the ticks, while it earns half of what it costs
    LEAST_COVERAGE = 10       # there must be a level of a count for one variable in so many


@cython.final
cdef class EncodedCountsAttempt(Attempt):
    cdef UnaryCounters unary
    cdef Flat clauses
    cdef Flat binaries
    cdef uint32_t scanned    # clauses that were searched for comparators
    cdef Stack comparators   # the two inputs of each
    cdef Stack is_output     # by literal: of a comparator
    cdef Stack owners        # by literal: the counter that has it on a level, or NONE
    cdef Stack waiting       # counters whose partners have yet to be tried
    cdef uint32_t unpadded   # counters that were tried with the empty one
    cdef uint32_t finished   # counters that were tried with the partners of their binary clauses
    cdef Stack partners      # literals
    cdef Ranking by_degree   # for sorting them
    cdef Stack tried         # literals, or counters
    cdef Stack stamps        # by literal
    cdef uint32_t stamp
    cdef uint64_t patience   # in ticks
    cdef uint64_t earned
    cdef uint64_t cost       # of all its merges

    def __cinit__(self, Context workspace):
        self.unary = UnaryCounters(workspace)
        self.clauses, self.binaries = self.unary.clauses, Flat()
        self.comparators, self.is_output, self.owners, self.waiting = Stack(), Stack(), Stack(), Stack()
        self.partners, self.tried, self.stamps, self.by_degree = Stack(), Stack(), Stack(), Ranking()

    cdef int fix_padding(self, Archive input) except -1 with gil:
        """Makes false each literal that units have left with nothing to imply it, and that would pass for
        an input. That only drops clauses, so the counts still follow from the formula.
        """
        cdef Flat everything = Flat()
        cdef PureLiterals pure_literals = PureLiterals(self.context, everything)
        cdef size_t index, offset = 0
        cdef Literal literal
        with nogil:
            while offset < input.size:
                offset = input.read(offset, everything.literals)
                everything.add(NULL, 0)
            for index in range(everything.literals.size):
                literal = self.context.names.place_of(<int32_t>everything.literals.items[index])
                everything.literals.items[index] = TRUE if literal == NONE else literal
            everything.index(self.context)
            pure_literals.start()
            pure_literals.candidates.size = 0  # those that were pure from the start are inputs or outputs
            while pure_literals.next(&literal):
                self.context.trail.assign(literal, 0, NO_REASON)
        return 0

    cdef int copy_short_clauses(self) except -1 with gil:
        cdef Flat everything = Flat()
        cdef uint32_t clause, literals = 2 * self.context.variables
        with nogil:
            everything.copy(self.context, True)
            for clause in range(everything.count()):
                if everything.size_of(clause) <= 3:
                    self.clauses.add(everything.at(clause), everything.size_of(clause))
                if everything.size_of(clause) == 2:
                    self.binaries.add(everything.at(clause), 2)
            self.binaries.index(self.context)
            self.unary.start()
            self.is_output.fill(literals, False)
            self.owners.fill(literals, NONE)
            self.stamps.fill(literals, 0)
        self.patience = PATIENCE_PASSES * <uint64_t>self.clauses.literals.size + 1
        return 0

    cdef int find_partners(self, Literal literal, uint32_t size) except -1 nogil:
        """The literals that make a clause of this size falser together with this one."""
        cdef uint32_t at, index, clause
        self.partners.size = 0
        self.context.counters.ticks += 1 + self.clauses.degree(negation(literal))
        for at in range(self.clauses.degree(negation(literal))):
            clause = self.clauses.holding(negation(literal), at)
            for index in range(size if self.clauses.size_of(clause) == size else 0):
                if self.clauses.at(clause)[index] != negation(literal):
                    self.partners.push(negation(self.clauses.at(clause)[index]))
        return 0

    cdef inline Literal implied_by(self, Literal literal, uint32_t at) noexcept nogil:
        cdef Literal* pair = self.binaries.at(self.binaries.holding(negation(literal), at))
        return pair[0] ^ pair[1] ^ negation(literal)

    cdef int try_comparator(self, Literal first, Literal second, Literal both) except -1 nogil:
        cdef uint32_t at, firsts = self.binaries.degree(negation(first))
        cdef uint32_t seconds = self.binaries.degree(negation(second)) if firsts else 0
        cdef bint found = False
        self.stamp += 1
        self.context.counters.ticks += 1 + (firsts + seconds) // 2
        for at in range(firsts if seconds else 0):
            self.stamps.items[self.implied_by(first, at)] = self.stamp
        for at in range(seconds):
            if self.stamps.items[self.implied_by(second, at)] == self.stamp:
                self.is_output.items[self.implied_by(second, at)] = found = True
        if found:
            self.is_output.items[both] = True
            self.comparators.push(first)
            self.comparators.push(second)
        return 0

    cdef int scan_clause(self) except -1 nogil:
        cdef Literal* literals = self.clauses.at(self.scanned)
        cdef uint32_t index
        for index in range(3 if self.clauses.size_of(self.scanned) == 3 else 0):
            self.try_comparator(
                negation(literals[index]), negation(literals[(index + 1) % 3]), literals[(index + 2) % 3]
            )
        self.scanned += 1
        return 0

    cdef bint is_input(self, Literal literal) noexcept nogil:
        """Not the output of a comparator, nor a copy of one, as where the other input is a constant."""
        cdef uint32_t _, clause
        for _ in range(PADDING_DEPTH):
            if self.is_output.items[literal] or self.clauses.degree(literal) != 1:
                break
            clause = self.clauses.holding(literal, 0)
            if self.clauses.size_of(clause) != 2:
                break
            literal = negation(literal ^ self.clauses.at(clause)[0] ^ self.clauses.at(clause)[1])
        return not self.is_output.items[literal]

    cdef int merge(self, uint32_t first, uint32_t second, bint may_end) except -1 nogil:
        """Returns whether they merge. The result waits its turn if it has a level that no other has."""
        cdef uint32_t at, merged = self.unary.merge(first, second, may_end)
        cdef bint is_new = False
        cdef Literal* literals = self.unary.levels.literals.data()
        if merged == NONE:
            return False
        cdef uint64_t top = self.unary.at(merged).top
        cdef uint32_t* starts = self.unary.levels.starts.data() + self.unary.at(merged).first_level
        for at in range(starts[0], starts[top]):
            if self.owners.items[literals[at]] == NONE:
                self.owners.items[literals[at]], is_new = merged, True
        if is_new:
            self.waiting.push(merged)
        if self.unary.at(merged).inputs >= LARGE_COUNTER:
            self.earned += top * (TICKS_PER_LEVEL + top * top)
        return True

    cdef bint may_be_next(self, uint32_t counter, Literal single) noexcept nogil:
        """The last input of one sequential counter looks like a copy or a level, and may be in another."""
        if self.unary.at(counter).inputs > 2 and self.unary.at(self.unary.at(counter).right).inputs == 1:
            return not self.is_output.items[single]
        return self.owners.items[single] == NONE and self.is_input(single)

    cdef bint was_merged_with(self, Literal level, Literal single) noexcept nogil:
        cdef uint32_t owner = self.owners.items[level]
        if owner == NONE:
            return False
        cdef Unary* partner = self.unary.at(self.unary.at(owner).right)
        return partner.left == NONE and partner.right == single

    cdef int start_counter(self) except -1 nogil:
        """A sequential counter can be read from either end, and once is enough."""
        cdef Literal second = self.comparators.pop(), first = self.comparators.pop()
        if not self.is_input(first) or not self.is_input(second):
            return 0
        if self.was_merged_with(negation(first), second) or self.was_merged_with(negation(second), first):
            return 0
        return self.merge(self.unary.add_single(first), self.unary.add_single(second), False)

    cdef inline uint32_t degree(self, Literal literal) noexcept nogil:
        return self.clauses.degree(literal) + self.clauses.degree(negation(literal))

    cdef int list_untried(self, uint32_t counter, uint32_t size) except -1 nogil:
        """Leaves in `tried` the partners of its lowest and highest levels, each once.

        The most used come first, since an input serves other clauses too, and a level does not.
        Returns how many encodings share the counter.
        """
        cdef uint32_t row, at, first = self.unary.at(counter).first_level
        cdef uint32_t last = first + self.unary.at(counter).top - 1
        cdef Literal partner
        cdef size_t index
        while first < last and not self.unary.levels.size_of(first):
            first += 1
        self.stamp += 1
        self.tried.size = self.by_degree.size = 0
        for row in range(first, last + 1):
            for at in range(self.unary.levels.size_of(row) if row == first or row == last else 0):
                self.find_partners(self.unary.levels.at(row)[at], size)
                for index in range(self.partners.size):
                    partner = self.partners.items[index]
                    if self.owners.items[partner] == NONE and self.partners.size > MOST_SINGLE_PARTNERS:
                        continue
                    if self.stamps.items[partner] != self.stamp:
                        self.stamps.items[partner] = self.stamp
                        self.by_degree.push(~self.degree(partner), partner)
        self.by_degree.sort()
        for index in range(self.by_degree.size):
            self.tried.push(self.by_degree.item(index))
        return max(self.unary.levels.size_of(first), self.unary.levels.size_of(last))

    cdef int extend(self, uint32_t counter, uint32_t size) except -1 nogil:
        """By the partners in clauses of this size: single inputs or, failing those, other counters."""
        cdef uint32_t extended = 0, encodings = self.list_untried(counter, size)
        cdef size_t index, earlier
        cdef uint32_t owner
        cdef Literal partner
        for index in range(self.tried.size):
            partner = self.tried.items[index]
            if extended < encodings and self.may_be_next(counter, partner):
                extended += self.merge(counter, self.unary.add_single(partner), size == 2)
        for index in range(0 if extended else self.tried.size):
            owner = self.tried.items[index] = self.owners.items[self.tried.items[index]]
            earlier = 0
            while self.tried.items[earlier] != owner:
                earlier += 1
            self.context.counters.ticks += earlier // 8
            if earlier == index and owner != NONE and owner != counter:
                self.merge(counter, owner, True)
        return 0

    cdef inline bint is_last(self, uint32_t counter) noexcept nogil:
        return self.unary.at(counter).left != NONE and not self.unary.at(counter).is_merged

    cdef int take_step(self) except -1 nogil:
        """Returns false if none is left. The last merge of a count may have only binary clauses."""
        if self.waiting.size:
            self.extend(self.waiting.pop(), 3)
        elif self.comparators.size:
            self.start_counter()
        elif self.unpadded < self.unary.count():
            if self.is_last(self.unpadded) and self.unary.at(self.unpadded).right != EMPTY_COUNTER:
                self.merge(self.unpadded, EMPTY_COUNTER, False)
            self.unpadded += 1
        elif self.finished < self.unary.count():
            if self.is_last(self.finished):
                self.extend(self.finished, 2)
            self.finished += 1
        else:
            return False
        return True

    cdef int write_count(self, uint32_t counter, WideStack records) except -1 nogil:
        """Returns false if it has a variable twice, and so no normal form."""
        cdef Unary whole = self.unary.at(counter)[0]
        cdef size_t start = records.size
        cdef Unary* part
        open_record(records, Record(AT_LEAST, whole.inputs - whole.top, 0, whole.inputs))
        self.stamp += 1
        self.tried.size = 0
        self.tried.push(counter)
        while self.tried.size:
            part = self.unary.at(self.tried.pop())
            self.context.counters.ticks += 1
            if part.left != NONE:
                self.tried.push(part.left)
                self.tried.push(part.right)
            elif not part.inputs:
                continue
            elif self.stamps.items[variable_of(part.right)] == self.stamp:
                records.size = start
                return False
            else:
                self.stamps.items[variable_of(part.right)] = self.stamp
                records.push(self.context.names.external(negation(part.right)))
        records.fill(records.size + whole.inputs, 1)
        return True

    cdef int write_counts(self, Context main) except -1 nogil:
        """None, if they are so few that they must be accidents of a circuit."""
        cdef uint64_t levels = 0
        cdef uint32_t counter
        cdef Unary* unary
        main.intake.recovered_sums.size = main.counters.encoded_counts = 0
        for counter in range(self.unary.count()):
            unary = self.unary.at(counter)
            if unary.is_bounded and not unary.is_merged and 1 < unary.top < unary.inputs - 1:
                if unary.inputs >= LARGE_COUNTER and self.write_count(counter, main.intake.recovered_sums):
                    main.counters.encoded_counts += 1
                    levels += <uint64_t>unary.inputs * unary.top
        if LEAST_COVERAGE * levels < self.context.variables:
            main.intake.recovered_sums.size = main.counters.encoded_counts = 0
        return 0

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef uint64_t ticks, earned
        if not self.patience:
            if self.context.trail.size > 1:
                self.fix_padding(main.intake.original)
            self.copy_short_clauses()
        while self.scanned < self.clauses.count():
            self.scan_clause()
            if self.context.out_of_ticks(budget.end):
                return False
        while self.cost < self.patience + self.earned:
            ticks, earned = self.context.counters.ticks, self.earned
            if not self.take_step():
                break
            self.cost += self.context.counters.ticks - ticks
            reward(budget, (self.earned - earned) // TICKS_PER_LEVEL)
            if self.context.out_of_ticks(budget.end):
                self.boost = COUNTS_BOOST if 2 * self.earned > self.cost else 1
                return False
        self.write_counts(main)
        return True


@cython.final
cdef class EncodedCounts(Specialist):
    def __cinit__(self):
        self.delegated, self.bonus, self.most_bonus = True, TICKS_PER_LEVEL // 2, 30000000
        self.share, self.passes = 0.03, 2

    cdef uint64_t revision(self, Context main) noexcept nogil:
        """The clauses that break symmetries encode no counts."""
        return main.intake.revision

    cdef Attempt start(self, Context main, Context workspace):
        return EncodedCountsAttempt(workspace)
