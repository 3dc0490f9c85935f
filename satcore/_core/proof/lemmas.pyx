cimport cython

from satcore._core.state cimport FALSE, HIDDEN, NONE, TRUE, negation, variable_of

# Uses from this folder: trace

cdef enum:
    TICKS_PER_LEMMA = 8


cdef Size longest_refutation() noexcept nogil:
    """Checkers already need minutes for one of this size, and their time grows faster than the size."""
    return Size(1 << 24, 1 << 16)


cdef inline void spend_ticks(Context context, size_t ticks) noexcept nogil:
    context.counters.ticks += ticks


cdef inline int trace_named(Context context, Stack clause, bint deletion) except -1 nogil:
    return trace_step(context, Step(deletion, clause.data(), clause.size, NONE, True))


@cython.final
cdef class Lemmas:
    def __cinit__(self, Context context):
        self.context, self.clause = <void*>context, Stack()
        self.limit = longest_refutation()

    cdef void start(self, bint dry_run) noexcept nogil:
        self.dry_run, self.refuted, self.size = dry_run, False, Size(0, 0)

    cdef bint failed(self) noexcept nogil:
        """Whether the derivation must be given up. Whatever has been written still holds."""
        if self.size.lemmas > self.limit.lemmas or self.size.variables > self.limit.variables:
            return True
        return not self.owed and (<Context>self.context).stopping()

    cdef Named fresh(self, size_t count) except 0 nogil:
        """The first of that many new variables in a row."""
        cdef uint32_t first = HIDDEN + <uint32_t>(<Context>self.context).names.hidden.size
        cdef size_t _
        first += <uint32_t>self.size.variables if self.dry_run else 0
        self.size.variables += count
        for _ in range(0 if self.dry_run else count):
            fresh_number(<Context>self.context)
        return 2 * first

    cdef int begin(self, Named first, Named second, Named third) except -1 nogil:
        """Makes these the lemma at hand, but for FALSE. Returns false if it needs no writing."""
        self.clause.size = 0
        if first != FALSE:
            self.clause.push(first)
        if second != FALSE:
            self.clause.push(second)
        if third != FALSE:
            self.clause.push(third)
        return TRUE not in (first, second, third)

    cdef int write(self, bint deletion) except -1 nogil:
        """Writes or deletes the lemma at hand. It must be RUP, or blocked on its first literal."""
        self.refuted |= not self.clause.size
        if self.refuted or deletion and self.clause.size == 1:  # checkers never delete a unit
            return 0
        self.size.lemmas += not deletion
        spend_ticks(<Context>self.context, 1 if self.dry_run else TICKS_PER_LEMMA)
        return 0 if self.dry_run else trace_named(<Context>self.context, self.clause, deletion)

    cdef int derive(self, const Named* cases, size_t count) except -1 nogil:
        """Adds a lemma that follows by propagation once these other variables have values."""
        cdef uint32_t sign, signs = min(count, 2)  # for the last variable, one case implies the other
        for sign in range(signs):
            self.clause.push(cases[0] ^ sign)
            self.derive(cases + 1, count - 1)
            self.clause.pop()
        self.write(False)
        for sign in range(signs):
            self.clause.push(cases[0] ^ sign)
            self.write(True)
            self.clause.pop()
        return 0

    cdef int write_with_witness(self, Stack moves) except -1 nogil:
        """In DSR. The witness makes the first literal true, and replaces each pair's first by its second."""
        cdef size_t index, size = self.clause.size
        cdef Named pivot = self.clause.items[0]
        self.clause.fill(size + 2, pivot)  # one starts the true literals, and one the pairs
        for index in range(0, moves.size, 2):
            if variable_of(moves.items[index]) != variable_of(pivot):
                self.clause.extend(moves.data() + index, 2)
        if self.clause.size == size + 2:
            self.clause.pop()
        spend_ticks(<Context>self.context, moves.size)
        self.write(False)
        self.clause.size = size
        return 0


cdef int trace_input(Context context, Stack clauses, bint deletion) except -1 with gil:
    """Adds or deletes zero-terminated clauses that it has loaded, but for units and tautologies."""
    cdef Stack clause = Stack(), seen = Stack()  # the latter by slot: its literal in the clause
    cdef bint tautology = False
    cdef uint32_t slot
    cdef Named literal
    cdef size_t index
    with nogil:
        seen.fill(context.names.numbers.size, TRUE)
        for index in range(clauses.size):
            literal = named_external(<int32_t>clauses.items[index])
            if literal != TRUE:
                slot = context.names.slot_of(variable_of(literal))
                tautology |= seen.items[slot] == negation(literal)
                if seen.items[slot] != literal:
                    clause.push(literal)
                seen.items[slot] = literal
                continue
            if clause.size > 1 and not tautology:
                trace_named(context, clause, deletion)
            tautology = False
            while clause.size:
                seen.items[context.names.slot_of(variable_of(clause.pop()))] = TRUE
    return 0
