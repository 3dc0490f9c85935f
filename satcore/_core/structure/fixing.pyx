"""Fixes literals by symmetry, in rounds. This discards models, but never the last.

One literal of a clause is true in every model. If symmetries take each of them to the first, some model
has that one true, so it becomes a unit. The same holds for a literal and its negation. The formula then
shrinks, may show new symmetries, and gets another round. No symmetry moves an assumed variable, so every
core stays a core.

Fixing units and looking again follows satsuma (Anders, Codel and Heule, 2026).
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.search cimport derive_unit, propagate_root
from satcore._core.simplify cimport Budget, reward
from satcore._core.state cimport (
    Context, Flat, Literal, Ranking, Stack, WideStack, negation, positive, variable_of
)

# Uses from this folder: clause_clique, colouring, group, orbit_proofs, pure_literals, regularity,
#   specialist

cdef enum:
    # A literal in more clauses than this, as an edge of a Ramsey formula, settles little. Fixing it
    # would cost more symmetry than it is worth.
    MOST_CLAUSES = 8

cdef enum FixingStep:  # of a round
    STARTING
    FIXING_CLAUSES
    FIXING_NEGATIONS
    STUCK  # it has fixed nothing, but some literals may be symmetric

cdef enum:
    SYMMETRY_BOOST = 30       # the factor on its share of ticks where most literals seem symmetric
    FAILED_FIXINGS = 20  # in one round


cdef class Fixer(Attempt):
    cdef FixingStep step
    cdef uint32_t cursor  # in that step: a clause or a literal
    cdef Flat clauses     # and after them, the sets of the other constraints
    cdef Colouring colouring
    cdef Group group
    cdef OrbitProofs proofs  # None without a proof
    cdef Ranking by_size  # the clauses: the longest first, and then those that exclude the most
    cdef ClauseClique clause_clique
    cdef PureLiterals pure_literals
    cdef Stack assumed    # by variable
    cdef Stack wanted     # the literals that an orbit is to reach
    cdef uint32_t units   # in this round
    cdef uint32_t failures
    cdef bint advanced    # it was found to be regular, and has had its advance
    cdef bint few_cells   # in this round, as in one matrix or one complete graph
    cdef Budget* budget   # of this turn

    def __cinit__(self, Context context, WideStack constraints):
        self.colouring, self.group = Colouring(constraints), Group(context)
        self.clause_clique = ClauseClique()
        self.clauses, self.by_size, self.assumed, self.wanted = Flat(), Ranking(), Stack(), Stack()
        self.pure_literals = PureLiterals(context, self.clauses)
        self.proofs = OrbitProofs(context, self.group) if context.proof.enabled else None

    cdef void start_turn(self, Budget* budget) noexcept nogil:
        """The step that a pause cuts short is tried again, so each turn must be longer than the last."""
        self.budget = budget
        self.needed = 2.0 * (budget.end - self.context.counters.ticks)
        if self.proofs is not None:
            self.proofs.most_ticks = budget.end - self.context.counters.ticks

    cdef int fix(self, Literal unit) except -1 nogil:
        if self.context.trail.values[unit] <= 0:
            self.add_fact(&unit, 1)
            self.units += 1
            self.context.counters.symmetry_units += 1
            derive_unit(self.context, unit)
            propagate_root(self.context)
        return 0

    cdef int run_rounds(self) except -1 nogil:
        """Returns false at a pause."""
        while not self.pausing():
            if self.step == STARTING:
                if not start_round(self):
                    return not self.context.stopping()
                self.step, self.cursor = FIXING_CLAUSES, 0
            if self.step == FIXING_CLAUSES and fix_clauses(self):
                self.step, self.cursor = FIXING_NEGATIONS, 1
            if self.step == FIXING_NEGATIONS and fix_negations(self):
                self.step, self.cursor = STARTING if self.units else STUCK, 0
            if self.step == STUCK:
                return True
        return False

    cdef inline uint32_t cell_of(self, Literal literal) noexcept nogil:
        return self.group.search.left.cells[literal]

    cdef inline bint pausing(self) noexcept nogil:
        return self.context.out_of_ticks(self.budget.end)


cdef class SymmetrySpecialist(Specialist):
    def __cinit__(self):
        # For each literal of a clause that it fixes, which saves the search a factor of its length.
        self.bonus, self.most_bonus = 250000, 40000000
        self.share, self.passes, self.surcharge = 0.01, 3, 128

    cdef bint prepare(self, Context context) noexcept nogil:
        return context.one_shot and Specialist.prepare(self, context)

    cdef bint may_be_circuit(self, Context main) noexcept nogil:
        """Its attempt takes the most memory, so it waits until sweeping has looked for gates."""
        return main.schedule.is_circuit or main.settings.sweep and not main.schedule.gates_read

    cdef uint64_t revision(self, Context main) noexcept nogil:
        """The input's revision, without its own facts, which are no reason to start over."""
        return main.intake.revision


cdef int copy_formula(Fixer self) except -1 nogil:
    """Returns the number of clauses."""
    self.clauses.copy(self.context, True)
    self.clauses.drop_repeats(self.context)
    cdef uint32_t count = self.clauses.count()
    self.colouring.append_sets(self.context, self.clauses)
    self.clauses.index(self.context)
    return count


cdef int fix_pure_literals(Fixer self) except -1 nogil:
    """Fixes pure literals. The remains of a fixed row would otherwise hide the symmetry of the columns."""
    cdef Literal literal
    self.pure_literals.start()
    while self.pure_literals.next(&literal):
        if not self.assumed.items[variable_of(literal)]:
            if not self.colouring.constrained.items[variable_of(literal)]:
                self.fix(literal)
    return 0


cdef bint survey_cells(Fixer self) noexcept nogil:
    """Decides what effort the formula deserves. Returns whether any two literals share a cell."""
    cdef uint64_t size, alike = 0, free = 0, occurring = 0, in_large_cells = 0, cells = 0
    cdef Literal literal
    for literal in range(2 * self.context.variables):
        free += not self.context.trail.values[literal]
        if self.clauses.degree(literal) or self.clauses.degree(negation(literal)):
            size = self.group.search.left.sizes[self.cell_of(literal)]
            occurring += 1
            alike += size > 1
            in_large_cells += size >= LARGE_CELL
            cells += self.group.search.left.elements[self.cell_of(literal)] == literal
    self.boost = SYMMETRY_BOOST if 2 * alike > free else 1
    self.few_cells = cells * cells <= occurring
    if not self.advanced and is_regular(in_large_cells, occurring):
        self.advanced, self.group.advance.left = True, ADVANCE_PASSES * <uint64_t>self.clauses.literals.size
    return alike > 0


cdef int start_round(Fixer self) except -1 nogil:
    """Returns whether colour refinement leaves any two literals in one cell."""
    cdef uint64_t ticks = self.context.counters.ticks
    cdef uint32_t clause, count, size, degree
    if self.units:
        fix_pure_literals(self)
    count = copy_formula(self)
    self.group.start(self.clauses, self.colouring.colours, self.assumed)
    self.by_size.size = self.units = self.failures = 0
    if not survey_cells(self):
        return False
    for clause in range(count):
        size = self.clauses.size_of(clause)
        degree = self.clauses.degree(negation(self.clauses.at(clause)[0]))
        self.by_size.push(~(min(size, 0xFFEU) << 20 | min(degree, 0xFFFFFU)), clause)
    self.by_size.sort()
    self.clause_clique.put_first(self.context, self.clauses, self.by_size)
    self.context.counters.ticks += self.clauses.count()
    self.group.advance.repay(self.budget, self.context.counters.ticks - ticks)
    return True


cdef int fix_if_one_orbit(Fixer self) except -1 nogil:
    """One of the wanted literals is true in every model, so if they are alike it can be the first."""
    cdef size_t index
    if self.wanted.size < 2 or self.failures >= FAILED_FIXINGS:
        return 0
    for index in range(1, self.wanted.size):
        if self.cell_of(self.wanted.items[index]) != self.cell_of(self.wanted.items[0]):
            return 0
    if not self.group.find_orbit(self.wanted, 1, self.budget):
        self.failures += not self.pausing()
        if self.failures >= FAILED_FIXINGS and not self.group.generators.count():
            self.boost = 1
        return 0
    if self.proofs is not None and not self.proofs.prove_first(self.wanted):
        return 0
    self.fix(self.wanted.items[0])
    if self.wanted.size > 3:
        reward(self.budget, self.wanted.size)
    return self.group.pin(self.wanted.items[0])


cdef int fix_clause(Fixer self, uint32_t clause) except -1 nogil:
    cdef uint32_t index
    cdef Literal literal
    self.wanted.size = 0
    self.context.counters.ticks += 1
    for index in range(self.clauses.size_of(clause)):
        literal = self.clauses.at(clause)[index]
        if self.context.trail.values[literal] > 0:
            return 0
        if not self.context.trail.values[literal]:
            self.wanted.push(literal)
    if self.wanted.size and self.clauses.degree(self.wanted.items[0]) > MOST_CLAUSES:
        return 0
    return fix_if_one_orbit(self)


# These steps return false at a pause. What was under way is then tried again, from the
# generators that it has found.

cdef int fix_clauses(Fixer self) except -1 nogil:
    """A binary clause would fix too little, at the price of symmetries that can fix more."""
    while self.cursor < self.by_size.size and self.clauses.size_of(self.by_size.item(self.cursor)) > 2:
        fix_clause(self, self.by_size.item(self.cursor))
        if self.pausing():
            return False
        self.cursor += 1
    return True


cdef int fix_negations(Fixer self) except -1 nogil:
    while self.cursor < self.context.variables:
        if not self.context.trail.values[positive(self.cursor)]:
            self.wanted.size = 0
            self.wanted.push(positive(self.cursor))
            self.wanted.push(negation(positive(self.cursor)))
            fix_if_one_orbit(self)
            if self.pausing():
                return False
        self.cursor += 1
    return True
