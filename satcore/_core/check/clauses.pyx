"""Every clause of the formula and the proof, in the order read, and a table to find them by.

A clause is never freed, since checking backwards brings deleted ones back. It repeats no literal.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, uint32_t, uint64_t
from libc.string cimport memcpy

# Uses from this folder: storage, variables

ctypedef uint32_t Reference  # where a clause starts in the arena

cdef enum:
    NO_CLAUSE = 0
    FIRST_CLAUSE = 1
    HEADER_WORDS = 3

cdef enum:  # the bits of Clause.state
    ACTIVE = 1  # part of the formula at the current step
    CORE = 2  # the refutation depends on it
    FLAG_BITS = 2  # the bits above say where the last search for a watch ended

cdef struct Clause:  # its literals follow it
    Reference next_in_bucket  # once a proof is verified, the clause's number in the one with hints
    uint32_t size
    uint32_t state


@cython.final
cdef class Clauses:
    cdef Effort effort
    cdef Variables variables
    cdef Words arena

    cdef Words draft  # the literals of the clause that is being read
    cdef Words in_draft  # by literal

    cdef Words buckets  # chains of the clauses that can still be deleted; a power of two of them
    cdef size_t num_listed

    cdef Words occurrences  # empty until `index_occurrences`
    cdef Words occurrence_starts

    def __cinit__(self, Effort effort not None):
        self.effort = effort
        self.variables = Variables(effort)
        self.arena = Words()
        self.arena.size = FIRST_CLAUSE
        self.draft = Words()
        self.in_draft = Words()
        self.buckets = Words()
        push_word(self.buckets, NO_CLAUSE)
        self.occurrences = Words()
        self.occurrence_starts = Words()

    cdef int extend_draft(self, int32_t written) except -1 nogil:
        """Returns false if it has that literal already."""
        cdef Literal literal = self.variables.intern(written)
        spend_ticks(self.effort, 1)
        if (literal | 1) >= self.in_draft.items.shape[0]:
            self.in_draft.reserve(literal_count(self.variables))
        if self.in_draft.items[literal]:
            return False
        self.in_draft.items[literal] = True
        push_word(self.draft, literal)
        return True

    cdef void clear_draft(self) noexcept nogil:
        while self.draft.size:
            self.draft.size -= 1
            self.in_draft.items[self.draft.items[self.draft.size]] = False

    cdef Reference store_draft(self) except NO_CLAUSE nogil:
        """Make the draft a clause that is not yet active, and clear it."""
        cdef Reference reference = self.arena.size
        cdef uint64_t end = <uint64_t>reference + HEADER_WORDS + self.draft.size
        if end >= UINT32_MAX:
            with gil:
                raise MemoryError("the formula and proof pass the checker's limit of 16 GiB")
        if self.num_listed == self.buckets.size:
            self.grow_buckets()
        self.arena.reserve(end)
        self.arena.size = end
        cdef Clause* clause = clause_at(self, reference)
        clause.size = self.draft.size
        memcpy(literals_of(clause), &self.draft.items[0], clause.size * sizeof(Literal))
        cdef Reference* bucket = self.bucket_of(literals_of(clause), clause.size)
        clause.next_in_bucket = bucket[0]
        bucket[0] = reference
        self.num_listed += 1
        self.clear_draft()
        return reference

    cdef Reference unlist_draft(self) except? NO_CLAUSE nogil:
        """Take one copy of the draft out of the table, if there is one, and clear the draft."""
        cdef Reference* link = self.bucket_of(&self.draft.items[0], self.draft.size)
        while link[0] != NO_CLAUSE and not self.equals_draft(clause_at(self, link[0])):
            link = &clause_at(self, link[0]).next_in_bucket
            spend_ticks(self.effort, 1)
        cdef Reference found = link[0]
        if found != NO_CLAUSE:
            link[0] = clause_at(self, found).next_in_bucket
            self.num_listed -= 1
        self.clear_draft()
        return found

    cdef bint equals_draft(self, Clause* clause) noexcept nogil:
        cdef uint32_t place
        if clause.size != self.draft.size:
            return False
        for place in range(clause.size):
            if not self.in_draft.items[literals_of(clause)[place]]:
                return False
        return True

    cdef Reference* bucket_of(self, const Literal* literals, size_t size) noexcept nogil:
        cdef uint64_t mixed, total = 0  # a sum, since the order of literals must not matter
        cdef size_t place
        for place in range(size):
            mixed = <uint64_t>literals[place] * 0x9E3779B97F4A7C15ULL
            total += (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93ULL
        return &self.buckets.items[(total >> 32) & (self.buckets.size - 1)]

    cdef int grow_buckets(self) except -1 nogil:
        """Split each chain in two. Order is kept, so the newest copy is the first to be deleted."""
        cdef size_t index, half = self.buckets.size
        cdef Reference reference
        cdef Reference* tails[2]
        cdef Clause* clause
        cdef bint moves
        self.buckets.reserve(2 * half)
        self.buckets.size = 2 * half
        for index in range(half):
            reference = self.buckets.items[index]
            tails[0], tails[1] = &self.buckets.items[index], &self.buckets.items[index + half]
            while reference != NO_CLAUSE:
                clause = clause_at(self, reference)
                moves = (
                    self.bucket_of(literals_of(clause), clause.size) != &self.buckets.items[index]
                )
                tails[moves][0] = reference
                tails[moves] = &clause.next_in_bucket
                reference = clause.next_in_bucket
                spend_ticks(self.effort, 1 + clause.size)
            tails[0][0] = NO_CLAUSE
            tails[1][0] = NO_CLAUSE
        return 0

    cdef int index_occurrences(self) except -1 nogil:
        """List the clauses of each literal, oldest first, from its start to that of the next."""
        cdef size_t literal, count = literal_count(self.variables) + 2
        cdef uint32_t place
        cdef Reference reference = FIRST_CLAUSE
        cdef Clause* clause
        self.occurrence_starts.reserve(count)
        cdef uint32_t[::1] starts = self.occurrence_starts.items
        # Counts are stored two places up. The prefix sums shift them down by one, and the filling by
        # another.
        while reference < self.arena.size:
            clause = clause_at(self, reference)
            for place in range(clause.size):
                starts[literals_of(clause)[place] + 2] += 1
            spend_ticks(self.effort, 1 + clause.size)
            reference = clause_after(self, reference)
        for literal in range(1, count):
            starts[literal] += starts[literal - 1]
        self.occurrences.reserve(starts[count - 1])
        self.occurrences.size = starts[count - 1]
        reference = FIRST_CLAUSE
        while reference < self.arena.size:
            clause = clause_at(self, reference)
            for place in range(clause.size):
                literal = literals_of(clause)[place]
                self.occurrences.items[starts[literal + 1]] = reference
                starts[literal + 1] += 1
            spend_ticks(self.effort, 1 + clause.size)
            reference = clause_after(self, reference)
        return 0


cdef inline Clause* clause_at(Clauses clauses, Reference reference) noexcept nogil:
    return <Clause*>&clauses.arena.items[reference]


cdef inline Literal* literals_of(Clause* clause) noexcept nogil:
    return <Literal*>(clause + 1)


cdef inline Reference clause_after(Clauses clauses, Reference reference) noexcept nogil:
    return reference + HEADER_WORDS + clause_at(clauses, reference).size
