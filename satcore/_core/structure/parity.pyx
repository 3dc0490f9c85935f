"""Solves the XOR constraints that the clauses hold, as linear equations.

That gives contradictions, units and equivalences. The equations that are left over the variables of
other clauses go to the search. If there are no other clauses, a solution of the equations is a model.

With a proof, only those are used that have a short one.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.constraints cimport Store
from satcore._core.proof cimport EXTENDED, trace_input
from satcore._core.search cimport export_formula
from satcore._core.simplify cimport Budget
from satcore._core.state cimport (
    DERIVED_XOR, NONE, TRUE, Context, Literal, Record, Stack, WideStack, is_sum, negation, open_record,
    positive, record_at, terms_of, words_in
)

# Uses from this folder: equations, exactly, row_proofs, specialist

cdef enum:
    LARGEST_DURING_SEARCH = 1 << 12  # words of a matrix
    LARGEST_PROVED = 1 << 18  # its rows times their literals, which bounds what one conflict adds to a proof


@cython.final
cdef class ParityAttempt(Equations):
    cdef Store store
    cdef WideStack long_rows  # as records
    cdef RowProofs row_proofs  # None without a proof

    def __cinit__(self, Context workspace, Context main, Store store):
        self.store, self.long_rows = store, WideStack()
        self.row_proofs = None if self.sums is None else RowProofs(self.sums)

    cdef inline uint32_t number_at(self, uint32_t column) noexcept nogil:
        return self.context.names.number_of(positive(self.variables.items[column]))

    cdef int write_model(self) except -1 nogil:
        """With every other column false, each pivot has its row's parity."""
        cdef uint32_t row, column
        for column in range(self.matrix.columns):
            self.model.push(0U - self.number_at(column))
        for row in range(self.matrix.rows):
            column = self.matrix.pivots.items[row]
            if column != NONE:
                self.model.items[column] = <uint32_t>self.context.names.external(self.unit_of(row))
        return 0

    cdef bint is_short(self, uint32_t row) noexcept nogil:
        """Whether it has one or two columns."""
        cdef uint32_t second = self.matrix.next_column(row, self.matrix.pivots.items[row] + 1)
        cdef uint32_t columns = self.matrix.columns
        return second == columns or self.matrix.next_column(row, second + 1) == columns

    cdef int write_fact(self, uint32_t row) except -1 nogil:
        """Writes a short row as clauses."""
        cdef uint32_t second = self.matrix.next_column(row, self.matrix.pivots.items[row] + 1)
        cdef Literal pair[2]
        pair[0] = self.unit_of(row)
        if second == self.matrix.columns:
            return self.report(pair, 1)
        pair[1] = positive(self.variables.items[second])
        self.report(pair, 2)
        pair[0], pair[1] = negation(pair[0]), negation(pair[1])
        return self.report(pair, 2)

    cdef int prove_long_row(self, Context main, uint32_t row, size_t rows) except -1 nogil:
        """Returns whether the search may have it, after that many others."""
        if self.sums is None:
            return True
        if rows * self.long_rows.size > LARGEST_PROVED:
            return False
        cdef uint32_t node = self.prove_row(main, row)
        if node != NONE:
            self.sums.restate(node)
            self.row_proofs.add(main, self.number_at(self.matrix.pivots.items[row]), node)
        return node != NONE

    cdef int keep_row(self, uint32_t row) except -1 nogil:
        """Returns how many of its columns no kept row had. Those are noted in `columns`."""
        cdef uint32_t fresh = 0, column = self.matrix.pivots.items[row]
        cdef size_t start = self.long_rows.size
        open_record(self.long_rows, Record(DERIVED_XOR, self.matrix.has(row, self.matrix.columns), 0, 0))
        while column < self.matrix.columns:
            self.long_rows.push(self.number_at(column))
            record_at(self.long_rows, start).size += 1
            fresh += self.columns.items[self.variables.items[column]] != NONE
            self.columns.items[self.variables.items[column]] = NONE
            column = self.matrix.next_column(row, column + 1)
        return fresh

    cdef int hand_over(self, Context main) except -1 nogil:
        """Reports the short rows, and gives the long ones without private columns to the search."""
        cdef uint32_t row, rows = 0, columns = 0
        cdef size_t offset = 0
        for row in range(self.matrix.rows):
            if self.matrix.pivots.items[row] != NONE and self.is_short(row):
                if self.sums is None or self.prove_row(main, row) != NONE:
                    self.write_fact(row)
                    main.counters.parity_facts += 1
        for row in range(self.matrix.rows):
            if self.private <= self.matrix.pivots.items[row] != NONE and not self.is_short(row):
                if rows <= LARGEST_DURING_SEARCH and self.prove_long_row(main, row, rows):
                    columns += self.keep_row(row)
                    rows += 1
        with gil:
            self.store.xors.gauss.prover = self.row_proofs
        self.store.xors.forget_derived()
        while offset < self.long_rows.size and rows <= LARGEST_DURING_SEARCH // (columns // 64 + 1):
            self.store.xors.add(record_at(self.long_rows, offset))
            offset += words_in(record_at(self.long_rows, offset))
        main.intake.constraints_due |= self.store.xors.changed
        return 0

    cdef int recover(self, Context main) except -1 nogil:
        """Returns whether there is a system worth solving."""
        if not self.tidy():
            return False
        self.find_long_xors()
        main.counters.xors = max(main.counters.xors, <uint64_t>self.xors.count())
        return self.xors.count() >= 2 and self.complete(main)

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        if not self.variables.size and not self.recover(main):
            return not self.context.stopping()
        if not self.eliminate(main, budget):
            return False
        if self.next_row == self.matrix.rows and not self.context.inconsistent:
            if self.other_clauses or self.sums is None:  # a model needs no facts, and no proof
                self.hand_over(main)
            if not self.other_clauses:
                self.write_model()
        return True


@cython.final
cdef class ExactAttempt(Equations):
    """Adds the parities of exactly-ones and exact sums, and keeps only contradictions and units.

    Those rows say less than their sources do, so the search would gain nothing from them.
    """

    cdef ExactlyOnes exactly_ones

    def __cinit__(self, *arguments):
        self.exactly_ones = ExactlyOnes()

    cdef int add_records(self, WideStack records) except -1 nogil:
        """Returns how many of them come from sums."""
        cdef size_t index, offset = 0, derived = 0
        cdef Record* record
        while offset < records.size:
            record = record_at(records, offset)
            offset += words_in(record)
            if is_sum(record):
                continue
            for index in range(record.size):
                self.xors.literals.push(self.context.names.place_of(<int32_t>terms_of(record)[index]))
            self.close_row(record.bound)
            derived += record.kind == DERIVED_XOR
        return <int>derived

    cdef int close_row(self, bint odd) except -1 nogil:
        if odd:
            self.xors.literals.push(TRUE)
        return self.xors.add(NULL, 0)

    cdef int recover(self, Context main) except -1 nogil:
        """Returns whether there is a system worth solving."""
        cdef uint32_t clause, found = self.add_records(main.intake.original_constraints)
        for clause in range(self.exactly_ones.clauses.count()):
            if self.exactly_ones.is_exact(clause):
                self.xors.literals.extend(
                    self.exactly_ones.clauses.at(clause), self.exactly_ones.clauses.size_of(clause)
                )
                self.close_row(True)
                found += 1
        main.counters.exact_parities = max(main.counters.exact_parities, <uint64_t>found)
        if not found:
            return False
        self.find_long_xors()
        return self.complete(main) and self.variables.size

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef Literal unit
        cdef uint32_t row, pivot
        if not self.variables.size:
            if not self.exactly_ones.cursor and not self.tidy():
                return not self.context.stopping()
            if not self.exactly_ones.find(self.context, main.intake.original_constraints, budget.end):
                return False
            if not self.recover(main):
                return not self.context.stopping()
        if not self.eliminate(main, budget):
            return False
        for row in range(0 if self.context.inconsistent else self.matrix.rows):
            pivot = self.matrix.pivots.items[row]
            if pivot != NONE and self.matrix.next_column(row, pivot + 1) == self.matrix.columns:
                if self.sums is None or self.prove_row(main, row) != NONE:
                    unit = self.unit_of(row)
                    self.report(&unit, 1)
                    main.counters.parity_facts += 1
        return True


cdef class Parity(Specialist):
    cdef Store store

    def __cinit__(self, Store store):
        self.store, self.reasoning = store, EXTENDED

    cdef Attempt start(self, Context main, Context workspace):
        return ParityAttempt(workspace, main, self.store)


@cython.final
cdef class ExactParity(Specialist):
    def __cinit__(self):
        self.reasoning = EXTENDED
        self.allowance /= 4
        self.share /= 2

    cdef Attempt start(self, Context main, Context workspace):
        return ExactAttempt(workspace, main)


@cython.final
cdef class LateParity(Parity):
    """Looks in the simplified formula: elimination can turn other encodings into XORs."""

    cdef Stack held  # the input of the current attempt; the proof keeps a copy until that ends

    def __cinit__(self):
        self.held = Stack()
        self.allowance /= 10

    cdef Stack input(self, Context main):
        cdef Stack clauses = Stack()
        with nogil:
            self.release(main)
            export_formula(main, clauses, False)
        if main.proof.enabled:
            trace_input(main, clauses, False)
            self.held = clauses
        return clauses

    cdef int release(self, Context main) except -1 nogil:
        if self.held.size and not main.inconsistent:
            trace_input(main, self.held, True)
        return self.held.release()

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef int found = Specialist.run(self, context, budget)
        if self.attempt is None:
            self.release(context)
        return found

    cdef uint64_t input_size(self, Context main) noexcept nogil:
        return main.formula_words()

    cdef uint64_t revision(self, Context main) noexcept nogil:
        return main.counters.eliminated

    cdef bint prepare(self, Context context) noexcept nogil:
        return not self.store.xors.gauss.active and Specialist.prepare(self, context)
