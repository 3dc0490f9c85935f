"""Shortens a clause by assuming its literals false, one by one, and propagating the others.

Clauses are tried in an order that lets each reuse the first decisions of the one before.

It is from Piette, Hamadi and Saïs (ECAI 2008), and for learned clauses from Luo, Li, Xiao, Manyà and Lü
(IJCAI 2017). The order and the tiers follow Kissat's.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.search cimport (
    clear_seen, derive_unit, drop_clause, is_reason, mark_seen, propagate_root, propagate_without,
    raise_highest, replace_clause, see_clause, share, undo_probes
)
from satcore._core.state cimport (
    ATTACHED, BINARY_CONFLICT, FIRST_CLAUSE, GARBAGE, LEARNED, NO_REASON, NONE, VIVIFIED, Assignment,
    Clause, Context, Literal, Owner, Ranking, Reference, Stack, cause_of, is_binary, literals_of,
    negation, resized
)

# Uses from this folder: technique

cdef enum Tier:  # in the order of their turns
    ORIGINAL
    TIER1
    TIER2
    TIER3

cdef enum:
    LARGEST_VIVIFIED = 200
    LEAST_COST = 20  # in ticks, of trying one clause; it bounds how many are worth sorting

cdef struct Ranks:  # of a clause's two most frequent literals
    uint32_t first
    uint32_t second


cdef double share_of(Tier tier) noexcept nogil:
    """The fraction of the remaining budget that a tier may use."""
    if tier == ORIGINAL:
        return 0.25
    return 0.45 if tier == TIER1 else 0.75 if tier == TIER2 else 1.0


@cython.final
cdef class Vivifier(Owner):
    cdef Context context
    cdef uint32_t[::1] counts  # of each literal, among the candidates
    cdef Stack candidates
    cdef Ranking order         # in which those are tried
    cdef Ranking by_frequency  # for sorting `literals`
    cdef Stack literals        # of the clause at hand, the most frequent first
    cdef Stack needed          # those of them that its analysis has met
    cdef Reference subsumer    # a clause that it has met, and that lies within that clause
    cdef bint used_learned     # it has met a learned clause

    def __cinit__(self, Context context):
        self.context = context
        self.candidates = Stack()
        self.order = Ranking()
        self.by_frequency = Ranking()
        self.literals = Stack()
        self.needed = Stack()

    # Choosing and ordering the clauses

    cdef Tier tier_of(self, Clause* clause) noexcept nogil:
        if not clause.flags & LEARNED:
            return ORIGINAL
        if clause.glue <= self.context.schedule.modes[0].tier1:
            return TIER1
        return TIER2 if clause.glue <= self.context.schedule.modes[0].tier2 else TIER3

    cdef int gather(self, Tier tier, size_t most, bint again) except -1 nogil:
        """Takes clauses that this pass has not tried, or starts the next pass."""
        cdef Reference reference = FIRST_CLAUSE
        cdef Clause* clause
        self.candidates.size = 0
        while reference < self.context.arena.end():
            clause = self.context.arena.at(reference)
            if not clause.flags & GARBAGE and self.tier_of(clause) == tier:
                if again:
                    clause.flags &= ~VIVIFIED
                if not clause.flags & VIVIFIED and clause.size <= LARGEST_VIVIFIED:
                    if self.candidates.size < most:
                        self.candidates.push(reference)
            reference = self.context.arena.after(reference)
        self.context.counters.ticks += self.context.arena.end() // 32
        return 0

    cdef inline uint32_t rank_of(self, Literal literal) noexcept nogil:
        """Lower for a more frequent literal. Its own low bits break ties."""
        cdef uint32_t frequency = min(self.counts[literal], 0xFFFU), tie_break = literal & 0xFFFFF
        return ~(frequency << 20 | tie_break)

    cdef void count_literals(self) noexcept nogil:
        cdef Literal literal
        cdef Clause* clause
        cdef size_t index, at
        for literal in range(2 * self.context.variables):
            self.counts[literal] = 0
        for index in range(self.candidates.size):
            clause = self.context.arena.at(self.candidates.items[index])
            for at in range(clause.size):
                self.counts[literals_of(clause)[at]] += 1

    cdef Ranks lowest_ranks(self, Reference reference) noexcept nogil:
        cdef Clause* clause = self.context.arena.at(reference)
        cdef Ranks ranks = Ranks(first=0xFFFFFFFFU, second=0xFFFFFFFFU)
        cdef uint32_t index, rank
        for index in range(clause.size):
            rank = self.rank_of(literals_of(clause)[index])
            ranks.second = min(ranks.second, max(ranks.first, rank))
            ranks.first = min(ranks.first, rank)
        return ranks

    cdef int sort_candidates(self) except -1 nogil:
        """By their most frequent literal, then by the second. Sorting is stable, so the second goes first."""
        cdef Reference reference
        cdef size_t index
        self.count_literals()
        self.order.size = 0
        for index in range(self.candidates.size):
            reference = self.candidates.items[index]
            self.order.push(self.lowest_ranks(reference).second, reference)
        self.order.sort()
        for index in range(self.order.size):
            self.order.rerank(index, self.lowest_ranks(self.order.item(index)).first)
        self.order.sort()
        self.context.counters.ticks += 4 * self.candidates.size + self.context.variables // 8
        return 0

    cdef int sort_literals(self, Clause* clause) except -1 nogil:
        """Leaves out what the root has made false. Returns false if it has satisfied the clause."""
        cdef Literal literal
        cdef uint32_t index
        self.by_frequency.size = self.literals.size = 0
        for index in range(clause.size):
            literal = literals_of(clause)[index]
            if not self.context.trail.values[literal] or self.context.trail.level_of(literal):
                self.by_frequency.push(self.rank_of(literal), literal)
            elif self.context.trail.values[literal] > 0:
                return False
        self.by_frequency.sort()
        for index in range(self.by_frequency.size):
            self.literals.push(self.by_frequency.item(index))
        return True

    # Analysis

    cdef int visit_clause(self, Reference reference, uint32_t first, Reference own) except -1 nogil:
        cdef Clause* clause = self.context.arena.at(reference)
        cdef bint within = reference != own  # the clause at hand, whose literals are marked
        cdef uint32_t index
        for index in range(clause.size):
            within &= self.context.marks[literals_of(clause)[index]]
        if within:
            self.subsumer = reference
        self.used_learned |= clause.flags & LEARNED
        see_clause(self.context, clause, first)
        return 0

    cdef int explain(self, Reference own, Reference conflict, Literal implied) except -1 nogil:
        """Finds the decisions behind a conflict or a true literal. They, with that literal, are `needed`."""
        cdef uint32_t index, head = 0
        cdef Assignment* assignment
        self.needed.size = 0
        self.subsumer, self.used_learned = NONE, False
        for index in range(self.literals.size):
            self.context.marks[self.literals.items[index]] = 1
        if implied != NONE:
            self.needed.push(implied)
            mark_seen(self.context, implied)
        else:
            self.visit_clause(conflict, 0, own)
        while head < self.context.analysis.seen_count:
            assignment = &self.context.trail.assignments[self.context.analysis.seen[head]]
            head += 1
            if assignment.reason == NO_REASON:
                self.needed.push(negation(self.context.trail.literals[assignment.position]))
            elif is_binary(assignment.reason):
                mark_seen(self.context, cause_of(assignment.reason))
            else:
                self.visit_clause(cause_of(assignment.reason), 1, own)
        clear_seen(self.context, 0)
        for index in range(self.literals.size):
            self.context.marks[self.literals.items[index]] = 0
        return 0

    # One clause

    cdef int shorten(self, Reference reference) except -1 nogil:
        """Replaces the clause by the needed literals, all of which are assigned."""
        cdef Literal* literals = self.needed.data()
        cdef uint32_t size = <uint32_t>self.needed.size
        self.context.counters.vivified += 1
        if size == 1:
            undo_probes(self.context, 0)
            derive_unit(self.context, literals[0])
            drop_clause(self.context, reference)
            return propagate_root(self.context)
        raise_highest(self.context, literals, size)
        cdef uint32_t glue = self.context.arena.at(reference).glue  # 0 for an original clause
        share(self.context, literals, size, min(glue, size - 1) if glue else size - 1)
        undo_probes(self.context, self.context.trail.level_of(literals[1]) - 1)
        return replace_clause(self.context, reference, literals, size)

    cdef bint may_drop(self, Clause* clause, bint has_true_literal) noexcept nogil:
        """Whether to drop a clause that the others imply by propagation."""
        if clause.flags & LEARNED:
            return has_true_literal  # the others then propagate what it would
        # A later query may ask for what an original clause propagates, and learned ones do not last.
        return self.context.one_shot and not self.used_learned

    cdef int conclude(self, Reference reference, Reference conflict, Literal implied) except -1 nogil:
        """Acts on a conflict, which may be the clause itself, or else on its `implied` true literal."""
        cdef Clause* clause = self.context.arena.at(reference)
        self.explain(reference, conflict, implied)
        if conflict != NONE and conflict != reference:
            undo_probes(self.context, self.context.trail.level - 1)
        if self.subsumer != NONE and self.needed.size > 1:
            if self.subsumer != BINARY_CONFLICT and not clause.flags & LEARNED:
                self.context.arena.make_irredundant(self.subsumer)
        elif self.needed.size < clause.size:
            return self.shorten(reference)
        elif conflict == reference:
            return self.try_last_literal(reference)
        elif not self.may_drop(clause, implied != NONE):
            return 0
        self.context.counters.vivified += 1
        drop_clause(self.context, reference)
        return 0

    cdef int try_last_literal(self, Reference reference) except -1 nogil:
        """With the others false the clause implies its last literal. If that fails, it can go."""
        cdef Literal last = self.literals.pop()
        undo_probes(self.context, self.context.trail.level - 1)
        self.context.trail.decide(last)
        cdef bint failed = not propagate_without(self.context, reference)
        undo_probes(self.context, self.context.trail.level - 1)
        if failed:
            self.needed.swap(self.literals)
            self.shorten(reference)
        return 0

    cdef int try_clause(self, Reference reference) except -1 nogil:
        cdef int8_t[::1] values = self.context.trail.values
        cdef Clause* clause = self.context.arena.at(reference)
        cdef Literal literal = literals_of(clause)[0]
        cdef uint32_t index, level = 0
        clause.flags |= VIVIFIED
        if not self.sort_literals(clause):
            return 0
        self.context.counters.vivify_checks += 1
        self.context.counters.ticks += 2 + clause.size // 2
        if is_reason(self.context, reference):
            undo_probes(self.context, self.context.trail.level_of(literal) - 1)
        for index in range(self.literals.size):
            literal = self.literals.items[index]
            # The last clause has left its levels. Each is kept for as long as this one would repeat it.
            if level < self.context.trail.level:
                if self.context.trail.levels[level + 1].decision == negation(literal):
                    level += 1
                    continue
                if not values[literal] or self.context.trail.level_of(literal) > level:
                    undo_probes(self.context, level)
            if values[literal] > 0:
                return self.conclude(reference, NONE, literal)
            if not values[literal]:
                level += 1
                self.context.trail.decide(negation(literal))
                if not propagate_without(self.context, reference):
                    return self.conclude(reference, self.context.trail.conflict, NONE)
        undo_probes(self.context, level)
        return self.conclude(reference, reference, NONE)

    cdef int try_tier(self, Tier tier, uint64_t end) except -1 nogil:
        cdef size_t index, most = (end - self.context.counters.ticks) // LEAST_COST + 1
        cdef Reference reference
        self.gather(tier, most, False)
        if not self.candidates.size:
            self.gather(tier, most, True)
        self.sort_candidates()
        for index in range(self.order.size):
            if self.context.out_of_ticks(end):
                break
            reference = self.order.item(index)
            if not self.context.arena.at(reference).flags & GARBAGE:
                self.try_clause(reference)
        undo_probes(self.context, 0)
        return 0

    cdef int run(self, uint64_t end) except -1 nogil:
        cdef uint64_t ticks, before = self.context.counters.vivified
        cdef int tier
        self.counts = resized(self, self.counts, 2 * self.context.variables)
        for tier in range(<int>TIER3 + 1):
            if self.context.out_of_ticks(end):
                break
            ticks = self.context.counters.ticks
            self.try_tier(<Tier>tier, ticks + <uint64_t>(share_of(<Tier>tier) * (end - ticks)))
        return <int>(self.context.counters.vivified - before)


@cython.final
cdef class Vivification(Technique):
    def __cinit__(self):
        self.form = ATTACHED
        self.share, self.passes, self.worth = 0.08, 0.5, 3000

    cdef bint prepare(self, Context context) noexcept nogil:
        return not awaits_elimination(context)

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Vivifier vivifier = Vivifier(context)
        with nogil:
            return vivifier.run(budget.end)
