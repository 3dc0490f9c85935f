"""The XOR equations that a workspace's clauses hold, and their elimination.

Variables that occur in XORs alone are *private*. They get the first columns, and so are eliminated
first, which leaves equations over the others.

With a proof, each row has an extra bit for each XOR, which tells what it is the sum of.

Recovering XORs for Gaussian elimination is from Soos (POS 2010).
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.constraints cimport Matrix
from satcore._core.proof cimport Lemmas, Size, XorSums, longest_refutation, named
from satcore._core.search cimport detach, rebuild, refute
from satcore._core.simplify cimport (
    LARGEST_FAMILY, Budget, Extractor, Family, Gate, inputs_of, parity_of, rank_families, read_family,
    words_of
)
from satcore._core.state cimport (
    NONE, TRUE, Context, Flat, Literal, Ranking, Record, Stack, Variable, conditions_of, negation,
    positive, record_at, sign_of, variable_of, words_in
)

# Uses from this folder: specialist

cdef enum:
    LARGEST_MATRIX = 1 << 23  # words
    # Proving anything less than a refutation may cost the checker more time than it saves the solver.
    LEMMAS_FOR_FACTS = 1 << 19
    VARIABLES_FOR_FACTS = 1 << 14


cdef class Equations(Attempt):
    cdef Flat xors      # each is literals of which an even number are true
    cdef Flat clauses
    cdef Extractor equivalences
    cdef Ranking families
    cdef Stack uses     # by variable: its occurrences in the clauses of XORs
    cdef Stack columns  # by variable
    cdef Stack variables  # by column
    cdef uint32_t private    # how many of the columns are
    cdef bint other_clauses  # the XORs are not the whole formula
    cdef uint32_t next_row   # of the elimination
    cdef Matrix matrix
    cdef XorSums sums   # None without a proof
    cdef Stack summands

    def __cinit__(self, Context workspace, Context main, *others):
        if main.proof.enabled:
            self.sums, self.summands = XorSums(Lemmas(main)), Stack()
            self.sums.left = Size(LEMMAS_FOR_FACTS, VARIABLES_FOR_FACTS)
        self.xors, self.clauses, self.matrix = Flat(), Flat(), Matrix()
        self.uses, self.columns, self.variables = Stack(), Stack(), Stack()
        self.families, self.equivalences = Ranking(), Extractor()

    cdef int tidy(self) except -1 nogil:
        """Takes the assigned literals out of the clauses. False if that refutes them, or on a stop."""
        if self.context.trail.tidied == self.context.trail.size:
            return True
        detach(self.context)
        return rebuild(self.context)

    cdef int find_long_xors(self) except -1 nogil:
        cdef Literal literals[LARGEST_FAMILY]
        cdef size_t at, index = 0
        cdef Family family
        self.uses.fill(self.context.variables, 0)
        rank_families(self.context, self.families, LARGEST_FAMILY)
        while index < self.families.size:
            index = read_family(self.context, self.families, index, &family)
            if parity_of(&family) >= 0:
                for at in range(family.size):
                    literals[at] = positive(family.variables[at])
                literals[0] ^= parity_of(&family)
                add_xor(self, literals, family.size)
        return 0

    cdef int complete(self, Context main) except -1 nogil:
        """Adds the equivalences, and chooses the columns. Returns whether the matrix fits."""
        find_equivalences(self)
        choose_columns(self, main)
        cdef uint64_t words = (self.variables.size + extra_bits(self)) // 64 + 1
        return self.xors.count() * words <= LARGEST_MATRIX

    cdef int eliminate(self, Context main, Budget* budget) except -1 nogil:
        """Takes the rows in turn, each with its first column as the pivot. False if the budget ends.

        It leaves off at a contradiction, even if that cannot be proved.
        """
        cdef uint32_t column
        if not self.matrix.rows:  # it may be large, so it waits until the elimination can be paid for
            self.needed = <double>self.xors.count() * self.xors.count() / 8
            if self.context.counters.ticks + self.needed > budget.end:
                return False
            self.needed = 0
            fill_matrix(self)
        while self.next_row < self.matrix.rows and not self.context.inconsistent:
            if self.context.out_of_ticks(budget.end):
                return False
            column = self.matrix.next_column(self.next_row, 0)
            if column < self.matrix.columns:
                self.context.counters.ticks += self.matrix.pivot(self.next_row, column)
            elif self.matrix.has(self.next_row, self.matrix.columns):
                if self.sums is not None and not prove_contradiction(self, main, self.next_row):
                    return not self.context.stopping()
                refute(self.context)
                main.counters.parity_facts += 1
            self.next_row += 1
        return True

    cdef Literal unit_of(self, uint32_t row) noexcept nogil:
        """The literal of its pivot that is true if its other columns are false."""
        return positive(self.variables.items[self.matrix.pivots.items[row]]) | (
            not self.matrix.has(row, self.matrix.columns)
        )

    cdef int prove_row(self, Context main, uint32_t row) except -1 nogil:
        """Returns its node in `sums`, or NONE if it cannot be used with a proof."""
        cdef uint32_t column = self.matrix.pivots.items[row]
        cdef int32_t number
        while column < self.matrix.columns:
            number = self.context.names.external(positive(self.variables.items[column]))
            if main.names.place_of(number) == NONE:  # its clauses would come back, but not to the proof
                return NONE
            column = self.matrix.next_column(row, column + 1)
        return add_up_row(self, row) if self.sums.left.lemmas else NONE

    cdef int report(self, Literal* literals, uint32_t size) except -1 nogil:
        """A fact that is a clause of a row. With a proof, that must be proved."""
        cdef uint32_t index
        if self.sums is not None:
            self.sums.lemmas.clause.size = 0
            for index in range(size):
                self.sums.lemmas.clause.push(named(self.context, literals[index]))
            self.sums.lemmas.write(False)
        return self.add_fact(literals, size)


cdef int add_xor(Equations self, Literal* literals, uint32_t size) except -1 nogil:
    cdef uint32_t index
    for index in range(size):
        self.uses.items[variable_of(literals[index])] += 1 << (size - 1)
    return self.xors.add(literals, size)


cdef int find_equivalences(Equations self) except -1 nogil:
    """They are XORs of two, and often the links between longer ones."""
    cdef Gate* gate
    cdef Literal pair[2]
    cdef uint32_t offset = 0
    self.equivalences.extract_equivalences(self.context)
    while offset < self.equivalences.gates.size:
        gate = <Gate*>&self.equivalences.gates.items[offset]
        pair[0], pair[1] = gate.output, inputs_of(gate)[0]
        if pair[0] < pair[1]:
            add_xor(self, pair, 2)
        offset += words_of(gate)
    return 0


cdef void mark_constrained(Equations self, Context main, bint mark) noexcept nogil:
    """The variables of the constraints that are not clauses."""
    cdef size_t index, offset = 0
    cdef Record* record
    cdef Literal literal
    while offset < main.intake.original_constraints.size:
        record = record_at(main.intake.original_constraints, offset)
        for index in range(record.conditions + record.size):
            literal = self.context.names.place_of(<int32_t>conditions_of(record)[index])
            self.context.marks[positive(variable_of(literal))] = mark
        offset += words_in(record)


cdef int choose_columns(Equations self, Context main) except -1 nogil:
    cdef uint32_t taking_shared, occurrences
    cdef bint is_shared
    cdef Variable variable
    cdef size_t index
    self.clauses.copy(self.context, False)
    self.clauses.index(self.context)
    self.columns.fill(self.context.variables, NONE)
    for index in range(self.xors.literals.size):
        self.columns.items[variable_of(self.xors.literals.items[index])] = 0
    mark_constrained(self, main, True)
    for taking_shared in range(2):
        self.private = <uint32_t>self.variables.size
        for variable in range(1, self.context.variables):
            occurrences = self.clauses.degree(positive(variable))
            occurrences += self.clauses.degree(negation(positive(variable)))
            is_shared = occurrences > self.uses.items[variable] or self.context.marks[positive(variable)]
            self.other_clauses |= is_shared
            if self.columns.items[variable] != NONE and is_shared == taking_shared:
                self.columns.items[variable] = <uint32_t>self.variables.size
                self.variables.push(variable)
    mark_constrained(self, main, False)
    return 0


cdef inline uint32_t extra_bits(Equations self) noexcept nogil:
    return 0 if self.sums is None else self.xors.count()


cdef int give_to_proof(Equations self, uint32_t row) except -1 nogil:
    """With a proof there are no records, so a row that ends in TRUE is an exactly-one."""
    cdef uint32_t index, size = self.xors.size_of(row)
    cdef bint exactly_one = self.xors.at(row)[size - 1] == TRUE
    self.summands.size = 0
    for index in range(size - exactly_one):
        self.summands.push(named(self.context, self.xors.at(row)[index]))
    return self.sums.add_given(self.summands, exactly_one)


cdef int fill_matrix(Equations self) except -1 nogil:
    """Literal TRUE, being always true, changes the parity."""
    cdef uint32_t row, index, columns = <uint32_t>self.variables.size
    cdef Literal literal
    self.matrix.reset(self.xors.count(), columns, extra_bits(self))
    self.columns.items[0] = columns
    for row in range(self.matrix.rows):
        for index in range(self.xors.size_of(row)):
            literal = self.xors.at(row)[index]
            self.matrix.toggle(row, self.columns.items[variable_of(literal)])
            if sign_of(literal):
                self.matrix.toggle(row, columns)
        if self.sums is not None:
            self.matrix.toggle(row, columns + 1 + row)
            give_to_proof(self, row)
    return 0


cdef int add_up_row(Equations self, uint32_t row) except -1 nogil:
    cdef uint32_t given
    self.summands.size = 0
    for given in range(self.matrix.rows):
        if self.matrix.has(row, self.matrix.columns + 1 + given):
            self.summands.push(given)
    self.context.counters.ticks += self.matrix.rows // 8
    return self.sums.prove_sum(self.summands)


cdef bint prove_contradiction(Equations self, Context main, uint32_t row) except -1 nogil:
    self.sums.left = longest_refutation()
    add_up_row(self, row)
    self.sums.left = Size(0, 0)  # if it is too long, another would be too
    return self.sums.lemmas.refuted
