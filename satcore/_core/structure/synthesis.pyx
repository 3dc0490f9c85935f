"""Turns a complete closure into a graph: a signal for each variable, and a requirement for each clause
that the computed values may break.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.simulate cimport Aig, Signal, signal_of, variable_word
from satcore._core.state cimport (
    FALSE, NONE, TRUE, Flat, Literal, Stack, Variable, negation, positive, sign_of, variable_of
)

# Uses from this folder: closure

cdef enum:
    NARROW = 6  # variables, of a function that is built from its truth table
    MOST_PAIRS = 4096  # of clauses, that are compared to spare a requirement


cdef inline uint64_t cofactor(uint64_t table, uint32_t variable, bint value) noexcept nogil:
    table = table >> (value << variable) & ~variable_word(variable, 0)
    return table | table << (1 << variable)


@cython.final
cdef class Synthesis:
    cdef Closure closure
    cdef Flat clauses
    cdef Aig aig
    cdef Stack signals  # by variable
    cdef Stack holds    # by clause: the computed values always satisfy it
    cdef Stack total    # by relation: likewise for all its clauses
    cdef Flat sides     # the ready clauses of the variable at hand, by sign
    cdef Flat all_rows  # by relation
    cdef Stack rows     # of the one at hand
    cdef Signal support[NARROW]
    cdef uint32_t width

    def __cinit__(self, Closure closure, Aig aig, Stack signals):
        self.closure, self.clauses, self.aig, self.signals = closure, closure.clauses, aig, signals
        self.holds, self.total, self.rows, self.sides = Stack(), Stack(), Stack(), Flat()
        self.all_rows = closure.relations.rows

    cdef inline uint32_t position_of(self, Literal literal) noexcept nogil:
        return self.closure.positions.items[variable_of(literal)]

    cdef int all_false(self, uint32_t clause, Literal but) except -1 nogil:
        cdef Signal other, signal = TRUE
        cdef uint32_t index
        for index in range(self.clauses.size_of(clause)):
            if self.clauses.at(clause)[index] != but:
                other = signal_of(self.signals, self.clauses.at(clause)[index])
                signal = self.aig.conjoin(signal, negation(other))
        self.closure.context.counters.ticks += self.clauses.size_of(clause)
        return signal

    # From ready clauses

    cdef int gather_side(self, Literal literal) except -1 nogil:
        """Returns their total size."""
        cdef uint32_t index, at, clause, words = 0
        for index in range(self.clauses.degree(literal)):
            clause = self.clauses.holding(literal, index)
            for at in range(self.clauses.size_of(clause)):
                if self.position_of(self.clauses.at(clause)[at]) > self.position_of(literal):
                    break
            else:
                self.sides.literals.push(clause)
                words += self.clauses.size_of(clause)
        self.closure.context.counters.ticks += self.clauses.degree(literal)
        self.sides.add(NULL, 0)
        return words

    cdef bint tabulate(self, Literal literal, uint64_t* table) noexcept nogil:
        """Where a ready clause needs the literal. False if that depends on too many signals."""
        cdef uint32_t index, at, clause, place
        cdef uint64_t cube
        cdef Signal signal
        self.width = table[0] = 0
        for index in range(self.sides.size_of(sign_of(literal))):
            clause, cube = self.sides.at(sign_of(literal))[index], ~0ULL
            for at in range(self.clauses.size_of(clause)):
                if self.clauses.at(clause)[at] == literal:
                    continue
                signal, place = signal_of(self.signals, self.clauses.at(clause)[at]), 0
                while place < self.width and variable_of(self.support[place]) != variable_of(signal):
                    place += 1
                if place == NARROW:
                    return False
                self.support[place], self.width = positive(variable_of(signal)), max(self.width, place + 1)
                cube &= variable_word(place, 0) ^ (sign_of(signal) - 1ULL)
            table[0] |= cube
        return True

    cdef int from_table(self, uint64_t table) except -1 nogil:
        """It splits first on a variable that an AND, an OR or an XOR takes in."""
        cdef uint32_t place, chosen = NONE
        cdef uint64_t high, low
        if not table or not ~table:
            return TRUE if table else FALSE
        for place in range(self.width):
            high, low = cofactor(table, place, True), cofactor(table, place, False)
            if high == ~low:
                return self.aig.differ(self.support[place], self.from_table(low))
            if high != low and (chosen == NONE or high + 1 <= 1 or low + 1 <= 1):
                chosen = place
        high, low = cofactor(table, chosen, True), cofactor(table, chosen, False)
        if not ~high:
            return self.aig.disjoin(self.support[chosen], self.from_table(low))
        if not ~low:
            return self.aig.disjoin(negation(self.support[chosen]), self.from_table(high))
        return self.aig.select(self.support[chosen], self.from_table(high), self.from_table(low))

    cdef int need_of(self, Literal literal) except -1 nogil:
        """The signal that some ready clause needs the literal."""
        cdef Signal signal = FALSE
        cdef uint32_t index
        cdef uint64_t table
        if self.tabulate(literal, &table):
            return self.from_table(table)
        for index in range(self.sides.size_of(sign_of(literal))):
            signal = self.aig.disjoin(signal, self.all_false(self.sides.at(sign_of(literal))[index], literal))
        return signal

    cdef bint clashes_with_side(self, uint32_t clause, Literal literal) noexcept nogil:
        """Whether a ready clause of the negation can never be a unit along with one of the literal."""
        cdef uint32_t index, at, other, clashes = 2
        for at in range(self.clauses.size_of(clause)):
            self.closure.marks.items[negation(self.clauses.at(clause)[at])] = True
        for index in range(self.sides.size_of(sign_of(literal))):
            other, clashes = self.sides.at(sign_of(literal))[index], 0
            for at in range(self.clauses.size_of(other)):
                clashes += self.closure.marks.items[self.clauses.at(other)[at]]
            self.closure.context.counters.ticks += 1
            if clashes < 2:  # the first is on the literal itself
                break
        for at in range(self.clauses.size_of(clause)):
            self.closure.marks.items[negation(self.clauses.at(clause)[at])] = False
        return clashes >= 2

    cdef int from_clauses(self, Variable variable, uint32_t cause) except -1 nogil:
        cdef uint32_t index, clause
        self.sides.clear()
        cdef int positive_words = self.gather_side(positive(variable))
        cdef int negative_words = self.gather_side(negation(positive(variable)))
        cdef uint32_t sign = negative_words < positive_words if cause == FORCED else cause
        cdef Literal literal = positive(variable) | sign
        for index in range(self.sides.size_of(sign)):
            self.holds.items[self.sides.at(sign)[index]] = True
        if <uint64_t>self.sides.size_of(0) * self.sides.size_of(1) <= MOST_PAIRS:
            for index in range(self.sides.size_of(1 - sign)):
                clause = self.sides.at(1 - sign)[index]
                self.holds.items[clause] = self.clashes_with_side(clause, literal)
        return self.need_of(literal) ^ sign

    # From a relation

    cdef int from_rows(
        self, const Variable* members, uint32_t known, uint32_t wanted, uint32_t* rows, uint32_t count
    ) except -1 nogil:
        """A decision diagram over the known members for the wanted one. It reorders the rows."""
        cdef uint32_t index, place = 0, ones = 0, varying = 0
        for index in range(count):
            varying |= rows[index] ^ rows[0]
        self.closure.context.counters.ticks += 1 + count // 4
        if not varying & wanted:
            return TRUE if rows[0] & wanted else FALSE
        while not (varying & known) >> place & 1:
            place += 1
        for index in range(count):
            if rows[index] >> place & 1:
                rows[ones], rows[index] = rows[index], rows[ones]
                ones += 1
        cdef Signal then = self.from_rows(members, known, wanted, rows, ones)
        cdef Signal otherwise = self.from_rows(members, known, wanted, rows + ones, count - ones)
        return self.aig.select(self.signals.items[members[place]], then, otherwise)

    cdef int from_relation(self, Variable variable, uint32_t relation) except -1 nogil:
        cdef Variable* members = self.closure.relations.members.at(relation)
        cdef uint32_t index, known = 0, computed = 0, wanted = 0, patterns = 1
        cdef uint32_t size = self.closure.relations.members.size_of(relation)
        for index in range(size):
            wanted |= (members[index] == variable) << index
            if self.closure.causes.items[members[index]] == FIRST_RELATION + relation:
                computed |= 1 << index
            elif self.position_of(positive(members[index])) < self.position_of(positive(variable)):
                known |= 1 << index
                patterns *= 2
        self.rows.size = 0
        self.rows.extend(self.all_rows.at(relation), self.all_rows.size_of(relation))
        # It is a function of the known members, which has a row for each of their patterns.
        self.total.items[relation] &= known | computed == (1U << size) - 1 and patterns == self.rows.size
        return self.from_rows(members, known, wanted, self.rows.data(), <uint32_t>self.rows.size)

    # The whole

    cdef int add_signal(self, Variable variable) except -1 nogil:
        cdef uint32_t cause = self.closure.causes.items[variable]
        if cause == CHOSEN:
            return self.aig.add_input()
        if cause >= FIRST_RELATION:
            return self.from_relation(variable, cause - FIRST_RELATION)
        return self.from_clauses(variable, cause)

    cdef int run(self) except -1 nogil:
        cdef uint32_t clause, home, cause
        cdef Variable variable
        cdef Signal signal
        cdef size_t index
        self.signals.fill(self.closure.variables, NONE)
        self.holds.fill(self.clauses.count(), False)
        self.total.fill(self.closure.relations.members.count(), False)
        for variable in range(self.closure.variables):
            cause = self.closure.causes.items[variable]
            if cause >= FIRST_RELATION:
                self.total.items[cause - FIRST_RELATION] = True
        for index in range(self.closure.order.size):
            signal = self.add_signal(self.closure.order.items[index])
            self.signals.items[self.closure.order.items[index]] = signal
            if self.closure.context.stopping():
                return False
        for clause in range(self.clauses.count()):
            home = self.closure.relations.homes.items[clause]
            if not self.holds.items[clause] and (home == NONE or not self.total.items[home]):
                self.aig.require(negation(self.all_false(clause, NONE)))
                if self.closure.context.stopping():
                    return False
        return True


cdef int synthesize(Closure closure, Aig aig, Stack signals) except -1 with gil:
    """Fills the empty `aig`, and `signals` by variable. Returns false on a stop."""
    cdef Synthesis synthesis = Synthesis(closure, aig, signals)
    with nogil:
        return synthesis.run()
